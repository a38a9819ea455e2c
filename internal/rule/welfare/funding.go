package welfare

import (
	"math"
	"slices"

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

	// These are set once the bracket has closed. The letters are those of valueFunction.
	price, marginal, welfare float64 // q, P and V
	magnitude                float64 // of the terms that make up V, which bounds its rounding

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

// isAffordable reports whether the contributions cover the cost at some price.
func (f *funding) isAffordable() bool { return f.Hi != nil }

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

// fund finds the price of money, and from it the welfare, for each of the
// levels that has not been funded before. Several levels share the same rounds.
func (v *valueFunction) fund(levels []float64) {
	var pending []*funding
	for _, level := range levels {
		if v.funded[level] == nil {
			v.funded[level] = v.newFunding(level)
			pending = append(pending, v.funded[level])
		}
	}
	for chunk := range slices.Chunk(pending, 2*levelsAtOnce) { // a step has a level at each end
		for unfinished := slices.Clone(chunk); len(unfinished) > 0; {
			v.playRound(unfinished)
			unfinished = slices.DeleteFunc(unfinished, (*funding).Done)
		}
		for _, f := range chunk {
			v.evaluate(f)
		}
	}
}

// newFunding starts the search for the price that pays for a level. It begins at the price of the level funded
// last, and gives as hints the prices at which the contributions are likely to jump.
func (v *valueFunction) newFunding(level float64) *funding {
	prices := crossing.Range{
		Least: search.LeastPrice, Top: search.MostPrice, Start: v.Weights[0],
		Tolerance: numeric.AnswerNoise, Noise: 2 * numeric.Epsilon,
	}
	var hints []float64
	if weight := v.Traits.LightestUnlimited; weight > 0 {
		// A member in money without an endowment pays any sum at a price above its weight.
		hints = []float64{weight, math.Nextafter(weight, math.Inf(1)), math.Nextafter(weight, 0)}
	}
	if v.latest != nil {
		lo, hi := v.latest.ends()
		prices.Start = hi.At
		if v.latest.contributionsJump() { // such a jump tends to stay at the same price from level to level
			hints = append([]float64{lo.At, hi.At}, hints...)
		}
	}
	f := &funding{
		Bracket: crossing.New(prices), level: level, cost: v.Cost.At(level), quotedLevel: max(level, nearZeroLevel),
		answers: map[float64]economy.WelfareAnswer{},
	}
	f.Hints = hints
	return f
}

// playRound asks one question that holds the next prices of all the unfinished fundings, and gives each its answers.
func (v *valueFunction) playRound(unfinished []*funding) {
	pointsEach := max(crossing.PointsPerRound(len(v.Weights))/len(unfinished), 2)
	q := economy.WelfareQuotes{Floor: v.floor}
	prices := make([][]float64, len(unfinished))
	for k, f := range unfinished {
		prices[k] = f.Next(pointsEach)
		for _, price := range prices[k] {
			q.Quotes = append(q.Quotes, economy.WelfareQuote{Level: f.quotedLevel, Price: price})
		}
	}
	answers, row := search.Ask(v.Dialogue, search.Round, q), 0
	for k, f := range unfinished {
		var points []crossing.Point
		for _, price := range prices[k] {
			answer := answers.At(row)
			row++
			f.answers[price] = answer
			shortfall := crossing.Balance{For: f.cost, Against: answer.Contribution} // calls for a higher price
			points = append(points, crossing.Point{At: price, Balance: shortfall})
		}
		f.Learn(points)
		if f.Done() && f.contributionsJump() {
			f.Tolerance = 0 // interpolation cannot add digits at a jump, so narrow the bracket as far as float64 allows
		}
		if pointsEach >= crossing.ManyPoints {
			f.hintAtJump()
		}
	}
}

// hintAtJump suggests prices for the next round, in case the contributions are constant on each side of one jump
// inside the bracket. Welfare then falls by exactly the price of that jump for each unit of money, which locates it.
func (f *funding) hintAtJump() {
	const margin = numeric.AnswerNoise / 8 // a bracket this narrow is well within the funding's tolerance
	if lo, hi := f.ends(); lo != hi {
		jump := (f.answers[lo.At].Welfare - f.answers[hi.At].Welfare) / (hi.Against - lo.Against)
		f.Hints = []float64{jump * (1 - margin), jump, jump * (1 + margin)}
	}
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

// evaluate sets a funding's price of money, marginal welfare and welfare, from the answers at the ends of its closed
// bracket. The price stays 0 if even the least price pays for the level. If the marginal welfare jumps inside the
// bracket, interpolation is wrong, and the agents are asked for it. Whole levels are compared by their welfare
// alone, and do not need that.
func (v *valueFunction) evaluate(f *funding) {
	lo, hi := f.ends()
	atLo, atHi := f.answers[lo.At], f.answers[hi.At]
	ofLo, ofHi := f.weights()
	f.marginal = ofLo*atLo.Marginal + ofHi*atHi.Marginal
	if f.Lo != nil {
		f.price = numeric.Clamp(ofLo*lo.At+ofHi*hi.At, lo.At, hi.At)
	}
	// Either end gives V = W + q·(T − C). The end with less money in it loses fewer digits.
	end, answer := hi, atHi
	if math.Abs(atLo.Contribution) < math.Abs(atHi.Contribution) {
		end, answer = lo, atLo
	}
	f.welfare = answer.Welfare - end.At*end.Net()
	f.magnitude = math.Abs(answer.Welfare) + end.At*(math.Abs(answer.Contribution)+f.cost)
	if f.marginalJumps() && f.level > 0 && !v.Terms.Whole() {
		v.askMarginals(f)
	}
	if f.Lo != nil && f.Hi != nil {
		v.latest = f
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
