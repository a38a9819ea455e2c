package bracket

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/planner/rule/audit"
)

// lindahlSearch looks for the level at which the prices that the agents would
// pay add up to the unit cost.
type lindahlSearch struct {
	Problem
	levels axis
	pace   pace
	ends   []sample // the samples at the ends of the bracket, in rising order
	rising bool     // the sum of the prices was seen to rise with the level
}

func newLindahlSearch(p Problem) *lindahlSearch {
	return &lindahlSearch{Problem: p, levels: newLevelAxis(p.Terms), pace: newPace(len(p.Weights))}
}

func (l *lindahlSearch) transcribe(c *codec) {
	l.levels.transcribe(c)
	l.pace.transcribe(c)
	c.flags(&l.rising)
	list(c, &l.ends, 2, func(s *sample) { s.transcribe(c, l.Terms) })
}

func (l *lindahlSearch) rungs() []float64 {
	return l.levels.rungs(l.pace.rungs(l.pace.line), l.Tolerance)
}

func (l *lindahlSearch) quotes() []economy.Quote {
	var quotes []economy.Quote
	for _, x := range l.rungs() {
		quotes = append(quotes, economy.Quote{Level: x})
	}
	return quotes
}

func (l *lindahlSearch) learn(fresh []sample, floor float64) error {
	for _, s := range fresh {
		if audit.Mispriced(s.quote(), floor, s.Answer) {
			return &audit.Contradiction{A: s.quote(), B: s.quote(), FloorA: floor, FloorB: floor}
		}
	}
	known := slices.Concat(l.ends, fresh)
	slices.SortStableFunc(known, func(a, b sample) int { return cmp.Compare(a.at[level], b.at[level]) })
	known = slices.CompactFunc(known, func(a, b sample) bool { return a.at[level] == b.at[level] })
	for k := 1; k < len(known); k++ {
		l.rising = l.rising || l.rises(&known[k-1], &known[k])
	}
	known = slices.DeleteFunc(known, func(s sample) bool { return s.at[level] < l.levels.lo || s.at[level] > l.levels.hi })

	// The first sign change inside the bracket becomes the bracket.
	k := slices.IndexFunc(known, func(s sample) bool { return s.pull[level] <= 0 })
	switch {
	case k < 0:
		l.ends = known[max(len(known)-1, 0):]
	case known[k].pull[level] == 0:
		l.ends = known[k : k+1]
		l.levels.bound(1, known[k].at[level])
		l.levels.bound(-1, known[k].at[level])
	default:
		l.ends = known[max(k-1, 0) : k+1]
	}
	for _, s := range l.ends {
		l.levels.bound(s.pull[level], s.at[level])
	}
	if len(l.ends) == 2 {
		fresh = l.ends
	}
	l.aim(fresh)
	return nil
}

// rises reports whether the agents would pay more a unit at the higher level,
// beyond what the floor explains by thinning out their compensation.
func (l *lindahlSearch) rises(lower, higher *sample) bool {
	if lower.Marginal <= 0 || !lower.exact() || !higher.exact() || within(lower.at[level], higher.at[level], 1e-3) {
		return false
	}
	explained := 1e-6 * higher.Marginal
	if finite(l.Terms.Floor) {
		explained -= float64(len(l.Weights)) * l.Terms.Floor / lower.at[level]
	}
	return higher.Marginal-lower.Marginal > explained
}

// aim interpolates samples, in rising order, for the next guess.
func (l *lindahlSearch) aim(samples []sample) {
	a := &l.levels
	straight := straightener(samples)
	rungs, pulls := make([]float64, len(samples)), make([]float64, len(samples))
	for k, s := range samples {
		rungs[k], pulls[k] = s.at[level], straight(s.Marginal)-straight(s.cost)
	}
	s := span{origin: a.guess}
	s.lo, s.hi = a.trusted(rungs)
	x := s.value(curve{s.coordinates(rungs), pulls}.root(s.coordinate(s.lo), s.coordinate(s.hi)))
	length := step(rungs, x)
	shrink := l.pace.record(max(a.width(), finestSpread), length)
	if l.pace.sectioning() {
		a.section(l.pace.stalls)
	} else {
		a.aim(x, length, shrink, finest(l.Tolerance, 1))
	}
}

// plan mixes the two ends of the bracket, or takes the lower if it has only that.
func (l *lindahlSearch) plan() (plan, bool) {
	if len(l.ends) == 0 {
		return plan{}, false
	}
	lo, hi := &l.ends[0], &l.ends[len(l.ends)-1]
	p := plan{pay: only(lo), value: only(lo), bound: math.NaN(), gap: math.NaN()}
	if lo.level > 0 && lo.pull[price] > answerNoise*lo.size[price] {
		return plan{}, false
	}
	if lo.exact() && hi.exact() && lo.pull[price] <= 0 && hi.pull[price] >= 0 {
		p.pay, p.value = cancel(price, lo, hi), cancel(level, lo, hi)
	}
	p.proven = !l.rising && within(l.levels.lo, l.levels.hi, l.Tolerance/2)
	return p, true
}

func (l *lindahlSearch) obstacle() string {
	switch {
	case l.rising:
		return fmt.Sprintf("the agents would pay more a unit at a higher level, so a level where their prices add up to %g "+
			"need not be one that they want; check that every utility is quasi-concave", l.Terms.UnitCost)
	case l.pace.stuck():
		return stuckAdvice
	}
	return ""
}
