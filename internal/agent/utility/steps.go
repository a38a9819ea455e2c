package utility

import (
	"errors"
	"fmt"
	"math"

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

func prepareSteps(s *setting, room *room, _ int) error {
	if len(s.question.Steps) == 0 || !numeric.Finite(s.question.Price) {
		return errors.New("the question needs steps and a finite price")
	}
	s.steps = room.steps[:0]
	for _, move := range s.question.Steps {
		highest := max(move.From, move.To)
		if !(min(move.From, move.To) >= 0) || !numeric.Finite(highest) || (len(s.terms.Options) > 0 && highest > s.top) {
			return fmt.Errorf("there is no step from level %v to %v", move.From, move.To)
		}
		at := step{move, s.cost.At(move.From), s.cost.At(move.To), s.cost.Between(move.From, move.To), highest > s.top}
		if at.From == at.To {
			at.extra = s.cost.Marginal(at.To)
		}
		s.steps = append(s.steps, at)
	}
	return nil
}

// eachStep fills in a row for each step. Past the cap a preference may be undefined, and its row is then zeros.
func (w *worker) eachStep(rows []economy.Row, answer func(*step) economy.Row) {
	for j := range w.steps {
		at, failure := &w.steps[j], w.failure
		rows[j] = answer(at)
		if at.pastCap && (w.failure != failure || math.IsNaN(rows[j][0]+rows[j][1])) {
			rows[j], w.failure = economy.Row{}, failure
		}
	}
}

func answerValues(w *worker, f form, a agent, _ own, rows []economy.Row) {
	w.eachStep(rows, func(at *step) economy.Row {
		worth := valueOfStep(w, f, a, at.Step)
		return economy.Row{max(worth, 0), max(-worth, 0)}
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

func answerBallots(w *worker, f form, a agent, own own, rows []economy.Row) {
	part, most := own.costShare*w.question.Price, a.endowment
	if w.kind.inMoney() {
		most = math.Inf(1)
	}
	w.eachStep(rows, func(at *step) economy.Row {
		var lean float64
		switch from, to, extra := part*at.costFrom, part*at.costTo, part*at.extra; {
		case max(from, to) > most: // the cheaper level is the nearer to what it can pay
			lean = -extra
		case at.From == at.To:
			dx, dt := f.slopes(w, a, at.To, to)
			lean = margin(dx, -dt*extra)
		default:
			lean = margin(offer(w, f, a, at.From, at.To, from), extra)
		}
		return economy.Row{count(lean), count(-lean)}
	})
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

func answerGifts(w *worker, f form, a agent, _ own, rows []economy.Row) {
	w.eachStep(rows, func(at *step) economy.Row {
		try := func(t float64) trial {
			if at.From != at.To {
				return trial{z: t, gain: -f.trade(w, a, at.To, at.From, t), loss: at.extra}
			}
			return trial{z: t, gain: rate(f.slopes(w, a, at.To, t)), loss: at.extra}
		}
		most, nothing := min(a.endowment, 2*at.costTo), try(0)
		wants := count(margin(nothing.gain, nothing.loss))
		if w.kind.inMoney() {
			return economy.Row{wants * most, wants}
		}
		switch all := try(most); {
		case margin(all.gain, all.loss) > 0:
			return economy.Row{most, wants}
		case wants == 1:
			gifts := axis{hi: most, offset: a.endowment, natural: most, spacing: linear}
			return economy.Row{closer(gifts.cross(nothing, all, try)).z, wants}
		}
		return economy.Row{0, wants}
	})
}
