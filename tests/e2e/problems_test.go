package e2e_test

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

// fields is a JSON object, so that a field that is missing does not pass for a 0.
type fields map[string]any

func (f fields) number(key string) float64 {
	v, _ := f[key].(float64)
	return v
}

func (f fields) agents() (rows []fields) {
	list, _ := f["agents"].([]any)
	for _, row := range list {
		rows = append(rows, row.(map[string]any))
	}
	return rows
}

func TestProblemsAsPeopleStateThem(t *testing.T) {
	t.Parallel()
	for _, path := range glob(t, "testdata/problems/*.yaml") {
		stem := strings.TrimSuffix(path, ".yaml")
		for outcome, want := range decode[map[string]fields](t, readFile(t, stem+".want.json"))[0] {
			t.Run(filepath.Base(stem)+"/"+outcome, func(t *testing.T) {
				p := start(t, "planner", "simulate", path, "--json", "--outcome", outcome, "--timeout", "1m")
				bustest.Receive(t, p.exited)
				results := decode[fields](t, p.stdout.String())
				if len(results) != 1 {
					t.Fatal("there is no result")
				}
				got := results[0]
				p.exit(result.Status(fmt.Sprint(got["status"])).ExitCode())
				if allowed, listed := want["status"].([]any); listed && slices.Contains(allowed, got["status"]) {
					return
				} else if listed || got["status"] != "converged" {
					t.Fatalf("the status is %v: %v", got["status"], got["reason"])
				}
				wantKnownFields(t, got, want)
			})
		}
	}
}

// wantKnownFields compares a converged result with the fields that a problem fixes.
func wantKnownFields(t *testing.T, got, want fields) {
	const tolerance = 1e-6
	money, paid := max(math.Abs(got.number("cost")), math.Abs(want.number("surplus"))), 0.0
	for _, row := range got.agents() {
		money, paid = max(money, math.Abs(row.number("contribution"))), paid+row.number("contribution")
	}
	money = cmp.Or(money, 1)
	scales := map[string]float64{"level": cmp.Or(want.number("level"), 1)}
	for _, row := range want.agents() {
		scales["unit_price"] = max(scales["unit_price"], math.Abs(row.number("unit_price")))
	}
	same := func(who string, got, want fields) {
		for key, wanted := range want {
			a, isNumber := got[key].(float64)
			if b, wantNumber := wanted.(float64); isNumber && wantNumber && math.Abs(a-b) <= tolerance*cmp.Or(scales[key], money) {
				continue
			}
			if key != "agents" {
				wantEqual(t, who+": "+key, got[key], wanted)
			}
		}
	}

	same("the result", got, want)
	if n := len(want.agents()); n > 0 && n != len(got.agents()) {
		t.Fatalf("there are %d agents, want %d", len(got.agents()), n)
	}
	for i, row := range want.agents() {
		same(fmt.Sprint(row["name"]), got.agents()[i], row)
	}
	if math.Abs(paid-got.number("cost")) > 1e-9*money {
		t.Errorf("the contributions add up to %v, and the cost is %v", paid, got["cost"])
	}
	for _, row := range got.agents() {
		if got["outcome"] == "lindahl" && row.number("gain") < -tolerance*money {
			t.Errorf("%v loses under the lindahl outcome", row["name"])
		}
	}
}
