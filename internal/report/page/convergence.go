package page

import (
	"slices"

	"publicgood/internal/numeric"
	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// maxDotted is the most points of a line that are each marked.
const maxDotted = 60

// convergence charts the gap and the imbalance by round. It returns nil if no round has either.
func convergence(trace []result.Round, tolerance float64) *figure {
	if !slices.ContainsFunc(trace, func(r result.Round) bool { return r.Imbalance != 0 || r.Gap != nil }) {
		return nil
	}
	target := max(tolerance, display.RoundedZero)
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
		s.Line = append(s.Line, chart.Point{X: float64(round), Y: ratio})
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
			{Class: "guide", Label: "Tolerance: the accuracy asked for", Line: chart.Across(target)}, dotted(imbalance), dotted(gap),
		}, func(s chart.Series) bool { return len(s.Line) == 0 }),
	}
	if hasZero {
		c.Y = c.Y.WithZero()
	}
	return &figure{Caption: "Distance from the answer, by round", Chart: c, Legend: thinned(len(trace))}
}

// dotted marks the points of a short line.
func dotted(s chart.Series) chart.Series {
	if len(s.Line) <= maxDotted {
		s.Dots = s.Line
	}
	return s
}

func thinned(rounds int) []string {
	if rounds <= chart.MaxPoints {
		return nil
	}
	return []string{"The lines follow the highest and lowest value in each stretch of rounds."}
}
