package utility

import (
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

func prepareReview(s *setting, room *room, agents int) error {
	if err := prepareSteps(s, room, agents); err != nil {
		return err
	}
	if err := preparePrices(s, room, agents); err != nil {
		return err
	}
	// A limit matters to welfare if a slightly different price of money leaves the member at it.
	s.quotes = room.quotes[:0]
	if q, x := s.question.Price, max(s.steps[0].To, leastLevel); s.welfare && q > 0 {
		for _, price := range []float64{q * (1 - slack), q * (1 + slack)} {
			s.quotes = append(s.quotes, quote{economy.Quote{Level: x, Price: price}, math.Log(x), math.Log(price)})
		}
	}
	return nil
}

// reviewer is one member with its part in an allocation: the level x and its payment t.
type reviewer struct {
	*worker
	form form
	own  agent
	x, t float64
}

func answerReview(w *worker, f form, a agent, own own, rows []economy.Row) {
	r := reviewer{w, f, a, w.steps[0].To, own.personal}
	beyond := r.t > a.endowment*(1+atLimit)
	if !w.kind.inMoney() {
		r.t = min(r.t, a.endowment)
	}
	review := economy.Review{UnitPrice: unitPrice(w, f, a, r.x, r.t), Choice: r.x}
	switch {
	case beyond:
		review.Limit = economy.BeyondEndowment
	case w.welfare:
		review.Limit = r.limitOnWelfare()
	case w.terms.Outcome == economy.Lindahl:
		review.Limit, review.Choice = r.atOwnPrice(review.UnitPrice)
	case w.terms.Outcome == economy.Voluntary:
		review.Limit, review.Choice = r.asGiver(review.UnitPrice)
	}
	if r.x < r.subsistence.Level {
		review.Limit = economy.BelowSubsistence
	}
	rows[0] = economy.Row{review.UnitPrice, float64(review.Limit), review.Choice}
}

// unitPrice returns the UnitPrice of a Review.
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
	answers := r.blended[:2]
	r.form.answer(r.worker, r.own, answers)
	switch cheaper, dearer := answers[0].Answer(), answers[1].Answer(); {
	case r.paysAll() && cheaper.Contribution >= r.own.endowment:
		return economy.AtEndowment
	case r.paysLeast() && dearer.Contribution <= r.floor:
		return economy.AtFloor
	}
	return economy.NoLimit
}

// atOwnPrice reviews a Lindahl bill.
func (r *reviewer) atOwnPrice(unitPrice float64) (economy.Limit, float64) {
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
	if r.t > 0 && r.question.Price > 0 {
		line.price = r.t / r.question.Price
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
