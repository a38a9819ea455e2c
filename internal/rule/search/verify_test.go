package search_test

import (
	"math"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
)

func TestNearestPaysTheCostFromAVastTarget(t *testing.T) {
	got := search.Nearest([]float64{-1e250, 3e249, 2e249}, []float64{-50, -1e25, -1e25}, []float64{-50, 104, 1e250}, 0)
	if got[0] != -50 || math.Abs(got[1]-25) > 1e-12 || math.Abs(got[2]-25) > 1e-12 {
		t.Errorf("got %v", got)
	}
}

func TestBillsThatMissTheCostAreNeverConverged(t *testing.T) {
	var careless search.Script = func(*search.Dialogue) search.Solution { return search.Billed(1, 10, []float64{4, 5}) }
	s, err := careless.Start(search.Problem{Terms: economy.Terms{UnitCost: 10}, Tolerance: 1e-9}, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if got := s.Solution(); !s.Done() || got.Converged || got.Feasible || !strings.Contains(got.Advice, "adds up to the cost") {
		t.Errorf("got %+v", got)
	}
}
