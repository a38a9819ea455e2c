// Package best finds the level at which an objective is greatest, for any kind of
// good. It compares one by one the levels up to which the objective may rise and
// fall, and searches along the rest, where it is concave.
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
	// Rise returns what each step adds to the objective and takes from it. It takes at most Width steps.
	Rise  func(steps []economy.Step, purpose search.Purpose) []search.Balance
	Width int
	Noise float64 // the part of a balance between two levels that may be rounding

	Budget float64 // +Inf for none
	Start  float64 // where to look first; 0 for anywhere
}

// Level is the least level at which an objective is greatest.
type Level struct {
	At    float64
	Open  bool    // another level is just as good
	AtTop bool    // a higher one would be better, but for the cap or the budget
	Gap   float64 // the most by which the objective may fall short, from the width of the bracket
}

// Surplus returns the objective Σ B(x) − C(x).
func Surplus(d *search.Dialogue) Objective {
	return Objective{
		Width: crossing.Width(len(d.Weights)), Noise: 10 * numeric.AnswerNoise, Budget: math.Inf(1),
		Rise: func(steps []economy.Step, purpose search.Purpose) []search.Balance {
			rises := make([]search.Balance, len(steps))
			for k, worth := range search.Ask(d, purpose, economy.Valuation{Steps: steps}).All() {
				rises[k] = Less(search.Balance{For: worth.Benefit, Against: worth.Harm}, d.StepCost(steps[k]))
			}
			return rises
		},
	}
}

// Less returns a balance after a cost, which is negative for a step to a cheaper option.
// A cost that is undefined, as it may be beyond the cap, outweighs anything.
func Less(b search.Balance, cost float64) search.Balance {
	if math.IsNaN(cost) {
		return search.Balance{Against: economy.Huge}
	}
	return search.Balance{For: b.For + max(-cost, 0), Against: b.Against + max(cost, 0)}
}

// Uneven returns the level up to which an objective need not be concave. With
// smooth levels that is 0, though a fixed cost still sets level 0 itself apart.
func Uneven(d *search.Dialogue) float64 {
	switch {
	case len(d.Terms.Options) > 0:
		return d.Terms.Top()
	case d.Terms.Whole() && d.Cost.Fixed() > 0:
		return min(max(d.Traits.RisesUntil, 1), d.Terms.Top())
	}
	return min(d.Traits.RisesUntil, d.Terms.Top())
}

// Find returns the best level.
func (o Objective) Find(d *search.Dialogue) Level {
	top := o.top(d)
	uneven := min(Uneven(d), top)
	c := contest{noise: o.Noise}

	var steps []economy.Step
	for from, to := 0.0, 1.0; to <= uneven; to++ {
		if d.Cost.At(to) <= o.Budget {
			steps, from = append(steps, economy.Step{From: from, To: to}), to
		}
	}
	for chunk := range slices.Chunk(steps, max(o.Width, 8)) {
		for k, rise := range o.Rise(chunk, search.Round) {
			c.enter(Level{At: chunk[k].To}, rise)
		}
		d.ShowLevel(c.best.At, search.Balance{})
	}
	if len(d.Terms.Options) > 0 || top == 0 {
		return c.best
	}

	rest := o.concavePart(d, uneven, top)
	switch {
	case rest.At > uneven && (uneven > 0 || d.Cost.Fixed() > 0):
		c.enter(rest, o.Rise([]economy.Step{{From: uneven, To: rest.At}}, search.Round)[0])
	case c.best.At == uneven && (uneven > 0 || d.Cost.Fixed() == 0):
		rest.Open = rest.Open || c.best.Open
		c.best = rest
	}
	return c.best
}

func (o Objective) concavePart(d *search.Dialogue, from, top float64) Level {
	levels := crossing.Levels{From: from, Top: top, Start: o.Start, Width: o.Width, Who: "the group wants"}
	if d.Terms.Whole() {
		levels.Noise = o.Noise
	}
	levels.Ask = func(steps []economy.Step, purpose search.Purpose) ([]crossing.Point, bool) {
		points := make([]crossing.Point, len(steps))
		for k, rise := range o.Rise(steps, purpose) {
			points[k].Balance = rise
		}
		return points, true
	}
	found := levels.Find(d)
	level := Level{At: found.Level, Open: found.Open, AtTop: found.AtTop}
	if lo, hi := found.Lo, found.Hi; lo != nil && hi != nil && !found.Whole {
		level.Gap = economy.Saturate(max(lo.Net()*(hi.At-level.At), -hi.Net()*(level.At-lo.At)))
	}
	return level
}

// top returns the highest level that the budget pays for.
func (o Objective) top(d *search.Dialogue) float64 {
	top := d.Terms.Top()
	if len(d.Terms.Options) > 0 || d.Cost.At(top) <= o.Budget {
		return top
	}
	top, _ = numeric.Bisect(0, top, func(level float64) bool { return d.Cost.At(level) <= o.Budget })
	switch {
	case d.Terms.Whole():
		return math.Floor(top * (1 + numeric.Resolution))
	case top < d.LeastLevel():
		return 0
	}
	return top
}

// contest keeps the best of levels that are entered in rising order.
type contest struct {
	noise float64
	best  Level
	lead  search.Balance // of the level last entered, over the best
}

// enter takes a level, and the rise to it from the one before.
func (c *contest) enter(level Level, rise search.Balance) {
	c.lead.For, c.lead.Against = c.lead.For+rise.For, c.lead.Against+rise.Against
	switch {
	case numeric.Within(c.lead.For, c.lead.Against, c.noise):
		c.best.Open = true
	case c.lead.Net() > 0:
		c.best, c.lead = level, search.Balance{}
	}
}

// Mark writes into a solution whether its level is tied, or held back by the cap.
func (l Level) Mark(d *search.Dialogue, s *search.Solution) {
	s.LevelOpen = l.Open
	if l.AtTop && l.At == d.Terms.Top() {
		s.Bind(search.MaxLevel)
	}
}
