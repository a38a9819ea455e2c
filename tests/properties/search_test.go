package properties_test

import (
	"math"
	"slices"
)

// peak returns where a function with one peak is greatest between lo and hi, by golden section.
func peak(f func(float64) float64, lo, hi float64, steps int) float64 {
	const golden = 0.6180339887498949
	left, right := hi-golden*(hi-lo), lo+golden*(hi-lo)
	atLeft, atRight := f(left), f(right)
	for range steps {
		if atLeft >= atRight {
			hi, right, atRight = right, left, atLeft
			left = hi - golden*(hi-lo)
			atLeft = f(left)
		} else {
			lo, left, atLeft = left, right, atRight
			right = lo + golden*(hi-lo)
			atRight = f(right)
		}
	}
	if atLeft >= atRight {
		return left
	}
	return right
}

// last returns the greatest number between lo and hi that passes a test which lo does.
func last(passes func(float64) bool, lo, hi float64) float64 {
	if passes(hi) {
		return hi
	}
	for range 120 {
		if middle := (lo + hi) / 2; passes(middle) {
			lo = middle
		} else {
			hi = middle
		}
	}
	return lo
}

// levels returns levels from lo to hi: every small whole one, and the others by a ratio.
func (e *economy) levels(lo, hi float64) []float64 {
	levels := []float64{lo, hi}
	for x := 1.0; x <= 12; x++ {
		levels = append(levels, x)
	}
	for x := 1e-9; x < hi; x *= 4 {
		levels = append(levels, x)
	}
	if e.whole {
		for i, x := range levels {
			levels[i] = math.Ceil(x)
		}
	}
	levels = slices.DeleteFunc(levels, func(x float64) bool { return x < lo || x > hi })
	slices.Sort(levels)
	return slices.Compact(levels)
}

// best returns the greatest value of f at the levels from lo to hi, and a level that
// has it. Beyond 0 and the first whole levels, f must have one peak.
func (e *economy) best(f func(float64) float64, lo, hi float64) (level, value float64) {
	level, value = lo, math.Inf(-1)
	try := func(x float64) float64 {
		v := f(x) - 2e-14*x*e.money // far out, rounding must not pass for a gain
		if v > value {
			level, value = x, v
		}
		return v
	}
	levels := e.levels(lo, hi)
	chosen, above := 0, math.Inf(-1)
	for i, x := range levels {
		if v := try(x); x > 0 && v > above {
			chosen, above = i, v
		}
	}
	if len(levels) < 2 {
		return level, value
	}
	lo, hi = levels[max(chosen-1, 0)], levels[min(chosen+1, len(levels)-1)]
	if !e.whole {
		peak(try, lo, hi, 64)
		return level, value
	}
	for lo < hi {
		if middle := math.Floor((lo + hi) / 2); try(middle) >= try(middle+1) {
			hi = middle
		} else {
			lo = middle + 1
		}
	}
	return level, value
}

// least returns the least level that is as good as the best, but for rounding.
// worth is what a unit of money counts for in f.
func (e *economy) least(f func(float64) float64, hi, worth float64) float64 {
	level, value := e.best(f, 0, hi)
	worse := func(x float64) bool { return f(x) < value-rounding*(worth*(e.money+e.cost(level))+math.Abs(value)) }
	switch {
	case !worse(0):
		return 0
	case !e.whole:
		return last(worse, 0, level)
	}
	for _, x := range e.levels(0, level) {
		if !worse(x) {
			return math.Floor(last(func(x float64) bool { return worse(math.Floor(x)) }, 0, x)) + 1 // the list has gaps
		}
	}
	return level
}

// endless reports whether f keeps rising without a cap.
func (e *economy) endless(f func(float64) float64) bool {
	return e.top() == horizon && f(1e6) > f(1e5)+rounding*e.cost(1e6) && f(1e10) > f(1e6)-rounding*e.cost(1e10)
}

// affordable returns the highest level that a part of the cost lets a budget buy.
func (e *economy) affordable(part, budget float64) float64 {
	return e.down(last(func(x float64) bool { return part*e.cost(e.down(x)) <= budget }, 0, e.top()))
}

func (e *economy) down(x float64) float64 {
	if e.whole {
		return math.Floor(x)
	}
	return x
}

// surplus is what a level is worth to quasi-linear members, less its cost.
func (e *economy) surplus(x float64) float64 {
	return e.sum(func(_ int, m member) float64 { return m.benefit(x) }) - e.cost(x)
}
