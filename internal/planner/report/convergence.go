package report

import (
	"cmp"
	"html/template"
	"math"
	"slices"

	"github.com/go-analyze/charts/chartdraw"

	"publicgood/internal/result"
)

const (
	maxPoints = 400 // on one line
	maxDotted = 60  // the most points that are each marked
)

// convergence is the chart of the gap and the imbalance by round.
type convergence struct {
	SVG     template.HTML
	HasGap  bool
	Thinned bool
}

// A point is a round and the logarithm of a ratio, which is -Inf below roundedZero.
type point struct {
	round    int
	exponent float64
}

// convergenceOf returns nil for a run without rounds.
func convergenceOf(trace []result.Round, tolerance float64) (*convergence, error) {
	if len(trace) == 0 {
		return nil, nil
	}
	var gaps, imbalances []point
	first, last := trace[0].Round, trace[0].Round
	for _, r := range trace {
		first, last = min(first, r.Round), max(last, r.Round)
		imbalances = appendPoint(imbalances, r.Round, r.Imbalance)
		if r.Gap != nil {
			gaps = appendPoint(gaps, r.Round, *r.Gap)
		}
	}
	gaps, imbalances = thin(gaps), thin(imbalances)

	target := math.Log10(max(tolerance, roundedZero))
	x, y := countTicks(first, last), logTicks(slices.Concat(gaps, imbalances), target)
	svg, err := drawChart("Round", x, y,
		rule("tolerance", x, target), curve("imbalance", imbalances, y[0].Value), curve("gap", gaps, y[0].Value))
	return &convergence{SVG: svg, HasGap: len(gaps) > 0, Thinned: len(trace) > maxPoints}, err
}

func appendPoint(points []point, round int, ratio float64) []point {
	switch {
	case math.IsNaN(ratio) || math.IsInf(ratio, 0):
		return points
	case ratio < roundedZero:
		return append(points, point{round, math.Inf(-1)})
	default:
		return append(points, point{round, math.Log10(ratio)})
	}
}

// thin keeps the two ends, and the highest and lowest of each stretch between
// them. Taking every nth point instead would hide an oscillation.
func thin(points []point) []point {
	if len(points) <= maxPoints {
		return points
	}
	byExponent := func(a, b point) int { return cmp.Compare(a.exponent, b.exponent) }
	kept := []point{points[0]}
	for stretch := range slices.Chunk(points[1:len(points)-1], len(points)/(maxPoints/2-1)+1) {
		a, b := slices.MinFunc(stretch, byExponent), slices.MaxFunc(stretch, byExponent)
		if a.round > b.round {
			a, b = b, a
		}
		kept = append(kept, a, b)
	}
	return append(kept, points[len(points)-1])
}

// logTicks spans the points, the target and 1. Zero has no place on such an
// axis, so where it occurs it gets a tick of its own at the bottom.
func logTicks(points []point, target float64) []chartdraw.Tick {
	low, high, hasZero := min(target-0.5, 0), max(target, 0), false
	for _, p := range points {
		if math.IsInf(p.exponent, -1) {
			hasZero = true
		} else {
			low, high = min(low, p.exponent), max(high, p.exponent)
		}
	}
	step := math.Ceil((high - low) / 7)
	marks := ticks(low, high, step, powerOfTen)
	if hasZero {
		marks = slices.Insert(marks, 0, chartdraw.Tick{Value: marks[0].Value - step, Label: "≈ 0"})
	}
	return marks
}

func curve(class string, points []point, bottom float64) chartdraw.Series {
	series := chartdraw.ContinuousSeries{Style: chartdraw.Style{ClassName: class}, YAxis: leftAxis}
	if len(points) <= maxDotted {
		series.Style.DotWidth = 2.5
	}
	for _, p := range points {
		series.XValues = append(series.XValues, float64(p.round))
		series.YValues = append(series.YValues, max(p.exponent, bottom))
	}
	return series
}
