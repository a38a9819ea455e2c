package method

import (
	"math"

	"publicgood/internal/economy"
)

// budget is how freely a search may quote. Rounds are dear and quotes cheap for
// a small roster; for a large one every quote is a pass over all the agents.
type budget struct {
	side     int // rungs for each unknown, when both are sought
	line     int // rungs when one is sought alone
	patience int // rounds without progress before guesses give way to section
}

func budgetFor(agents int) budget {
	switch {
	case agents <= 1000:
		return budget{side: 8, line: economy.MaxQuotes, patience: 1}
	case agents < 50000:
		return budget{side: 4, line: 16, patience: 2}
	}
	return budget{side: 2, line: 2, patience: 3}
}

// maxStalls is the most rounds in a row that may pass without progress.
const maxStalls = 24

// pace watches how fast a search closes in.
type pace struct {
	budget
	area   float64 // what was left to search after the last round that halved it
	stalls int     // rounds since then
	step   float64 // the distance over which the last estimate was interpolated
}

func newPace(agents int) pace {
	return pace{budget: budgetFor(agents), area: math.MaxFloat64, step: 1}
}

func (p *pace) transcribe(c *codec) {
	c.floats(&p.area, &p.step)
	c.count(&p.stalls, maxStalls)
	c.require(p.area > 0 && p.step > 0, "holds a step that is not positive")
}

// record notes a round's outcome, and returns its step as a part of the last.
func (p *pace) record(area, step float64) (shrink float64) {
	if p.stalls++; area <= p.area/2 {
		p.area, p.stalls = area, 0
	}
	step = max(step, finestSpread)
	shrink, p.step = step/p.step, step
	return shrink
}

// sectioning reports whether guesses have failed for long enough.
func (p *pace) sectioning() bool { return p.stalls >= p.patience }

func (p *pace) stuck() bool { return p.stalls >= maxStalls }

// rungs widens a ladder of n rungs to the least that section needs.
func (p *pace) rungs(n int) int {
	if p.sectioning() {
		return max(n, 3)
	}
	return n
}
