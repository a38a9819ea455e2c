package utility

import (
	"math"

	"publicgood/internal/formula"
	"publicgood/internal/text"
)

// demandCurve is a formula for the level that a member would buy at each price. Its
// marginal benefit at x is the least price at which it would buy no more than x.
type demandCurve struct{}

// highestPrice stands in for a price without bound.
const highestPrice = 1e150

func (demandCurve) check(w *worker, _ agent) *Error {
	refusal := func(format string, args ...any) *Error {
		return refuse(w.kind.statement, "%s "+format, append([]any{text.Quote(w.kind.text)}, args...)...)
	}
	switch flaw := w.inspect(1e30); flaw.Cause {
	case formula.Undefined:
		return refusal("is undefined at p = %.6g: it needs a value at every price from 0 until it falls to 0", flaw.At)
	case formula.WrongWay:
		return refusal("rises with the price near p = %.6g: a demand is the level that is bought at the price p, and must fall or stay. "+
			"If it should end where a term reaches 0, write that term as max(0, …)", flaw.At)
	}
	if free := w.evaluator.Value(0); free > 0 && w.evaluator.Value(highestPrice) >= free {
		return refusal("does not fall as the price p rises, so the good would be worth more than any sum. " +
			"If it is what one more unit is worth, write it under marginal_benefit")
	}
	return nil
}

func (demandCurve) marginal(w *worker, _ agent, x float64) float64 {
	solved := w.evaluator.Solve(x)
	if solved >= 0 && solved < highestPrice {
		return math.Abs(solved)
	}
	// A demand is left negative where it would be, since a straight one is then solved in one step.
	try := func(p float64) trial { return trial{z: p, gain: w.evaluator.Value(p), loss: x} }
	first := try(0)
	switch {
	case first.excess() <= 0:
		return 0
	case solved >= highestPrice:
		return math.Inf(1)
	}
	prices := axis{hi: highestPrice, natural: 1, spacing: linear}
	if math.IsInf(first.gain, 1) {
		prices.spacing, first = logarithmic, try(2)
	}
	price := closer(prices.cross(first, try(1), try)).z
	if price == highestPrice {
		return math.Inf(1)
	}
	if lower := try(price * (1 - 1e-9)); lower.excess() <= 0 { // the demand is flat here: go on to its least price
		strict := func(p float64) trial { return trial{z: p, gain: count(w.evaluator.Value(p) - x), loss: 0.5} }
		_, least := prices.cross(strict(0), strict(price), strict)
		return least.z
	}
	return price
}

// worth integrates by parts, along the price. The area under the marginal benefit is
// a rectangle at the lower price, and what the demand adds beyond from at higher ones.
func (d demandCurve) worth(w *worker, a agent, from, to float64) float64 {
	low, high := d.marginal(w, a, to), d.marginal(w, a, from)
	switch {
	case math.IsInf(high, 1) && (from > 0 || math.IsInf(low, 1)):
		return high
	case from == 0:
		if math.IsInf(high, 1) {
			high = d.lastPriceThatCounts(w, a, w.evaluator.Value(low))
		}
		return low*to + w.evaluator.Integral(low, high)
	}
	// The limits are the prices at the ends of the step, so rounding cannot take the result outside them.
	above := w.evaluator.Integral(low, high) - from*(high-low)
	return low*(to-from) + min(max(above, 0), max(high-low, 0)*(to-from))
}

// lastPriceThatCounts returns a price beyond which a demand without end adds only rounding to the
// worth of a level. It is +∞ unless the demand dies away about as fast as an exponential.
func (d demandCurve) lastPriceThatCounts(w *worker, a agent, level float64) float64 {
	if last := d.marginal(w, a, level*0x1p-56); last <= 4*d.marginal(w, a, level*0x1p-28) {
		return last
	}
	return math.Inf(1)
}
