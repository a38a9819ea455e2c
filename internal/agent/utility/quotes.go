package utility

import (
	"cmp"
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// quote is a WelfareQuote with the logarithms that most agents need, so that they are computed only once.
type quote struct {
	economy.WelfareQuote
	logLevel, logPrice float64
}

// newQuote returns the quote for a level and a price of money.
func newQuote(level, price float64) quote {
	return quote{economy.WelfareQuote{Level: level, Price: price}, math.Log(level), math.Log(price)}
}

// quoteBatch is the welfare quotes of one question. A form answers them together, and so can share work among them.
type quoteBatch struct {
	quotes []quote
	// needsWelfare is false if nobody reads the Welfare of the answers. A form may then skip computing it.
	needsWelfare bool
}

// answersOf returns an agent's answers to the quotes, for a caller that computes its reply
// from them. They lie in the scratch space, so the next call overwrites them.
func (b *quoteBatch) answersOf(s *setting, a *agent, space *scratch) welfareAnswers {
	width := economy.WelfareQuotes{}.Shape().Width
	space.answers = resized(space.answers, width*len(b.quotes))
	rows := economy.Replies{Width: width, Numbers: space.answers}
	a.form.answerWelfare(s, a, b, rows)
	return welfareAnswers{rows}
}

// welfareAnswers are one agent's rows for a batch of quotes. Unlike
// economy.Answers they allocate nothing, which matters for each of a million agents.
type welfareAnswers struct{ rows economy.Replies }

// at returns the answer to quote j.
func (w welfareAnswers) at(j int) economy.WelfareAnswer {
	return economy.WelfareQuotes{}.Read(w.rows.Row(j))
}

func positiveAndFinite(v float64) bool { return v > 0 && numeric.Finite(v) }

// prepareWelfareQuotes checks the quotes and their floor, and stores them as the call's batch. A level and a price
// must be positive, since their logarithms are taken. needsWelfare is false if nobody will read the utility in the
// answers, which may then be left out.
func (c *call) prepareWelfareQuotes(floor float64, quotes []economy.WelfareQuote, needsWelfare bool) error {
	if err := cmp.Or(c.setFloor(floor), checkCount(len(quotes))); err != nil {
		return err
	}
	c.batch = quoteBatch{quotes: c.quoteSpace[:len(quotes)], needsWelfare: needsWelfare}
	for j, at := range quotes {
		if !positiveAndFinite(at.Level) || !positiveAndFinite(at.Price) {
			return fmt.Errorf("a quote must be positive and finite (got level %v, price %v)", at.Level, at.Price)
		}
		c.batch.quotes[j] = newQuote(at.Level, at.Price)
	}
	return nil
}

// welfareQuotes returns the responder that gives an agent's best contribution at each quoted level and price of money.
func (c *call) welfareQuotes(q economy.WelfareQuotes) (responder, error) {
	const needsWelfare = true // the planner reads the whole answer
	return func(s *setting, a *agent, _ *scratch, rows economy.Replies) {
		a.form.answerWelfare(s, a, &c.batch, rows)
	}, c.prepareWelfareQuotes(q.Floor, q.Quotes, needsWelfare)
}

// prepareLindahlQuotes checks the quotes and their floor, which is the least contribution allowed, and makes that
// floor the setting's. The level and the number of units paid for must be positive, since a payment is divided by one
// of them to give a price.
func (c *call) prepareLindahlQuotes(floor float64, quotes []economy.LindahlQuote) error {
	for _, at := range quotes {
		if !positiveAndFinite(at.Level) || !positiveAndFinite(at.PaidUnits()) {
			return fmt.Errorf("a quote must be positive and finite (got level %v, units %v)", at.Level, at.Units)
		}
	}
	return cmp.Or(c.setFloor(floor), checkCount(len(quotes)))
}

// lindahlQuotes returns the responder that gives an agent's Lindahl price at each quoted level: the price a unit at
// which the agent would choose just that level.
func (c *call) lindahlQuotes(q economy.LindahlQuotes) (responder, error) {
	return func(s *setting, a *agent, _ *scratch, rows economy.Replies) {
		for j, at := range q.Quotes {
			answerLindahlQuote(s, a, at).Write(rows.Row(j))
		}
	}, c.prepareLindahlQuotes(q.Floor, q.Quotes)
}

// answerLindahlQuote returns the price a unit at which the agent would choose the quoted level, with the resulting
// payment. What a unit is worth depends on the payment, so it solves for the payment first. A negative payment
// compensates an agent whom the good harms. If the quote names the units that a positive price is paid for, the
// answer also reports the harm a unit, since those units depend on the compensation that the others must cover.
func answerLindahlQuote(s *setting, a *agent, at economy.LindahlQuote) economy.LindahlAnswer {
	x, k := at.Level, at.PaidUnits()
	var t float64
	if s.whole {
		earlierFailure := a.failure
		if t = wholeLindahlPayment(s, a, x, k); x > s.top && a.forgive(earlierFailure, t) {
			return economy.LindahlAnswer{}
		}
	} else {
		t = a.form.lindahlPayment(s, a, x, k)
	}
	answer := economy.LindahlAnswer{Contribution: t, UnitPrice: t / unitsPaid(t, x, k)}
	if t < 0 && at.Units > 0 {
		answer.Harm = -answer.UnitPrice
	}
	return answer
}

// unitsPaid returns the number of units that a member's Lindahl price is multiplied by, to give its payment at the
// level x. Only the sign of price matters.
//
// A member with a negative price is harmed by each of the x units, and is compensated for all of them. A member with
// a positive price pays for k units. The planner chooses k so that those payments just cover the cost and the
// compensation. With a constant cost a unit, k is x. With a rising marginal cost, prices that add up to the marginal
// cost would raise too much on x units, so k is less.
func unitsPaid(price, x, k float64) float64 {
	if price < 0 {
		return x
	}
	return k
}

// wholeLindahlPayment returns an agent's Lindahl payment at the whole level x, where its price is what the last unit
// is worth to it. A positive price is paid for k units, and a negative one for x. The worth depends on what the agent
// pays, so this searches for the t between the floor and the endowment that equals the resulting bill.
func wholeLindahlPayment(s *setting, a *agent, x, k float64) float64 {
	try := func(t float64) trial {
		lastUnit := -a.form.willingnessToPay(s, a, x, max(x-1, 0), t)
		return trial{z: t, gain: unitsPaid(lastUnit, x, k) * lastUnit, loss: t}
	}
	payingNothing := try(noPayment)
	guess := numeric.Clamp(payingNothing.gain, s.floor, a.endowment)
	if math.IsNaN(guess) { // the agent has no answer, and a search that started from NaN would never end
		return guess
	}
	if a.inMoney() || guess == 0 { // in money, the worth does not depend on t, so the guess is exact
		return guess
	}
	payments := axis{lo: s.floor, hi: a.endowment, offset: a.endowment, typical: a.endowment, scale: linear}
	return payments.findRoot(payingNothing, try(guess), try)
}

// personalPrices returns the responder that gives an agent's demand at its own price of the good.
func (c *call) personalPrices(q economy.PersonalPrices) (responder, error) {
	return func(s *setting, a *agent, _ *scratch, rows economy.Replies) {
		a.form.demand(s, a, q.Personal[a.index-c.from], q.Price).Write(rows.Row(0))
	}, cmp.Or(c.setFloor(q.Floor), c.checkPersonal(q.Personal, q.Price))
}
