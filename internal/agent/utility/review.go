package utility

import (
	"cmp"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// review returns the responder that gives each member's opinion of the level and of its own bill. The planner found
// both by a search, so a member objects only to what exceeds numeric.SearchSlack. Under the welfare outcome it also
// prepares quotes just below and just above the price of money, which show whether a bound on a payment really binds.
func (c *call) review(q economy.Review) (responder, error) {
	const noCommonFigure = 0 // the payments are all personal

	steps, cost, err := c.prepareSteps([]economy.Step{{From: q.Level, To: q.Level}}) // for the level's costs
	if err := cmp.Or(c.setFloor(q.Floor), err, c.checkPersonal(q.Payments, noCommonFigure)); err != nil {
		return nil, err
	}
	c.batch = quoteBatch{}
	if optimum, is := q.Criterion.(economy.WelfareOptimum); is && optimum.Price > 0 {
		level := max(q.Level, numeric.LeastLevel)
		c.batch.quotes = append(c.quoteSpace[:0],
			newQuote(level, optimum.Price*(1-numeric.SearchSlack)),
			newQuote(level, optimum.Price*(1+numeric.SearchSlack)))
	}
	shared := reviewedLevel{
		x: q.Level, cost: cost, totalCost: steps[0].costTo, marginalCost: steps[0].extraCost, nearbyPrices: &c.batch,
	}
	return func(s *setting, a *agent, space *scratch, rows economy.Replies) {
		member := reviewer{s, a, &shared, q.Payments[a.index-c.from]}
		earlierFailure := a.failure
		opinion := member.opinion(q.Criterion, space)
		if steps[0].pastCap && a.forgive(earlierFailure, opinion.UnitPrice) {
			opinion = economy.Opinion{Choice: q.Level}
		}
		opinion.Write(rows.Row(0))
	}, nil
}

// reviewedLevel is the part of a review that is the same for all members.
type reviewedLevel struct {
	x                       float64
	cost                    *economy.Cost
	totalCost, marginalCost float64 // at x
	// nearbyPrices quotes x at a price of money just below that of a WelfareOptimum,
	// and at one just above. It is empty unless the review has such a price.
	nearbyPrices *quoteBatch
}

// reviewer is one member who reviews the level x and its own payment t.
type reviewer struct {
	*setting
	*agent
	*reviewedLevel
	t float64
}

// opinion is the member's verdict on the planner's result: what a unit is worth to it, which limit holds its payment
// back, and which level it would choose. It checks that the member can pay its bill, and that the level is enough to
// subsist on. If the member can pay, it also checks the criterion, which is what the rule claims of the result.
func (r *reviewer) opinion(criterion economy.Criterion, space *scratch) economy.Opinion {
	cannotPay := r.t > r.endowment*(1+numeric.SumNoise)
	if !r.inMoney() { // a utility is undefined beyond the endowment
		r.t = min(r.t, r.endowment)
	}
	o := economy.Opinion{UnitPrice: worthOfUnit(r.setting, r.agent, r.x, r.t), Choice: r.x}
	if cannotPay {
		o.Limit = economy.BeyondEndowment
	} else {
		switch c := criterion.(type) {
		case economy.WelfareOptimum:
			o.Limit = r.reviewWelfareBill(space)
		case economy.LindahlEquilibrium:
			o.Limit, o.Choice = r.reviewLindahlBill(o.UnitPrice, c.Units)
		case economy.NashEquilibrium:
			o.Limit, o.Choice = r.reviewGift(o.UnitPrice)
		}
	}
	if r.x < r.subsistence.Level {
		o.Limit = economy.BelowSubsistence
	}
	return o
}

// worthOfUnit returns what one unit of the good is worth in money to an agent who has the level x and
// pays t. With smooth levels that is the marginal rate of substitution. With whole levels it is the
// worth of the last unit, or of the first unit at level 0. Options have no units, and give 0.
func worthOfUnit(s *setting, a *agent, x, t float64) float64 {
	switch {
	case s.hasOptions():
		return 0
	case !s.whole:
		return marginalRate(a.form.slopes(s, a, x, t))
	case x == 0:
		return a.form.willingnessToPay(s, a, noGood, 1, t)
	}
	toDropUnit := a.form.willingnessToPay(s, a, x, x-1, t)
	if toDropUnit >= a.endowment-t && extendsBeyondEndowment(s, a) { // the unit does more harm than the money left
		toDropUnit = a.form.equivalentPayment(s, a, bundle{x, t}, x-1) - t
	}
	return 0 - toDropUnit // unlike −v, 0 − v is never −0
}

// paysEndowment reports whether the member pays all that it can, apart from noise in the bill.
func (r *reviewer) paysEndowment() bool { return r.t >= r.endowment*(1-numeric.SumNoise) }

// paysFloor reports whether the member pays the least that the terms allow, apart from noise in the bill.
func (r *reviewer) paysFloor() bool { return r.t <= r.terms.Floor*(1-numeric.SumNoise) }

// reviewWelfareBill returns the bound on the member's payment that binds at a welfare optimum, if any.
// A payment can lie at a bound by coincidence. The bound binds only if the member
// would stay there when the price of money moved slightly the other way.
func (r *reviewer) reviewWelfareBill(space *scratch) economy.Limit {
	atBound := r.paysEndowment() || r.paysFloor()
	if !atBound || len(r.nearbyPrices.quotes) == 0 {
		return economy.NoLimit
	}
	answers := r.nearbyPrices.answersOf(r.setting, r.agent, space)
	switch atLowerPrice, atHigherPrice := answers.at(0), answers.at(1); {
	case r.paysEndowment() && atLowerPrice.Contribution >= r.endowment:
		return economy.AtEndowment
	case r.paysFloor() && atHigherPrice.Contribution <= r.floor:
		return economy.AtFloor
	}
	return economy.NoLimit
}

// choosesByPrice reports whether a Lindahl equilibrium claims that the member would choose the
// level at its own price a unit. It does so only for smooth levels without a fixed cost.
func (r *reviewer) choosesByPrice() bool { return !r.whole && r.cost.Fixed() == 0 }

// reviewLindahlBill returns the bound on the member's payment that binds, if any, and the level that the member would
// buy at the price a unit that its bill implies. In an equilibrium that is the level under review. unitWorth is what
// a unit is worth to the member. A positive bill is the price times paidUnits, and any other bill is the price times
// the level, as it is if paidUnits is 0.
//
// With whole levels or a fixed cost, the rule does not claim that members choose by price, so the member stays with
// the level. So does a member whose compensation the floor cuts short, since the result reports that limit.
func (r *reviewer) reviewLindahlBill(unitWorth, paidUnits float64) (limit economy.Limit, choice float64) {
	if r.x < r.subsistence.Level {
		return economy.NoLimit, r.subsistence.Level
	}
	if r.x == 0 { // nobody is harmed and nothing is paid, so no limit binds
		return economy.NoLimit, r.lindahlChoiceAtZero(unitWorth)
	}
	own := budget{price: r.t / r.x}
	if r.t > 0 && paidUnits > 0 {
		own.price = r.t / paidUnits
	}
	switch {
	case r.paysFloor() && r.isUndercompensated(own, unitWorth):
		return economy.AtFloor, r.x
	case r.paysEndowment() && r.cost.Fixed() == 0 && clearlyExceeds(unitWorth, own.price):
		limit = economy.AtEndowment
	}
	if !r.choosesByPrice() {
		return limit, r.x
	}
	return limit, r.peakOrNothing(r.peakOn(own), own)
}

// lindahlChoiceAtZero returns the level that the member would choose when the Lindahl rule buys nothing. The bill then
// implies no price. A member to whom the first of the good is worth more than any price objects, and names the level
// that it would buy alone at the marginal cost. It does so only with smooth levels and no fixed cost, since the rule
// claims a choice by price only there.
func (r *reviewer) lindahlChoiceAtZero(unitWorth float64) float64 {
	if r.choosesByPrice() && math.IsInf(unitWorth, 1) {
		return r.peakOn(budget{price: r.cost.Marginal(0)})
	}
	return 0
}

// isUndercompensated reports whether the Lindahl rule would pay the member more, if the floor allowed that. It would
// if the member wants less of the good at its own price. With smooth levels and no fixed cost, that is the whole
// test. With whole units and no fixed cost, wanting less means that the last unit is worth less than its price. With
// whole levels or a fixed cost, the rule would also pay more if the member is better off with no good and no bill.
func (r *reviewer) isUndercompensated(own budget, unitWorth float64) bool {
	if r.choosesByPrice() {
		justBelow := r.marginAt(own, r.x*(1-numeric.SearchSlack), -numeric.SearchSlack)
		return justBelow.excess() < 0
	}
	paysByWholeUnit := r.whole && !r.hasOptions() && r.cost.Fixed() == 0
	if paysByWholeUnit && clearlyExceeds(own.price, unitWorth) {
		return true
	}
	return r.prefers(bundle{}, bundle{r.x, r.t})
}

// reviewGift returns whether the endowment limits the member's voluntary gift, and the level that the member would
// bring about given the others' gifts. In a Nash equilibrium that is the level under review. The endowment limits a
// member who gives all of it, and to whom one more unit, unitWorth, is worth more than it costs. Where the cost
// jumps, it limits a member in money who would choose otherwise with unlimited money.
func (r *reviewer) reviewGift(unitWorth float64) (limit economy.Limit, choice float64) {
	choice = r.bestReply()
	var endowmentBinds bool
	if costJumps := r.whole || r.cost.Fixed() > 0; costJumps && r.inMoney() && numeric.Finite(r.endowment) {
		// The next step may be beyond the member's means even though the member has money left.
		endowmentBinds = r.withUnlimitedMoney(r.bestReply) != choice
	} else {
		wantsMore := r.x < r.top && !r.hasOptions() && clearlyExceeds(unitWorth, r.marginalCost)
		endowmentBinds = r.paysEndowment() && wantsMore
	}
	if endowmentBinds {
		return economy.AtEndowment, choice
	}
	return economy.NoLimit, choice
}
