package bracket

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
)

// budget is how freely a search may quote. Rounds are dear and quotes cheap for
// a small roster; for a large one every quote is a pass over all the agents.
type budget struct {
	side     int // points for each unknown, when both are sought
	line     int // points when one is sought alone
	patience int // rounds without progress before guesses give way to section
}

func budgetFor(agents int) budget {
	switch {
	case agents <= 1000:
		return budget{side: 8, line: economy.MaxQuotes, patience: 2}
	case agents < 50000:
		return budget{side: 3, line: 9, patience: 2}
	}
	return budget{side: 2, line: 2, patience: 3}
}

// maxStalls is the most rounds in a row that may pass without progress.
const maxStalls = 30

// pace watches how fast a search closes in. A round makes progress if it halves
// what is left to search, or the shortest step of interpolation so far.
type pace struct {
	budget
	area, shortest float64 // when each was last halved
	step           float64 // the last round's
	stalls         int     // rounds since the last progress
}

func newPace(agents int) pace {
	return pace{budget: budgetFor(agents), area: math.MaxFloat64, shortest: math.MaxFloat64, step: 1}
}

func (p *pace) transcribe(c *search.Codec) {
	c.Floats(&p.area, &p.shortest, &p.step)
	c.Count(&p.stalls, maxStalls)
	c.Require(min(p.area, p.shortest, p.step) > 0, "holds a step that is not positive")
}

// record notes a round's outcome, and returns its step as a part of the last.
func (p *pace) record(area, step float64) (shrink float64) {
	step = max(step, finestSpread)
	p.stalls++
	if area <= p.area/2 {
		p.area, p.stalls = area, 0
	}
	if step <= p.shortest/2 {
		p.shortest, p.stalls = step, 0
	}
	shrink, p.step = step/p.step, step
	return shrink
}

// sectioning reports whether guesses have failed for long enough.
func (p *pace) sectioning() bool { return p.stalls >= p.patience }

func (p *pace) stuck() bool { return p.stalls >= maxStalls }

// points widens a grid of n points to the least that section needs.
func (p *pace) points(n int) int {
	if p.sectioning() {
		return max(n, 3)
	}
	return n
}
