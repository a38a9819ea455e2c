// Package audit finds answers that no acceptable preferences could give.
package audit

import (
	"fmt"
	"math"

	"publicgood/internal/economy"
)

// An audit forgives errors far above those of rounding or of a numerical solve,
// since a false accusation ends an honest run.
const (
	// auditNoise is the error forgiven in a figure, relative to the answer's size.
	auditNoise = 1e-7
	// hiddenNoise covers terms that cancel inside an answer and so do not show
	// in its size, such as the 1 of log(1 + x).
	hiddenNoise = 1e-10
)

// Contradiction is a pair of quotes whose answers no concave utilities could give.
type Contradiction struct {
	A, B           economy.WelfareQuote
	FloorA, FloorB float64 // the floors in force when they were asked
}

func (c *Contradiction) Error() string {
	return fmt.Sprintf("no concave utility gives both the answer at level %g and price %g, and the answer at level %g and price %g",
		c.A.Level, c.A.Price, c.B.Level, c.B.Price)
}

// Answers reports answers of one host that no concave utilities could give, as a
// *Contradiction. The three slices run in parallel, oldest first, and their last
// fresh entries are new. Each new one is held against a few others, so the cost
// is linear in fresh.
//
// Whole levels may be worth anything, so there only answers at one level are compared.
func Answers(terms economy.Terms, quotes []economy.WelfareQuote, floors []float64, answers []economy.WelfareAnswer, fresh int) error {
	side, whole := int(math.Sqrt(float64(fresh))), terms.Whole()
	for n := max(len(quotes)-fresh, 0); n < len(quotes); n++ {
		a := point{&quotes[n], &answers[n]}
		// In a grid, these are the neighbour in price, the neighbour in level, and
		// the same place a round ago.
		for _, o := range [...]int{n - 1, n - side, n - fresh} {
			alike := o >= 0 && floors[o] == floors[n] && (!whole || quotes[o].Level == quotes[n].Level)
			if alike && a.contradicts(point{&quotes[o], &answers[o]}) {
				return &Contradiction{A: quotes[o], B: quotes[n], FloorA: floors[o], FloorB: floors[n]}
			}
		}
	}
	return nil
}

// Totals is Answers for the whole group's sums, under the welfare outcome and one
// floor. It holds each of the last fresh answers against every earlier one.
func Totals(quotes []economy.WelfareQuote, answers []economy.WelfareAnswer, fresh int, floor float64) error {
	points := make([]point, len(quotes))
	for k := range quotes {
		points[k] = point{&quotes[k], &answers[k]}
	}
	for n := len(points) - fresh; n < len(points); n++ {
		for o := range n {
			if points[n].contradicts(points[o]) {
				return &Contradiction{A: quotes[o], B: quotes[n], FloorA: floor, FloorB: floor}
			}
		}
	}
	return nil
}

// point is a quote with its answer.
type point struct {
	*economy.WelfareQuote
	*economy.WelfareAnswer
}

// contradicts tests two answers against the concavity of welfare in (x, T), whose
// slopes are P and −q: the slopes must fall, and each tangent must pass above the
// other point. A comparison that overflows is false, and accuses nobody.
func (a point) contradicts(b point) bool {
	dx, dq := b.Level-a.Level, b.Price-a.Price
	dt, dw := b.Contribution-a.Contribution, b.Welfare-a.Welfare
	rise := (b.Marginal-a.Marginal)*dx - dt*dq
	overA, overB := dw+a.Price*dt-a.Marginal*dx, b.Marginal*dx-dw-b.Price*dt
	if rise <= 0 && overA <= 0 && overB <= 0 {
		return false
	}
	dx, dq = math.Abs(dx), math.Abs(dq)
	slack := a.slack(dx, dq) + b.slack(dx, dq) + hiddenNoise*dq
	hidden := hiddenNoise * (1 + a.Price + b.Price + math.Abs(a.Marginal) + math.Abs(b.Marginal))
	return rise > slack || overA > slack+hidden || overB > slack+hidden
}

// slack is the error to forgive in a point's tangent, dx and dq away from it.
func (a point) slack(dx, dq float64) float64 {
	t, p, w := math.Abs(a.Contribution), math.Abs(a.Marginal), math.Abs(a.Welfare)
	if economy.Saturated(t + p + w) {
		return math.Inf(1)
	}
	return (auditNoise*(a.Price*t+a.Level*p) + hiddenNoise*w) * (1 + dx/a.Level + dq/a.Price)
}

// Prices checks each of the replies to Lindahl quotes against itself. Nothing more can be
// checked, because that outcome needs only quasi-concavity, which any two answers satisfy.
func Prices(q economy.LindahlQuotes, answers economy.Answers[economy.LindahlAnswer]) error {
	for k, answer := range answers.All() {
		if mispriced(q.Quotes[k], q.Floor, answer) {
			return fmt.Errorf("the contribution offered at level %g is not the price offered times that level", q.Quotes[k].Level)
		}
	}
	return nil
}

// mispriced reports a Lindahl answer whose contribution is not its price times
// the level. Payments as large as the floor may have cancelled in the sums.
func mispriced(q economy.LindahlQuote, floor float64, a economy.LindahlAnswer) bool {
	if economy.Saturated(a.UnitPrice) || economy.Saturated(a.Contribution) {
		return false
	}
	want := a.UnitPrice * q.Level
	if q.Units != 0 { // the negative prices, which add up to −Harm, are still paid for each unit of the level
		want = (a.UnitPrice+a.Harm)*q.Units - a.Harm*q.Level
	}
	slack := auditNoise*(math.Abs(a.Contribution)+math.Abs(a.Harm)*max(q.Level, q.Units)-floor) + (1+q.Level)/economy.Huge
	return math.Abs(want-a.Contribution) > slack
}

// DemandAt is one agent's demand, with the prices and the floor that drew it.
type DemandAt struct {
	Price, Personal, Floor float64
	economy.Demand
}

// Demands reports two demands that no one utility could give: at the prices
// of one, the other would have left the agent better off.
func Demands(before, after DemandAt) error {
	if !before.beatenBy(after) && !after.beatenBy(before) {
		return nil
	}
	return fmt.Errorf("no concave utility demands level %g and contribution %g at prices (%g, %g), and level %g and contribution %g at prices (%g, %g)",
		before.Level, before.Contribution, before.Personal, before.Price, after.Level, after.Contribution, after.Personal, after.Price)
}

func (d DemandAt) beatenBy(rival DemandAt) bool {
	if rival.Contribution < d.Floor || economy.Saturated(d.Surplus) || economy.Saturated(rival.Surplus) {
		return false
	}
	gain := rival.Surplus + (d.Price-rival.Price)*rival.Contribution - (d.Personal-rival.Personal)*rival.Level - d.Surplus
	if gain <= 0 {
		return false
	}
	q, p := d.Price+rival.Price, math.Abs(d.Personal)+math.Abs(rival.Personal)
	size := math.Abs(d.Surplus) + math.Abs(rival.Surplus) +
		q*(math.Abs(d.Contribution)+math.Abs(rival.Contribution)) + p*(d.Level+rival.Level)
	return gain > auditNoise*size+hiddenNoise*(1+q+p)
}
