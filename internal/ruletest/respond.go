package ruletest

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/messages"
)

// Model answers a quote for one agent, by any rule at all.
type Model func(q economy.WelfareQuote, floor float64) economy.WelfareAnswer

// Modelled returns the answers of one agent that follows a model, which need not be a valid utility.
func Modelled(answer Model) Responder {
	return func(q economy.Question) economy.Replies {
		replies := economy.NewReplies(q.Shape(), 1)
		switch q := q.(type) {
		case economy.WelfareQuotes:
			for i, quote := range q.Quotes {
				answer(quote, q.Floor).Write(replies.Row(i))
			}
		case economy.Settlement[economy.WelfareQuote]:
			blended(q, func(quote economy.WelfareQuote) economy.Stake { return answer(quote, q.Floor).Stake() }).Write(replies.Row(0))
		case economy.Review: // as a host of format 1 leaves it
			replies.Numbers = slices.Repeat([]float64{math.NaN()}, replies.Width)
		}
		return replies
	}
}

// ModelledLindahl is Modelled for Lindahl quotes.
func ModelledLindahl(answer func(economy.LindahlQuote) economy.LindahlAnswer) Responder {
	return func(q economy.Question) economy.Replies {
		replies := economy.NewReplies(q.Shape(), 1)
		switch q := q.(type) {
		case economy.LindahlQuotes:
			for i, quote := range q.Quotes {
				answer(quote).Write(replies.Row(i))
			}
		case economy.Settlement[economy.LindahlQuote]:
			blended(q, func(quote economy.LindahlQuote) economy.Stake { return answer(quote).Stake() }).Write(replies.Row(0))
		case economy.Review: // as a host of format 1 leaves it
			replies.Numbers = slices.Repeat([]float64{math.NaN()}, replies.Width)
		}
		return replies
	}
}

func blended[Q economy.Quote](q economy.Settlement[Q], answer func(Q) economy.Stake) (stake economy.Stake) {
	for _, blend := range q.Blends {
		a := answer(blend.Quote)
		stake.Contribution += blend.Pay * a.Contribution
		stake.PersonalPrice += blend.Value * a.PersonalPrice
	}
	return stake
}

// Responder answers a solver's questions.
type Responder func(economy.Question) economy.Replies

// overWire returns a responder that answers for a population, after passing each question through the conversions
// of package messages. The wire leaves a question's meaning partly to the outcome, so the test fails if a rule
// asks a question that a host would refuse, or would read as another.
func overWire(tb testing.TB, population *utility.Population, terms economy.Terms, weighting economy.Weighting) Responder {
	return func(q economy.Question) economy.Replies {
		// A host with one agent shows how the question is read, and spares the benchmarks the cost of paging.
		wire := messages.QuestionOf(q)
		for i, block := range wire.Personal {
			wire.Personal[i] = block[:1]
		}
		message := wire.Ask()
		received, _, _, fault := message.ReadPage(terms, 1)
		if fault != nil {
			tb.Fatalf("a host refuses the question %T: %v", q, fault)
		}
		if sent, got := meaning(q), meaning(received); sent != got {
			tb.Fatalf("under the outcome %s, a host reads %v as %v", terms.Outcome, sent, got)
		}
		replies, err := population.Respond(terms, weighting, q, 0, population.Len())
		if err != nil {
			tb.Fatal(err)
		}
		return replies
	}
}

// meaning returns the type of a question, and for a review also the type of its criterion.
func meaning(q economy.Question) [2]reflect.Type {
	review, _ := q.(economy.Review)
	return [2]reflect.Type{reflect.TypeOf(q), reflect.TypeOf(review.Criterion)}
}

// Crowd poses as a roster of the given size, in which all but the real agents
// want nothing and pay nothing. It makes the solver quote as for a large one.
func Crowd(p Problem, respond Responder, size int) (Problem, Responder) {
	extra := max(size-len(p.Weights), 0)
	p.Weights = append(p.Weights, make([]float64, extra)...)
	return p, func(q economy.Question) economy.Replies {
		var unchanged economy.Opinion
		review, isReview := q.(economy.Review)
		if isReview {
			review.Payments = review.Payments[:len(review.Payments)-extra]
			q, unchanged.Choice = review, review.Level
		}
		replies := respond(q)
		if shape := q.Shape(); shape.PerAgent {
			idle := make([]float64, shape.Width)
			if isReview {
				unchanged.Write(idle)
			}
			replies.Numbers = append(replies.Numbers, slices.Repeat(idle, extra*shape.Rows)...)
		}
		return replies
	}
}

// copied poses as a roster that lists the real agents so many times, at the cost of asking them only once.
func copied(p Problem, respond Responder, copies int) (Problem, Responder) {
	agents := len(p.Weights)
	p.Weights = slices.Repeat(p.Weights, copies)
	p.Traits.InMoney *= copies
	p.Traits.Budgeted *= copies
	return p, func(q economy.Question) economy.Replies {
		if review, isReview := q.(economy.Review); isReview {
			review.Payments = review.Payments[:agents]
			q = review
		}
		replies := respond(q)
		if q.Shape().PerAgent {
			replies.Numbers = slices.Repeat(replies.Numbers, copies)
			return replies
		}
		for i, sum := range replies.Numbers {
			replies.Numbers[i] = economy.Saturate(sum * float64(copies))
		}
		return replies
	}
}
