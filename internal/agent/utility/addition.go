package utility

import (
	"publicgood/internal/numeric"
)

// bestAddition returns the best move under Groves-Ledyard, where a move is an amount to add to the level.
func (p *player) bestAddition() float64 {
	var best float64
	for i, move := range p.additionsToCompare() {
		if candidate, leader := p.bundleOfAddition(move), p.bundleOfAddition(best); i == 0 || p.isBetterAddition(candidate, leader) ||
			move < best && !p.isBetterAddition(leader, candidate) {
			best = move
		}
	}
	return best
}

// additionsToCompare returns the moves at which the member's utility may have a peak. One picks the best level in the
// range. Beyond that range a move changes only its penalty, which is least at the others' mean.
func (p *player) additionsToCompare() []float64 {
	if p.isSated() {
		return p.peaksWhenSated()
	}
	moves, mean := []float64{p.peak(0, p.top) - p.othersMoves}, p.deviation.From
	if sum := p.othersMoves + mean; sum < 0 || sum > p.top {
		moves = append(moves, mean)
	}
	return moves
}

// bundleOfAddition returns the level and the member's bill after a move.
func (p *player) bundleOfAddition(move float64) bundle {
	x := numeric.Clamp(p.othersMoves+move, 0, p.top)
	return bundle{x, p.part*p.cost.At(x) + p.deviation.At(move)}
}

// isBetterAddition is improves, but also holds for a member who may dislike a lower bill.
func (p *player) isBetterAddition(one, other bundle) bool {
	if !p.isSated() || max(one.t, other.t) > p.endowment {
		return p.improves(one, other)
	}
	good, money := parabolas(p.agent)
	return excessBeyondNoise(good.at(one.x)+money.at(one.t), good.at(other.x)+money.at(other.t)) > 0
}

// isSated reports whether the mechanism could pay the member more than it wants. Only the quadratic
// family has such a limit, since every other utility is checked to fall with the member's contribution.
func (p *player) isSated() bool {
	if _, isQuadratic := p.form.(quadratic); !isQuadratic {
		return false
	}
	_, dt := p.form.slopes(p.setting, p.agent, 0, p.deviation.At(p.deviation.From))
	return dt > 0
}

// peaksWhenSated is additionsToCompare for a sated member, whose utility can have several peaks among the
// moves that may be paid for. It scans those moves for peaks. On each side of them there is one peak at most.
func (p *player) peaksWhenSated() (moves []float64) {
	const cells = 64 // the utility is a polynomial of low degree, unless the cost has kinks
	lo, hi := p.deviation.From-p.deviation.Reach(), p.deviation.From+p.deviation.Reach()
	if below := p.othersMoves + lo; below > 0 {
		moves = append(moves, p.peak(0, min(below, p.top))-p.othersMoves)
	}
	if above := p.othersMoves + hi; above < p.top {
		moves = append(moves, p.peak(max(above, 0), p.top)-p.othersMoves)
	}
	for cell := range cells {
		left, right := lo+(hi-lo)*float64(cell)/cells, lo+(hi-lo)*float64(cell+1)/cells
		if p.risesAt(left) && !p.risesAt(right) {
			peak, _ := numeric.Bisect(left, right, p.risesAt)
			moves = append(moves, peak)
		}
	}
	return append(moves, lo, hi)
}

// risesAt reports whether a slightly greater move is better for the member.
func (p *player) risesAt(move float64) bool {
	if x := p.othersMoves + move; x >= 0 && x < p.top {
		return wantsMore(p.marginAt(x))
	}
	at, price := p.bundleOfAddition(move), p.deviation.Slope(move)
	_, dt := p.form.slopes(p.setting, p.agent, at.x, min(at.t, p.endowment))
	return dt*price > 0
}
