package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"publicgood/internal/report/page"
	"publicgood/internal/result"
	"publicgood/internal/stringlist"
	"publicgood/internal/text"
)

// everyField sets all of format 1.
func everyField() *result.Result {
	r := town()
	r.Status, r.Reason, r.SplitOpen = result.TimedOut, "no answer within 5s", true
	r.Dropped, r.Missing, r.Unbilled, r.Notes = []string{"ed"}, []string{"bo"}, []string{"cy"}, []string{"resumed after round 4"}
	return r
}

func jsonOf(t *testing.T, r *result.Result, withAgents bool) string {
	t.Helper()
	var out strings.Builder
	must(t, WriteJSON(&out, r, withAgents))
	return out.String()
}

func checkReadsAs(t *testing.T, encoded string, want *result.Result) {
	t.Helper()
	var got result.Result
	must(t, json.Unmarshal([]byte(encoded), &got))
	var read, rewritten any // they differ if a key is unknown to a Result
	must(t, json.Unmarshal([]byte(encoded), &read))
	must(t, json.Unmarshal([]byte(jsonOf(t, &got, true)), &rewritten))
	if diff := cmp.Diff(read, rewritten); diff != "" {
		t.Errorf("written again differently (-read +written):\n%s", diff)
	}
	if diff := cmp.Diff(want, &got, cmpopts.EquateEmpty(), cmpopts.IgnoreFields(got, "Curves", "Settings.ByKey")); diff != "" || !sameSettings(want.Settings.ByKey, got.Settings.ByKey) {
		t.Errorf("read back differently (-want +got):\n%s", diff)
	}
	if strings.ContainsFunc(strings.ReplaceAll(encoded, "\n", ""), text.IsControl) {
		t.Errorf("a control code is left in %q", encoded)
	}
}

// sameSettings disregards the Go types, which JSON does not keep.
func sameSettings(a, b map[string]any) bool {
	var plain [2]any
	for i, settings := range []map[string]any{a, b} {
		encoded, _ := json.Marshal(settings)
		_ = json.Unmarshal(encoded, &plain[i])
	}
	return cmp.Equal(plain[0], plain[1])
}

func TestFieldsInMoneyGolden(t *testing.T) {
	r := roof()
	r.LevelOpen, r.Binding = true, []string{"endowment"}
	r.Lie = &result.Lie{HonestLevel: 1, Count: 1, Liars: []result.Liar{{Name: "top floor", Gained: new(-400.0)}}, Gained: new(-400.0), Others: new(0.0)}
	rows := r.Agents.Rows()
	rows[0].UnitPrice, rows[0].Weight, rows[2].Gain = new(1.125), new(2.0), nil
	r.Agents = result.AgentsOf(rows...)
	var table strings.Builder
	must(t, writeAgentsCSV(&table, &r.Agents))
	checkGolden(t, "money-agents.csv", table.String())
	checkGolden(t, "money-result.json", jsonOf(t, r, true))
	checkReadsAs(t, readFile(t, "testdata/money-result.json"), r)
}

func TestResultFormat1(t *testing.T) {
	checkGolden(t, "result.json", jsonOf(t, everyField(), true))
	checkReadsAs(t, readFile(t, "testdata/result.json"), everyField())
}

func TestJSONReadsBackWhole(t *testing.T) {
	for _, s := range samples() {
		t.Run(s.name, func(t *testing.T) {
			checkReadsAs(t, jsonOf(t, s.result, true), s.result)
			brief := jsonOf(t, s.result, false)
			if strings.Contains(brief, `"agents"`) || strings.Contains(brief, "null") {
				t.Errorf("want neither agents nor null in\n%s", brief)
			}
			s.result.Agents = result.Agents{}
			checkReadsAs(t, brief, s.result)
		})
	}
}

// FuzzAgent holds the streaming writers to the standard library's readers.
func FuzzAgent(f *testing.F) {
	for i, name := range hostileNames {
		f.Add(name, math.Pow(-1e-40, float64(i-7)))
	}
	f.Add("\xff", math.SmallestNonzeroFloat64)
	f.Fuzz(func(t *testing.T, name string, v float64) {
		r := town()
		r.Agents = result.AgentsOf(result.Agent{Name: name, Contribution: v})
		var table bytes.Buffer
		err := writeAgentsCSV(&table, &r.Agents)
		if finite := !math.IsNaN(v) && !math.IsInf(v, 0); finite != (err == nil) {
			t.Fatalf("writing %v: %v", v, err)
		} else if !finite {
			return
		}
		rows, err := csv.NewReader(&table).ReadAll()
		must(t, err)
		if len(rows) != 2 || strings.IndexAny(strings.TrimSpace(rows[1][0]), "=+-@") == 0 {
			t.Errorf("%q became %q", name, rows)
		}

		encoded := jsonOf(t, r, true)
		r.Agents.Names = stringlist.Of(string([]rune(name))) // JSON cannot hold bytes that are not UTF-8
		checkReadsAs(t, encoded, r)
	})
}

func TestNonFiniteFigureIsRefusedBeforeAnyOutput(t *testing.T) {
	r := crowd(5000, lognormal(1, 1))
	r.Agents.Shares[4999] = math.NaN()
	var out bytes.Buffer
	if err := WriteJSON(&out, r, true); err == nil || !strings.Contains(err.Error(), "resident-5000") || out.Len() > 0 {
		t.Errorf("got %v after %d bytes", err, out.Len())
	}
}

func TestCSVGolden(t *testing.T) {
	agents := town().Agents
	var plain, marked strings.Builder
	must(t, writeAgentsCSV(&plain, &agents))
	if !strings.HasPrefix(plain.String(), "name,") {
		t.Errorf("an ASCII file needs no byte-order mark: %q", plain.String())
	}
	for _, name := range []string{"Zoë", `O'Neil, "Bo"`, "007", "=1+1", "+1", "-1", "@a", " \u200b=1", "\t1", "＝1", "a;=1+1"} {
		agents = result.AgentsOf(append(agents.Rows(), result.Agent{Name: name, Contribution: -2.5e-9, Share: 0.5, Charge: math.Copysign(0, -1)})...)
	}
	must(t, writeAgentsCSV(&marked, &agents))
	// Format 1 left the last name a formula wherever cells end at semicolons.
	want := strings.Replace(readFile(t, "testdata/agents.csv"), "a;=1+1", "a;'=1+1", 1)
	if diff := cmp.Diff(want, marked.String()); diff != "" {
		t.Errorf("agents.csv differs (-want +got):\n%s", diff)
	}
}

func TestTraceGolden(t *testing.T) {
	var out strings.Builder
	must(t, WriteTrace(&out, []result.Round{
		{Round: 1, Seconds: 0.002, Level: 200, Contributions: 50, Imbalance: 0.75},
		{Round: 2, Seconds: 0.0005, Level: 133.5, Price: new(0.0101), Contributions: 133.5, DualValue: new(20.34), Gap: new(1e-15)},
	}))
	checkGolden(t, "trace.jsonl", out.String())

	out.Reset()
	must(t, WriteTrace(&out, []result.Round{{Round: 1, Level: 200, Agents: []result.Exchange{
		{Name: "ada\u202e", Quoted: map[string]float64{"price": 0.01, "personal_price": 0.002}, Answered: map[string]float64{"level": 150, "contribution": 50}},
	}}}))
	checkGolden(t, "trace-agents.jsonl", out.String())
}

func TestWritersReportAFailedWrite(t *testing.T) {
	reader, w := io.Pipe()
	must(t, reader.Close())
	for name, err := range map[string]error{
		"summary": WriteSummary(w, town(), true),
		"JSON":    WriteJSON(w, town(), true),
		"brief":   WriteJSON(w, town(), false),
		"trace":   WriteTrace(w, descent(3)),
		"runs":    WriteRuns(w, []result.Listing{{}}, false),
		"CSV":     writeAgentsCSV(w, &town().Agents),
		"book":    writeWorkbook(w, town(), 10),
		"public":  page.WritePublic(w, town()),
		"member":  page.WriteStatement(w, town(), 0),
		"page":    page.WriteResult(w, town(), descent(3)),
	} {
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func BenchmarkWrite100000Agents(b *testing.B) {
	r, trace := crowd(100_000, lognormal(9000, 0.6)), descent(12)
	for name, write := range map[string]func() error{
		"json":    func() error { return WriteJSON(io.Discard, r, true) },
		"csv":     func() error { return writeAgentsCSV(io.Discard, &r.Agents) },
		"summary": func() error { return WriteSummary(io.Discard, r, true) },
		"xlsx":    func() error { return writeWorkbook(io.Discard, r, 1<<20) },
		"page":    func() error { return page.WriteResult(io.Discard, r, trace) },
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(b, write())
			}
		})
	}
}
