package welfare

import (
	"fmt"

	"publicgood/internal/result"
)

// Proof words the certificate of Solve.
func Proof(r *result.Result, ratio func(float64) string) []string {
	const rounding = 1e-15
	switch {
	case r.Gap == nil:
		return settled(r, ratio, "No other level or split gives a greater welfare.")
	case *r.Gap < rounding:
		return settled(r, ratio, fmt.Sprintf("No other level or split is better, to within rounding (the gap is %s).", ratio(*r.Gap)))
	}
	return settled(r, ratio, fmt.Sprintf("No other level or split is better by more than %s times %s (the gap).", ratio(*r.Gap), scale(r)))
}

// Estimate words what SolveBySubgradient has in place of a certificate.
func Estimate(r *result.Result, ratio func(float64) string) []string {
	if r.Gap == nil {
		return nil
	}
	return settled(r, ratio, fmt.Sprintf("The welfare lost is estimated at %s times %s (the gap); the bracket method proves a bound.", ratio(*r.Gap), scale(r)))
}

// scale names what the gap is relative to.
func scale(r *result.Result) string {
	switch {
	case r.Price != nil && *r.Price == 0, r.Level > 0 && r.Cost == 0:
		return "the size of the welfare"
	case r.Level == 0:
		return "the money at stake"
	}
	return "the cost"
}

func settled(r *result.Result, ratio func(float64) string, bound string) []string {
	switch {
	case !r.Status.Solved():
		return []string{bound, fmt.Sprintf("The level and the contributions are not settled to the tolerance of %s.", ratio(r.Tolerance))}
	case r.SplitOpen:
		return []string{bound, fmt.Sprintf("The level is settled to a tolerance of %s.", ratio(r.Tolerance))}
	}
	return []string{bound, fmt.Sprintf("The level and the contributions are settled to a tolerance of %s.", ratio(r.Tolerance))}
}
