package subgradient

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/advice"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/split"
)

// Solution is the paper's step 7: it returns the allocation and the charges of
// the best round, k_min. The agents demand slightly different levels there, so it
// reports the highest level, up to their mean, that the contributions pay for.
func (s *Method) Solution() search.Solution {
	solution := search.Solution{Converged: s.converged, Advice: s.advice()}
	if len(s.best) == 0 {
		return solution
	}
	unitCost := s.Terms.UnitCost
	demands, personalPrices, price := s.bestRound()
	t := newTotals(demands, s.floor)
	solution.Feasible, solution.Level = true, numeric.Clamp(t.paid/unitCost, 0, t.mean)
	solution.Contributions = demands.Column(func(d economy.Demand) float64 { return d.Contribution })
	allDemandCap := s.converged && t.lowest == s.Terms.MaxLevel
	if payments, _ := numeric.SumBySign(solution.Contributions); allDemandCap && payments >= unitCost*t.lowest {
		solution.Level = t.lowest // report the cap exactly, and cut the transfers by the little that is lacking
	}
	solution.Cost = unitCost * solution.Level
	split.ScaleToCost(solution.Contributions, solution.Cost)
	if s.converged && solution.Level == s.Terms.MaxLevel {
		solution.MarkBinding(search.MaxLevel)
	}

	// Nobody was asked about exactly this allocation. So the move to it from the demands is valued at the agents'
	// own prices, and all counted as a loss. That is an estimate, and is too low where a limit holds an agent back.
	loss := 0.0
	for i, d := range demands.All() {
		loss += math.Abs(personalPrices[i]*(d.Level-solution.Level)) +
			price*math.Abs(d.Contribution-solution.Contributions[i])
	}
	welfare := economy.Saturate(s.leastDual - loss)
	gap := search.RelativeGap(loss, welfare, price, unitCost*cmp.Or(solution.Level, s.Terms.MaxLevel))
	solution.Certificate = &search.Certificate{Price: price, Welfare: welfare, Gap: gap}
	solution.SetSharesAndCharges(personalPrices, unitCost)
	return solution
}

// bestRound returns the agents' demands in the best round, the paper's k_min, with the personal prices and the price
// of money of that round.
func (s *Method) bestRound() (_ economy.Answers[economy.Demand], personalPrices []float64, price float64) {
	replies := economy.NewReplies(s.question.Shape(), len(s.best))
	personalPrices = make([]float64, len(s.best))
	var lambdas numeric.Sum
	for i, kept := range s.best {
		economy.Demand{Level: kept.level, Contribution: kept.contribution}.Write(replies.Row(i))
		personalPrices[i] = kept.personalPrice(s.Terms.UnitCost)
		lambdas.Add(kept.lambda)
	}
	return economy.AnswersTo(s.question, replies), personalPrices, lambdas.Value()
}

// advice tells the user why the method did not converge, or returns "" if it did.
// With a step size from the user, it says which way to change that: a dual value
// that often rises means overshooting, and one that only falls means creeping.
func (s *Method) advice() string {
	const (
		otherwise   = "use the `bracket` method, which also solves preferences that are not strictly concave"
		oscillating = 0.1 // the riseRate above which the step size is too large
	)
	switch {
	case s.converged:
		return ""
	case s.concluded:
		return advice.CutShort
	case s.schedule.exhausted():
		return "the demands jump however little the prices move; " + otherwise
	case s.StepSize == 0:
		return fmt.Sprintf("the demands still differ after %d rounds; raise `max_rounds`, or %s", s.rounds, otherwise)
	case s.riseRate > oscillating:
		return fmt.Sprintf("the prices overshoot; lower `step` from %g or leave it out, or %s", s.StepSize, otherwise)
	case s.firstRoundOvershot():
		return fmt.Sprintf("the first round threw the price up in proportion to `max_level`, "+
			"and no other step would bring it back sooner; lower `max_level` from %g, leave `step` out, or %s",
			s.Terms.MaxLevel, otherwise)
	}
	return fmt.Sprintf("the prices still creep after %d rounds; raise `step` from %g or leave it out, "+
		"raise `max_rounds`, or %s", s.rounds, s.StepSize, otherwise)
}

// firstRoundOvershot reports whether the first update raised the price so far
// that it has not yet come back. The signs are that the best round is still the
// first, at a price of 0, and that the agents still offer several times the cost.
func (s *Method) firstRoundOvershot() bool {
	const severalTimes = 4
	bestHasPrice := slices.ContainsFunc(s.best, func(kept iterate) bool { return kept.lambda > 0 })
	return !bestHasPrice && s.progress.Contributions > severalTimes*s.Terms.UnitCost*s.progress.Level
}
