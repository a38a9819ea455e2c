package utility

import (
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// step is a Step with its costs, which are computed once for all the agents.
type step struct {
	economy.Step
	costFrom, costTo float64 // the costs of the two levels
	extraCost        float64 // costTo − costFrom, or the marginal cost for a marginal step
	pastCap          bool    // one of the levels is above the highest level allowed
}

// isMarginal reports whether the step stands for a little more of the good, counted by the unit.
func (at *step) isMarginal() bool { return at.From == at.To }

// prepareSteps checks a question's steps, which are moves from one level to another, and returns them with their
// costs and the cost function. A step may go past the cap, since the planner asks about one more unit to see whether
// the cap binds. With options it may not, as no option lies beyond the last.
func (c *call) prepareSteps(moves []economy.Step) ([]step, *economy.Cost, error) {
	if err := checkCount(len(moves)); err != nil {
		return nil, nil, err
	}
	cost, err := c.population.costOn(c.setting.terms)
	if err != nil {
		return nil, nil, err
	}
	steps := c.stepSpace[:len(moves)]
	for j, move := range moves {
		lowest, highest := min(move.From, move.To), max(move.From, move.To)
		areLevels, pastCap := lowest >= 0 && numeric.Finite(highest), highest > c.setting.top
		if !areLevels || (pastCap && c.setting.hasOptions()) {
			return nil, nil, fmt.Errorf("there is no step from level %v to %v", move.From, move.To)
		}
		steps[j] = step{move, cost.At(move.From), cost.At(move.To), cost.Between(move.From, move.To), pastCap}
		if steps[j].isMarginal() {
			steps[j].extraCost = cost.Marginal(move.To)
		}
	}
	return steps, cost, nil
}

// answerEachStep calls answer to fill in an agent's row for each step from one level to another. The planner may ask
// about a unit past the cap, to see whether the cap binds, but a preference need not be defined there. So a failure
// or a NaN on such a step is forgiven, and the row is zeros.
func answerEachStep(a *agent, steps []step, rows economy.Replies, answer func(at *step, row []float64)) {
	for j := range steps {
		at, row, earlierFailure := &steps[j], rows.Row(j), a.failure
		answer(at, row)
		if at.pastCap && a.forgive(earlierFailure, row...) {
			clear(row)
		}
	}
}

// valuation returns the responder that says what each move between two levels is worth to an agent, as a sum of
// money. A gain and a harm go in separate columns, so that they do not cancel in a sum over agents.
func (c *call) valuation(q economy.Valuation) (responder, error) {
	steps, _, err := c.prepareSteps(q.Steps)
	return func(s *setting, a *agent, _ *scratch, rows economy.Replies) {
		answerEachStep(a, steps, rows, func(at *step, row []float64) {
			worth := valueOfStep(s, a, at)
			economy.Worth{Benefit: max(worth, 0), Harm: max(-worth, 0)}.Write(row)
		})
	}, err
}

// valueOfStep returns what a move between two levels is worth in money: V(To) − V(From). A marginal step, whose
// levels are equal, stands for a little more of the good and is worth V′(To). V(x) is the most that the agent would
// pay for the level x rather than have none of the good and pay nothing. For a member in money V is the benefit B.
// For an agent with a utility, V is at most the endowment.
func valueOfStep(s *setting, a *agent, at *step) float64 {
	// The step starts from the payment t = V(From). For a member in money, t makes no difference.
	t, most := 0.0, math.Inf(1)
	if !a.inMoney() {
		most = a.endowment
		if at.From > 0 {
			t = numeric.Clamp(a.form.willingnessToPay(s, a, noGood, at.From, noPayment), -economy.Huge, most)
		}
	}
	switch {
	case at.isMarginal() && t == most: // the agent has nothing left to pay with
		return 0
	case at.isMarginal():
		return marginalRate(a.form.slopes(s, a, at.To, t))
	case t == most || economy.Saturated(t):
		// t was clamped, to the endowment or to the largest figure of a reply, so (From, t)
		// is off the indifference curve. Find V(To) from level 0.
		return min(a.form.willingnessToPay(s, a, noGood, at.To, noPayment), most) - t
	}
	return min(a.form.willingnessToPay(s, a, at.From, at.To, t), most-t)
}

// oneIfPositive returns 1 for a positive number and 0 for any other. It passes NaN on, so that a failure still shows.
func oneIfPositive(v float64) float64 {
	switch {
	case v > 0:
		return 1
	case v <= 0:
		return 0
	}
	return v
}

// appeal returns the responder that offers an agent's voluntary gift for each step from one level to another: the
// most that the agent could be giving and still find the step worth its cost. The voluntary outcome looks for the
// level at which those gifts meet the cost.
func (c *call) appeal(q economy.Appeal) (responder, error) {
	steps, _, err := c.prepareSteps(q.Steps)
	return func(s *setting, a *agent, _ *scratch, rows economy.Replies) {
		answerEachStep(a, steps, rows, func(at *step, row []float64) { giftFor(s, a, at).Write(row) })
	}, err
}

// giftFor finds the largest gift at which a step from one level to another is still worth its whole extra cost to the
// agent. The more an agent with a utility gives, the less the step is worth to it, so the gift is a root. To a member
// in money the worth does not depend on the gift, so it gives the most or nothing.
//
// The most is the endowment, or twice the cost of the level if that is less. Twice the
// cost is finite, and still shows the planner that the gift more than covers the cost.
func giftFor(s *setting, a *agent, at *step) economy.Gift {
	least, glows := noPayment, enjoysGiving(s, a, at.To)
	if glows { // a utility such as ln(t) cannot tell two levels apart at a gift of 0
		least = leastPayment * min(a.endowment, at.costTo)
	}
	try := func(gift float64) trial {
		if glows {
			return glowingTrial(s, a, at, gift)
		}
		if at.isMarginal() {
			return trial{z: gift, gain: marginalRate(a.form.slopes(s, a, at.To, gift)), loss: at.extraCost}
		}
		return trial{z: gift, gain: -a.form.willingnessToPay(s, a, at.To, at.From, gift), loss: at.extraCost}
	}
	most, givingNothing := min(a.endowment, 2*at.costTo), try(least)
	wants := oneIfPositive(excessBeyondNoise(givingNothing.gain, givingNothing.loss))
	if a.inMoney() {
		return economy.Gift{Amount: wants * most, Wants: wants}
	}
	switch givingMost := try(most); {
	case excessBeyondNoise(givingMost.gain, givingMost.loss) > 0:
		return economy.Gift{Amount: most, Wants: wants}
	case wants == 1:
		gifts := axis{hi: most, offset: a.endowment, typical: most, scale: linear}
		return economy.Gift{Amount: gifts.findRoot(givingNothing, givingMost, try), Wants: wants}
	}
	return economy.Gift{Wants: wants}
}
