package scenario

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// checkSound holds whatever was loaded to the promises that callers rely on.
func checkSound(t *testing.T, s *Scenario, err error) {
	t.Helper()
	if err != nil {
		return
	}
	for i, a := range agentsOf(s) {
		sound := a.Name != "" && len(a.Name) <= MaxNameBytes && utf8.ValidString(a.Name) &&
			a.Weight > 0 && a.Preference.Statement != "" && (a.Endowment > 0 || a.Endowment == 0 && a.Preference.Statement != economy.ByUtility)
		for _, v := range append(a.Preference.Values, a.Weight, a.Endowment) {
			sound = sound && !math.IsNaN(v) && !math.IsInf(v, 0)
		}
		if at, _ := s.Roster.Index(a.Name); !sound || at != i {
			t.Errorf("agent %d, found at %d: %+v", i, at, a)
		}
		if fault := s.Fault(i, "params.a", "is wrong").Error(); fault != text.Escape(fault) {
			t.Errorf("control codes in %q", fault)
		}
	}
	for _, source := range s.Sources {
		if line := strings.ReplaceAll(source.String(), "\n", ""); line != text.Escape(line) {
			t.Errorf("control codes in %q", line)
		}
	}
}

func FuzzScenario(f *testing.F) {
	for _, c := range refusals {
		f.Add(c.yaml)
	}
	f.Add(head + "- &r {name: r, count: 3, endowment: {lognormal: {median: 5, sigma: 1}}, utility: x}\n- {<<: [*r], name: s}\n")
	f.Add(roof + "- {name: m, benefit: {patch: $1,200, slate:2}, claims: {marginal_benefit: [1,5, 2]}, count: 9, shard: 2/3}\n")
	o := Options{ParametersOf: parametersOf, Keep: func(i int, _ string) bool { return i < 100 }}
	f.Fuzz(func(t *testing.T, yaml string) {
		if strings.Contains(strings.ToLower(yaml), "file") { // which could be any on this machine
			return
		}
		s, err := parse("s.yaml", yaml, o)
		checkSound(t, s, err)
	})
}

func FuzzTableEntry(f *testing.F) {
	f.Add("name,endowment,weight,utility,a,r\np,9,,ces,1,-1\nq,\"1,200.5\",2,,,\n")
	f.Add("Title\nname;endowment;A\np;1.200;0,5\nTotal;3;\n")
	f.Add("name,demand,benefit 1,benefit 2,claims.benefit,a,cost_share\np,a - p,,,1; 2,3,1\nq,,1,2,0,,x\n")
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, csv string) {
		if err := os.WriteFile(filepath.Join(folder, "t.csv"), []byte(csv), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, yaml := range []string{tableEntry + "  utility: log\n", tableEntry, roof + "- file: t.csv\n"} {
			s, err := parse(filepath.Join(folder, "s.yaml"), yaml, whole)
			checkSound(t, s, err)
		}
	})
}

func FuzzOverride(f *testing.F) {
	for _, setting := range []string{"agents.ada.claims.params.a=1", "agents.J. Ng.benefit=[1, 2]", "agents.2={name: n, benefit: x}", "options.a.cost=none", "barrier.timeout.=1s"} {
		f.Add(setting)
	}
	yaml, _, _ := strings.Cut(town, "- {file")
	f.Fuzz(func(t *testing.T, setting string) {
		if lower := strings.ToLower(setting); strings.Contains(lower, "file") || strings.Contains(lower, "count") {
			return
		}
		s, err := parse("s.yaml", yaml, with(setting))
		checkSound(t, s, err)
	})
}
