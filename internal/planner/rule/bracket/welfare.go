package bracket

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/planner/rule/audit"
)

// The range of prices that may be quoted. The least stands for 0.
const (
	leastPrice = 1e-150
	mostPrice  = 1e150
)

// welfareSearch looks for the level and the price of the welfare outcome. Each
// round quotes a grid around the best guess, narrows the box by what the answers
// prove, and interpolates them for the next guess.
type welfareSearch struct {
	Problem
	box       box
	pace      pace
	sounding  sounding
	crossings [2]crossing
	wealth    float64  // the largest sum of contributions seen
	samples   []sample // the latest rounds', and those of the best allocation
	witnesses []sample // older ones from far apart, which a merely local optimum would contradict
}

// These bound what a search remembers, and so the size of its state.
const (
	maxSamples   = 2*economy.MaxQuotes + 2 // two rounds, and the best allocation
	maxWitnesses = 3 * economy.MaxQuotes
)

func newWelfareSearch(p Problem) *welfareSearch {
	// A logarithmic utility suggests a price near Σα/(c·L), a linear one near α.
	var weights economy.Sum
	for _, weight := range p.Weights {
		weights.Add(weight)
	}
	guess := weights.Value() / math.Sqrt(float64(len(p.Weights))) / math.Sqrt(p.Terms.UnitCost) / math.Sqrt(p.Terms.MaxLevel)
	return &welfareSearch{
		Problem: p,
		box:     box{level: newLevelAxis(p.Terms), price: newAxis(leastPrice, mostPrice, guess, 2)},
		pace:    newPace(len(p.Weights)),
	}
}

func newLevelAxis(terms economy.Terms) axis {
	return newAxis(leastLevel(terms), terms.MaxLevel, terms.MaxLevel, 1)
}

func (w *welfareSearch) transcribe(c *codec) {
	for i := range w.box {
		w.box[i].transcribe(c)
		c.floats(&w.crossings[i].run, &w.crossings[i].fall, &w.crossings[i].steepness)
		c.flags(&w.crossings[i].jump)
	}
	w.pace.transcribe(c)
	w.sounding.transcribe(c, &w.box)
	c.floats(&w.wealth)
	list(c, &w.samples, maxSamples, func(s *sample) { s.transcribe(c, w.Terms) })
	list(c, &w.witnesses, maxWitnesses, func(s *sample) { s.transcribe(c, w.Terms) })
}

// rungs shares the round's quotes between the two unknowns.
func (w *welfareSearch) rungs() (rungs [2][]float64) {
	if w.sounding.active() {
		return [2][]float64{level: {w.sounding.level}, price: w.sounding.prices.rungs(max(w.pace.line, 4), w.Tolerance)}
	}
	first := level
	if w.box[price].width() < w.box[level].width() && !w.box[level].atEnd(w.box[level].guess) {
		first = price
	}
	n := w.pace.side
	if a := &w.box[first]; a.width() <= resolution || a.atEnd(a.guess) && len(w.samples) > 0 && !w.pace.sectioning() {
		n = max(n/2, 2)
	}
	rungs[first] = w.box[first].rungs(w.pace.rungs(n), w.Tolerance)
	n = max(w.pace.line/len(rungs[first]), w.pace.side)
	rungs[other(first)] = w.box[other(first)].rungs(w.pace.rungs(n), w.Tolerance)
	return rungs
}

func (w *welfareSearch) quotes() []economy.Quote {
	rungs := w.rungs()
	quotes := make([]economy.Quote, 0, len(rungs[level])*len(rungs[price]))
	for _, x := range rungs[level] {
		for _, q := range rungs[price] {
			quotes = append(quotes, economy.Quote{Level: x, Price: q})
		}
	}
	return quotes
}

func (w *welfareSearch) learn(fresh []sample, floor float64) error {
	g := grid{rungs: w.rungs(), samples: fresh}
	var quotes []economy.Quote
	var answers []economy.Answer
	for _, s := range slices.Concat(w.witnesses, w.samples, fresh) {
		quotes, answers = append(quotes, s.quote()), append(answers, s.Answer)
	}
	if err := audit.Totals(quotes, answers, len(fresh), floor); err != nil {
		return err
	}
	w.forget()
	w.samples = append(w.samples, fresh...)
	for _, s := range fresh {
		w.wealth = max(w.wealth, s.Contribution)
	}
	w.box.narrow(w.samples, len(fresh), w.Tolerance)
	if !w.sounding.active() {
		w.aim(g)
	} else if w.sounding.learn(&w.box, fresh) && w.sounding.count <= maxFreshStarts {
		w.pace.stalls = 0
	}
	if p, ok := w.proven(); ok && w.zeroMayTie(p) {
		w.box[level].guess, w.box[level].spread = w.box[level].least, w.box[level].width()/2+finestSpread
	}
	return nil
}

// forget keeps the latest samples and those of the best allocation. Of the
// others, those from new places become witnesses.
func (w *welfareSearch) forget() {
	old := max(len(w.samples)-max(w.pace.line, 16), 0)
	best, _ := richest(w.samples)
	var kept []sample
	for k := range old {
		s := &w.samples[k]
		beside := func(o sample) bool {
			return within(o.at[level], s.at[level], 0.05) && within(o.at[price], s.at[price], 0.05)
		}
		switch {
		case s == best.a || s == best.b:
			kept = append(kept, *s)
		case len(w.witnesses) < maxWitnesses && !slices.ContainsFunc(w.witnesses, beside):
			w.witnesses = append(w.witnesses, *s)
		}
	}
	w.samples = append(kept, w.samples[old:]...)
}

// aim chooses where the next round's grid goes.
func (w *welfareSearch) aim(g grid) {
	var spans [2]span
	for i := range spans {
		spans[i].origin = w.box[i].guess
		spans[i].lo, spans[i].hi = w.box[i].trusted(g.rungs[i])
	}
	wealth := w.wealth
	if wealth == 0 {
		wealth = clamp(w.Terms.UnitCost*w.box[level].guess, 1/economy.Huge, economy.Huge)
	}
	z := g.solve(spans, w.Terms.UnitCost, wealth)

	var placed [2]bool // at a jump
	for i := range spans {
		var place float64
		if w.crossings[i], place = g.cross(i, z, w.crossings[i]); place > 0 {
			place = clamp(place, spans[i].lo, spans[i].hi)
			spans[i].lo, spans[i].hi, placed[i] = place, place, true
		}
	}
	if placed[level] || placed[price] {
		// A jump that is not where the optimum is sends the other unknown out of bounds.
		unplaced := level
		if placed[level] {
			unplaced = price
		}
		there := g.solve(spans, w.Terms.UnitCost, wealth)
		if placed[level] != placed[price] && w.box[unplaced].overruled(there[unplaced]) && !w.box[unplaced].overruled(z[unplaced]) {
			placed = [2]bool{}
		} else {
			z = there
		}
	}

	var steps [2]float64
	for i := range z {
		steps[i] = step(g.rungs[i], z[i])
	}
	longest := max(steps[level], steps[price])
	if w.box[level].atEnd(z[level]) && slices.Contains(g.rungs[level], z[level]) {
		longest, steps[level] = steps[price], 0
	}
	shrink := w.pace.record(w.box.area(), longest)
	for i := range w.box {
		if placed[i] {
			w.box[i].aim(z[i], steps[i], shrink, finestSpread)
			continue
		}
		if longest > 1 {
			steps[i] = max(steps[i], 2) // while either unknown is far off, so is the other's estimate
		}
		w.box[i].aim(z[i], steps[i], shrink, finest(w.Tolerance, w.crossings[i].steepness))
	}
	if w.pace.sectioning() {
		w.fallBack()
	}
}

// fallBack replaces guesses that have failed with a search that cannot.
func (w *welfareSearch) fallBack() {
	if max(w.box[level].width(), w.box[price].width()) > 2 {
		w.sounding.start(&w.box, w.wealth/w.Terms.UnitCost)
		return
	}
	for i := range w.box {
		// Quotes around a narrow bracket may still be too far apart to prove
		// anything about the other unknown, or too close. Try each in turn.
		switch a, turn := &w.box[i], w.pace.stalls%3; {
		case a.width() > w.Tolerance/8 || turn == 0:
			a.section(w.pace.stalls)
		case turn == 1:
			a.spread = finest(w.Tolerance, 32)
		default:
			a.spread = finest(2*w.Tolerance, 1)
		}
	}
}

// stuckAdvice says what a search that cannot go on has learnt of the level.
func (w *welfareSearch) stuckAdvice() string {
	const speck = 1e-7 // of the money in sight; docs/method.md gives the reason
	levels := &w.box[level]
	_, feasible := richest(w.samples)
	switch {
	case !feasible && w.Terms.UnitCost*levels.lo >= w.wealth*(1-speck):
		return fmt.Sprintf("the agents need a level above %.6g, which is all that they can pay for; check their subsistence levels", levels.lo)
	case w.Terms.UnitCost*levels.hi < speck*w.wealth:
		return fmt.Sprintf("the best level is at most %.3g, which costs so little of the agents' money that rounding hides its digits; "+
			"the good is hardly worth providing", levels.hi)
	}
	return stuckAdvice
}

func (w *welfareSearch) obstacle() string {
	switch {
	case w.box[price].lo == mostPrice:
		return "the price of money is beyond 1e150; scale the weights or the utilities down"
	case w.pace.stuck() && w.box[price].hi < 2*leastPrice:
		return "the price of money is below 1e-150; scale the weights or the utilities up"
	case w.pace.stuck():
		return w.stuckAdvice()
	}
	return ""
}
