package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"

	"github.com/go-analyze/charts/chartdraw"

	"publicgood/internal/result"
)

// distribution shows the contributions of a roster too long to read.
type distribution struct {
	SVG       template.HTML // empty when all pay the same
	Sentences []string
}

// distributionOf needs at least one agent.
func distributionOf(agents []result.Agent) (*distribution, error) {
	sorted := make([]float64, len(agents))
	for i, a := range agents {
		sorted[i] = a.Contribution
	}
	slices.Sort(sorted)
	least, most := sorted[0], sorted[len(sorted)-1]
	if alike(least, most) {
		return &distribution{Sentences: []string{fmt.Sprintf("Each of the %s contributes %s.", counted(len(agents), "agent"), figure(most))}}, nil
	}

	low, median, high := quantile(sorted, 0.1), quantile(sorted, 0.5), quantile(sorted, 0.9)
	money := notationFor(max(math.Abs(low), math.Abs(high)), 4)
	d := &distribution{Sentences: []string{fmt.Sprintf("The median contribution is %s, and eight in ten lie between %s and %s.",
		money.format(median), money.format(low), money.format(high))}}
	noise := 1e-12 * math.Abs(most)
	if paid, _ := slices.BinarySearch(sorted, -noise); paid > 0 {
		d.Sentences = append(d.Sentences, fmt.Sprintf("For %s it is negative: money received.", counted(paid, "agent")))
	}

	h := histogramOf(sorted)
	if h.outside > 0 {
		d.Sentences = append(d.Sentences, fmt.Sprintf("The chart leaves out %s far from the rest.", counted(h.outside, "agent")))
	}
	var err error
	d.SVG, err = h.draw()
	return d, err
}

// alike reports whether two amounts look the same to six digits.
func alike(low, high float64) bool {
	return high-low <= max(1e-6*max(math.Abs(low), math.Abs(high)), 1e-290)
}

func quantile(sorted []float64, q float64) float64 {
	at, fraction := math.Modf(q * float64(len(sorted)-1))
	below, above := sorted[int(at)], sorted[min(int(at)+1, len(sorted)-1)]
	return below + fraction*(above-below)
}

// A histogram counts contributions in equal bins along an axis.
type histogram struct {
	name     string
	axis     []chartdraw.Tick
	position func(contribution float64) float64 // on the axis
	counts   []int
	outside  int
}

// histogramOf picks an axis on which the bulk of the contributions can be seen.
// They must not be all alike.
func histogramOf(sorted []float64) histogram {
	var h histogram
	least, most := sorted[0], sorted[len(sorted)-1]
	low, high := quantile(sorted, 0.005), quantile(sorted, 0.995)
	switch {
	case least > 0 && high > 30*quantile(sorted, 0.5):
		h = logHistogram(least, most)
	case most-least > 2*(high-low) && !alike(low, high):
		h = linearHistogram(low, high)
	default:
		h = linearHistogram(least, most)
	}

	perTick := 5
	if len(sorted) >= 2000 {
		perTick = 10
	}
	h.counts = make([]int, perTick*(len(h.axis)-1))
	start, end := h.axis[0].Value, h.axis[len(h.axis)-1].Value
	const slack = 1e-9 // so that rounding does not move a contribution across an edge
	for _, contribution := range sorted {
		if part := (h.position(contribution)-start)/(end-start) + slack; part >= 0 && part <= 1+2*slack {
			h.counts[min(int(part*float64(len(h.counts))), len(h.counts)-1)]++
		} else {
			h.outside++
		}
	}
	return h
}

func logHistogram(low, high float64) histogram {
	low, high = math.Log10(low), math.Log10(high)
	return histogram{
		name: "Contribution (logarithmic scale)", position: math.Log10,
		axis: ticks(low, high, math.Ceil((high-low)/6), powerOfTen),
	}
}

func linearHistogram(low, high float64) histogram {
	name, unit := "Contribution", 1.0
	if size := max(math.Abs(low), math.Abs(high)); size >= 1e6 || size < 1e-3 { // keep the labels short
		exponent := 3 * math.Floor(math.Log10(size)/3)
		name, unit = "Contribution, in units of "+powerOfTen(exponent), math.Pow(10, exponent)
	}
	step := roundStep((high - low) / unit / 5)
	label := notation{decimals: max(0, int(math.Ceil(-math.Log10(step)-0.01)))}.format
	return histogram{
		name: name, position: func(v float64) float64 { return v / unit },
		axis: ticks(low/unit, high/unit, step, label),
	}
}

func (h histogram) draw() (template.HTML, error) {
	start, end := h.axis[0].Value, h.axis[len(h.axis)-1].Value
	width := (end - start) / float64(len(h.counts))
	var bars []chartdraw.Series
	for i, count := range h.counts {
		if count == 0 {
			continue
		}
		// The library's HistogramSeries rounds the width down, and drifts off the ticks.
		left, right, height := start+float64(i)*width, start+float64(i+1)*width, float64(count)
		bars = append(bars, chartdraw.ContinuousSeries{
			Style: chartdraw.Style{ClassName: "bin"}, YAxis: leftAxis,
			XValues: []float64{left, left, right, right}, YValues: []float64{0, height, height, 0},
		})
	}
	return drawChart(h.name, h.axis, countTicks(0, slices.Max(h.counts)), bars...)
}
