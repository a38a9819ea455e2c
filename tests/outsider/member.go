package outsider

import (
	"cmp"
	"math"
	"slices"

	"github.com/nats-io/nats.go"
)

// Member is in money, with the marginal benefit A − B·x and no endowment. Its host
// knows every outcome, for a good with a unit cost that comes in any amount or in whole units.
type Member struct {
	Scenario, Name string
	A, B           float64 // both positive

	// Billed takes the run, the contribution and the tax.
	Billed func(run string, contribution, tax float64)
}

// Serve answers on conn until stop is closed.
func (m *Member) Serve(conn *nats.Conn, stop <-chan struct{}) error {
	h := host{
		scenario: m.Scenario, name: m.Name,
		can: []string{"voluntary", "vote", "clarke", "value", "ballot", "gift", "review", "levels", "no_max_level"},
		traits: func(b briefing) map[string]float64 {
			return map[string]float64{"in_money": 1, "heaviest": b.weight, "lightest_unlimited": b.weight}
		},
		answer: func(b briefing, question header, numbers []float64) []float64 {
			return asked{m, b.Terms, b.weight, b.costShare, question}.answer(numbers)
		},
		billed: func(bill header, row []float64) {
			tax := 0.0
			if bill.Taxed {
				tax = row[4]
			}
			m.Billed(bill.Run, row[1], tax)
		},
	}
	return h.serve(conn, stop)
}

// asked is a member with a question before it.
type asked struct {
	*Member
	terms
	weight, costShare float64
	question          header
}

func (a asked) answer(numbers []float64) (body []float64) {
	switch a.question.Kind {
	case "quote":
		return quoter(a.quote).quotes(numbers)
	case "settle":
		return quoter(a.quote).settle(numbers)
	case "prices":
		p, q := numbers[0], a.question.Price
		x := a.demand(p / a.weight)
		t, _, _ := a.quote(x, q)
		return []float64{x, t, a.weight*a.worth(0, x) - p*x + (q-a.weight)*t}
	case "review":
		return a.review(numbers[1], numbers[2])
	}
	for step := range slices.Chunk(numbers, 2) {
		from, to := step[0], step[1]
		worth, cost := a.worth(from, to), a.UnitCost*(to-from)
		if from == to {
			worth, cost = a.marginal(to), a.UnitCost
		}
		switch a.question.Kind {
		case "value":
			body = append(body, max(worth, 0), max(-worth, 0), 0)
		case "ballot":
			cost *= a.costShare * a.question.Price
			body = append(body, exceeds(worth, cost), exceeds(cost, worth), 0)
		case "gift":
			wants := exceeds(worth, cost)
			body = append(body, wants*2*a.UnitCost*to, wants, 0)
		}
	}
	return body
}

// exceeds is 1 if a is above b by more than rounding, and otherwise 0.
func exceeds(a, b float64) float64 {
	if a-b > 1e-12*math.Abs(b) {
		return 1
	}
	return 0
}

func (a asked) whole() bool { return a.Levels == "whole" }

func (a asked) marginal(x float64) float64 { return a.A - a.B*x }

func (a asked) worth(from, to float64) float64 { return (to - from) * a.marginal((from+to)/2) }

// unitPrice is the worth of the last unit, or at level 0 of the first.
func (a asked) unitPrice(x float64) float64 {
	if a.whole() {
		return a.worth(max(x-1, 0), max(x, 1))
	}
	return a.marginal(x)
}

// demand returns the level that the member would buy at the price p a unit.
func (a asked) demand(p float64) float64 {
	x := min(max((a.A-p)/a.B, 0), cmp.Or(a.MaxLevel, math.Inf(1)))
	if a.whole() {
		return math.Ceil(x - 0.5)
	}
	return x
}

func (a asked) quote(x, q float64) (t, marginal, welfare float64) {
	if a.Outcome == "welfare" {
		switch {
		case q > a.weight:
			return huge, a.weight * a.marginal(x), -huge
		case q < a.weight:
			t = a.question.Floor
		}
		return t, a.weight * a.marginal(x), a.weight * (a.worth(0, x) - t)
	}
	s := a.unitPrice(x)
	if s >= 0 {
		return s * cmp.Or(q, x), s, 0
	}
	t = max(s*x, a.question.Floor)
	if q > 0 {
		welfare = -t / x
	}
	return t, t / x, welfare
}

func (a asked) review(x, t float64) []float64 {
	const atFloor, slack = 1, 1e-6
	s, limit, choice := a.unitPrice(x), 0.0, x
	paysLeast := a.MinContribution != nil && t <= *a.MinContribution*(1-1e-9)
	switch {
	case a.Outcome == "welfare" && paysLeast && a.question.Price > 0 && a.question.Price*(1+slack) < a.weight,
		a.Outcome == "lindahl" && paysLeast && s < 0 && (x == 0 || s*x < t*(1+slack)):
		limit = atFloor
	case a.Outcome == "lindahl" && !a.whole() && x > 0:
		choice = a.demand(t / x) // with a unit cost, k is x
	case a.Outcome == "voluntary":
		choice = a.bestByGift(x, t)
	}
	if math.Abs(choice-x) <= slack*x {
		choice = x
	}
	return []float64{s, limit, choice}
}

// bestByGift returns the level that the member would bring about, given the others' gifts.
func (a asked) bestByGift(x, t float64) float64 {
	others := a.UnitCost*x - t
	free := others / a.UnitCost
	levels := []float64{max(a.demand(a.UnitCost), free)}
	if a.whole() {
		free = math.Floor(free + 1e-9)
		levels = []float64{free, min(free+1, cmp.Or(a.MaxLevel, math.Inf(1))), max(a.demand(a.UnitCost), free)}
	}
	best, gain := x, 1e-9*a.UnitCost*x
	for _, level := range levels {
		if more := a.worth(x, level) + t - max(a.UnitCost*level-others, 0); more > gain {
			best, gain = level, more
		}
	}
	return best
}
