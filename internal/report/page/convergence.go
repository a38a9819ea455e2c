package page

import (
	"slices"

	"publicgood/internal/numeric"
	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// maxDotted is the most points that a curve may have for each to get a dot.
const maxDotted = 60

// convergence charts the gap and the imbalance by round. It returns nil if no round has either.
func convergence(trace []result.Round, tolerance float64) *figure {
	if !slices.ContainsFunc(trace, func(r result.Round) bool { return r.Imbalance != 0 || r.Gap != nil }) {
		return nil
	}
	target := max(tolerance, display.RoundedZero)
	// The axis starts a little below the tolerance, so that the tolerance does not lie on its edge.
	low, high, hasZero := min(target/3, 1), max(target, 1), false
	add := func(s *chart.Series, round int, ratio float64) {
		switch {
		case !numeric.Finite(ratio):
			return
		case ratio < display.RoundedZero:
			ratio, hasZero = 0, true
		default:
			low, high = min(low, ratio), max(high, ratio)
		}
		s.Curve = append(s.Curve, chart.Point{X: float64(round), Y: ratio})
	}
	imbalance := chart.Series{Class: "second", Label: "Imbalance: how far the offers were from matching the cost"}
	gap := chart.Series{Class: "first", Label: "Gap: the most that could still be gained, relative to the cost"}
	for _, r := range trace {
		add(&imbalance, r.Round, r.Imbalance)
		if r.Gap != nil {
			add(&gap, r.Round, *r.Gap)
		}
	}
	c := &chart.Chart{
		Description: "Line chart of convergence by round",
		X:           chart.Whole("Round", float64(trace[0].Round), float64(trace[len(trace)-1].Round)),
		Y:           chart.Log("Logarithmic scale, on which 1e-9 is a billionth", low, high),
		Series: slices.DeleteFunc([]chart.Series{
			{Class: "guide", Label: "Tolerance: the accuracy asked for", Curve: chart.Across(target)},
			dotted(imbalance), dotted(gap),
		}, func(s chart.Series) bool { return len(s.Curve) == 0 }),
	}
	if hasZero {
		c.Y = c.Y.WithZero()
	}
	return &figure{Caption: "Distance from the answer, by round", Chart: c, Legend: thinningLegend(len(trace), "rounds")}
}

// dotted gives each point of a short curve a dot. It leaves a long curve as it is.
func dotted(s chart.Series) chart.Series {
	if len(s.Curve) <= maxDotted {
		s.Dots = s.Curve
	}
	return s
}

// thinningLegend returns a legend that says how a curve over so many rounds or periods was thinned, or nothing
// if it is drawn whole.
func thinningLegend(points int, plural string) []string {
	if points <= chart.MaxPoints {
		return nil
	}
	return []string{"The lines follow the highest and lowest value in each stretch of " + plural + "."}
}
