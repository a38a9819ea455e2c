// Package audit finds answers that no valid preferences could give, such as a marginal value that
// rises with the level. A proof of optimality assumes concave utilities, so such answers end a run.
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
	return fmt.Sprintf("no concave preference gives both the answer at level %g and price %g, "+
		"and the answer at level %g and price %g",
		c.A.Level, c.A.Price, c.B.Level, c.B.Price)
}

// Answers checks one host's answers to welfare quotes, and returns a *Contradiction if no concave
// utilities could give them. The three slices run in parallel, oldest first, and their last
// fresh entries are new. Each new answer is compared with only three others, so the cost
// is linear in fresh.
//
// The worth of whole levels need not be concave, so there only answers at the same level are compared. Answers under
// different floors on the contribution are not compared either.
func Answers(
	terms economy.Terms, quotes []economy.WelfareQuote, floors []float64, answers []economy.WelfareAnswer, fresh int,
) error {
	gridSide, whole := int(math.Sqrt(float64(fresh))), terms.Whole()
	for n := max(len(quotes)-fresh, 0); n < len(quotes); n++ {
		a := point{&quotes[n], &answers[n]}
		// If the quotes form a square grid, these are the neighbour in price, the
		// neighbour in level, and the same place in the grid of the round before.
		for _, old := range [...]int{n - 1, n - gridSide, n - fresh} {
			canCompare := old >= 0 && floors[old] == floors[n] && (!whole || quotes[old].Level == quotes[n].Level)
			if canCompare && a.contradicts(point{&quotes[old], &answers[old]}) {
				return &Contradiction{A: quotes[old], B: quotes[n], FloorA: floors[old], FloorB: floors[n]}
			}
		}
	}
	return nil
}

// Totals checks the whole group's summed answers to welfare quotes that were all asked under one floor.
// It compares each of the last fresh answers with every earlier one, and returns a *Contradiction
// for the first pair that no concave utilities could give.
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

// contradicts reports whether two answers are impossible together, by more than noise explains.
// Welfare is a concave function of the level and the contribution, whose slopes are the marginal
// value and minus the price. So the slopes must fall from one point to the other, and the tangent
// plane at each point must pass above the other point. A comparison that overflows is false, and accuses nobody.
func (a point) contradicts(b point) bool {
	dLevel, dPrice := b.Level-a.Level, b.Price-a.Price
	dPaid, dWelfare := b.Contribution-a.Contribution, b.Welfare-a.Welfare
	slopeRise := (b.Marginal-a.Marginal)*dLevel - dPaid*dPrice
	aboveTangentA := dWelfare + a.Price*dPaid - a.Marginal*dLevel
	aboveTangentB := b.Marginal*dLevel - dWelfare - b.Price*dPaid
	if slopeRise <= 0 && aboveTangentA <= 0 && aboveTangentB <= 0 {
		return false
	}
	dLevel, dPrice = math.Abs(dLevel), math.Abs(dPrice)
	slack := a.slack(dLevel, dPrice) + b.slack(dLevel, dPrice) + hiddenNoise*dPrice
	hidden := hiddenNoise * (1 + a.Price + b.Price + math.Abs(a.Marginal) + math.Abs(b.Marginal))
	return slopeRise > slack || aboveTangentA > slack+hidden || aboveTangentB > slack+hidden
}

// slack returns the error, in units of welfare, that noise in a point's answer may cause in its tangent plane at
// these distances in level and in price. Concave welfare lies below its tangent planes, so the audit accuses a host
// only if another answer lies above one by more than this. An answer that has overflowed may have any error.
func (a point) slack(dLevel, dPrice float64) float64 {
	paid, marginal, welfare := math.Abs(a.Contribution), math.Abs(a.Marginal), math.Abs(a.Welfare)
	if economy.Saturated(paid + marginal + welfare) {
		return math.Inf(1)
	}
	return (auditNoise*(a.Price*paid+a.Level*marginal) + hiddenNoise*welfare) * (1 + dLevel/a.Level + dPrice/a.Price)
}

// Prices checks that, in each answer to a Lindahl quote, the contribution is what the unit price implies. Answers
// cannot be compared with each other: that outcome needs only quasi-concavity, which any two answers satisfy.
func Prices(q economy.LindahlQuotes, answers economy.Answers[economy.LindahlAnswer]) error {
	for k, answer := range answers.All() {
		if mispriced(q.Quotes[k], q.Floor, answer) {
			return fmt.Errorf("the contribution offered at level %g is not the price offered times that level",
				q.Quotes[k].Level)
		}
	}
	return nil
}

// mispriced reports whether a Lindahl answer's contribution differs from its unit price times the units paid for,
// which are the quote's Units if it gives any, and otherwise its level. An answer that has overflowed cannot be
// checked, and passes. The slack grows with the floor, because transfers of that size may have cancelled in the
// sums.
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

// DemandAt is one agent's demand, with the prices and the floor that it answers.
type DemandAt struct {
	Price, Personal, Floor float64
	economy.Demand
}

// Demands returns an error if no single utility could give both demands of one agent. This is the
// test of revealed preference: at the prices of either demand, the other must not have been better.
func Demands(before, after DemandAt) error {
	if !before.beatenBy(after) && !after.beatenBy(before) {
		return nil
	}
	return fmt.Errorf("no concave preference demands level %g and contribution %g at prices (%g, %g), "+
		"and level %g and contribution %g at prices (%g, %g)",
		before.Level, before.Contribution, before.Personal, before.Price,
		after.Level, after.Contribution, after.Personal, after.Price)
}

// beatenBy reports whether the rival demand was allowed at the prices of d, and would have given the agent a clearly
// greater surplus there. The agent then did not choose its best demand. A surplus that has overflowed (is saturated)
// proves nothing.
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
