package scenario

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"

	"publicgood/internal/economy"
	"publicgood/internal/rule"
)

const (
	golden = "testdata/format1/every-field.yaml"
	head   = "max_level: 10\nagents:\n"
	ada    = "- name: ada\n  endowment: 120\n  utility: log\n  params: {a: 0.3, b: 0.7}\n"
)

// The drawn values were checked against a separate implementation of the
// generator. Exp may differ in its last digit from one processor to another.
func TestFormat1StillMeansTheSame(t *testing.T) {
	s, err := Load(golden, whole)
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, s.Settings, Settings{
		Name:   "golden",
		Terms:  economy.Terms{Outcome: economy.Welfare, MaxLevel: 400, UnitCost: 2.5, Floor: -10},
		Method: economy.Subgradient, Tolerance: 1e-6, MaxRounds: 2000, StepSize: 1e-4, Seed: 42,
		Barrier: Barrier{90 * time.Second, 250 * time.Millisecond, Reuse, 0.75, 3},
	})
	ab := []string{"a", "b"}
	wantEqual(t, agentsOf(s), []economy.Agent{
		{Name: "ada", Weight: 2, Endowment: 120, Preference: utility("log", ab, 0.3, 0.7)},
		{Name: "bo", Weight: 2, Endowment: 120, Preference: utility("k*sqrt(x) + log(w - t)", []string{"k"}, 0.1), Delay: 20 * time.Millisecond, Loss: 0.05},
		{Name: "Łucja", Weight: 1.5, Endowment: 1200, Preference: utility("log", ab, 0.4, 0.8)},
		{Name: "Ng, J.", Weight: 1, Endowment: 80.5, Preference: utility("ces", []string{"a", "b", "r"}, 0.2, 0.8, -1)},
		{Name: "new", Weight: 1, Endowment: 1.125, Preference: utility("log", ab, 0.16332945825652148, 1)},
		{Name: "resident-1", Weight: 1.8246575484074694, Endowment: 55364.74803906409, Preference: utility("log", ab, 0.22134841717221615, 1)},
		{Name: "resident-2", Weight: 1.5267747458052936, Endowment: 96585.10688085001, Preference: utility("log", ab, 0.13342536773818503, 1)},
		{Name: "resident-3", Weight: 1.880541619447361, Endowment: 74797.8540730943, Preference: utility("log", ab, 0.1948248259579472, 1)},
	}, cmpopts.EquateApprox(1e-14, 0))
}

func TestExamplesAndCasesLoad(t *testing.T) {
	for _, pattern := range []string{"../../configs/*.yaml", "../../testdata/cases/*.yaml"} {
		paths, _ := filepath.Glob(pattern)
		if len(paths) == 0 {
			t.Errorf("nothing matches %s", pattern)
		}
		for _, path := range paths {
			if strings.HasSuffix(path, "-ask.yaml") { // Its members have yet to answer.
				continue
			}
			if s, err := Load(path, Options{ParametersOf: parametersOf, Procedures: rule.Procedures()}); err != nil {
				t.Error(err)
			} else if len(s.Warnings) > 0 || s.Name != fileStem(path) {
				t.Errorf("%s: name %q, warnings %q", path, s.Name, s.Warnings)
			}
		}
	}
}

func TestDefaultsFollowTheFinalMethod(t *testing.T) {
	want := Settings{
		Name:   "s",
		Terms:  economy.Terms{Outcome: economy.Welfare, MaxLevel: 10, UnitCost: 1, Floor: math.Inf(-1)},
		Method: economy.Bracket, Tolerance: 1e-9, MaxRounds: 500, Seed: 1,
		Barrier: Barrier{time.Minute, 5 * time.Second, Stop, 0.5, 10},
	}
	wantEqual(t, mustLoad(t, head+ada, "", whole).Settings, want)

	want.Method, want.Tolerance, want.MaxRounds = economy.Subgradient, 1e-4, 100_000
	wantEqual(t, mustLoad(t, head+ada, "", with("method=subgradient")).Settings, want)
}

func TestFlagsReplaceTheFile(t *testing.T) {
	s, err := Load(golden, with("method=bracket", "outcome=lindahl", "barrier.on_timeout=drop",
		"tolerance=1e-7", "step=0.5", "max_rounds=7", "barrier.timeout=1.5ms"))
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t,
		[]any{s.Method, s.Terms.Outcome, s.Barrier.OnTimeout, s.Tolerance, s.StepSize, s.MaxRounds, s.Barrier.Timeout},
		[]any{economy.Bracket, economy.Lindahl, Drop, 1e-7, 0.5, 7, 1500 * time.Microsecond})
}

func TestTheDefaultTimeoutGrowsWithTheRoster(t *testing.T) {
	const city = head + "  - {name: r, count: 400000}\n"
	wantEqual(t, mustLoad(t, city, "", Options{View: Public}).Barrier.Timeout, 8*time.Second)
	wantEqual(t, mustLoad(t, city, "", Options{View: Public, Set: []string{"barrier.timeout=1s"}}).Barrier.Timeout, time.Second)
}

func TestEncodingsAndLineEnds(t *testing.T) {
	plain := strings.Replace(head+ada, "ada", "Zoë", 1)
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	want := agentsOf(mustLoad(t, plain, "", whole))
	for _, yaml := range []string{
		"\ufeff" + plain, wide, strings.ReplaceAll(plain, "\n", "\r\n"), strings.ReplaceAll(plain, "\n", "\r"),
		strings.Replace(plain, "ë", "\xeb", 1), strings.Replace(plain, "ë", "e\u0308", 1), "---\n" + plain + "---\n# the end\n",
		"%YAML 1.2\n---\n" + plain, strings.Replace(plain, "ë", "ë\u00a0", 1),
	} {
		wantEqual(t, agentsOf(mustLoad(t, yaml, "", whole)), want)
	}
}

func TestNamesStayAsTyped(t *testing.T) {
	names := []string{"no", "007", "1e3", "null", "~", "2024-05-01", "0x1F", "1.50", "Ada", "ada", "a.b *", "=1+1", "名前"}
	yaml := head
	for _, name := range names {
		yaml += "- name: " + name + "\n"
	}
	s := mustLoad(t, yaml+`- name: "ada "`, "", Options{View: Public})
	wantEqual(t, s.Roster.Names.Strings(), append(names, "ada "))
	wantEqual(t, s.Warnings, []string{`s.yaml:16: name "ada " begins or ends with a space, which every file must repeat`})
}

func TestNumbersAreDecimal(t *testing.T) {
	s := mustLoad(t, "min_contribution: -0\n"+head+"- {name: a, weight: 010}\n- {name: b, weight: '1_000.5'}", "", Options{View: Public})
	wantEqual(t, s.Roster.Weights, []float64{10, 1000.5})
	wantEqual(t, math.Signbit(s.Terms.Floor), false)
}

func TestThePublicViewNeitherJudgesNorKeepsPrivateFields(t *testing.T) {
	yaml := head + "- {name: ada, weight: 2, endowment: -1, loss: lots}\n- {name: bo}\n" +
		"- {file: t.csv, columns: {endowment: withheld, a: taste}}\n"
	s := mustLoad(t, yaml, "name,taste,utility\ncy,?,?\n", Options{View: Public})
	wantEqual(t, agentsOf(s), []economy.Agent{{Name: "ada", Weight: 2}, {Name: "bo", Weight: 1}, {Name: "cy", Weight: 1}})
	wantEqual(t, s.PrivateFields, []string{"endowment", "loss", "utility", "params"})
	wantEqual(t, s.Sources[0].String(), `line 3: "ada": weight 2`)
}

func TestAnAgentsOwnFile(t *testing.T) {
	own := Options{View: Private, UtilityOptional: true, Keep: func(_ int, name string) bool { return name == "ada" }}
	s := mustLoad(t, "name: town\nagents:\n- name: bo\n- {name: ada, endowment: 5}\n", "", own)
	wantEqual(t, agentsOf(s), []economy.Agent{{Name: "ada", Weight: 1, Endowment: 5}})
	wantEqual(t, s.Total, 2)
}

func TestShardsAndViewsAgreeWithTheWhole(t *testing.T) {
	load := func(o Options) *Scenario {
		s, err := Load(golden, o)
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	all := agentsOf(load(whole))
	for shards := 1; shards <= len(all)+1; shards++ {
		for shard := range shards {
			var want []economy.Agent
			for i := shard; i < len(all); i += shards {
				want = append(want, all[i])
			}
			keep := func(i int, _ string) bool { return i%shards == shard }
			wantEqual(t, agentsOf(load(Options{View: Private, ParametersOf: parametersOf, Keep: keep})), want)
		}
	}
	wantEqual(t, load(Options{View: Public}).Roster.Weights, load(whole).Roster.Weights)
}

func TestDrawsFollowTheirDistributions(t *testing.T) {
	const (
		count = 20_000
		entry = "- {name: r, count: 2e4, endowment: {lognormal: {median: 50, sigma: 2}}, utility: log, params: {a: {uniform: [0, 1]}, b: {uniform: [0, 1]}}}\n"
	)
	agents := agentsOf(mustLoad(t, head+entry, "", whole))
	var samples [4][]float64 // each uniform on (0, 1) if all is well
	for i, a := range agents {
		samples[0] = append(samples[0], a.Preference.Values[0])
		samples[1] = append(samples[1], math.Erfc(-math.Log(a.Endowment/50)/2/math.Sqrt2)/2)
		samples[2] = append(samples[2], math.Mod(1+a.Preference.Values[0]-a.Preference.Values[1], 1))                   // independent by field
		samples[3] = append(samples[3], math.Mod(1+a.Preference.Values[0]-agents[(i+1)%count].Preference.Values[0], 1)) // and by agent
	}
	for k, sample := range samples {
		slices.Sort(sample)
		distance := 0.0
		for i, u := range sample {
			distance = max(distance, math.Abs(u-float64(i)/count))
		}
		if critical := 1.95 / math.Sqrt(count); distance > critical { // Kolmogorov–Smirnov, at 0.1%
			t.Errorf("sample %d is %g from uniform", k, distance)
		}
	}

	wantEqual(t, agentsOf(mustLoad(t, head+ada+entry, "", whole))[1], agents[0])
	if reseeded := agentsOf(mustLoad(t, "seed: 2\n"+head+entry, "", whole)); reseeded[0].Endowment == agents[0].Endowment {
		t.Error("the seed changes nothing")
	}
}

func TestRosterIndex(t *testing.T) {
	for _, size := range []int{0, 1, 2, 3, 1000} {
		names := make([]string, size)
		for i := range names {
			names[i] = fmt.Sprint(i)
		}
		roster := NewRoster(names, nil)
		for want, name := range append(slices.Clone(names), "stranger") {
			if got, found := roster.Index(name); found != (want < size) || found && got != want {
				t.Errorf("%s of %d: got %d, %v", name, size, got, found)
			}
		}
	}
	if _, found := (Roster{}).Index(""); found {
		t.Error("the zero Roster has an agent")
	}
}

func TestFaultSaysWhereAValueCameFrom(t *testing.T) {
	s, err := Load(golden, whole)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ agent, field, place string }{
		{"ada", "endowment", "every-field.yaml:23"},
		{"ada", "params.c", "every-field.yaml:25"},
		{"bo", "utility", "every-field.yaml:28"},
		{"Łucja", "params.a", `members.csv: row 3, column E ("a")`},
		{"Łucja", "endowment", `members.csv: row 3, column B ("Net Income")`},
		{"Łucja", "utility", "every-field.yaml:38 (for members.csv: row 3)"},
		{"Ng, J.", "utility", `members.csv: row 4, column D ("Utility")`},
		{"Ng, J.", "params.a", "every-field.yaml:39 (for members.csv: row 4)"},
		{"resident-2", "params.a", "every-field.yaml:49"},
	} {
		i, _ := s.Roster.Index(c.agent)
		got := strings.ReplaceAll(s.Fault(i, c.field, "is wrong").Error(), "testdata/format1/", "")
		wantEqual(t, got, fmt.Sprintf("%s: agent %q: %s is wrong", c.place, c.agent, c.field))
	}
}
