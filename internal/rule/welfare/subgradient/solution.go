package subgradient

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// Solution is step 7: the allocation and the charges of round k_min, at the
// highest level, up to the mean demand, that its contributions pay for.
func (s *Method) Solution() search.Solution {
	solution := search.Solution{Converged: s.converged, Advice: s.advice()}
	if len(s.best) == 0 {
		return solution
	}
	c := s.Terms.UnitCost
	replies := economy.NewReplies(s.question.Shape(), len(s.best))
	personal := make([]float64, len(s.best))
	solution.Contributions = make([]float64, len(s.best))
	var q numeric.Sum
	for i, kept := range s.best {
		economy.Demand{Level: kept.level, Contribution: kept.contribution}.Write(replies.Row(i))
		personal[i], solution.Contributions[i] = kept.personal(c), kept.contribution
		q.Add(kept.lambda)
	}
	demands := economy.AnswersTo(s.question, replies)
	t := newTotals(demands, s.floor)
	solution.Feasible, solution.Level, solution.Certificate = true, numeric.Clamp(t.paid/c, 0, t.mean), &search.Certificate{Price: q.Value()}
	if payments, _ := search.Sides(solution.Contributions); s.converged && t.lowest == s.Terms.MaxLevel && payments >= c*t.lowest {
		solution.Level = t.lowest // the transfers make up what the cap lacks
	}
	solution.Cost = c * solution.Level
	search.ScaleToCost(solution.Contributions, solution.Cost)
	solution.Apportion(personal, c)
	if s.converged && solution.Level == s.Terms.MaxLevel {
		solution.Bind(search.MaxLevel)
	}

	// Nobody was asked about exactly this allocation. The move to it from the
	// demands is valued at the agents' own prices, and all counted as a loss:
	// an estimate, which is too low where a limit holds an agent back.
	loss := 0.0
	for i, d := range demands.All() {
		loss += math.Abs(personal[i]*(d.Level-solution.Level)) + solution.Certificate.Price*math.Abs(d.Contribution-solution.Contributions[i])
	}
	solution.Certificate.Welfare = economy.Saturate(s.least - loss)
	solution.Certificate.Gap = search.RelativeGap(loss, solution.Certificate.Welfare, solution.Certificate.Price, c*cmp.Or(solution.Level, s.Terms.MaxLevel))
	return solution
}

func (s *Method) advice() string {
	const otherwise = "use the `bracket` method, which also solves utilities that are not strictly concave"
	switch {
	case s.converged:
		return ""
	case s.concluded:
		return search.ConcludedAdvice
	case s.schedule.exhausted():
		return "the demands jump however little the prices move; " + otherwise
	case s.StepSize == 0:
		return fmt.Sprintf("the demands still differ after %d rounds; raise `max_rounds`, or %s", s.rounds, otherwise)
	case s.swings <= 0.1 && s.overshot():
		return fmt.Sprintf("the first round threw the price up in proportion to `max_level`, and no other step would bring it back sooner; "+
			"lower `max_level` from %g, leave `step` out, or %s", s.Terms.MaxLevel, otherwise)
	case s.swings > 0.1:
		return fmt.Sprintf("the prices overshoot; lower `step` from %g or leave it out, or %s", s.StepSize, otherwise)
	}
	return fmt.Sprintf("the prices still creep after %d rounds; raise `step` from %g or leave it out, raise `max_rounds`, or %s", s.rounds, s.StepSize, otherwise)
}

// overshot reports whether an early step threw the price so high that no round
// since has been better than the first, and the agents still offer many times the
// cost. A price that has come back from there needs longer steps, not shorter.
func (s *Method) overshot() bool {
	priced := slices.ContainsFunc(s.best, func(kept iterate) bool { return kept.lambda > 0 })
	return !priced && s.progress.Contributions > 4*s.Terms.UnitCost*s.progress.Level
}
