package utility

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// step is a Step with its cost.
type step struct {
	economy.Step
	costFrom, costTo float64
	extra            float64 // their difference, or the marginal cost if the levels are equal
	pastCap          bool
}

// setSteps checks the question's steps, and works out their costs for all the agents.
func (r *round) setSteps(steps []economy.Step) (err error) {
	if err := checkCount(len(steps)); err != nil {
		return err
	}
	if r.cost, err = r.population.costOn(r.terms); err != nil {
		return err
	}
	r.steps = r.stepSpace[:0]
	for _, move := range steps {
		highest := max(move.From, move.To)
		if !(min(move.From, move.To) >= 0) || !numeric.Finite(highest) || (len(r.terms.Options) > 0 && highest > r.top) {
			return fmt.Errorf("there is no step from level %v to %v", move.From, move.To)
		}
		at := step{move, r.cost.At(move.From), r.cost.At(move.To), r.cost.Between(move.From, move.To), highest > r.top}
		if at.From == at.To {
			at.extra = r.cost.Marginal(at.To)
		}
		r.steps = append(r.steps, at)
	}
	return nil
}

// eachStep fills in a row for each step. Past the cap a preference may be undefined, and its row is then zeros.
func (w *worker) eachStep(rows economy.Replies, answer func(at *step, row []float64)) {
	for j := range w.steps {
		at, row, failure := &w.steps[j], rows.Row(j), w.failure
		answer(at, row)
		if at.pastCap && (w.failure != failure || slices.ContainsFunc(row, math.IsNaN)) {
			clear(row)
			w.failure = failure
		}
	}
}

// answerValuation is the responder that says what each step is worth in money.
func answerValuation(w *worker, f form, a agent, _ int, rows economy.Replies) {
	w.eachStep(rows, func(at *step, row []float64) {
		worth := valueOfStep(w, f, a, at.Step)
		economy.Worth{Benefit: max(worth, 0), Harm: max(-worth, 0)}.Write(row)
	})
}

// valueOfStep measures along the indifference curve on which the agent has no good and pays nothing.
func valueOfStep(w *worker, f form, a agent, at economy.Step) float64 {
	t, most := 0.0, math.Inf(1)
	if !w.kind.inMoney() {
		most = a.endowment
		if at.From > 0 {
			t = max(min(f.trade(w, a, 0, at.From, 0), most), -economy.Huge)
		}
	}
	switch {
	case t == most && at.From == at.To:
		return 0
	case at.From == at.To:
		return rate(f.slopes(w, a, at.To, t))
	case t == most || economy.Saturated(t): // the curve has left the range of payments
		return min(f.trade(w, a, 0, at.To, 0), most) - t
	}
	return min(f.trade(w, a, at.From, at.To, t), most-t)
}

// indifference is the relative difference below which two sums of money count as equal.
const indifference = 1e-12

// margin returns gain less loss, or 0 if rounding could explain it.
func margin(gain, loss float64) float64 {
	if excess := gain - loss; !(math.Abs(excess) <= indifference*math.Abs(loss)) || math.IsInf(loss, 0) {
		return excess
	}
	return 0
}

// offer is trade for a comparison with a price. An agent that would give all that it
// has left is taken to prefer the step at that price too.
func offer(w *worker, f form, a agent, from, to, t float64) float64 {
	worth := f.trade(w, a, from, to, t)
	if left := a.endowment - t; worth >= left && left > 0 && !w.kind.inMoney() {
		return math.Inf(1)
	}
	return worth
}

// ballot returns the responder that votes on each step.
func (r *round) ballot(q economy.Ballot) (responder, error) {
	if !numeric.Finite(q.PartPerShare) {
		return nil, errors.New("a ballot needs a finite part of the cost")
	}
	return func(w *worker, f form, a agent, _ int, rows economy.Replies) {
		w.eachStep(rows, func(at *step, row []float64) {
			lean := leaning(w, f, a, at, w.costShare*q.PartPerShare)
			economy.Votes{For: count(lean), Against: count(-lean)}.Write(row)
		})
	}, r.setSteps(q.Steps)
}

// leaning is positive if an agent that pays this part of the cost prefers to take a step,
// negative if it prefers not to, and 0 if it is indifferent.
func leaning(w *worker, f form, a agent, at *step, part float64) float64 {
	switch from, to, extra := part*at.costFrom, part*at.costTo, part*at.extra; {
	case !w.kind.inMoney() && max(from, to) > a.endowment: // it cannot afford both levels, and so prefers the cheaper
		return -extra
	case at.From == at.To:
		dx, dt := f.slopes(w, a, at.To, to)
		return margin(dx, -dt*extra)
	default:
		return margin(offer(w, f, a, at.From, at.To, from), extra)
	}
}

// count is 1 for a positive number and 0 for any other. It passes NaN on.
func count(v float64) float64 {
	switch {
	case v > 0:
		return 1
	case v <= 0:
		return 0
	}
	return v
}

// answerAppeal is the responder that offers a gift for each step.
func answerAppeal(w *worker, f form, a agent, _ int, rows economy.Replies) {
	w.eachStep(rows, func(at *step, row []float64) { giftFor(w, f, a, at).Write(row) })
}

// giftFor finds the largest gift at which a step is still worth its cost to the agent. The more an agent
// with a utility gives, the less the step is worth to it. A member in money gives all or nothing.
func giftFor(w *worker, f form, a agent, at *step) economy.Gift {
	try := func(t float64) trial {
		if at.From != at.To {
			return trial{z: t, gain: -f.trade(w, a, at.To, at.From, t), loss: at.extra}
		}
		return trial{z: t, gain: rate(f.slopes(w, a, at.To, t)), loss: at.extra}
	}
	most, nothing := min(a.endowment, 2*at.costTo), try(0)
	wants := count(margin(nothing.gain, nothing.loss))
	if w.kind.inMoney() {
		return economy.Gift{Amount: wants * most, Wants: wants}
	}
	switch all := try(most); {
	case margin(all.gain, all.loss) > 0:
		return economy.Gift{Amount: most, Wants: wants}
	case wants == 1:
		gifts := axis{hi: most, offset: a.endowment, natural: most, spacing: linear}
		return economy.Gift{Amount: closer(gifts.cross(nothing, all, try)).z, Wants: wants}
	}
	return economy.Gift{Wants: wants}
}
