package faults_test

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/agent"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

// faultFree returns the result of a run in which nothing goes wrong, among the
// hosts that serve none of the agents named in without.
func faultFree(t *testing.T, s *scenario.Scenario, grouping [][]int, without ...string) (r *result.Result) {
	public := *s
	var names []string
	var weights []float64
	for i, name := range s.Roster.Names.All() {
		if !slices.Contains(without, name) {
			names, weights = append(names, name), append(weights, s.Roster.Weights[i])
		}
	}
	public.Roster = scenario.NewRoster(names, weights)
	simulate(t, 0, func(w *world) {
		w.startHosts(s, grouping)
		p := w.newPlanner(&public).start()
		if err := w.wait(p.process); err != nil {
			w.Fatal(err)
		}
		r = p.results[0]
	})
	return r
}

// sameAnswer reports whether two results have the same figures, to the last bit.
func sameAnswer(a, b *result.Result) bool {
	if a.Election != nil {
		return reflect.DeepEqual(a.Election, b.Election) && a.Allocation == nil && a.Agents.Len() == 0
	}
	return a.Allocation != nil && reflect.DeepEqual(a.Allocation, b.Allocation) && a.Agents.Equal(b.Agents) && sameCourse(a.Game, b.Game)
}

// sameCourse compares two games, or their absence. It leaves out the members' moves, which the store does not keep.
func sameCourse(a, b *result.Game) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Settled == b.Settled && slices.EqualFunc(a.Periods, b.Periods, func(p, q result.Period) bool {
		p.Moves, q.Moves = nil, nil
		return reflect.DeepEqual(p, q)
	})
}

// sameBills is sameAnswer without the figures that come from a review.
func sameBills(a, b *result.Result) bool {
	if a.Allocation == nil || b.Allocation == nil {
		return false
	}
	ours, theirs := a.Agents, b.Agents
	ours.UnitPrices, theirs.UnitPrices = nil, nil
	return a.Level == b.Level && a.Cost == b.Cost && ours.Equal(theirs)
}

func hasNote(r *result.Result, part string) bool {
	return slices.ContainsFunc(r.Notes, func(note string) bool { return strings.Contains(note, part) })
}

// asJSON is for results that went through the store, which keeps no Go types.
func asJSON(t testing.TB, r *result.Result) string {
	data, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func (w *world) wantAnswer(got, want *result.Result) {
	w.Helper()
	if !sameAnswer(got, want) {
		w.Errorf("got %+v %+v\nwant %+v %+v", got.Allocation, got.Agents, want.Allocation, want.Agents)
	}
}

// wantBills checks that every agent of a result, but for those named, has taken the bill that it shows.
func (w *world) wantBills(r *result.Result, but ...string) {
	w.Helper()
	w.locked(func() {
		for _, a := range r.Agents.All() {
			want := agent.Bill{
				Run: r.Run, Name: a.Name, Level: r.Level, Option: r.Option, Contribution: a.Contribution, Share: a.Share, Charge: a.Charge, Tax: a.Tax,
				Due: a.Due, Currency: r.Settings.Words.Currency,
			}
			if !w.wasPrinted(want) && !slices.Contains(but, a.Name) {
				w.Errorf("bills %+v, want %+v", w.bills[billKey{r.Run, a.Name}], want)
				return
			}
		}
	})
}

// wantFeasible checks that an allocation, if there is one, is paid for.
func (w *world) wantFeasible(r *result.Result) {
	if r.Allocation == nil {
		return
	}
	paid := 0.0
	for _, a := range r.Agents.All() {
		paid += a.Contribution
	}
	if !(math.Abs(paid-r.Cost) <= 1e-9*r.Cost) {
		w.Errorf("a %s result's contributions add up to %v, and its cost is %v", r.Status, paid, r.Cost)
	}
}

func (w *world) wantEqual(what string, got, want any) {
	w.Helper()
	if !reflect.DeepEqual(got, want) {
		w.Errorf("%s: got %v, want %v", what, got, want)
	}
}
