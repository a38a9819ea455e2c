package count_test

import (
	"flag"
	"math"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

var seeds = flag.Uint64("seeds", 1000, "how many random elections TestLindahlMeetsTheDefinition tries")

// checkEquilibrium works out every voter's prices from the published signals and bids, and checks the definition.
// By linear duality, a bundle is best exactly if it spends the endowment, or else holds all that the voter wants, and
// no project that could be cut gives less for its price than one that could be raised.
func (e election) checkEquilibrium(t *testing.T, outcome *result.Election) {
	t.Helper()
	const slack = 10 * economy.EquilibriumSlack
	endowment, candidates := e.budget/float64(len(e.points)), e.candidates()
	priceSums := make([]float64, len(e.costs))
	for i, points := range e.points {
		signalled, limit := 0.0, 2.0
		for j, u := range points {
			if signal := outcome.Projects[j].Signal; u > 0 && signal != nil {
				signalled += u * *signal
			}
			if u > 0 {
				limit = max(limit, 2/u)
			}
		}
		var bill, dearestHeld float64
		cheapestLacking := math.Inf(1)
		for _, j := range candidates {
			if p := outcome.Projects[j]; points[j] > 0 {
				perPoint := min(limit, endowment/signalled) / max(*p.Bids, 1)
				priceSums[j] += perPoint * points[j]
				bill += perPoint * points[j] * p.Funded
				if p.Funded > 0 {
					dearestHeld = max(dearestHeld, perPoint)
				}
				if p.Funded < p.Cost*(1-slack) {
					cheapestLacking = min(cheapestLacking, perPoint)
				}
			}
		}
		hasAll := math.IsInf(cheapestLacking, 1)
		if bill > endowment*(1+slack) || !hasAll && bill < endowment*(1-slack) || dearestHeld > cheapestLacking*(1+slack) {
			t.Errorf("%+v: voter %d pays %v of %v, up to %v a point, and could buy at %v", e, i, bill, endowment, dearestHeld, cheapestLacking)
		}
	}
	for j, sum := range priceSums {
		if sum > 1+slack || outcome.Projects[j].Funded > 0 && sum < 1-slack {
			t.Errorf("%+v: the prices of %+v add up to %v", e, outcome.Projects[j], sum)
		}
	}
}

func TestLindahlMeetsTheDefinition(t *testing.T) {
	for seed := range *seeds {
		e := randomElection(seed)
		if seed%50 == 0 {
			e = cityElection(seed, 300, 40)
		}
		p := e.under(t, economy.Lindahl, economy.Counting{})
		solution, err := p.finish(p.start(nil))
		if err != nil || !solution.Converged {
			t.Errorf("seed %d: after %d rounds, %v %s", seed, p.rounds, err, solution.Advice)
			continue
		}
		e.checkFigures(t, solution.Election)
		e.checkEquilibrium(t, solution.Election)
	}
}

func TestLindahlTurnsToAnotherSearchWhereTheFirstGoesRoundInCircles(t *testing.T) {
	e := randomElection(5539) // its budget is exactly the sum of its costs
	p := e.under(t, economy.Lindahl, economy.Counting{})
	e.checkEquilibrium(t, p.outcome())
}

func TestLindahlFindsKnownAmounts(t *testing.T) {
	for name, c := range map[string]struct {
		election
		want []float64
	}{
		"each group spends its own part": {election{90, []float64{100, 100}, [][]float64{{1, 0}, {1, 0}, {0, 1}}}, []float64{60, 30}},
		"a common project takes all":     {election{10, []float64{50, 50, 50}, [][]float64{{1, 1, 0}, {1, 0, 1}}}, []float64{10, 0, 0}},
		"the rest goes beyond a cap":     {election{10, []float64{4, 50, 50}, [][]float64{{1, 1, 0}, {1, 0, 1}}}, []float64{4, 3, 3}},
		"money is left over":             {election{10, []float64{1, 50}, [][]float64{{1, 0}, {0, 1}}}, []float64{1, 5}},
		"every ballot is blank":          {election{10, []float64{1}, [][]float64{{0}}}, []float64{0}},
	} {
		got := c.under(t, economy.Lindahl, economy.Counting{}).outcome()
		c.checkFigures(t, got)
		for j, p := range got.Projects {
			if math.Abs(p.Funded-c.want[j]) > economy.EquilibriumSlack*c.want[j] {
				t.Errorf("%s: %s gets %v, want %v", name, p.Name, p.Funded, c.want[j])
			}
		}
	}
}

func TestLindahlDoesNotConvergeWhileAVoterObjects(t *testing.T) {
	for _, objection := range []economy.Reception{{Overcharged: 1}, {Dissatisfied: 1}} {
		p := cityElection(1, 20, 4).under(t, economy.Lindahl, economy.Counting{})
		p.tamper = func(q economy.Question, sums economy.Replies) {
			if _, is := q.(economy.Funding); is {
				objection.Write(sums.Row(0))
			}
		}
		if solution, err := p.finish(p.start(nil)); err != nil || solution.Converged || solution.Election != nil {
			t.Errorf("with %+v, got %+v and %v", objection, solution, err)
		}
	}
}

func TestALooseToleranceStillGivesAnEquilibrium(t *testing.T) {
	e := cityElection(2, 100, 12)
	p := e.under(t, economy.Lindahl, economy.Counting{})
	p.problem.Tolerance = 0.1
	e.checkEquilibrium(t, p.outcome())
}
