package welfare

import (
	"fmt"

	"publicgood/internal/result"
)

// Proof returns the sentences that say what a result of Solve guarantees: how much
// welfare may be lost, and how exact the figures are. ratio formats a gap or a tolerance.
func Proof(r *result.Result, ratio func(float64) string) []string {
	const rounding = 1e-15 // a few times search.LeastGap, so a smaller gap is nothing but rounding
	switch {
	case r.Gap == nil:
		return withPrecision(r, ratio, "No other level or split gives a greater welfare.")
	case *r.Gap < rounding:
		return withPrecision(r, ratio, fmt.Sprintf(
			"No other level or split is better, to within rounding (the gap is %s).", ratio(*r.Gap)))
	}
	return withPrecision(r, ratio, fmt.Sprintf(
		"No other level or split is better by more than %s times %s (the gap).", ratio(*r.Gap), gapUnit(r)))
}

// SubgradientProof is Proof for a result of SolveBySubgradient, whose gap is an estimate and not a bound.
func SubgradientProof(r *result.Result, ratio func(float64) string) []string {
	if r.Gap == nil {
		return nil
	}
	return withPrecision(r, ratio, fmt.Sprintf(
		"The welfare lost is estimated at %s times %s (the gap); the bracket method proves a bound.",
		ratio(*r.Gap), gapUnit(r)))
}

// gapUnit names the figure to which the gap is relative; see search.RelativeGap.
func gapUnit(r *result.Result) string {
	switch {
	case r.Price != nil && *r.Price == 0, r.Level > 0 && r.Cost == 0:
		return "the size of the welfare"
	case r.Level == 0:
		return "the money at stake"
	}
	return "the cost"
}

// withPrecision returns the sentence about the gap, followed by one that
// says which of the level and the contributions are known to the tolerance.
func withPrecision(r *result.Result, ratio func(float64) string, bound string) []string {
	switch {
	case !r.Status.Solved():
		return []string{bound, fmt.Sprintf(
			"The level and the contributions are not settled to the tolerance of %s.", ratio(r.Tolerance))}
	case r.SplitOpen:
		return []string{bound, fmt.Sprintf("The level is settled to a tolerance of %s.", ratio(r.Tolerance))}
	}
	return []string{bound, fmt.Sprintf(
		"The level and the contributions are settled to a tolerance of %s.", ratio(r.Tolerance))}
}
