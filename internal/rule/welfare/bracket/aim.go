package bracket

import (
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// aim chooses where the next round's grid goes. It estimates the optimum from this round's grid, and sets each
// unknown's guess and spread (the error expected of the guess) from that estimate. If guesses have stopped making
// progress, it falls back on a slower way that needs no interpolation.
func (o *saddleSearch) aim(g grid) {
	estimate, jumps := o.estimate(g)

	var spacings [2]float64
	for i := range estimate {
		spacings[i] = spacingAt(g.points[i], estimate[i])
	}
	if o.box[level].atEnd(estimate[level]) && slices.Contains(g.points[level], estimate[level]) {
		spacings[level] = 0 // the estimate is itself a quoted level, and was not interpolated
	}
	widest := max(spacings[level], spacings[price])
	shrink := o.pace.record(o.box.area(), widest)
	for i := range o.box {
		if jumps[i].at > 0 {
			o.box[i].aim(estimate[i], spacings[i], shrink, max(jumps[i].expectedError, finestSpread))
			continue
		}
		if widest > linearDistance { // while either unknown is far off, the estimate of the other is poor too
			spacings[i] = max(spacings[i], 2*linearDistance)
		}
		o.box[i].aim(estimate[i], spacings[i], shrink, leastUsefulSpread(o.Tolerance, o.signChanges[i].steepness))
	}
	if o.pace.guessesFailed() {
		o.fallBack()
	}
}

// estimate returns the optimum of the model that interpolates a grid. If the answers jump in an unknown, it fixes
// that unknown at the jump, and also returns the jump. It records where the grid's answers turn from calling for
// more to calling for less, because a jump shows only by comparing that interval with the next round's.
func (o *saddleSearch) estimate(g grid) (estimate [2]float64, jumps [2]jump) {
	var spans [2]span
	for i := range spans {
		spans[i].origin = o.box[i].guess
		spans[i].lo, spans[i].hi = o.box[i].trusted(g.points[i])
	}
	wealth := o.wealth
	if wealth == 0 {
		wealth = numeric.Clamp(o.Terms.UnitCost*o.box[level].guess, 1/economy.Huge, economy.Huge)
	}
	smooth := newModel(g, spans, o.Terms.UnitCost, wealth).optimum()

	var free []int // the unknowns that have no jump
	for i := range spans {
		o.signChanges[i], jumps[i] = g.findSignChange(i, smooth, o.signChanges[i])
		if jumps[i].at > 0 {
			at := numeric.Clamp(jumps[i].at, spans[i].lo, spans[i].hi)
			spans[i].lo, spans[i].hi = at, at
		} else {
			free = append(free, i)
		}
	}
	if len(free) == len(spans) {
		return smooth, jumps
	}
	atJump := newModel(g, spans, o.Terms.UnitCost, wealth).optimum()
	for _, i := range free {
		// If fixing one unknown at its jump drives the other out of its bracket, the optimum is not at that jump.
		if o.box[i].overruled(atJump[i]) && !o.box[i].overruled(smooth[i]) {
			return smooth, [2]jump{}
		}
	}
	return atJump, jumps
}

// fallBack aims the next round without interpolation, after guesses have failed. In a wide box it holds one
// level and searches for its price. In a narrow box it covers each bracket evenly.
func (o *saddleSearch) fallBack() {
	if max(o.box[level].width(), o.box[price].width()) > 2*linearDistance {
		o.held.start(&o.box, o.wealth/o.Terms.UnitCost)
		return
	}
	const ( // how many times as fast as the quotes the answers are taken to change
		steep  = 32 // for the finer spread
		gentle = 1  // for the coarser spread
	)
	for i := range o.box {
		// If a bracket has already closed, the quotes around it may be too far apart to prove
		// anything about the other unknown, or too close together. So three spreads take turns.
		switch a, turn := &o.box[i], o.pace.stalls%3; {
		case a.width() > o.Tolerance/8 || turn == 0:
			a.coverBracket(o.pace.stalls)
		case turn == 1:
			a.spread = leastUsefulSpread(o.Tolerance, steep)
		default:
			a.spread = leastUsefulSpread(2*o.Tolerance, gentle)
		}
	}
}
