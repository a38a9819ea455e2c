package clarke

import (
	"cmp"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// This file chooses the levels that an assessment asks about, and decides when it knows enough.

const (
	// guessesPerMember is how many levels guessPeak proposes.
	guessesPerMember = 3
	// maxGrowth bounds the factor by which a search that has not yet passed the peak moves outwards.
	maxGrowth = 1e3
	// wideRatio is the ratio of its ends from which a bracket is halved geometrically.
	wideRatio = 16
)

// guess is a level at which some member's peak may lie.
type guess struct {
	level float64
	reach float64 // the distance within which another level is likely to serve as well
}

// nextLevels returns up to n levels for the next round, in rising order. They are guesses at the peaks for those
// members whose tax is not yet known to the tolerance, so there are none once all taxes are known. A member's peak
// is the level that all the others would choose without it. If there is no room for all guesses, each member
// offers one: the best guess at a smooth peak, or else each in turn. Members whose peaks lie close together share a level.
func (a *assessment) nextLevels(n, round int) []float64 {
	// A tax belongs to one member, so its error is measured against one member's part of the money.
	tolerance := max(a.Tolerance/float64(len(a.without)), search.FinestTolerance)
	allowedError := func(o *othersSurplus) float64 { return tolerance * max(a.moneyScale, o.greatest) }
	var open []*othersSurplus
	for i := range a.without {
		others := &a.without[i]
		if isKnown := a.errorBound(*others) <= allowedError(others); !isKnown {
			open = append(open, others)
		}
	}
	guesses := make([]guess, 0, len(open))
	for _, others := range open {
		chosen := guess{level: a.guessPeak(*others)[round%guessesPerMember]}
		if others.seemsSmooth() {
			chosen = guess{a.peakOfCubic(*others), others.reach(allowedError(others))}
		}
		guesses = append(guesses, guess{a.insideBracket(*others, chosen.level), chosen.reach})
	}
	if levels := thin(guesses, n); guessesPerMember*len(levels) > n {
		return levels
	}
	guesses = guesses[:0]
	for _, others := range open {
		for _, level := range a.guessPeak(*others) {
			guesses = append(guesses, guess{level: a.insideBracket(*others, level)})
		}
	}
	return thin(guesses, n)
}

// insideBracket returns a guess at the peak, rounded if levels are whole. If that level could not narrow
// the bracket, because it lies outside or is NaN, it returns the middle of the bracket instead.
func (a *assessment) insideBracket(o othersSurplus, guess float64) float64 {
	if a.Terms.Whole() {
		guess = math.Round(guess)
	}
	inRange := guess > o.lo.level && guess <= a.top
	if !inRange || guess >= o.hi.level {
		return a.middle(o)
	}
	return guess
}

// thin returns the different levels of the guesses in rising order, if there are no more than n. Otherwise it leaves
// out each guess that a lower level is within reach of, and returns n evenly spaced levels of the rest. If that would
// leave fewer than n, it tries again with a shorter reach.
func thin(guesses []guess, n int) (levels []float64) {
	slices.SortFunc(guesses, func(a, b guess) int {
		return cmp.Or(cmp.Compare(a.level, b.level), cmp.Compare(a.reach, b.reach))
	})
	isSameLevel := func(a, b guess) bool { return numeric.Within(a.level, b.level, numeric.AnswerNoise) }
	guesses = slices.CompactFunc(guesses, isSameLevel)
	for _, partOfReach := range []float64{1, 0.5, 0.25, 0} {
		levels = levels[:0]
		for _, g := range guesses {
			if withinReach := len(levels) > 0 && g.level-levels[len(levels)-1] < partOfReach*g.reach; !withinReach {
				levels = append(levels, g.level)
			}
		}
		if len(levels) >= n {
			break
		}
	}
	if len(levels) <= n {
		return levels
	}
	thinned := make([]float64, n)
	for k := range thinned {
		thinned[k] = levels[(2*k+1)*len(levels)/(2*n)]
	}
	return thinned
}

// seemsSmooth reports whether the surplus looks like a parabola inside the bracket: its tangents then meet in the
// middle. A search that has stalled suggests a kink, wherever the tangents meet.
func (o othersSurplus) seemsSmooth() bool {
	const offCentre = 0.1 // of the bracket's width
	width := o.hi.level - o.lo.level
	return !o.stalled && math.Abs(o.tangentsMeet()-o.lo.level-width/2) < offCentre*width
}

// reach returns how near to the peak of a smooth surplus a level on each side must be, to bound it within an error.
func (o othersSurplus) reach(allowedError float64) float64 {
	const boldness = 1.5 // two levels that are 2·√(error/curvature) apart are just near enough, wherever the peak is
	curvature := (o.lo.slope - o.hi.slope) / (o.hi.level - o.lo.level)
	return boldness * math.Sqrt(allowedError/curvature)
}

// peakOfCubic returns the level at which the cubic that fits both tangents peaks. Its slope is a parabola, which is
// the straight line between the two slopes plus a bulge that gives the right rise in the surplus.
func (a *assessment) peakOfCubic(o othersSurplus) float64 {
	lo, hi := o.lo, o.hi
	width := hi.level - lo.level
	bulge := 6 * ((hi.surplus-lo.surplus)/width - (lo.slope+hi.slope)/2)
	if a.Terms.Whole() { // the worth of the next unit is no slope at the level itself, so only the straight line holds
		bulge = 0
	}
	// At the fraction f of the bracket, the slope is lo.slope − fall·f − bulge·f².
	fall := lo.slope - hi.slope - bulge
	return lo.level + width*2*lo.slope/(fall+math.Sqrt(fall*fall+4*bulge*lo.slope))
}

// errorBound returns the most by which the peak of the others' surplus can exceed the greatest value seen so
// far. A concave function lies below its tangents, so the peak is no higher than where the two tangents meet.
func (a *assessment) errorBound(o othersSurplus) float64 {
	lo, hi := o.lo, o.hi
	switch {
	case math.IsNaN(lo.level) || lo.level == a.top:
		return 0 // the peak is at an end of the range, which has been asked about
	case math.IsNaN(hi.level):
		return math.Inf(1)
	case a.Terms.Whole() && hi.level-lo.level <= 1, numeric.Within(lo.level, hi.level, numeric.Resolution):
		return 0 // no level lies between the two
	}
	return hi.surplus - hi.slope*(hi.level-o.tangentsMeet()) - o.greatest
}

// tangentsMeet returns the level at which the tangents on the two sides of the peak cross.
// If overflow or rounding spoils that level, it returns the level of the lower tangent.
func (o othersSurplus) tangentsMeet() float64 {
	lo, hi := o.lo, o.hi
	level := lo.level + (hi.surplus-lo.surplus-hi.slope*(hi.level-lo.level))/(lo.slope-hi.slope)
	if level >= lo.level && !economy.Saturated(lo.slope) && !economy.Saturated(lo.surplus) {
		return min(level, hi.level)
	}
	return lo.level
}

// guessPeak returns three guesses at the level where the others' surplus peaks. The first is exact if the surplus
// is a cubic, the second is exact if the peak is a kink, and the third halves the bracket whatever the shape.
func (a *assessment) guessPeak(o othersSurplus) []float64 {
	if math.IsNaN(o.hi.level) {
		return a.guessOutwards(o.lo.level)
	}
	return []float64{a.peakOfCubic(o), o.tangentsMeet(), a.middle(o)}
}

// guessOutwards returns three ever higher levels, for a surplus that still rises at the highest level known.
// The first is only a little higher, because one member among many seldom moves the peak far. The others
// grow by a factor that itself grows with the distance from the chosen level, so that a far peak is passed soon.
func (a *assessment) guessOutwards(highest float64) []float64 {
	from := max(highest, a.chosen)
	if from <= a.from { // the least level may be 0 or tiny, and multiples of it would get nowhere
		from = max(from, min(a.LevelScale(), 1)/2)
	}
	growth := max(from/max(a.chosen, from/maxGrowth), 2)
	return []float64{
		min(from*(1+1/float64(len(a.without))), a.top), min(from*growth, a.top), min(from*growth*growth, a.top),
	}
}

// middle returns a level that is sure to narrow the bracket on the others' peak. That is the mean of the
// bracket's ends, or about the geometric mean if they are far apart. Without an upper end it doubles the lower one.
func (a *assessment) middle(o othersSurplus) float64 {
	middle := o.lo.level/2 + o.hi.level/2
	switch {
	case math.IsNaN(middle):
		return min(math.Floor(2*o.lo.level+1), a.top)
	case o.hi.level > wideRatio*o.lo.level:
		middle = max(math.Sqrt(o.lo.level)*math.Sqrt(o.hi.level), o.hi.level/wideRatio)
	}
	if a.Terms.Whole() {
		return max(math.Floor(middle), o.lo.level+1)
	}
	return middle
}
