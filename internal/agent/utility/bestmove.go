package utility

import (
	"cmp"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// BestMoves returns, for the agents [from, to) of a game, the allowed move that is best for each if the others repeat
// their last moves. If several are best, it is the least. It is +∞ for an agent to whom more is always better.
// It leaves a 0 for an agent whose move is not wanted. The question's personal figures start at the agent from.
func (p *Population) BestMoves(
	terms economy.Terms, weighting economy.Weighting, q economy.Period, from, to int, wanted func(agent int) bool,
) ([]float64, error) {
	cost, err := p.costOn(terms)
	if err != nil {
		return nil, err
	}
	moves := make([]float64, to-from)
	err = inBlocks(new(newSetting(terms)), from, to, func(w *worker, b block) error {
		for i := b.from; i < b.to; i++ {
			if !wanted(i) {
				continue
			}
			s, a := w.loadUnweighted(p, i)
			member := player{setting: s, agent: a, cost: cost, part: weighting.CostShare(i) * q.PartPerShare}
			moves[i-from] = member.bestMove(&q, q.Moves[i-from])
			if err := a.err(); err != nil {
				return err
			}
		}
		return nil
	})
	return moves, err
}

// player is a member of a game who looks for its best move. Under every outcome a move picks a level, and the
// member's bill is a convex function of that level, apart from a fixed cost. So the search is over levels.
type player struct {
	*setting
	*agent
	cost *economy.Cost

	// The bill at the level x is part·C(x) − others, plus the deviation of the move x − othersMoves.
	part        float64
	others      float64 // what the other members give
	deviation   economy.Deviation
	othersMoves float64 // the sum of their moves, under Groves-Ledyard
}

// bestMove returns the best move in the period q, for a member whose last move was own.
func (p *player) bestMove(q *economy.Period, own float64) float64 {
	switch p.terms.Outcome {
	case economy.Voluntary:
		p.part, p.others = 1, max(q.Total-own, 0)
		return p.bestGift()
	case economy.Vote:
		if p.inMoney() { // as in a ballot, it votes as if it could pay any bill
			p.endowment = math.Inf(1)
		}
		return p.unlessEndless(p.bestFrom(choice{}, p.top).x)
	}
	p.deviation, p.othersMoves = q.Deviation(p.terms.Penalty, own), q.Total-own
	return p.bestAddition()
}

// A choice is a level with the member's bill, and the gift that brings both about.
type choice struct {
	bundle
	gift float64
}

// billAt returns the least that the member pays if its move brings about the level x.
func (p *player) billAt(x float64) float64 {
	return p.part*p.cost.At(x) - p.others + p.deviation.At(x-p.othersMoves)
}

// unlessEndless returns a level, or +∞ if that level only stands in for a missing cap.
func (p *player) unlessEndless(level float64) float64 {
	if level == p.top && !p.terms.Capped() {
		return math.Inf(1)
	}
	return level
}

// bestGift returns the best gift, given that the others' gifts alone buy some level.
func (p *player) bestGift() float64 {
	freeRiding := p.choiceAt(p.cost.Affordable(p.others))
	highest := p.top
	if !p.hasOptions() {
		highest = p.cost.Affordable(p.others + p.endowment)
	}
	best := p.bestFrom(freeRiding, highest)
	if math.IsInf(p.unlessEndless(best.x), 1) && best.gift > 0 {
		return math.Inf(1)
	}
	return best.gift
}

// choiceAt returns the member's best way to bring about the level x. That is the least gift that does so, unless the
// member enjoys giving.
func (p *player) choiceAt(x float64) choice {
	least := 0.0
	if !economy.Covers(p.others, p.part*p.cost.At(x)) {
		least = p.billAt(x)
	}
	if least > p.endowment && economy.Covers(p.others+p.endowment, p.part*p.cost.At(x)) {
		least = p.endowment
	}
	if least < p.endowment && p.glowsAt(x) {
		return p.glowingChoiceAt(x, least)
	}
	return choice{bundle{x, least}, least}
}

// glowingChoiceAt is choiceAt for a member who enjoys giving. A gift above the least one buys no more, as long as it
// stays short of the next level. But it does shift more of the cost to the member, who may like that.
func (p *player) glowingChoiceAt(x, least float64) choice {
	cost := p.cost.At(x)
	most := min(p.endowment, p.costOfNextLevel(x)*(1-numeric.SumNoise)-p.others)
	if most <= least || p.others == 0 || cost == 0 {
		return choice{bundle{x, least}, least}
	}
	const priceOfMoney = 0 // the member weighs nothing but its own utility
	f := newSurface(p.setting, p.agent)
	p.floor = 0
	liked, _ := f.bestContribution(x, priceOfMoney)
	gift := most
	if liked < cost {
		gift = numeric.Clamp(liked*p.others/(cost-liked), least, most)
	}
	return choice{bundle{x, cost * gift / (p.others + gift)}, gift}
}

// costOfNextLevel returns the least money that buys more than the level x, or +∞ if none does.
func (p *player) costOfNextLevel(x float64) float64 {
	next := math.Inf(1)
	switch {
	case p.hasOptions():
		for _, level := range p.optionsByCost() {
			if cost := p.cost.At(level); cost > p.cost.At(x) {
				return cost
			}
		}
	case x == p.top:
	case p.whole:
		next = p.cost.At(x + 1)
	default:
		next = max(p.cost.At(x), p.cost.Fixed())
	}
	return next
}

// optionsByCost returns the levels of the options from the cheapest up. Of equally dear ones it has only the first,
// since gifts never buy another.
func (p *player) optionsByCost() []float64 {
	levels := make([]float64, len(p.terms.Options))
	for k := range levels {
		levels[k] = float64(k + 1)
	}
	slices.SortStableFunc(levels, func(a, b float64) int { return cmp.Compare(p.cost.At(a), p.cost.At(b)) })
	return slices.CompactFunc(levels, func(a, b float64) bool { return p.cost.At(a) == p.cost.At(b) })
}

// improves reports whether the member can pay for one bundle, and prefers it to another or cannot pay for that other.
func (p *player) improves(one, other bundle) bool {
	return one.t <= p.endowment && (other.t > p.endowment || prefers(p.setting, p.agent, one, other, numeric.AnswerNoise))
}

// bestFrom returns the member's best choice, of the one that its least move gives and the dearer levels up to highest.
func (p *player) bestFrom(best choice, highest float64) choice {
	consider := func(x float64) {
		if candidate := p.choiceAt(x); p.improves(candidate.bundle, best.bundle) {
			best = candidate
		}
	}
	switch lowest := best.x; {
	case p.hasOptions():
		for _, x := range p.optionsByCost() {
			if lowest == 0 || p.cost.At(x) > p.cost.At(lowest) {
				consider(x)
			}
		}
	case highest <= lowest:
	case p.whole:
		// Where a unit may be worth more than the one before, any level can be best. Beyond those there is a single peak.
		x := p.firstBoughtFor(p.cost.At(lowest+1), lowest+1)
		for last := min(valuesRiseUntil(p.setting, p.agent), highest); x < last; x++ {
			consider(x)
		}
		consider(firstFalse(x, highest, p.wantsNextUnit))
	case lowest == 0 && p.billAt(numeric.LeastLevel) > numeric.AnswerNoise*p.cost.Fixed() && p.cost.Fixed() > 0:
		// The bill jumps at level 0, which therefore needs its own test. The fixed cost alone buys nothing.
		consider(p.peak(min(p.firstBoughtFor(p.cost.Fixed()*(1+numeric.SumNoise), numeric.LeastLevel), highest), highest))
	default:
		best = p.choiceAt(p.peak(lowest, highest))
	}
	if highest == p.top && best.x < highest && p.glowsAt(highest) { // only at the cap can it give more without buying more
		consider(highest)
	}
	return best
}

// wantsNextUnit reports whether the member would rather have one more whole unit than the level x.
func (p *player) wantsNextUnit(x float64) bool {
	now, next := p.choiceAt(x), p.choiceAt(x+1)
	if now.t == 0 || next.t > p.endowment || p.glowsAt(x) {
		return p.improves(next.bundle, now.bundle)
	}
	// Far out, the difference of the two bills would have lost its digits.
	return wantsMore(trial{gain: bidFor(p.setting, p.agent, x, x+1, now.t), loss: p.part * p.cost.Between(x, x+1)})
}

// glowsAt reports whether the member enjoys giving at the level x.
func (p *player) glowsAt(x float64) bool {
	return p.terms.Outcome == economy.Voluntary && enjoysGiving(p.setting, p.agent, x)
}

// firstBoughtFor returns the least level from x on that a move can bring about, where cost pays for x.
// A voter can name x itself. But gifts buy all that they pay for, which is more than x if the next units are free.
func (p *player) firstBoughtFor(cost, x float64) float64 {
	if p.terms.Outcome == economy.Voluntary {
		return max(x, p.cost.Affordable(cost))
	}
	return x
}

// peak returns the least of the smooth levels in [lo, hi] that the member likes best, when it pays billAt for them.
// A quasi-concave utility has a single peak along a convex bill, though the peak may be flat.
func (p *player) peak(lo, hi float64) float64 {
	start := p.marginAt(min(max(lo, numeric.LeastLevel), hi)) // slopes such as that of ln(x) have no value at 0
	if start.excess() == 0 && !p.inMoney() {
		start = pastPlateau(start, hi, p.marginAt)
	}
	if !wantsMore(start) {
		return lo
	}
	levels := axis{lo: start.z, hi: hi, typical: max(lo, min(1, hi)), scale: linear}
	second := p.marginAt(min(max(2*lo, levels.typical), hi))
	left, right := levels.bracketRoot(start, second, p.marginAt)
	near, _ := byBalance(left, right)
	if justBelow := near.z * (1 - numeric.SearchSlack); justBelow > start.z && !wantsMore(p.marginAt(justBelow)) {
		_, first := numeric.Bisect(start.z, justBelow, func(x float64) bool { return wantsMore(p.marginAt(x)) })
		return first
	}
	return near.z
}

// wantsMore reports whether the gain of a trial clearly exceeds its loss.
func wantsMore(t trial) bool { return excessBeyondNoise(t.gain, t.loss) > 0 }

// marginAt compares the utility that a little more of the good gains at the level x with the utility that paying for
// it loses. If the member cannot pay the bill there, the gain is infinite, with the sign that points to a lower bill.
func (p *player) marginAt(x float64) trial {
	bill, price := p.billAt(x), p.part*p.cost.Marginal(x)+p.deviation.Slope(x-p.othersMoves)
	if p.terms.Outcome == economy.Voluntary { // every level that is searched is within the member's means, but for rounding
		bill = numeric.Clamp(bill, 0, p.endowment)
	}
	if bill > p.endowment {
		return trial{z: x, gain: math.Copysign(math.Inf(1), -price)}
	}
	dx, dt := p.form.slopes(p.setting, p.agent, x, bill)
	if dx == 0 && price == 0 {
		dx = slopeBeforeUnderflow(p.setting, p.agent, x, bill)
	}
	return trial{z: x, gain: dx, loss: lossByPaying(dt, price)}
}
