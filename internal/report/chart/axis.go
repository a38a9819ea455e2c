package chart

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/numeric"
	"publicgood/internal/report/display"
)

// LeastSpan is the smallest range of values that an axis can show. The spacing of ticks over a
// smaller range would come near the least float64.
const LeastSpan = 1e-290

// An Axis places values along one side of a chart.
type Axis struct {
	Title string
	// Position is 0 at the start of the axis and 1 at its end. It is outside that
	// range for a value that the axis does not reach, and NaN for one that it cannot show.
	Position func(v float64) float64

	ticks []tick
	named bool // the ticks are names, which a reader cannot infer from their neighbours
}

// A tick is a labelled place on an axis. Its position is between 0 and 1.
type tick struct {
	position float64
	label    string
}

// Intervals returns how many stretches the ticks divide the axis into.
func (a Axis) Intervals() int { return len(a.ticks) - 1 }

// Linear returns an axis with round ends that spans low to high.
func Linear(title string, low, high float64) Axis { return linear(title, low, high, 0) }

// Whole is Linear with ticks at whole numbers only.
func Whole(title string, low, high float64) Axis { return linear(title, low, high, 1) }

// linear returns an axis from low to high with about six intervals, whose ticks are at least leastSpacing apart.
// If low and high are the same but for rounding, the axis reaches from 0 to them.
func linear(title string, low, high, leastSpacing float64) Axis {
	const intervals = 6
	size := max(math.Abs(low), math.Abs(high))
	switch {
	case size < LeastSpan:
		low, high, size = 0, 1, 1
	case high-low < numeric.SumNoise*size:
		low, high = min(low, 0), max(high, 0)
	}
	unit, unitName := labelUnit(size)
	if unitName != "" {
		title += ", in " + unitName
	}
	spacing := roundSpacing(max(high-low, leastSpacing) / unit / intervals)
	spacing = max(spacing, leastSpacing/unit)
	const logSlack = 0.01 // so that a rounding error in the logarithm of 0.1 adds no decimal
	notation := display.Decimals(max(0, int(math.Ceil(-math.Log10(spacing)-logSlack))))
	return spanning(title, low/unit, high/unit, spacing, func(v float64) float64 { return v / unit }, notation.Format)
}

// labelUnit returns the power of 1000 in which to label values up to this size, and its name, such as "millions".
// It returns 1 and no name if the labels are short enough as they are.
func labelUnit(size float64) (unit float64, name string) {
	const leastShort, leastLong = 1e-3, 1e7
	if size >= leastShort && size < leastLong {
		return 1, ""
	}
	exponent := 3 * math.Floor(math.Log10(size)/3)
	name, hasName := map[float64]string{6: "millions", 9: "billions"}[exponent]
	if !hasName {
		name = "units of " + powerOfTen(exponent)
	}
	return math.Pow(10, exponent), name
}

// Log returns a logarithmic axis that spans low to high, which are positive.
func Log(title string, low, high float64) Axis {
	const mostIntervals = 7 // a wider range has a tick at every second or third power of ten
	low, high = math.Log10(low), math.Log10(high)
	return spanning(title, low, high, max(1, math.Ceil((high-low)/mostIntervals)), math.Log10, powerOfTen)
}

// WithZero returns a logarithmic axis with one more tick, "≈ 0", before its first. Zero is drawn there, and
// so is any value that would lie further out.
func (a Axis) WithZero() Axis {
	intervals := float64(a.Intervals())
	shift := func(position float64) float64 { return (position*intervals + 1) / (intervals + 1) }
	ticks := []tick{{0, "≈ 0"}}
	for _, t := range a.ticks {
		ticks = append(ticks, tick{shift(t.position), t.label})
	}
	position := func(v float64) float64 { return max(shift(a.Position(max(v, 0))), 0) }
	return Axis{Title: a.Title, ticks: ticks, Position: position}
}

// Names returns an axis with an equal stretch for each name. The value i lies in the middle of the stretch of
// name i.
func Names(title string, names []string) Axis {
	const longest = 14 // characters; a longer name is cut
	a := Axis{Title: title, named: true, Position: func(v float64) float64 { return (v + 0.5) / float64(len(names)) }}
	for i, name := range names {
		if head, rest := display.Cut(name, longest); rest != "" {
			name = head + "…"
		}
		a.ticks = append(a.ticks, tick{a.Position(float64(i)), name})
	}
	return a
}

// Fitting returns an axis that suits the values. It is logarithmic if most of them would otherwise crowd near
// 0. Otherwise it is linear, with whole ticks if all values are whole, and it includes 0 if fromZero is set.
func Fitting(title string, values []float64, fromZero bool) Axis {
	sorted := slices.Compact(slices.Sorted(slices.Values(values)))
	if len(sorted) == 0 {
		return Linear(title, 0, 1)
	}
	low, high := sorted[0], sorted[len(sorted)-1]
	median := sorted[(len(sorted)-1)/2]
	crowdNearZero := low >= 0 && len(sorted) > 2 && median <= high/8
	if crowdNearZero {
		// A logarithmic axis needs values that span about two powers of ten, or it has too few ticks.
		title := title + ", logarithmic scale"
		switch {
		case low > 0 && high >= 50*low:
			return Log(title, low, high)
		case low == 0 && high >= 100*sorted[1]:
			return Log(title, sorted[1], high).WithZero()
		}
	}
	if fromZero {
		low, high = min(low, 0), max(high, 0)
	}
	if slices.ContainsFunc(sorted, func(v float64) bool { return v != math.Round(v) }) {
		return Linear(title, low, high)
	}
	return Whole(title, low, high)
}

// spanning returns an axis that covers low to high, with two or more ticks at multiples of spacing. measure
// converts a value to the scale of low, high and spacing, as the logarithm does. label writes a tick, given
// on that scale.
func spanning(title string, low, high, spacing float64, measure func(float64) float64, label func(float64) string) Axis {
	const slack = 1e-7 // of one interval, so that a rounding error at either end adds no tick
	first := math.Floor(low/spacing + slack)
	count := max(math.Ceil(high/spacing-slack)-first, 1)
	a := Axis{Title: title, Position: func(v float64) float64 { return (measure(v)/spacing - first) / count }}
	for i := 0.0; i <= count; i++ {
		a.ticks = append(a.ticks, tick{i / count, label((first + i) * spacing)})
	}
	return a
}

// roundSpacing returns the least of 1, 2 or 5 times a power of ten that is at least size.
func roundSpacing(size float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(size)))
	for _, multiple := range [...]float64{1, 2, 5} {
		if multiple*power >= size {
			return multiple * power
		}
	}
	return 10 * power
}

// powerOfTen writes 10 to a whole exponent: in full from 1 to 10,000, and otherwise as in "1e-9".
func powerOfTen(exponent float64) string {
	if exponent >= 0 && exponent <= 4 {
		return display.Figure(math.Pow(10, exponent))
	}
	return fmt.Sprintf("1e%.0f", exponent)
}
