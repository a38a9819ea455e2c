package page

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/report/account"
	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
)

// distribution shows the payments of a roster too long to read. Those who pay nothing are only
// counted, since they may be most. It has no chart when all the others pay the same.
func distribution(payments []float64, words account.Words) *figure {
	sorted := make([]float64, 0, len(payments))
	for _, payment := range payments {
		if payment != 0 {
			sorted = append(sorted, payment)
		}
	}
	if len(sorted) == 0 {
		return &figure{Sentences: []string{"Nobody pays anything."}}
	}
	slices.Sort(sorted)
	f, each, median := &figure{}, "Each of the "+display.Counted(len(payments), "member"), "The median"
	if free := len(payments) - len(sorted); free > 0 {
		f.Sentences = []string{fmt.Sprintf("%s of %s pay nothing.", display.Integer(free), display.Integer(len(payments)))}
		each, median = "Everyone else", "Among the others, the median"
	}
	least, most := sorted[0], sorted[len(sorted)-1]
	if alike(least, most) {
		f.Sentences = append(f.Sentences, fmt.Sprintf("%s pays %s.", each, words.Money(most)))
		return f
	}

	f.Sentences = append(f.Sentences, fmt.Sprintf("%s payment is %s, and eight in ten lie between %s and %s.",
		median, words.Money(quantile(sorted, 0.5)), words.Money(quantile(sorted, 0.1)), words.Money(quantile(sorted, 0.9))))
	noise := 1e-12 * math.Abs(most)
	if paid, _ := slices.BinarySearch(sorted, -noise); paid > 0 {
		f.Sentences = append(f.Sentences, fmt.Sprintf("For %s it is negative: money received.", display.Counted(paid, "member")))
	}
	h := histogramOf(words.InMoney("Payment"), sorted)
	if h.outside > 0 {
		f.Legend = []string{fmt.Sprintf("The chart leaves out %s far from the rest.", display.Counted(h.outside, "member"))}
	}
	f.Chart = h.chart()
	return f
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

// A histogram counts payments in equal bins along an axis.
type histogram struct {
	axis    chart.Axis
	counts  []int
	outside int
}

// histogramOf picks an axis on which the bulk of the payments can be seen.
// They must not be all alike.
func histogramOf(title string, sorted []float64) histogram {
	var h histogram
	least, most := sorted[0], sorted[len(sorted)-1]
	low, high := quantile(sorted, 0.005), quantile(sorted, 0.995)
	switch {
	case least > 0 && high > 30*quantile(sorted, 0.5):
		h.axis = chart.Log(title+", logarithmic scale", least, most)
	case most-least > 2*(high-low) && !alike(low, high):
		h.axis = chart.Linear(title, low, high)
	default:
		h.axis = chart.Linear(title, least, most)
	}

	perTick := 5
	if len(sorted) >= 2000 {
		perTick = 10
	}
	h.counts = make([]int, perTick*h.axis.Intervals())
	const slack = 1e-7 // so that rounding does not move a payment across an edge
	for _, payment := range sorted {
		if part := h.axis.Position(payment) + slack; part >= 0 && part <= 1+2*slack {
			h.counts[min(int(part*float64(len(h.counts))), len(h.counts)-1)]++
		} else {
			h.outside++
		}
	}
	return h
}

func (h histogram) chart() *chart.Chart {
	bins := chart.Series{Class: "first bin"}
	for i, count := range h.counts {
		if count > 0 {
			bins.Shapes = append(bins.Shapes, chart.Box(float64(i), float64(i+1), float64(count)))
		}
	}
	byBin := h.axis
	byBin.Position = func(bin float64) float64 { return bin / float64(len(h.counts)) }
	return &chart.Chart{
		Description: "Histogram of the payments",
		X:           byBin, Y: chart.Whole("Members", 0, float64(slices.Max(h.counts))), Series: []chart.Series{bins},
	}
}
