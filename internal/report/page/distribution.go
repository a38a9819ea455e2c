package page

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/numeric"
	"publicgood/internal/report/account"
	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
)

// distribution sums up the payments of a roster that is too long to list, in sentences and a histogram.
// Members who pay nothing are only counted, because their one bar could dwarf all others. There is no
// histogram if all the others pay the same.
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
	noise := numeric.AnswerNoise * math.Abs(most)
	if receivers, _ := slices.BinarySearch(sorted, -noise); receivers > 0 {
		f.Sentences = append(f.Sentences,
			fmt.Sprintf("For %s it is negative: money received.", display.Counted(receivers, "member")))
	}
	h := histogramOf(words.InMoney("Payment"), sorted)
	if h.outside > 0 {
		f.Legend = []string{fmt.Sprintf("The chart leaves out %s far from the rest.", display.Counted(h.outside, "member"))}
	}
	f.Chart = h.chart()
	return f
}

// alike reports whether two amounts look the same in the six digits that a report writes, or are too close
// for an axis.
func alike(low, high float64) bool {
	const sixthDigit = 1e-6
	return high-low <= max(sixthDigit*max(math.Abs(low), math.Abs(high)), chart.LeastSpan)
}

// quantile returns the value below which the part q of the sorted values lie, by linear interpolation.
func quantile(sorted []float64, q float64) float64 {
	at, fraction := math.Modf(q * float64(len(sorted)-1))
	below, above := sorted[int(at)], sorted[min(int(at)+1, len(sorted)-1)]
	return below + fraction*(above-below)
}

// A histogram counts payments in equal bins along an axis.
type histogram struct {
	axis    chart.Axis
	counts  []int
	outside int // how many payments lie beyond the axis
}

// paymentsAxis returns an axis on which the bulk of the sorted payments can be seen. The bulk is all but
// the lowest and the highest half per cent. The payments must not be all alike.
func paymentsAxis(title string, sorted []float64) chart.Axis {
	least, most := sorted[0], sorted[len(sorted)-1]
	bulkLow, median, bulkHigh := quantile(sorted, 0.005), quantile(sorted, 0.5), quantile(sorted, 0.995)
	isSkewed := least > 0 && bulkHigh > 30*median // half of the payments would share the first bin or two
	outliersTakeHalfTheAxis := most-least > 2*(bulkHigh-bulkLow)
	switch {
	case isSkewed:
		return chart.Log(title+", logarithmic scale", least, most)
	case outliersTakeHalfTheAxis && !alike(bulkLow, bulkHigh):
		return chart.Linear(title, bulkLow, bulkHigh)
	}
	return chart.Linear(title, least, most)
}

// histogramOf counts sorted payments, which must not be all alike. It has five bins between two ticks,
// or ten if there are enough payments to fill them.
func histogramOf(title string, sorted []float64) histogram {
	const enoughForFineBins = 2000
	h := histogram{axis: paymentsAxis(title, sorted)}
	binsPerTick := 5
	if len(sorted) >= enoughForFineBins {
		binsPerTick = 10
	}
	h.counts = make([]int, binsPerTick*h.axis.Intervals())
	const slack = 1e-7 // of the axis, so that a rounding error does not move a payment across the edge of a bin
	for _, payment := range sorted {
		if part := h.axis.Position(payment) + slack; part >= 0 && part <= 1+2*slack {
			h.counts[min(int(part*float64(len(h.counts))), len(h.counts)-1)]++
		} else {
			h.outside++
		}
	}
	return h
}

// chart draws a bar for each bin. The bars are placed by their bins' numbers, on an axis that keeps the
// payments' ticks.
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
