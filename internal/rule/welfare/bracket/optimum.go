package bracket

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/audit"
)

// optimum looks for the level and the price of the welfare outcome. Each
// round quotes a grid around the best guess, narrows the box by what the answers
// prove, and interpolates them for the next guess.
type optimum struct {
	search.Problem
	box         box
	pace        pace
	held        heldLevel
	signChanges [2]signChange
	wealth      float64  // the largest sum of contributions seen
	samples     []sample // the latest rounds', and those of the best allocation
	witnesses   []sample // older ones from far apart, which a merely local optimum would contradict
}

// These bound what a search remembers, and so the size of its state.
const (
	maxSamples   = 2*economy.MaxQuotes + 2 // two rounds, and the best allocation
	maxWitnesses = 3 * economy.MaxQuotes
)

func newOptimum(p search.Problem) *optimum {
	// A logarithmic utility suggests a price near Σα/(c·L), a linear one near α.
	var weights numeric.Sum
	for _, weight := range p.Weights {
		weights.Add(weight)
	}
	guess := weights.Value() / math.Sqrt(float64(len(p.Weights))) / math.Sqrt(p.Terms.UnitCost) / math.Sqrt(p.Scale())
	return &optimum{
		Problem: p,
		box:     box{level: newAxis(p.LeastLevel(), p.Terms.Top(), p.Scale(), 1), price: newAxis(search.LeastPrice, search.MostPrice, guess, 2)},
		pace:    newPace(len(p.Weights)),
	}
}

func (o *optimum) transcribe(c *search.Codec) {
	for i := range o.box {
		o.box[i].transcribe(c)
		c.Floats(&o.signChanges[i].run, &o.signChanges[i].fall, &o.signChanges[i].steepness)
		c.Flags(&o.signChanges[i].jump)
	}
	o.pace.transcribe(c)
	o.held.transcribe(c, &o.box)
	c.Floats(&o.wealth)
	search.List(c, &o.samples, maxSamples, func(s *sample) { s.transcribe(c, o.Problem) })
	search.List(c, &o.witnesses, maxWitnesses, func(s *sample) { s.transcribe(c, o.Problem) })
}

// points shares the round's quotes between the two unknowns.
func (o *optimum) points() (points [2][]float64) {
	if o.held.active() {
		return [2][]float64{level: {o.held.level}, price: o.held.prices.points(max(o.pace.line, 4), o.Tolerance)}
	}
	first := level
	if o.box[price].width() < o.box[level].width() && !o.box[level].atEnd(o.box[level].guess) {
		first = price
	}
	n := o.pace.side
	if a := &o.box[first]; a.width() <= numeric.Resolution || a.atEnd(a.guess) && len(o.samples) > 0 && !o.pace.sectioning() {
		n = max(n/2, 2)
	}
	points[first] = o.box[first].points(o.pace.points(n), o.Tolerance)
	n = max(o.pace.line/len(points[first]), o.pace.side)
	points[other(first)] = o.box[other(first)].points(o.pace.points(n), o.Tolerance)
	return points
}

func (o *optimum) quotes() []economy.WelfareQuote {
	points := o.points()
	quotes := make([]economy.WelfareQuote, 0, len(points[level])*len(points[price]))
	for _, x := range points[level] {
		for _, q := range points[price] {
			quotes = append(quotes, economy.WelfareQuote{Level: x, Price: q})
		}
	}
	return quotes
}

func (o *optimum) learn(fresh []sample, floor float64) error {
	g := grid{points: o.points(), samples: fresh}
	var quotes []economy.WelfareQuote
	var answers []economy.WelfareAnswer
	for _, s := range slices.Concat(o.witnesses, o.samples, fresh) {
		quotes, answers = append(quotes, s.quote()), append(answers, s.WelfareAnswer)
	}
	if err := audit.Totals(quotes, answers, len(fresh), floor); err != nil {
		return err
	}
	o.forget()
	o.samples = append(o.samples, fresh...)
	for _, s := range fresh {
		o.wealth = max(o.wealth, s.Contribution)
	}
	o.box.narrow(o.samples, len(fresh), o.Tolerance)
	if !o.held.active() {
		o.aim(g)
	} else {
		o.held.learn(&o.box, fresh)
		if !o.held.active() && o.held.count <= maxFreshStarts {
			o.pace.stalls = 0
		}
	}
	if p, ok := o.proven(); ok && o.zeroMayTie(p) {
		o.box[level].guess, o.box[level].spread = o.box[level].least, o.box[level].width()/2+finestSpread
	}
	return nil
}

// forget keeps the latest samples and those of the best allocation. Of the
// others, those from new places become witnesses.
func (o *optimum) forget() {
	old := max(len(o.samples)-max(o.pace.line, 16), 0)
	best, _ := richest(o.samples)
	var kept []sample
	for k := range old {
		s := &o.samples[k]
		beside := func(o sample) bool {
			return numeric.Within(o.at[level], s.at[level], 0.05) && numeric.Within(o.at[price], s.at[price], 0.05)
		}
		switch {
		case s == best.a || s == best.b:
			kept = append(kept, *s)
		case len(o.witnesses) < maxWitnesses && !slices.ContainsFunc(o.witnesses, beside):
			o.witnesses = append(o.witnesses, *s)
		}
	}
	o.samples = append(kept, o.samples[old:]...)
}

// aim chooses where the next round's grid goes.
func (o *optimum) aim(g grid) {
	var spans [2]span
	for i := range spans {
		spans[i].origin = o.box[i].guess
		spans[i].lo, spans[i].hi = o.box[i].trusted(g.points[i])
	}
	wealth := o.wealth
	if wealth == 0 {
		wealth = numeric.Clamp(o.Terms.UnitCost*o.box[level].guess, 1/economy.Huge, economy.Huge)
	}
	z := g.solve(spans, o.Terms.UnitCost, wealth)

	var placed [2]bool // at a jump
	var doubts [2]float64
	for i := range spans {
		var place float64
		o.signChanges[i], place, doubts[i] = g.signChange(i, z, o.signChanges[i])
		if place > 0 {
			place = numeric.Clamp(place, spans[i].lo, spans[i].hi)
			spans[i].lo, spans[i].hi, placed[i] = place, place, true
		}
	}
	if placed[level] || placed[price] {
		// A jump that is not where the optimum is sends the other unknown out of bounds.
		unplaced := level
		if placed[level] {
			unplaced = price
		}
		there := g.solve(spans, o.Terms.UnitCost, wealth)
		if placed[level] != placed[price] && o.box[unplaced].overruled(there[unplaced]) && !o.box[unplaced].overruled(z[unplaced]) {
			placed = [2]bool{}
		} else {
			z = there
		}
	}

	var steps [2]float64
	for i := range z {
		steps[i] = step(g.points[i], z[i])
	}
	longest := max(steps[level], steps[price])
	if o.box[level].atEnd(z[level]) && slices.Contains(g.points[level], z[level]) {
		longest, steps[level] = steps[price], 0
	}
	shrink := o.pace.record(o.box.area(), longest)
	for i := range o.box {
		if placed[i] {
			o.box[i].aim(z[i], steps[i], shrink, max(doubts[i], finestSpread))
			continue
		}
		if longest > 1 {
			steps[i] = max(steps[i], 2) // while either unknown is far off, so is the other's estimate
		}
		o.box[i].aim(z[i], steps[i], shrink, finest(o.Tolerance, o.signChanges[i].steepness))
	}
	if o.pace.sectioning() {
		o.fallBack()
	}
}

// fallBack replaces guesses that have failed with a search that cannot.
func (o *optimum) fallBack() {
	if max(o.box[level].width(), o.box[price].width()) > 2 {
		o.held.start(&o.box, o.wealth/o.Terms.UnitCost)
		return
	}
	for i := range o.box {
		// Quotes around a narrow bracket may still be too far apart to prove
		// anything about the other unknown, or too close. Try each in turn.
		switch a, turn := &o.box[i], o.pace.stalls%3; {
		case a.width() > o.Tolerance/8 || turn == 0:
			a.section(o.pace.stalls)
		case turn == 1:
			a.spread = finest(o.Tolerance, 32)
		default:
			a.spread = finest(2*o.Tolerance, 1)
		}
	}
}

// stuckAdvice says what a search that cannot go on has learnt of the level.
func (o *optimum) stuckAdvice() string {
	const negligible = 1e-7 // of the money in sight; docs/method.md gives the reason
	levels := &o.box[level]
	_, feasible := richest(o.samples)
	switch {
	case !feasible && o.Terms.UnitCost*levels.lo >= o.wealth*(1-negligible):
		return fmt.Sprintf("the agents need a level above %.6g, which is all that they can pay for; check their subsistence levels", levels.lo)
	case o.Terms.UnitCost*levels.hi < negligible*o.wealth:
		return fmt.Sprintf("the best level is at most %.3g, which costs so little of the agents' money that rounding hides its digits; "+
			"the good is hardly worth providing", levels.hi)
	}
	return stuckAdvice
}

func (o *optimum) obstacle() string {
	switch {
	case o.box[price].lo == search.MostPrice:
		return "the price of money is beyond 1e150; scale the weights or the utilities down"
	case o.pace.stuck() && o.box[price].hi < 2*search.LeastPrice:
		return "the price of money is below 1e-150; scale the weights or the utilities up"
	case o.pace.stuck():
		return o.stuckAdvice()
	}
	return ""
}
