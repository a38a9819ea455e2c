package count

import (
	"cmp"
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
)

// audit goes through the purchases of equal shares once more, and returns the backing of each loser. It fails the
// search unless each winner collects its cost, no loser collects more than its own on the same terms, and no
// loser's supporters could pay for it at the end.
func (c *contest) audit(d *search.Dialogue, purchases []purchase, losers []int) map[int]*result.Backing {
	var spent float64
	for _, p := range purchases {
		spent += c.Projects[p.project].Cost
	}
	if spent > c.Budget*(1+numeric.SumNoise) {
		d.Fail(fmt.Errorf("the voters paid %.12g, which is more than they had", spent))
	}

	backings := map[int]*result.Backing{}
	perProject := 2*len(purchases) + 1 // entries for each loser, and as many again for the lane with its purchases
	for {
		batch := losers[:min(len(losers), economy.MaxSharesEntries/perProject-1)]
		q := c.auditQuestion(purchases, batch)
		if err := c.readAudit(search.Ask(d, search.Check, q), purchases, batch, backings); err != nil {
			d.Fail(err)
		}
		if losers = losers[len(batch):]; len(losers) == 0 {
			return backings
		}
	}
}

// auditQuestion returns a lane that asks for the money of each loser's supporters, at the start and after each
// purchase. Before each purchase it also probes the winner and then the losers, all at the winner's rate.
func (c *contest) auditQuestion(purchases []purchase, losers []int) economy.Shares {
	var offers []economy.Offer
	askForAllMoney := func() {
		for _, j := range losers {
			offers = append(offers, economy.Offer{Project: j, Price: economy.AnyPrice})
		}
	}
	askForAllMoney()
	for _, p := range purchases {
		offers = append(offers, economy.Offer{Project: p.project, Price: p.price})
		for _, j := range losers {
			offers = append(offers, economy.Offer{Project: j, Price: c.priceAtRateOf(p, j)})
		}
		offers = append(offers, economy.Offer{Project: p.project, Price: p.price, Purchase: true})
		askForAllMoney()
	}
	return economy.Shares{Lanes: []economy.Lane{{Endowment: *c.Endowment, Offers: offers}}}
}

// priceAtRateOf returns the price at which a project would tie with a purchase.
func (c *contest) priceAtRateOf(p purchase, project int) float64 {
	return p.price / c.Projects[p.project].Cost * c.Projects[project].Cost
}

// readAudit checks the answers to an auditQuestion, and adds the losers' backings.
func (c *contest) readAudit(
	answers economy.Answers[economy.Collection], purchases []purchase, losers []int, backings map[int]*result.Backing,
) error {
	row := 0
	next := func() economy.Collection {
		row++
		return answers.At(row - 1)
	}
	for _, j := range losers {
		money := next().Money
		backings[j] = &result.Backing{AtStart: money, AtEnd: money}
	}
	for _, p := range purchases {
		winner := &c.Projects[p.project]
		if collected := next().At(p.price); !numeric.Within(collected, winner.Cost, numeric.SumNoise) {
			return fmt.Errorf("project %q collects %.12g at its price, and not its cost of %.12g", winner.Name, collected, winner.Cost)
		}
		for _, j := range losers {
			b := backings[j]
			b.EffectiveSupport = max(b.EffectiveSupport, next().At(c.priceAtRateOf(p, j))/c.Projects[j].Cost)
		}
		for _, j := range losers {
			noteSpending(backings[j], winner.Name, next().Money)
		}
	}
	for _, j := range losers {
		b, loser := backings[j], &c.Projects[j]
		support := max(b.EffectiveSupport, b.AtEnd/loser.Cost)
		if support > 1+numeric.SumNoise {
			return fmt.Errorf("project %q lost, and yet collects more than its cost", loser.Name)
		}
		b.EffectiveSupport = min(support, 1)
	}
	return nil
}

// noteSpending takes the money that a loser's supporters have left after paying for a winner.
func noteSpending(b *result.Backing, winner string, left float64) {
	if paid := b.AtEnd - left; paid > numeric.AnswerNoise*b.AtStart {
		b.SpentOn = append(b.SpentOn, result.Spending{Project: winner, Amount: paid})
		slices.SortStableFunc(b.SpentOn, func(s, t result.Spending) int { return cmp.Compare(t.Amount, s.Amount) })
		b.SpentOn = b.SpentOn[:min(len(b.SpentOn), result.MaxSpentOn)]
	}
	b.AtEnd = left
}
