package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// welfareSettlement returns the responder for the question that ends a search under the welfare outcome. The planner
// has seen only sums, and needs each agent's own contribution and personal price. So each agent gives a weighted mean
// of its answers to a few quotes of a level and a price of money, with weights that the planner chose.
func (c *call) welfareSettlement(q economy.Settlement[economy.WelfareQuote]) (responder, error) {
	const needsWelfare = false // a settlement reads only contributions and marginal values
	return func(s *setting, a *agent, space *scratch, rows economy.Replies) {
		answers := c.batch.answersOf(s, a, space)
		blend(a, q.Blends, func(j int) economy.Stake { return answers.at(j).Stake() }).Write(rows.Row(0))
	}, c.prepareWelfareQuotes(q.Floor, quotesOf(q.Blends), needsWelfare)
}

// lindahlSettlement returns the responder for the question that ends a search under the lindahl outcome. The planner
// has seen only sums, and needs each agent's own contribution and personal price. So each agent gives a weighted mean
// of its answers to a few quoted levels, with weights that the planner chose.
func (c *call) lindahlSettlement(q economy.Settlement[economy.LindahlQuote]) (responder, error) {
	return func(s *setting, a *agent, _ *scratch, rows economy.Replies) {
		answer := func(j int) economy.Stake { return answerLindahlQuote(s, a, q.Blends[j].Quote).Stake() }
		blend(a, q.Blends, answer).Write(rows.Row(0))
	}, c.prepareLindahlQuotes(q.Floor, quotesOf(q.Blends))
}

// quotesOf returns the quotes of a settlement without their weights, so that they can be checked and prepared like
// those of any other question. A blend is one quote with its weights.
func quotesOf[Q economy.Quote](blends []economy.Blend[Q]) []Q {
	quotes := make([]Q, len(blends))
	for j := range blends {
		quotes[j] = blends[j].Quote
	}
	return quotes
}

// blend returns an agent's own contribution and personal price at the end of a search, as weighted sums of its
// answers to a few quotes. Each of the blends is one quote with two weights: Pay for the contribution, and Value for
// the price. answer(j) is the agent's answer to quote j. Leeway is the spread of the contributions that count, which
// are those whose Pay is not 0.
//
// Every figure is first clamped to the range of a reply, as it was in the sums that the planner compares these
// results with.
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
