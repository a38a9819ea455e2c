package utility

import (
	"errors"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// ballot returns the responder that casts an agent's votes on each step from one level to another. The agent votes as
// one who would pay a fixed part of the cost: its own cost share times the question's PartPerShare.
func (c *call) ballot(q economy.Ballot) (responder, error) {
	if !numeric.Finite(q.PartPerShare) {
		return nil, errors.New("a ballot needs a finite part of the cost")
	}
	steps, _, err := c.prepareSteps(q.Steps)
	return func(s *setting, a *agent, _ *scratch, rows economy.Replies) {
		part, votes := c.weighting.CostShare(a.index)*q.PartPerShare, c.weighting.VotesOf(a.index)
		answerEachStep(a, steps, rows, func(at *step, row []float64) {
			lean := leaning(s, a, at, part)
			economy.Votes{For: votes * oneIfPositive(lean), Against: votes * oneIfPositive(-lean)}.Write(row)
		})
	}, err
}

// leaning is positive if an agent that pays this part of the cost prefers to take a step from one level to another,
// negative if it prefers not to, and 0 if it is indifferent. Only the sign has a meaning. A member who states its
// preference in money votes as if it could pay any bill.
func leaning(s *setting, a *agent, at *step, part float64) float64 {
	billBefore, billAfter, extraBill := part*at.costFrom, part*at.costTo, part*at.extraCost
	higherBill := max(billBefore, billAfter)
	takesLastPenny := !a.inMoney() && !at.isMarginal() && numeric.Within(higherBill, a.endowment, numeric.AnswerNoise)
	var lean float64
	switch {
	case takesLastPenny && billAfter >= billBefore:
		return leaningToLastPenny(s, a, at.From, at.To, billBefore)
	case takesLastPenny:
		return -leaningToLastPenny(s, a, at.To, at.From, billAfter)
	case !a.inMoney() && higherBill > a.endowment:
		// A utility is undefined at a bill that the agent cannot pay, so the agent prefers the cheaper level.
		return -extraBill
	case at.isMarginal():
		dx, dt := a.form.slopes(s, a, at.To, billAfter)
		lean = excessBeyondNoise(dx, -dt*extraBill)
	default:
		lean = excessBeyondNoise(bidFor(s, a, at.From, at.To, billBefore), extraBill)
		if isRoundingOfList(s, a, at, lean, higherBill) {
			return 0
		}
	}
	if lean == 0 && extraBill == 0 && !s.hasOptions() {
		return leaningAtNoCost(s, a, at, billAfter)
	}
	return lean
}

// isRoundingOfList reports whether a member who listed its values leans only by the rounding of those values. Values
// of 4000.10 and 4000.30 differ by exactly a bill of 0.20, but as float64s they miss it by more than 10⁻¹² of that bill.
func isRoundingOfList(s *setting, a *agent, at *step, lean, bill float64) bool {
	inMoney, _ := a.form.(quasiLinear)
	if _, isList := inMoney.curve.(valueList); !isList || math.Abs(lean) > numeric.SearchSlack*bill {
		return false
	}
	value := a.form.willingnessToPay(s, a, noGood, at.To, noPayment)
	return math.Abs(lean) <= balanceRounding*max(math.Abs(value), bill)
}

// leaningToLastPenny is leaning for an agent with a utility, on a step to a level whose bill is its whole endowment.
// A bid cannot tell here whether the agent gains, since no bid goes beyond the endowment. So if the agent bids all that
// it has left, it is asked the reverse: what compensation it would need for going back, once it has paid everything.
func leaningToLastPenny(s *setting, a *agent, from, to, billBefore float64) float64 {
	left := max(a.endowment-billBefore, 0)
	if shortfall := excessBeyondNoise(a.form.willingnessToPay(s, a, from, to, billBefore), left); !(shortfall >= 0) {
		return shortfall // NaN too, so that a failure shows
	}
	compensation := func(level float64) float64 { return -a.form.willingnessToPay(s, a, to, level, a.endowment) }

	// Under a utility such as x·y, the good is worth nothing to an agent with no money left. That is as bad as it can
	// get, and only having none of the good, or no money either way, is just as bad.
	const littleLess = 0.99 // of the level
	if needsMoney := math.Abs(compensation(littleLess*to)) <= numeric.AnswerNoise*a.endowment; needsMoney {
		if from == noGood {
			return 0
		}
		return -left
	}
	return max(excessBeyondNoise(compensation(from), left), 0)
}

// leaningAtNoCost is leaning on a step that costs the agent nothing, and whose worth came out as 0. Any worth at all
// decides such a vote, even one too small for a float64, so the agent goes by the slope of its utility at both ends.
func leaningAtNoCost(s *setting, a *agent, at *step, bill float64) float64 {
	atEnd := slopeBeforeUnderflow(s, a, at.To, bill)
	if atEnd == 0 || at.isMarginal() {
		return atEnd
	}
	if atStart := slopeBeforeUnderflow(s, a, at.From, bill); atStart == 0 || (atStart > 0) != (atEnd > 0) {
		return 0
	}
	return math.Copysign(1, atEnd) * (at.To - at.From)
}

// slopeBeforeUnderflow returns a number with the sign of the utility's slope in the level x. The slope of 1 − exp(−x)
// is computed as 0 beyond x = 745, and so is that of min(x, 10) beyond 10, but only the second member has had enough.
// To tell them apart, it bisects for the last level with a slope. A slope that has faded to the edge of underflow there
// keeps its sign.
func slopeBeforeUnderflow(s *setting, a *agent, x, bill float64) float64 {
	const closeEnough = 1.001 // a ratio of levels; exp(−x) takes a ratio of 1.1 to fall from NearUnderflow to 0
	if slope, _ := a.form.slopes(s, a, x, bill); slope != 0 {
		return slope
	}
	var lastSlope float64
	for lo, hi := numeric.LeastLevel, x; hi > closeEnough*lo; {
		middle := math.Sqrt(lo * hi)
		if slope, _ := a.form.slopes(s, a, middle, bill); slope != 0 {
			lo, lastSlope = middle, slope
		} else {
			hi = middle
		}
	}
	if math.Abs(lastSlope) < numeric.NearUnderflow {
		return lastSlope
	}
	return 0
}
