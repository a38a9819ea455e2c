package best_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/best"
	"publicgood/internal/rule/solve/crossing"
)

// find maximises an objective that changes over a step by change, and that asks the agents nothing.
func find(t *testing.T, p search.Problem, budget float64, change func(economy.Step) crossing.Balance) (level best.Level) {
	t.Helper()
	objective := best.Objective{StepsPerRound: 9, Noise: 1e-14, Budget: budget}
	objective.Changes = func(steps []economy.Step, _ search.Purpose) (changes []crossing.Balance) {
		for _, step := range steps {
			changes = append(changes, change(step))
		}
		return changes
	}
	p.Weights, p.Tolerance = []float64{1}, 1e-9
	s, err := search.Script(func(d *search.Dialogue) search.Solution {
		level = objective.Find(d)
		return search.Solution{}
	}).Start(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	s.Close()
	return level
}

// The units' values are random up to some level, and fall from there on. Each unit costs 3.
func TestWholeLevelsAgreeWithBruteForce(t *testing.T) {
	const top, unitCost = 30, 3
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		risesUntil, affordable := r.IntN(12), r.IntN(top+10)
		surplus, value := []float64{0}, 0
		for unit := 1; unit <= top+1; unit++ {
			if value -= r.IntN(2); unit <= max(risesUntil, 1) {
				value = r.IntN(8)
			}
			surplus = append(surplus, surplus[unit-1]+float64(value-unitCost))
		}
		p := search.Problem{
			Terms:  economy.Terms{MaxLevel: top, UnitCost: unitCost, Good: economy.Good{Levels: economy.WholeLevels}},
			Traits: economy.Traits{RisesUntil: float64(risesUntil)},
		}
		got := find(t, p, float64(affordable*unitCost), func(step economy.Step) crossing.Balance {
			return crossing.Balance{For: 1000 + surplus[int(step.To)], Against: 1000 + surplus[int(step.From)]}
		})
		allowed := surplus[:min(affordable, top)+1]
		want := slices.Index(allowed, slices.Max(allowed))
		if tied := slices.Contains(allowed[want+1:], allowed[want]); got.At != float64(want) || got.Tied != tied {
			t.Errorf("seed %d: got %+v, want level %d with tied %v, of %v", seed, got, want, tied, allowed)
		}
	}
}

// The benefit is 10x − x²/2 and each unit costs 2, so the peak is at 8, where the surplus is 32 less any fixed cost.
func TestSmoothLevels(t *testing.T) {
	benefit := func(x float64) float64 { return 10*x - x*x/2 }
	for name, c := range map[string]struct {
		maxLevel, budget, fixedCost float64
		want                        best.Level
	}{
		"the peak":                   {20, math.Inf(1), 0, best.Level{At: 8}},
		"the cap":                    {5, math.Inf(1), 0, best.Level{At: 5, AtTop: true}},
		"the budget":                 {20, 6, 0, best.Level{At: 3, AtTop: true}},
		"a fixed cost that pays":     {20, math.Inf(1), 31, best.Level{At: 8}},
		"a fixed cost that ties":     {20, math.Inf(1), 32, best.Level{Tied: true}},
		"a fixed cost that does not": {20, math.Inf(1), 33, best.Level{}},
	} {
		p := search.Problem{Terms: economy.Terms{MaxLevel: c.maxLevel, UnitCost: 2, Good: economy.Good{FixedCost: c.fixedCost}}}
		got := find(t, p, c.budget, func(step economy.Step) crossing.Balance {
			if step.From == step.To {
				return crossing.Balance{For: 10, Against: 2 + step.To}
			}
			return crossing.Balance{For: benefit(step.To), Against: c.fixedCost + 2*step.To} // from level 0
		})
		if math.Abs(got.At-c.want.At) > 1e-9*c.want.At || got.Tied != c.want.Tied || got.AtTop != c.want.AtTop {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}
