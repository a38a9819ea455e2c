package lindahl

import (
	"cmp"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/best"
	"publicgood/internal/rule/solve/crossing"
)

// This file decides on whole units whose values do not rise. A unit is bought if it passes two tests:
//
//   - It is worth more to the members than it costs, whatever their limits.
//   - They cover it: their prices, each held between the floor and the endowment, add up to its cost or more.
//
// The search by prices finds the units that are more than covered. That is the answer, with two exceptions. An
// endowment may cover one more unit exactly, and the floor may hide a harm that outweighs the last units.

// wholeUnits remembers the members' own offers, by the level of the quote.
type wholeUnits struct {
	market
	offered map[float64]offers
}

// settleWholeUnits buys the last unit that passes both tests, and splits the cost by what that unit is worth. It
// takes the bracket of the search by prices. The cap or the endowments bind if they alone bar the next unit.
func (m market) settleWholeUnits(found crossing.Found) proposal {
	w := wholeUnits{m, map[float64]offers{}}
	level, top := found.Level, m.Terms.Top()
	if found.AtTop {
		level = top
	}
	if endless := level == top && !m.Terms.Capped(); endless || level > 0 && !w.isClearlyWorthItsCost(level) {
		level = min(level, w.lastUnitWorthItsCost(level))
	}
	if level < top && w.worthOf(level+1) > 0 && w.isCovered(level+1) {
		level++
	}

	var p proposal
	if level == 0 {
		p = m.settleNothing()
	} else {
		p = m.settleInRanges(level, m.rangesBelow(w.offersFor(level)))
	}
	switch nextUnit := w.worthOf(level + 1); {
	case nextUnit > 0 && level < top:
		p.MarkBinding(search.Endowment)
	case nextUnit > 0 && w.isCovered(level+1):
		p.MarkBinding(search.MaxLevel)
	case nextUnit == 0 && level < top:
		p.LevelOpen = w.isCovered(level + 1)
	}
	return p
}

// worthOf is 1 if the unit that ends at a level is worth more than it costs, −1 if it is worth less, and 0 for a tie.
func (w wholeUnits) worthOf(level float64) int {
	worth := w.worthAgainstCost(level)
	if worth.IsEven(best.WorthNoise) {
		return 0
	}
	return cmp.Compare(worth.For, worth.Against)
}

// isCovered reports whether the members' prices for the unit that ends at a level add up to its cost or more.
func (w wholeUnits) isCovered(level float64) bool {
	prices := w.pricesAgainstCost(crossing.MarginalStep(w.Terms, level-1), w.answerAt(level-1).LindahlAnswer)
	return prices.Net() > 0 || prices.IsEven(best.WorthNoise)
}

// isClearlyWorthItsCost reports whether the unit that ends at a level is worth so much more than its cost that the
// difference cannot be a wish for more which has faded to the size of rounding.
func (w wholeUnits) isClearlyWorthItsCost(level float64) bool {
	worth := w.worthAgainstCost(level)
	return worth.Net() > 0 && !worth.IsEven(numeric.Magnification*best.WorthNoise)
}

// lastUnitWorthItsCost searches for the level of greatest surplus, from a guess. It ends the script as failed if every
// unit is worth more than it costs.
func (w wholeUnits) lastUnitWorthItsCost(guess float64) float64 {
	if w.InMoney() {
		return best.Surplus(w.Dialogue).Find(w.Dialogue).At
	}
	levels := crossing.LevelSearch{
		Top: w.Terms.Top(), PointsPerRound: 1, Noise: best.WorthNoise, WhoWants: "the group wants",
		Ask: func(steps []economy.Step, _ search.Purpose) ([]crossing.Balance, bool) {
			balances := make([]crossing.Balance, len(steps))
			for j, step := range steps {
				balances[j] = w.worthAgainstCost(step.To)
			}
			return balances, true
		},
	}
	if guess < w.Terms.Top() {
		levels.Start = guess
	}
	return levels.Find(w.Dialogue).Level
}

// worthAgainstCost weighs what the unit that ends at a level is worth to the members, whatever their limits, against
// its cost. Members in money can say that in one sum. To a member with a utility the worth depends on its bill, so
// each is asked by itself.
func (w wholeUnits) worthAgainstCost(level float64) crossing.Balance {
	step := crossing.MarginalStep(w.Terms, level-1)
	if w.InMoney() {
		return best.Surplus(w.Dialogue).Changes([]economy.Step{step}, search.Check)[0]
	}
	benefit, harm := numeric.SumBySign(w.offersFor(level).worth)
	return crossing.Balance{For: benefit, Against: harm}.AfterCost(w.StepCost(step))
}

// offersFor returns the members' own offers for the unit that ends at a level. It asks for them only once. A new
// level is first quoted for its sums only if its paid units depend on a harm, which spares a search half its rounds.
func (w wholeUnits) offersFor(level float64) offers {
	if o, known := w.offered[level]; known {
		return o
	}
	_, quoted := w.known[level-1]
	if harmMayCount := !w.Terms.ByUnitCost() && w.Terms.Floor < 0; quoted || harmMayCount {
		w.offered[level] = w.askOffers(w.answerAt(level - 1))
	} else {
		const noHarm = 0
		q := w.quote(crossing.MarginalStep(w.Terms, level-1), noHarm)
		w.offered[level] = w.askWorthAt(q, search.Ask(w.Dialogue, search.Round, economy.SettlementAt(w.floor, q)))
	}
	return w.offered[level]
}
