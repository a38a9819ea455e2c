// Package best finds the level at which an objective is greatest, for any good. Up to some level
// the objective may rise and fall, so those levels are compared one by one. Beyond that level the
// objective is concave, and package crossing finds its peak.
package best

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
)

// Objective is something to maximise over the levels that a budget pays for.
type Objective struct {
	// Changes returns what each step adds to the objective, and what the step takes from it.
	Changes func(steps []economy.Step, purpose search.Purpose) []crossing.Balance
	// Slopes may be nil. It takes the place of Changes where the objective is concave, and each step is the
	// crossing.MarginalStep of a level. The answer then depends only on the signs, so the sizes may be rough.
	Slopes func(steps []economy.Step, purpose search.Purpose) []crossing.Balance
	// GuessKink may be nil. See crossing.LevelSearch.
	GuessKink func(lo, hi crossing.Point) float64

	StepsPerRound int     // how many steps a search along the levels should pass to Changes at once
	Noise         float64 // the relative part of a change between two levels that may be rounding
	InMoney       bool    // the changes are sums of money, and so mean something to the members

	Budget float64 // the most that a level may cost; +Inf for no limit
	Start  float64 // where to look first; 0 for anywhere
}

// Level is the least level at which an objective is greatest.
type Level struct {
	At    float64
	Tied  bool    // another level is just as good
	AtTop bool    // a higher level would be better, but the cap or the budget forbids it
	Gap   float64 // the most by which the objective may be below its peak, given the width of the last bracket

	Nearest *search.Shortfall // the best of the options, if every one is worse than none
}

// Mark writes into a solution whether its level is tied with another, and whether the cap holds it back.
func (l Level) Mark(d *search.Dialogue, s *search.Solution) {
	s.LevelOpen, s.Nearest = l.Tied, l.Nearest
	if l.AtTop && l.At == d.Terms.Top() {
		s.MarkBinding(search.MaxLevel)
	}
}

// WorthNoise is the rounding in the worth of a step. That is the difference of two answers,
// and so has about one digit fewer than an answer has.
const WorthNoise = 10 * numeric.AnswerNoise

// Surplus returns the objective Σ B(x) − C(x): the members' total benefit in money, less the cost.
func Surplus(d *search.Dialogue) Objective {
	return Objective{
		StepsPerRound: crossing.PointsPerRound(len(d.Weights)), Noise: WorthNoise, Budget: math.Inf(1), InMoney: true,
		Changes: func(steps []economy.Step, purpose search.Purpose) []crossing.Balance {
			changes := make([]crossing.Balance, len(steps))
			for k, worth := range search.Ask(d, purpose, economy.Valuation{Steps: steps}).All() {
				changes[k] = crossing.Balance{For: worth.Benefit, Against: worth.Harm}.AfterCost(d.StepCost(steps[k]))
			}
			return changes
		},
	}
}

// ConcaveFrom returns the level from which an objective is sure to be concave. Below it, options,
// rising values or a fixed cost may give the objective several peaks. With smooth levels it
// is 0, although a fixed cost still makes the objective jump at level 0 itself.
func ConcaveFrom(d *search.Dialogue) float64 {
	switch {
	case len(d.Terms.Options) > 0:
		return d.Terms.Top()
	case d.Terms.Whole() && d.Cost.Fixed() > 0:
		return min(max(d.Traits.RisesUntil, 1), d.Terms.Top())
	}
	return min(d.Traits.RisesUntil, d.Terms.Top())
}

// Find returns the least level at which the objective is greatest. It compares the levels at which the objective may
// have several peaks (up to ConcaveFrom) one by one, finds the peak of the concave rest, and takes the better of the
// two results.
func (o Objective) Find(d *search.Dialogue) Level {
	top := o.highestAffordable(d)
	concaveFrom := min(ConcaveFrom(d), top)
	c := o.compareUpTo(d, concaveFrom)
	if len(d.Terms.Options) > 0 || top == 0 {
		return c.best
	}

	peak := o.findPeak(d, concaveFrom, top)
	switch concaveThroughout := concaveFrom == 0 && d.Cost.Fixed() == 0; {
	case peak.At > concaveFrom && !concaveThroughout:
		// The peak may be only a local one, so it must beat the best of the levels below it.
		c.lead = crossing.Balance{}
		c.enter(peak, o.Changes([]economy.Step{{From: c.best.At, To: peak.At}}, search.Round)[0])
	case c.best.At == concaveFrom && (concaveFrom > 0 || concaveThroughout):
		// The best level so far is where the concave part begins, so the peak is at least as good.
		peak.Tied = peak.Tied || c.best.Tied
		c.best = peak
	}
	return c.best
}

// compareUpTo enters every affordable whole level from 0 to last in a contest, which keeps the best of them, and
// returns that contest. These levels may hold several peaks, so none can be skipped.
func (o Objective) compareUpTo(d *search.Dialogue, last float64) contest {
	var steps []economy.Step
	for from, to := 0.0, 1.0; to <= last; to++ {
		if d.Cost.At(to) <= o.Budget {
			steps, from = append(steps, economy.Step{From: from, To: to}), to
		}
	}
	c := contest{noise: o.Noise}
	for chunk := range slices.Chunk(steps, economy.MaxQuotes) {
		for k, change := range o.Changes(chunk, search.Round) {
			c.enter(Level{At: chunk[k].To}, change)
		}
		crossing.ShowLevel(d, c.best.At, crossing.Balance{})
	}
	sawAllOptions := len(steps) == len(d.Terms.Options)
	if noneIsBest := c.best.At == 0 && !c.best.Tied; noneIsBest && sawAllOptions && o.InMoney {
		c.best.Nearest = c.nearest
	}
	return c
}

// findPeak returns the best level in [from, top], where the objective is concave.
// That is the level at which the objective stops rising.
func (o Objective) findPeak(d *search.Dialogue, from, top float64) Level {
	slopes := o.Slopes
	if slopes == nil {
		slopes = o.Changes
	}
	levels := crossing.LevelSearch{
		From: from, Top: top, Start: o.Start, PointsPerRound: o.StepsPerRound, WhoWants: "the group wants",
		Ask: func(steps []economy.Step, purpose search.Purpose) ([]crossing.Balance, bool) {
			return slopes(steps, purpose), true
		},
		GuessKink: o.GuessKink,
	}
	if d.Terms.Whole() {
		levels.Noise = o.Noise
	}
	found := levels.Find(d)
	peak := Level{At: found.Level, Tied: found.Tied, AtTop: found.AtTop}
	if lo, hi := found.Lo, found.Hi; lo != nil && hi != nil && !found.Whole {
		// Inside the bracket, a concave objective is no steeper than at the bracket's ends.
		peak.Gap = economy.Saturate(max(lo.Net()*(hi.At-peak.At), -hi.Net()*(peak.At-lo.At)))
	}
	return peak
}

// highestAffordable returns the highest level that both the cap and the budget allow. Options
// are not ordered by cost, so for them it returns the last one, and each is checked by itself.
func (o Objective) highestAffordable(d *search.Dialogue) float64 {
	top := d.Terms.Top()
	if len(d.Terms.Options) > 0 || d.Cost.At(top) <= o.Budget {
		return top
	}
	top, _ = numeric.Bisect(0, top, func(level float64) bool { return d.Cost.At(level) <= o.Budget })
	switch {
	case d.Terms.Whole():
		return math.Floor(top * (1 + numeric.Resolution)) // a unit that only rounding puts out of reach is affordable
	case top < d.LeastLevel():
		return 0
	}
	return top
}

// contest keeps the best of some levels, which are entered in rising order. Level 0 is entered from the start.
type contest struct {
	noise float64 // as in Objective
	best  Level
	lead  crossing.Balance // the change in the objective from the best level to the last one entered

	nearest *search.Shortfall // the level that fell least short of the best level of its time
}

// enter takes the next level, with the change in the objective since the level entered before it. The level
// becomes the best if it is clearly better. If it is equally good, the lower level stays and is marked as tied.
func (c *contest) enter(level Level, change crossing.Balance) {
	c.lead.For, c.lead.Against = c.lead.For+change.For, c.lead.Against+change.Against
	switch {
	case c.lead.IsEven(c.noise):
		c.best.Tied = true
	case c.lead.Net() > 0:
		c.best, c.lead = level, crossing.Balance{}
	case c.nearest == nil || -c.lead.Net() < c.nearest.Amount:
		c.nearest = &search.Shortfall{Level: level.At, Amount: -c.lead.Net()}
	}
}
