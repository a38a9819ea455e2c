package search_test

import (
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
)

func TestBillsThatMissTheCostAreNeverConverged(t *testing.T) {
	var careless search.Script = func(*search.Dialogue) search.Solution { return search.NewSolution(1, 10, []float64{4, 5}) }
	s, err := careless.Start(search.Problem{Terms: economy.Terms{UnitCost: 10}, Tolerance: 1e-9}, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if got := s.Solution(); !s.Done() || got.Converged || got.Feasible || !strings.Contains(got.Advice, "adds up to the cost") {
		t.Errorf("got %+v", got)
	}
}
