package utility

import (
	"cmp"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

const (
	// slack is the relative error of a level or a price that a review puts down to the
	// planner's tolerance. A member objects only to what survives it.
	slack = 1e-6
	// atLimit is how close, relatively, a payment must be to a bound to lie at it.
	atLimit = 1e-9
	// leastLevel stands in for the first of the good.
	leastLevel = 1e-100
)

// review returns the responder that gives each member's opinion of its bill.
func (r *round) review(q economy.Review) (responder, error) {
	if optimum, is := q.Criterion.(economy.WelfareOptimum); is && optimum.Price > 0 {
		// A limit matters to welfare if a slightly different price of money leaves the member at that limit.
		level := max(q.Level, leastLevel)
		r.quotes = append(r.quoteSpace[:0],
			newQuote(economy.WelfareQuote{Level: level, Price: optimum.Price * (1 - slack)}),
			newQuote(economy.WelfareQuote{Level: level, Price: optimum.Price * (1 + slack)}))
	}
	return func(w *worker, f form, a agent, nth int, rows economy.Replies) {
		member := reviewer{w, f, a, q.Level, q.Payments[nth]}
		member.opinion(q.Criterion).Write(rows.Row(0))
	}, cmp.Or(r.setFloor(q.Floor), r.setSteps([]economy.Step{{From: q.Level, To: q.Level}}), r.checkPersonal(q.Payments, 0))
}

// reviewer is one member with its part in an allocation: the level x and its payment t.
type reviewer struct {
	*worker
	form form
	own  agent
	x, t float64
}

// opinion checks that the member can pay its bill and subsist, and that the rule's criterion holds for it.
func (r *reviewer) opinion(criterion economy.Criterion) economy.Opinion {
	beyond := r.t > r.own.endowment*(1+atLimit)
	if !r.kind.inMoney() { // a utility is undefined beyond the endowment
		r.t = min(r.t, r.own.endowment)
	}
	o := economy.Opinion{UnitPrice: unitPrice(r.worker, r.form, r.own, r.x, r.t), Choice: r.x}
	if beyond {
		o.Limit = economy.BeyondEndowment
	} else {
		switch c := criterion.(type) {
		case economy.WelfareOptimum:
			o.Limit = r.limitOnWelfare()
		case economy.LindahlEquilibrium:
			o.Limit, o.Choice = r.atOwnPrice(o.UnitPrice, c.Units)
		case economy.NashEquilibrium:
			o.Limit, o.Choice = r.asGiver(o.UnitPrice)
		}
	}
	if r.x < r.subsistence.Level {
		o.Limit = economy.BelowSubsistence
	}
	return o
}

// unitPrice returns the UnitPrice of an Opinion.
func unitPrice(w *worker, f form, a agent, x, t float64) float64 {
	switch {
	case len(w.terms.Options) > 0:
		return 0
	case !w.whole:
		return rate(f.slopes(w, a, x, t))
	case x == 0:
		return f.trade(w, a, 0, 1, t)
	}
	return 0 - f.trade(w, a, x, x-1, t)
}

func (r *reviewer) paysAll() bool { return r.t >= r.own.endowment*(1-atLimit) }

func (r *reviewer) paysLeast() bool { return r.t <= r.terms.Floor*(1-atLimit) }

// exceeds reports whether a is above b by more than the slack.
func exceeds(a, b float64) bool { return a > b+slack*math.Abs(b) }

func (r *reviewer) limitOnWelfare() economy.Limit {
	if len(r.quotes) == 0 || (!r.paysAll() && !r.paysLeast()) {
		return economy.NoLimit
	}
	answers := r.answerWelfareQuotes(r.form, r.own)
	switch cheaper, dearer := answers[0], answers[1]; {
	case r.paysAll() && cheaper.Contribution >= r.own.endowment:
		return economy.AtEndowment
	case r.paysLeast() && dearer.Contribution <= r.floor:
		return economy.AtFloor
	}
	return economy.NoLimit
}

// atOwnPrice reviews a Lindahl bill.
func (r *reviewer) atOwnPrice(unitPrice, paidUnits float64) (economy.Limit, float64) {
	hasPrices := !r.whole && r.cost.Fixed() == 0
	if r.x < r.subsistence.Level {
		return economy.NoLimit, r.subsistence.Level
	}
	if r.x == 0 {
		switch {
		case hasPrices && math.IsInf(unitPrice, 1):
			return economy.NoLimit, r.bestOn(path{price: r.cost.Marginal(0)})
		case unitPrice < 0 && r.paysLeast():
			return economy.AtFloor, 0
		}
		return economy.NoLimit, 0
	}

	line := path{price: r.t / r.x}
	if r.t > 0 && paidUnits > 0 {
		line.price = r.t / paidUnits
	}
	limit := economy.NoLimit
	switch {
	case r.paysLeast() && r.isHarmed(line, unitPrice, hasPrices):
		return economy.AtFloor, r.x
	case r.paysAll() && r.cost.Fixed() == 0 && exceeds(unitPrice, line.price):
		limit = economy.AtEndowment
	}
	if !hasPrices {
		return limit, r.x
	}
	return limit, r.bestOrNone(r.bestOn(line), line)
}

// isHarmed reports whether the rule would pay the member more than it does.
func (r *reviewer) isHarmed(line path, unitPrice float64, hasPrices bool) bool {
	switch {
	case hasPrices:
		below := r.weigh(line, r.x*(1-slack), -slack)
		return below.excess() < 0
	case r.whole && len(r.terms.Options) == 0 && r.cost.Fixed() == 0 && exceeds(line.price, unitPrice):
		return true
	}
	return r.prefers(plan{}, plan{r.x, r.t})
}

// asGiver reviews a voluntary gift.
func (r *reviewer) asGiver(unitPrice float64) (economy.Limit, float64) {
	choice := r.bestGift()
	held := r.paysAll() && r.x < r.top && exceeds(unitPrice, r.steps[0].extra) && len(r.terms.Options) == 0
	if lumpy := r.whole || r.cost.Fixed() > 0; lumpy && r.kind.inMoney() && numeric.Finite(r.own.endowment) {
		// It need not be giving all that it has, for the next step to be beyond its means.
		richer := *r
		richer.own.endowment = math.Inf(1)
		held = richer.bestGift() != choice
	}
	if held {
		return economy.AtEndowment, choice
	}
	return economy.NoLimit, choice
}
