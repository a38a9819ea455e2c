package utility

import (
	"cmp"
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// quote is a WelfareQuote with the logarithms that most agents need.
type quote struct {
	economy.WelfareQuote
	logLevel, logPrice float64
}

func newQuote(at economy.WelfareQuote) quote {
	return quote{at, math.Log(at.Level), math.Log(at.Price)}
}

func positiveAndFinite(v float64) bool { return v > 0 && numeric.Finite(v) }

// setWelfareQuotes checks the quotes, and makes them those that every form answers.
func (r *round) setWelfareQuotes(floor float64, quotes []economy.WelfareQuote) error {
	if err := cmp.Or(r.setFloor(floor), checkCount(len(quotes))); err != nil {
		return err
	}
	r.quotes = r.quoteSpace[:0]
	for _, at := range quotes {
		if !positiveAndFinite(at.Level) || !positiveAndFinite(at.Price) {
			return fmt.Errorf("a quote must be positive and finite (got level %v, price %v)", at.Level, at.Price)
		}
		r.quotes = append(r.quotes, newQuote(at))
	}
	return nil
}

// welfareQuotes returns the responder that lets each agent's form answer the quotes.
func (r *round) welfareQuotes(q economy.WelfareQuotes) (responder, error) {
	r.reportsWelfare = true
	return func(w *worker, f form, a agent, _ int, rows economy.Replies) {
		for j, answer := range w.answerWelfareQuotes(f, a) {
			answer.Write(rows.Row(j))
		}
	}, r.setWelfareQuotes(q.Floor, q.Quotes)
}

// answerWelfareQuotes returns an agent's answers to the setting's quotes. They are valid until the next call.
func (w *worker) answerWelfareQuotes(f form, a agent) []economy.WelfareAnswer {
	answers := w.answers[:len(w.quotes)]
	f.answer(w, a, answers)
	return answers
}

// checkLindahlQuotes refuses quotes that have no answer, and takes their floor.
func (r *round) checkLindahlQuotes(floor float64, quotes []economy.LindahlQuote) error {
	for _, at := range quotes {
		if !positiveAndFinite(at.Level) || !positiveAndFinite(at.PaidUnits()) {
			return fmt.Errorf("a quote must be positive and finite (got level %v, units %v)", at.Level, at.Units)
		}
	}
	return cmp.Or(r.setFloor(floor), checkCount(len(quotes)))
}

// lindahlQuotes returns the responder that names each agent's price at the quoted levels.
func (r *round) lindahlQuotes(q economy.LindahlQuotes) (responder, error) {
	return func(w *worker, f form, a agent, _ int, rows economy.Replies) {
		for j, at := range q.Quotes {
			answerLindahlQuote(w, f, a, at).Write(rows.Row(j))
		}
	}, r.checkLindahlQuotes(q.Floor, q.Quotes)
}

// answerLindahlQuote finds the payment that matches the agent's price at a level, and derives the price from it.
func answerLindahlQuote(w *worker, f form, a agent, at economy.LindahlQuote) economy.LindahlAnswer {
	x, k := at.Level, at.PaidUnits()
	var t float64
	if w.whole {
		t = paymentForLastUnit(w, f, a, x, k)
	} else {
		t = f.payment(w, a, x, k)
	}
	answer := economy.LindahlAnswer{Contribution: t, UnitPrice: t / unitsPaid(t, x, k)}
	if t < 0 && at.Units > 0 {
		answer.Harm = -answer.UnitPrice
	}
	return answer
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

// personalPrices returns the responder that gives each agent's demand at its own price.
func (r *round) personalPrices(q economy.PersonalPrices) (responder, error) {
	return func(w *worker, f form, a agent, nth int, rows economy.Replies) {
		f.demand(w, a, q.Personal[nth], q.Price).Write(rows.Row(0))
	}, cmp.Or(r.setFloor(q.Floor), r.checkPersonal(q.Personal, q.Price))
}

// newDemand completes a demand from the weighted utility at (x, t).
func newDemand(x, t, welfare, p, q float64) economy.Demand {
	surplus := economy.Saturate(welfare) + economy.Saturate(q*t) - economy.Saturate(p*x)
	return economy.Demand{Level: x, Contribution: t, Surplus: surplus}
}
