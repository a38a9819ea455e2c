package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// welfareSettlement returns the responder that gives a weighted mean of an agent's answers to welfare quotes.
func (c *call) welfareSettlement(q economy.Settlement[economy.WelfareQuote]) (responder, error) {
	return func(s *setting, a *agent, space *scratch, rows economy.Replies) {
		answers := c.batch.answersOf(s, a, space)
		blend(a, q.Blends, func(j int) economy.Stake { return answers.at(j).Stake() }).Write(rows.Row(0))
	}, c.prepareWelfareQuotes(q.Floor, quotesOf(q.Blends), false)
}

// lindahlSettlement returns the responder that gives a weighted mean of an agent's answers to Lindahl quotes.
func (c *call) lindahlSettlement(q economy.Settlement[economy.LindahlQuote]) (responder, error) {
	return func(s *setting, a *agent, _ *scratch, rows economy.Replies) {
		answer := func(j int) economy.Stake { return answerLindahlQuote(s, a, q.Blends[j].Quote).Stake() }
		blend(a, q.Blends, answer).Write(rows.Row(0))
	}, c.prepareLindahlQuotes(q.Floor, quotesOf(q.Blends))
}

// quotesOf returns the quotes of a settlement, without their weights.
func quotesOf[Q economy.Quote](blends []economy.Blend[Q]) []Q {
	quotes := make([]Q, len(blends))
	for j := range blends {
		quotes[j] = blends[j].Quote
	}
	return quotes
}

// blend returns an agent's stake in a settlement: the weighted sums of its contributions and of its
// prices, and the spread of those contributions. answer(j) is the agent's answer to the quote of blend j.
// Every figure is saturated first, as it was in the sums that the planner compares the stakes with.
func blend[Q economy.Quote](a *agent, blends []economy.Blend[Q], answer func(j int) economy.Stake) economy.Stake {
	var contribution, personalPrice numeric.Sum
	least, most := math.Inf(1), math.Inf(-1)
	for j, b := range blends {
		own := answer(j)
		t := a.saturate(own.Contribution)
		contribution.Add(a.saturate(b.Pay * t))
		personalPrice.Add(a.saturate(b.Value * a.saturate(own.PersonalPrice)))
		if b.Pay != 0 {
			least, most = min(least, t), max(most, t)
		}
	}
	return economy.Stake{
		Contribution:  contribution.Value(),
		PersonalPrice: personalPrice.Value(),
		Leeway:        max(most-least, 0),
	}
}
