package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// welfareSettlement returns the responder that blends each agent's answers to welfare quotes.
func (r *round) welfareSettlement(q economy.Settlement[economy.WelfareQuote]) (responder, error) {
	return func(w *worker, f form, a agent, _ int, rows economy.Replies) {
		answers := w.answerWelfareQuotes(f, a)
		blend(w, q.Blends, func(j int) economy.Stake { return answers[j].Stake() }).Write(rows.Row(0))
	}, r.setWelfareQuotes(q.Floor, quotesOf(q.Blends))
}

// lindahlSettlement returns the responder that blends each agent's answers to Lindahl quotes.
func (r *round) lindahlSettlement(q economy.Settlement[economy.LindahlQuote]) (responder, error) {
	return func(w *worker, f form, a agent, _ int, rows economy.Replies) {
		answer := func(j int) economy.Stake { return answerLindahlQuote(w, f, a, q.Blends[j].Quote).Stake() }
		blend(w, q.Blends, answer).Write(rows.Row(0))
	}, r.checkLindahlQuotes(q.Floor, quotesOf(q.Blends))
}

func quotesOf[Q economy.Quote](blends []economy.Blend[Q]) []Q {
	quotes := make([]Q, len(blends))
	for j := range blends {
		quotes[j] = blends[j].Quote
	}
	return quotes
}

// blend returns one agent's stake, given its answer to the quote of each blend. Every
// figure is saturated first, as it was in the sums that the planner compares the stakes with.
func blend[Q economy.Quote](w *worker, blends []economy.Blend[Q], answer func(j int) economy.Stake) economy.Stake {
	var contribution, personalPrice numeric.Sum
	least, most := math.Inf(1), math.Inf(-1)
	for j, b := range blends {
		own := answer(j)
		t := w.carry(own.Contribution)
		contribution.Add(w.carry(b.Pay * t))
		personalPrice.Add(w.carry(b.Value * w.carry(own.PersonalPrice)))
		if b.Pay != 0 {
			least, most = min(least, t), max(most, t)
		}
	}
	return economy.Stake{Contribution: contribution.Value(), PersonalPrice: personalPrice.Value(), Leeway: max(most-least, 0)}
}
