package account

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestExtremesAgreeWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 10; n < 80; n++ {
		agents, sorted := make([]float64, n), make([]int, n)
		for i := range agents {
			agents[i], sorted[i] = float64(random.IntN(n/3)-2), i
		}
		slices.SortStableFunc(sorted, func(a, b int) int { return cmp.Compare(agents[b], agents[a]) })
		if got, want := extremes(agents, 5), slices.Concat(sorted[:5], sorted[n-5:]); !slices.Equal(got, want) {
			t.Fatalf("of %d agents got %v, want %v", n, got, want)
		}
	}
}

func TestOneOfAUnit(t *testing.T) {
	for unit, want := range map[string]string{
		"films": "1 film", "square metres": "1 square metre", "km": "1 km",
		"buses": "a level of 1 in buses", "ferries": "a level of 1 in ferries", "glass": "a level of 1 in glass", "ms": "a level of 1 in ms",
	} {
		if got := (Words{Unit: unit}).Quantity(1, ""); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWithoutFlags(t *testing.T) {
	for given, want := range map[string]string{
		"The planner found another run. --fresh abandons an unfinished run.": "The planner found another run.",
		"the bus wants a login: pass --creds":                                "the bus wants a login",
		"it refused our side (see --tlscert and --tlskey), twice":            "it refused our side, twice",
		"--creds: no such file as a.creds":                                   "no such file as a.creds",
		"Stopped at 1.5. Raise --max-rounds to 2.5e3; or wait.":              "Stopped at 1.5; or wait.",
		"serve it with `agentd --exec`":                                      "",
		`row 3 of a--b.csv names "--x", which may be a total`:                `row 3 of a--b.csv names "--x", which may be a total`,
	} {
		if got := WithoutFlags(given); got != want {
			t.Errorf("WithoutFlags(%q) = %q, want %q", given, got, want)
		}
	}
}
