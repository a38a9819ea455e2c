package welfare

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
	"publicgood/internal/rule/solve/settlement"
)

// funding is the search for the price of money at which the contributions pay for one level, and its
// results. Each point of its bracket is a price, with the cost as For and the sum of the contributions as Against.
type funding struct {
	*crossing.Bracket
	level, cost float64
	quotedLevel float64                           // the level, or nearZeroLevel in place of 0
	answers     map[float64]economy.WelfareAnswer // summed over the agents, by price
	expected    prediction

	// These are estimates until the bracket has closed. The letters are those of valueFunction.
	price, marginal, welfare float64 // q, P and V
	magnitude                float64 // of the terms that make up V, which bounds its rounding
	likelyWelfare            float64 // a closer estimate of V, which may be too high or too low
	doubt                    float64 // the most by which the estimate of V is too high; it is never too low

	personalPrices []float64 // the agents' own parts of P, if askMarginals had to ask for them
	splitUnknown   bool      // those parts rest on a split that no float64 price can fix
}

// nearZeroLevel is quoted in place of level 0. It is far below numeric.LeastLevel, because level 0 is compared with
// others by its welfare, and a utility such as x^0.1 is still 1e-10 at that level.
const nearZeroLevel = 1e-200

// ends returns the two ends of the bracket on the price. If only one is known, it returns that one twice.
func (f *funding) ends() (lo, hi *crossing.Point) {
	switch {
	case f.Lo == nil:
		return f.Hi, f.Hi
	case f.Hi == nil:
		return f.Lo, f.Lo
	}
	return f.Lo, f.Hi
}

// isUnaffordable reports whether the contributions fall short of the cost even at the highest price.
func (f *funding) isUnaffordable() bool { return f.Hi == nil && f.Done() }

// isQuoted reports whether the level has been quoted at some price, and so has estimates.
func (f *funding) isQuoted() bool { return len(f.answers) > 0 }

// isBracketed reports whether the price is known to lie between two that were quoted.
func (f *funding) isBracketed() bool { return f.Lo != nil && f.Hi != nil }

// learn takes the summed answers at some prices, and updates the bracket and the estimates.
func (f *funding) learn(prices []float64, answers []economy.WelfareAnswer) {
	points := make([]crossing.Point, len(prices))
	for k, price := range prices {
		f.answers[price] = answers[k]
		shortfall := crossing.Balance{For: f.cost, Against: answers[k].Contribution} // calls for a higher price
		points[k] = crossing.Point{At: price, Balance: shortfall}
	}
	f.Learn(points)
	if f.Done() && f.contributionsJump() {
		f.Tolerance = 0 // interpolation cannot add digits at a jump, so narrow the bracket as far as float64 allows
	}
	f.interpolate()
}

// weights returns the weights of the bracket's two ends with which the
// contributions meet the cost. If the contributions at the upper end are unbounded,
// as those of a member without an endowment are, the lower end gets all.
func (f *funding) weights() (ofLo, ofHi float64) {
	lo, hi := f.ends()
	if economy.Saturated(hi.Against) {
		return 1, 0
	}
	return crossing.Weights(lo.Net(), hi.Net())
}

// settlementAt returns the settlement that blends the bracket's two prices with the weights that pay the cost. It
// quotes them at the given level, which is the funding's own or one very near it. Each agent answers it with the
// same weighted mean of its own answers at the two prices.
func (f *funding) settlementAt(floor, level float64) economy.Settlement[economy.WelfareQuote] {
	lo, hi := f.ends()
	ofLo, ofHi := f.weights()
	return economy.Settlement[economy.WelfareQuote]{Floor: floor, Blends: []economy.Blend[economy.WelfareQuote]{
		{Quote: economy.WelfareQuote{Level: level, Price: lo.At}, Pay: ofLo, Value: ofLo},
		{Quote: economy.WelfareQuote{Level: level, Price: hi.At}, Pay: ofHi, Value: ofHi},
	}}
}

// isInfinitelyBad reports whether the true welfare of the funded level is minus infinity, so that any level with a
// finite welfare of the given magnitude is better. That happens in two ways. The level may be below what a member
// needs to subsist. Or it is level 0 under a utility such as ln(x), whose slope times x does not vanish there.
func (f *funding) isInfinitelyBad(magnitude float64) bool {
	logarithmOfZero := f.level == 0 && f.marginal*f.quotedLevel > numeric.SumNoise*magnitude
	belowSubsistence := f.marginal > 0 && economy.Saturated(f.marginal) && economy.Saturated(f.welfare)
	return logarithmOfZero || belowSubsistence
}

// contributionsJump reports whether the sum of the contributions differs between
// the ends of the closed bracket by far more than so small a change of price could explain.
func (f *funding) contributionsJump() bool {
	lo, hi := f.ends()
	return math.Abs(hi.Against-lo.Against) > numeric.SearchSlack*max(f.cost, math.Abs(lo.Against), math.Abs(hi.Against))
}

// marginalJumps reports whether the marginal welfare jumps along with the contributions
// between the ends of the closed bracket. Interpolation then does not give the true marginal welfare.
func (f *funding) marginalJumps() bool {
	lo, hi := f.ends()
	sameMarginal := numeric.Within(f.answers[lo.At].Marginal, f.answers[hi.At].Marginal, numeric.SearchSlack)
	return !sameMarginal && f.contributionsJump()
}

// interpolate sets the price of money, the marginal welfare and the welfare from the answers at the ends of the
// bracket. The price is 0 if even the least price pays for the level.
func (f *funding) interpolate() {
	lo, hi := f.ends()
	atLo, atHi := f.answers[lo.At], f.answers[hi.At]
	ofLo, ofHi := f.weights()
	f.marginal = ofLo*atLo.Marginal + ofHi*atHi.Marginal
	if f.price = numeric.Clamp(ofLo*lo.At+ofHi*hi.At, lo.At, hi.At); f.Lo == nil && f.Done() {
		f.price = 0
	}
	// Either end gives V = W + q·(T − C). The end with less money in it loses fewer digits.
	end, answer := hi, atHi
	if math.Abs(atLo.Contribution) < math.Abs(atHi.Contribution) {
		end, answer = lo, atLo
	}
	f.welfare = answer.Welfare - end.At*end.Net()
	f.magnitude = math.Abs(answer.Welfare) + end.At*(math.Abs(answer.Contribution)+f.cost)
	f.likelyWelfare = f.welfare - (f.price-end.At)*end.Net()/2
	switch {
	case f.Done():
		f.doubt = 0
	case f.isBracketed(): // the money that is missing or left over is worth a price inside the bracket
		f.doubt = (hi.At - lo.At) * math.Abs(end.Net())
	default:
		f.doubt = math.Inf(1)
	}
}

// askMarginals finds the marginal welfare where interpolation cannot. An agent may be so nearly indifferent
// to money that its answer jumps between two neighbouring float64 prices, as under a ces utility with r
// near 1. That agent must pay whatever the others leave of the cost. So askMarginals settles the
// contributions first, and then asks each such agent what the good is worth to it at its own contribution.
func (v *valueFunction) askMarginals(f *funding) {
	lo, hi := f.ends()
	sums := []economy.Stake{f.answers[lo.At].Stake(), f.answers[hi.At].Stake()}
	stakes := settlement.Ask(v.Dialogue, f.settlementAt(v.floor, f.quotedLevel), sums)
	opinions := search.Ask(v.Dialogue, search.Check, economy.Review{
		Floor: v.floor, Level: f.level, Payments: settlement.Contributions(stakes),
		Criterion: economy.WelfareOptimum{Price: f.price},
	})
	f.personalPrices = settlement.PersonalPrices(stakes)
	negligibleJump := numeric.SearchSlack * (hi.Against - lo.Against) / float64(stakes.Len())
	first := math.NaN() // the personal price of the first agent that jumps
	for i, stake := range stakes.All() {
		if stake.Leeway <= negligibleJump {
			continue
		}
		own := f.price * opinions.At(i).UnitPrice
		if math.IsNaN(first) {
			first = own
		}
		// If several agents jump, the blend is sure to divide the cost rightly only if they are alike.
		f.splitUnknown = f.splitUnknown || !numeric.Within(own, first, numeric.AnswerNoise)
		if !math.IsNaN(own) {
			f.personalPrices[i] = own
		}
	}
	positive, negative := numeric.SumBySign(f.personalPrices)
	f.marginal = positive - negative
}
