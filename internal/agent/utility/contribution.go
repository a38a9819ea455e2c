package utility

import (
	"math"

	"publicgood/internal/numeric"
)

// bestContribution returns the contribution t in [floor, w] that maximises αU + q·t at the level x, and the utility
// and its slopes there. α is the agent's weight, w its endowment and q the price of money. At that t the weighted
// marginal utility of money, −α·∂U/∂t, equals q, unless t is at a bound or a kink. It uses a closed form where the
// formula has one, and otherwise searches.
func (f *surface) bestContribution(x, q float64) (t float64, best tangent) {
	if f.isLinearInMoney() {
		best = f.cachedTangentAt(x, 0, f.endowment)
		if keeping := (trial{gain: f.worthOfMoney(best), loss: q}); !keeping.balanced() {
			t = linearContribution(keeping.gain, q, f.floor, f.endowment)
		}
		best.u += best.dt * t
		return t, best
	}
	if t, best, found := f.bestContributionByInverse(x, q); found {
		return t, best
	}
	near, far := f.findContribution(x, f.endowment/2, logarithmic, func(_ float64, at tangent) (gain, loss float64) {
		return f.worthOfMoney(at), q
	})
	best = f.cachedTangentAt(x, near.t, near.y)
	// At a kink the two sides have different slopes. Mix their slopes in x with the weights at which their
	// slopes in t would balance q. That mixture is a supergradient of the maximum, as the planner needs.
	if farWeight := 1 / (1 - far.excess/near.excess); far != near && farWeight > 0 {
		if farSlope := f.cachedTangentAt(x, far.t, far.y).dx; numeric.Finite(farSlope) {
			best.dx = (1-farWeight)*best.dx + farWeight*farSlope
		}
	}
	return near.t, best
}

// worthOfMoney returns −α·∂U/∂t at a tangent: the weighted utility of keeping one more unit of money.
func (f *surface) worthOfMoney(at tangent) float64 { return -f.weight * at.dt }

// bestContributionByInverse finds the contribution t that maximises αU + q·t at the level x and the price of money q.
// It spares a search where the formula's first-order condition can be solved for t symbolically. The inverse may take
// the wrong root or lose digits, so the result is verified. If found is false, the caller must search instead.
func (f *surface) bestContributionByInverse(x, q float64) (t float64, best tangent, found bool) {
	// The evaluator bounds the rounding of a slope at a given t. This factor also allows for the rounding of t.
	const noiseMargin = 8
	if f.formula == nil || !f.formula.Solvable() {
		return 0, best, false
	}
	w := f.endowment
	t, y := f.evaluator.SolveSlope(x, -q/f.weight)
	y -= f.subsistence.Kept
	if inRange := t > f.floor && y > 0; inRange {
		best = f.tangentAt(x, t, y)
		// Where the slope is steep or its terms cancel, no t balances to the last digits.
		root := trial{gain: f.worthOfMoney(best), loss: q}
		return t, best, root.balanced() || math.Abs(root.excess()) <= noiseMargin*f.weight*f.evaluator.SlopeNoise()
	}
	// With no root in range, the best contribution is the floor or the endowment.
	if t <= f.floor || f.worthOfMoney(f.cachedTangentAt(x, 0, w)) > q {
		best = f.cachedTangentAt(x, f.floor, w-f.floor)
		return f.floor, best, f.worthOfMoney(best) > q
	}
	best = f.cachedTangentAt(x, w, f.leastKept())
	return w, best, f.worthOfMoney(best) < q
}

// division divides the endowment into a contribution t and the money kept y.
// Its excess is the gain less the loss from keeping a little more.
type division struct{ t, y, excess float64 }

// A keepingTrial evaluates the gain and the loss from keeping a little more money, at the contribution t with y kept.
// It labels the trial with z, which is the caller's coordinate for that division.
type keepingTrial func(z, t, y float64) trial

// findContribution finds the t in [floor, w] at which the gain from keeping a little more money equals the loss, at
// the level x. compare gives that gain and that loss. It returns the divisions of the endowment w into a contribution
// t and the money kept y on both sides of the root, the better balanced one first. They differ in their slopes if the
// root is a kink.
//
// It searches in −t while t is below w/2, and in y above that, so that whichever of t and y is small
// keeps all its digits. The guess is used only if it lies between 0 and w/2.
func (f *surface) findContribution(
	x, guess float64, scale scale, compare func(t float64, at tangent) (gain, loss float64),
) (near, far division) {
	w := f.endowment
	try := func(z, t, y float64) trial {
		gain, loss := compare(t, f.cachedTangentAt(x, t, y))
		return trial{z, gain, loss}
	}
	payingNothing := try(0, 0, w)
	if heldByFloor := payingNothing.excess() > 0 && f.floor == 0; heldByFloor || payingNothing.balanced() {
		return division{y: w}, division{y: w}
	}
	if f.formula != nil && f.formula.Kinks() > 0 {
		if near, far, found := f.findRootAtKink(x, try); found {
			return near, far
		}
	}
	if usable := guess > 0 && guess < w/2; !usable {
		guess = w / 2
	}
	second := try(-guess, guess, w-guess)
	if mayPayUnderHalf := payingNothing.excess() >= 0 || second.excess() >= 0 || guess < w/2; mayPayUnderHalf {
		minusT := axis{lo: -w / 2, hi: -f.floor, offset: w, typical: w / 2, scale: scale}
		tryMinusT := func(z float64) trial { return try(z, 0-z, w+z) } // unlike −z, 0 − z is never −0
		near, far := byBalance(minusT.bracketRoot(payingNothing, second, tryMinusT))
		if near.z > minusT.lo || far.z > minusT.lo {
			return division{0 - near.z, w + near.z, near.excess()}, division{0 - far.z, w + far.z, far.excess()}
		}
		second = near // the search ended at t = w/2, so the root lies beyond
	}
	return f.findRootInKept(payingNothing, second, scale, try)
}

// findRootAtKink tests whether the contribution that is searched for lies at one of the formula's kinks, as it often
// does for min(x, y). It looks just to either side of each kink, for a place where keeping more money turns from a
// gain into a loss. A search would need some fifty bisections to close in on such a root.
func (f *surface) findRootAtKink(x float64, try keepingTrial) (keepingLess, keepingMore division, found bool) {
	const noLabel = 0 // only the excess of each trial is read
	for i := range f.formula.Kinks() {
		t, y := f.evaluator.Kink(i, x)
		y -= f.subsistence.Kept
		less := division{t: t + inputRounding*math.Abs(t), y: y - inputRounding*y}
		more := division{t: t - inputRounding*math.Abs(t), y: y + inputRounding*y}
		if inRange := more.t > f.floor && y > 0; inRange {
			less.excess, more.excess = try(noLabel, less.t, less.y).excess(), try(noLabel, more.t, more.y).excess()
			if less.excess > 0 && more.excess < 0 {
				return less, more, true
			}
		}
	}
	return division{}, division{}, false
}

// findRootInKept finds the contribution t at which keeping a little more money gains as much as it loses, for an
// agent that pays more than half of its endowment w. It searches in the money kept, y, since computing a small y as
// w − t would lose its digits. It starts from the trials at t = 0 and at t = w/2.
func (f *surface) findRootInKept(payingNothing, payingHalf trial, scale scale, try keepingTrial) (near, far division) {
	w := f.endowment
	kept := axis{lo: f.leastKept(), hi: w, typical: w / 2, scale: scale}
	paid := func(y float64) float64 {
		if y == kept.lo { // this y stands in for 0
			return w
		}
		return w - y
	}
	payingNothing.z, payingHalf.z = w, w/2
	tryKept := func(y float64) trial { return try(y, paid(y), y) }
	first, second := byBalance(kept.bracketRoot(payingNothing, payingHalf, tryKept))
	return division{paid(first.z), first.z, first.excess()}, division{paid(second.z), second.z, second.excess()}
}
