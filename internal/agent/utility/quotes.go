package utility

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// quote is a Quote with the logarithms that most agents need.
type quote struct {
	economy.Quote
	logLevel, logPrice float64
}

func (s *setting) addQuote(at economy.Quote) error {
	priced := at.Price > 0 || (at.Price == 0 && !s.welfare)
	if !priced || at.Level <= 0 || !numeric.Finite(at.Level) || !numeric.Finite(at.Price) {
		return fmt.Errorf("a quote must be positive and finite (got level %v, price %v)", at.Level, at.Price)
	}
	s.quotes = append(s.quotes, quote{at, math.Log(at.Level), math.Log(at.Price)})
	return nil
}

func prepareQuotes(s *setting, room *room, _ int) error {
	if len(s.question.Quotes) == 0 {
		return errors.New("the question has no quotes")
	}
	s.quotes = room.quotes[:0]
	for _, at := range s.question.Quotes {
		if err := s.addQuote(at); err != nil {
			return err
		}
	}
	return nil
}

func answerQuotes(w *worker, f form, a agent, _ own, rows []economy.Row) {
	if w.welfare {
		f.answer(w, a, rows)
		return
	}
	for j := range w.quotes {
		at := &w.quotes[j]
		x, k := at.Level, cmp.Or(at.Price, at.Level)
		var t float64
		if w.whole {
			t = paymentForLastUnit(w, f, a, x, k)
		} else {
			t = f.payment(w, a, x, k)
		}
		answer := economy.Answer{Contribution: t, Marginal: t / unitsPaid(t, x, k)}
		if t < 0 && at.Price > 0 {
			answer.Welfare = -answer.Marginal
		}
		rows[j] = answer.Row()
	}
}

// unitsPaid returns the number of units for which a Lindahl price is paid.
func unitsPaid(price, x, k float64) float64 {
	if price < 0 {
		return x
	}
	return k
}

// rate returns what one more unit is worth in money, from a utility's slopes.
func rate(dx, dt float64) float64 {
	switch {
	case dx == 0:
		return 0
	case dt >= 0: // money is worth nothing
		return math.Copysign(math.Inf(1), dx)
	case math.IsInf(dt, -1):
		return 0
	}
	return dx / -dt
}

// paymentForLastUnit is a form's payment for whole levels.
func paymentForLastUnit(w *worker, f form, a agent, x, k float64) float64 {
	try := func(t float64) trial {
		worth := -f.trade(w, a, x, max(x-1, 0), t)
		return trial{z: t, gain: unitsPaid(worth, x, k) * worth, loss: t}
	}
	free := try(0)
	guess := min(max(free.gain, w.floor), a.endowment)
	if w.kind.inMoney() || guess == 0 {
		return guess
	}
	payments := axis{lo: w.floor, hi: a.endowment, offset: a.endowment, natural: a.endowment, spacing: linear}
	return closer(payments.cross(free, try(guess), try)).z
}

func prepareBlends(s *setting, room *room, _ int) error {
	if len(s.question.Blends) == 0 {
		return errors.New("the settlement has no blends")
	}
	s.quotes = room.quotes[:0]
	for _, blend := range s.question.Blends {
		if err := s.addQuote(blend.Quote); err != nil {
			return err
		}
	}
	return nil
}

func answerBlends(w *worker, f form, a agent, own own, rows []economy.Row) {
	answers := w.blended[:len(w.quotes)]
	answerQuotes(w, f, a, own, answers)
	w.carryAll(answers)
	var contribution, marginal numeric.Sum
	least, most := math.Inf(1), math.Inf(-1)
	for j := range answers {
		answer, blend := answers[j].Answer(), &w.question.Blends[j]
		contribution.Add(w.carry(blend.Pay * answer.Contribution))
		marginal.Add(w.carry(blend.Value * answer.Marginal))
		if blend.Pay != 0 {
			least, most = min(least, answer.Contribution), max(most, answer.Contribution)
		}
	}
	rows[0] = economy.Stake{Contribution: contribution.Value(), Marginal: marginal.Value(), Leeway: max(most-least, 0)}.Row()
}

// preparePrices checks the Price, and that each agent has a Personal figure.
func preparePrices(s *setting, _ *room, agents int) error {
	q := &s.question
	if len(q.Personal) != agents || q.Rows() != 1 {
		return fmt.Errorf("%d personal figures and %d rows do not fit %d agents", len(q.Personal), q.Rows(), agents)
	}
	for _, personal := range q.Personal {
		if !numeric.Finite(personal) || !numeric.Finite(q.Price) {
			return fmt.Errorf("prices must be finite (got %v for an agent, %v for all)", personal, q.Price)
		}
	}
	return nil
}

func answerPrices(w *worker, f form, a agent, own own, rows []economy.Row) {
	rows[0] = f.demand(w, a, own.personal, w.question.Price).Row()
}

// newDemand completes a demand from the weighted utility at (x, t).
func newDemand(x, t, welfare, p, q float64) economy.Demand {
	surplus := economy.Saturate(welfare) + economy.Saturate(q*t) - economy.Saturate(p*x)
	return economy.Demand{Level: x, Contribution: t, Surplus: surplus}
}
