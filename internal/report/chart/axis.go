package chart

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/report/display"
)

// An Axis places values along one side of a chart.
type Axis struct {
	Title string
	// Position is 0 at the start of the axis and 1 at its end. It is outside that
	// range for a value that the axis does not reach, and NaN for one that it cannot show.
	Position func(v float64) float64

	ticks []tick
	named bool // the ticks are names, which a reader cannot infer from their neighbours
}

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

func linear(title string, low, high, leastStep float64) Axis {
	size := max(math.Abs(low), math.Abs(high))
	switch {
	case size < 1e-290:
		low, high, size = 0, 1, 1
	case high-low < 1e-9*size:
		low, high = min(low, 0), max(high, 0)
	}
	unit := 1.0
	if size >= 1e7 || size < 1e-3 { // keep the labels short
		exponent := 3 * math.Floor(math.Log10(size)/3)
		unit = math.Pow(10, exponent)
		name, has := map[float64]string{6: "millions", 9: "billions"}[exponent]
		if !has {
			name = "units of " + powerOfTen(exponent)
		}
		title += ", in " + name
	}
	step := roundStep(max(high-low, leastStep) / unit / 6)
	step = max(step, leastStep/unit)
	notation := display.Decimals(max(0, int(math.Ceil(-math.Log10(step)-0.01))))
	return spanning(title, low/unit, high/unit, step, func(v float64) float64 { return v / unit }, notation.Format)
}

// Log returns a logarithmic axis that spans low to high, which are positive.
func Log(title string, low, high float64) Axis {
	low, high = math.Log10(low), math.Log10(high)
	return spanning(title, low, high, max(1, math.Ceil((high-low)/7)), math.Log10, powerOfTen)
}

// WithZero adds a tick before a logarithmic axis's first, for whatever is too small for it.
func (a Axis) WithZero() Axis {
	steps := float64(a.Intervals())
	shift := func(position float64) float64 { return (position*steps + 1) / (steps + 1) }
	ticks := []tick{{0, "≈ 0"}}
	for _, t := range a.ticks {
		ticks = append(ticks, tick{shift(t.position), t.label})
	}
	return Axis{Title: a.Title, ticks: ticks, Position: func(v float64) float64 { return max(shift(a.Position(max(v, 0))), 0) }}
}

// Names returns an axis on which value i is the middle of the i-th name's stretch.
func Names(title string, names []string) Axis {
	const longest = 14
	a := Axis{Title: title, named: true, Position: func(v float64) float64 { return (v + 0.5) / float64(len(names)) }}
	for i, name := range names {
		if head, rest := display.Cut(name, longest); rest != "" {
			name = head + "…"
		}
		a.ticks = append(a.ticks, tick{a.Position(float64(i)), name})
	}
	return a
}

// Fitting returns an axis for the values: logarithmic if most of them would
// otherwise crowd near 0, and with whole ticks if they are all whole.
func Fitting(title string, values []float64, fromZero bool) Axis {
	sorted := slices.Compact(slices.Sorted(slices.Values(values)))
	if len(sorted) == 0 {
		return Linear(title, 0, 1)
	}
	low, high := sorted[0], sorted[len(sorted)-1]
	if lower := sorted[(len(sorted)-1)/2]; low >= 0 && len(sorted) > 2 && lower <= high/8 {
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

// spanning has two or more ticks at multiples of step, on the scale that measure maps values to.
func spanning(title string, low, high, step float64, measure func(float64) float64, label func(float64) string) Axis {
	const slack = 1e-7 // so that rounding adds no tick
	first := math.Floor(low/step + slack)
	count := max(math.Ceil(high/step-slack)-first, 1)
	a := Axis{Title: title, Position: func(v float64) float64 { return (measure(v)/step - first) / count }}
	for i := 0.0; i <= count; i++ {
		a.ticks = append(a.ticks, tick{i / count, label((first + i) * step)})
	}
	return a
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least size.
func roundStep(size float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(size)))
	for _, multiple := range [...]float64{1, 2, 5} {
		if multiple*power >= size {
			return multiple * power
		}
	}
	return 10 * power
}

func powerOfTen(exponent float64) string {
	if exponent >= 0 && exponent <= 4 {
		return display.Figure(math.Pow(10, exponent))
	}
	return fmt.Sprintf("1e%.0f", exponent)
}
