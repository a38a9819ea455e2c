package welfare

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
)

// funding is the search for the price of money that pays for one level, and what it shows.
type funding struct {
	*crossing.Bracket
	level, quoted, cost float64
	answers             map[float64]economy.WelfareAnswer // by price

	price, marginal, welfare float64 // q, P and V
	size                     float64 // of the terms that make up V

	personal []float64 // the agents' own parts of P, where they had to be asked for
	doubtful bool      // and those rest on a split that no price fixes
}

func (f *funding) ends() (lo, hi *crossing.Point) {
	switch {
	case f.Lo == nil:
		return f.Hi, f.Hi
	case f.Hi == nil:
		return f.Lo, f.Lo
	}
	return f.Lo, f.Hi
}

func (f *funding) weights() (ofLo, ofHi float64) {
	lo, hi := f.ends()
	if economy.Saturated(hi.Against) {
		return 1, 0
	}
	return crossing.Weights(lo.Net(), hi.Net())
}

// settlement returns the blend of the two ends of the bracket that pays the cost, asked at a level.
func (f *funding) settlement(floor, level float64) economy.Settlement[economy.WelfareQuote] {
	lo, hi := f.ends()
	ofLo, ofHi := f.weights()
	return economy.Settlement[economy.WelfareQuote]{Floor: floor, Blends: []economy.Blend[economy.WelfareQuote]{
		{Quote: economy.WelfareQuote{Level: level, Price: lo.At}, Pay: ofLo, Value: ofLo},
		{Quote: economy.WelfareQuote{Level: level, Price: hi.At}, Pay: ofHi, Value: ofHi},
	}}
}

// fund finds the price of money for each of the levels that lacks one.
func (v *valuation) fund(levels []float64) {
	var pending []*funding
	for _, level := range levels {
		if v.funded[level] == nil {
			v.funded[level] = v.newFunding(level)
			pending = append(pending, v.funded[level])
		}
	}
	for chunk := range slices.Chunk(pending, 2*levelsAtOnce) {
		for open := slices.Clone(chunk); len(open) > 0; open = slices.DeleteFunc(open, (*funding).Done) {
			v.quote(open)
		}
		for _, f := range chunk {
			v.conclude(f)
		}
	}
}

func (v *valuation) newFunding(level float64) *funding {
	// Level 0 is compared with others by its welfare, so it needs a quote nearer to 0 than a slope does.
	const zero = 1e-200
	f := &funding{level: level, quoted: max(level, zero), cost: v.Cost.At(level), answers: map[float64]economy.WelfareAnswer{}}
	r := crossing.Range{Least: search.LeastPrice, Top: search.MostPrice, Start: v.Weights[0], Tolerance: numeric.AnswerNoise, Noise: 0x1p-51}
	var hints []float64
	if unlimited := v.Traits.LightestUnlimited; unlimited > 0 { // such a member pays anything at a higher price
		hints = []float64{unlimited, math.Nextafter(unlimited, math.Inf(1)), math.Nextafter(unlimited, 0)}
	}
	if v.latest != nil { // a jump in the contributions stays at one price from level to level
		lo, hi := v.latest.ends()
		r.Start = hi.At
		if v.latest.jumps() {
			hints = append([]float64{lo.At, hi.At}, hints...)
		}
	}
	f.Bracket = crossing.New(r)
	f.Hints = hints
	return f
}

// quote plays one round for all the searches.
func (v *valuation) quote(open []*funding) {
	width := max(crossing.Width(len(v.Weights))/len(open), 2)
	q := economy.WelfareQuotes{Floor: v.floor}
	counts := make([]int, len(open))
	for k, f := range open {
		for _, price := range f.Next(width) {
			q.Quotes = append(q.Quotes, economy.WelfareQuote{Level: f.quoted, Price: price})
			counts[k]++
		}
	}
	answers, next := search.Ask(v.Dialogue, search.Round, q), 0
	for k, f := range open {
		points := make([]crossing.Point, counts[k])
		for j := range points {
			price, answer := q.Quotes[next].Price, answers.At(next)
			f.answers[price] = answer
			points[j] = crossing.Point{At: price, Balance: search.Balance{For: f.cost, Against: answer.Contribution}}
			next++
		}
		f.Learn(points)
		if f.Done() && f.jumps() {
			f.Tolerance = 0 // no interpolation can then add digits to the price
		}
		if lo, hi := f.ends(); lo != hi && width >= 8 {
			// If the contributions only jump between the ends, their tangents meet at the jump.
			jump := (f.answers[lo.At].Welfare - f.answers[hi.At].Welfare) / (hi.Against - lo.Against)
			f.Hints = []float64{jump * (1 - numeric.AnswerNoise/8), jump, jump * (1 + numeric.AnswerNoise/8)}
		}
	}
}

// isTooLittle reports whether the level is infinitely worse than one whose welfare has this
// size. It is if someone needs more to subsist, and level 0 is under a logarithm.
func (f *funding) isTooLittle(size float64) bool {
	return f.level == 0 && f.marginal*f.quoted > 1e-9*size || f.marginal > 0 && economy.Saturated(f.marginal) && economy.Saturated(f.welfare)
}

// jumps reports whether the contributions differ across the bracket by far more than its width.
func (f *funding) jumps() bool {
	lo, hi := f.ends()
	return math.Abs(hi.Against-lo.Against) > 1e-6*max(f.cost, math.Abs(lo.Against), math.Abs(hi.Against))
}

// steep reports whether P differs so much across the bracket that no mix of its ends is exact.
func (f *funding) steep() bool {
	lo, hi := f.ends()
	return !numeric.Within(f.answers[lo.At].Marginal, f.answers[hi.At].Marginal, 1e-6) && f.jumps()
}

// conclude works out q, P and V from the closed bracket.
func (v *valuation) conclude(f *funding) {
	lo, hi := f.ends()
	a, b := f.answers[lo.At], f.answers[hi.At]
	ofLo, ofHi := f.weights()
	f.marginal = ofLo*a.Marginal + ofHi*b.Marginal
	if f.Lo != nil {
		f.price = numeric.Clamp(ofLo*lo.At+ofHi*hi.At, lo.At, hi.At)
	}
	// Either end gives V. The one with less money in it loses fewer digits.
	end := hi
	if math.Abs(a.Contribution) < math.Abs(b.Contribution) {
		end = lo
	}
	answer := f.answers[end.At]
	f.welfare = answer.Welfare - end.At*end.Net()
	f.size = math.Abs(answer.Welfare) + end.At*(math.Abs(answer.Contribution)+f.cost)
	if f.steep() && f.level > 0 && !v.Terms.Whole() {
		v.askMarginals(f)
	}
	if f.Lo != nil && f.Hi != nil {
		v.latest = f
	}
}

// askMarginals serves where an agent is so nearly indifferent to money that its
// answer leaps between two neighbouring prices, as that of ces with r near 1 does.
// The cost then fixes its contribution, and it says what the good is worth at that.
func (v *valuation) askMarginals(f *funding) {
	lo, hi := f.ends()
	stakes := search.Settle(v.Dialogue, f.settlement(v.floor, f.quoted), []economy.Stake{f.answers[lo.At].Stake(), f.answers[hi.At].Stake()})
	opinions := search.Ask(v.Dialogue, search.Check, economy.Review{
		Floor: v.floor, Level: f.level, Payments: search.Contributions(stakes), Criterion: economy.WelfareOptimum{Price: f.price},
	})
	f.personal = search.PersonalPrices(stakes)
	first := math.NaN()
	for i, stake := range stakes.All() {
		if stake.Leeway <= 1e-6*(hi.Against-lo.Against)/float64(stakes.Len()) {
			continue
		}
		own := f.price * opinions.At(i).UnitPrice
		if math.IsNaN(first) {
			first = own
		}
		// Only equals are sure to be split rightly by the mix.
		f.doubtful = f.doubtful || !numeric.Within(own, first, numeric.AnswerNoise)
		if !math.IsNaN(own) {
			f.personal[i] = own
		}
	}
	positive, negative := search.Sides(f.personal)
	f.marginal = positive - negative
}
