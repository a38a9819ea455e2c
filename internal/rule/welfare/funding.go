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
	f := &funding{level: level, quoted: max(level, zero), cost: v.Cost.At(level)}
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
	q := economy.Question{Kind: economy.AskQuote, Floor: v.floor}
	counts := make([]int, len(open))
	for k, f := range open {
		for _, price := range f.Next(width) {
			q.Quotes = append(q.Quotes, economy.Quote{Level: f.quoted, Price: price})
			counts[k]++
		}
	}
	replies, quotes := v.Ask(q), q.Quotes
	for k, f := range open {
		points := make([]crossing.Point, counts[k])
		for j := range points {
			points[j] = crossing.Point{At: quotes[j].Price, Row: replies[j], Balance: economy.Balance{For: f.cost, Against: replies[j].Answer().Contribution}}
		}
		replies, quotes = replies[counts[k]:], quotes[counts[k]:]
		f.Learn(points)
		if f.Done() && f.jumps() {
			f.Tolerance = 0 // no interpolation can then add digits to the price
		}
		if lo, hi := f.ends(); lo != hi && width >= 8 {
			// If the contributions only jump between the ends, their tangents meet at the jump.
			jump := (lo.Row.Answer().Welfare - hi.Row.Answer().Welfare) / (hi.Against - lo.Against)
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
	return !numeric.Within(lo.Row.Answer().Marginal, hi.Row.Answer().Marginal, 1e-6) && f.jumps()
}

// conclude works out q, P and V from the closed bracket.
func (v *valuation) conclude(f *funding) {
	lo, hi := f.ends()
	a, b := lo.Row.Answer(), hi.Row.Answer()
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
	answer := end.Row.Answer()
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
	ofLo, ofHi := f.weights()
	blends := []economy.Blend{
		{Quote: economy.Quote{Level: f.quoted, Price: lo.At}, Pay: ofLo, Value: ofLo},
		{Quote: economy.Quote{Level: f.quoted, Price: hi.At}, Pay: ofHi, Value: ofHi},
	}
	replies := v.Settle(v.floor, blends, []economy.Answer{lo.Row.Answer(), hi.Row.Answer()})
	reviews := v.Ask(economy.Question{
		Kind: economy.AskReview, Check: true, Floor: v.floor, Price: f.price,
		Steps: []economy.Step{{From: f.level, To: f.level}}, Personal: economy.Read(replies, search.Contribution),
	})
	f.personal = economy.Read(replies, search.Marginal)
	first := math.NaN()
	for i, row := range replies {
		if row.Stake().Leeway <= 1e-6*(hi.Against-lo.Against)/float64(len(replies)) {
			continue
		}
		own := f.price * reviews[i].Review().UnitPrice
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
