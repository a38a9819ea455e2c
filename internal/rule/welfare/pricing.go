package welfare

import (
	"cmp"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
)

// This file plays the rounds in which fundings look for their prices of money, and chooses the prices to quote.
// A poor choice costs rounds, but cannot make a price wrong.

const (
	// fewestPrices is how many prices a funding quotes in a round at least: one on each side of its guess.
	fewestPrices = 2
	// leastRoom is the room that a question must have for one more funding: enough to pin down a jump.
	leastRoom = 3
	// narrowestPair is the relative distance from a guess at which two prices end a search, if they enclose the price.
	narrowestPair = numeric.AnswerNoise / 8
	// fewWeights is the number of different weights in a bracket up to which one of them is a likely price.
	fewWeights = 8
)

// fund finds the price of money, and from it the welfare, for each of the levels. They share the same rounds.
func (v *valueFunction) fund(levels ...float64) {
	v.refine(v.fundingsOf(levels), func(*funding) bool { return false })
}

// fundingsOf returns the fundings of some levels, each once, and starts those that are new.
func (v *valueFunction) fundingsOf(levels []float64) (fundings []*funding) {
	for _, level := range levels {
		if v.funded[level] == nil {
			v.funded[level] = v.newFunding(level)
		}
		if !slices.Contains(fundings, v.funded[level]) {
			fundings = append(fundings, v.funded[level])
		}
	}
	return fundings
}

// refine plays rounds until each funding has found its price, or is known well enough for the caller's purpose.
func (v *valueFunction) refine(fundings []*funding, isKnownWellEnough func(*funding) bool) {
	for {
		unfinished := slices.DeleteFunc(slices.Clone(fundings), func(f *funding) bool {
			return f.isQuoted() && (f.Done() || isKnownWellEnough(f))
		})
		if len(unfinished) == 0 {
			return
		}
		v.playRound(unfinished)
	}
}

// playRound asks one question that holds the next prices of the unfinished fundings, and gives each its answers.
// If they do not all fit, those that may have the greatest welfare go first.
func (v *valueFunction) playRound(unfinished []*funding) {
	slices.SortStableFunc(unfinished, func(a, b *funding) int { return cmp.Compare(b.welfare, a.welfare) })
	pricesEach := max(v.quotesPerRound()/len(unfinished), fewestPrices)
	var prices [][]float64
	for room := economy.MaxQuotes; len(prices) < len(unfinished) && room >= leastRoom; {
		next := v.nextPrices(unfinished[len(prices)], pricesEach)
		next = next[:min(len(next), room)]
		prices, room = append(prices, next), room-len(next)
	}
	v.quote(unfinished[:len(prices)], prices)
}

// quotesPerRound returns how many quotes a round should have. A large roster starts with few, since each costs a
// pass over the agents, and gets more as a search drags on.
func (v *valueFunction) quotesPerRound() int {
	return min(max(crossing.PointsPerRound(len(v.Weights)), v.rounds), economy.MaxQuotes)
}

// quote plays one round, in which each funding's level is quoted at the funding's own prices. If the marginal welfare
// jumps inside a bracket that has closed, interpolation is wrong, and the agents are asked for it. Whole levels are
// compared by their welfare alone, and do not need that.
func (v *valueFunction) quote(fundings []*funding, prices [][]float64) {
	q := economy.WelfareQuotes{Floor: v.floor}
	for k, f := range fundings {
		for _, price := range prices[k] {
			q.Quotes = append(q.Quotes, economy.WelfareQuote{Level: f.quotedLevel, Price: price})
		}
	}
	var answers []economy.WelfareAnswer
	for _, answer := range search.Ask(v.Dialogue, search.Round, q).All() {
		answers = append(answers, answer)
	}
	v.rounds++
	for k, f := range fundings {
		f.learn(prices[k], answers)
		answers = answers[len(prices[k]):]
		if f.Done() && f.marginalJumps() && f.level > 0 && !v.Terms.Whole() {
			v.askMarginals(f)
		}
	}
}

// newFunding starts the search for the price that pays for a level, at the price that the levels nearby suggest.
func (v *valueFunction) newFunding(level float64) *funding {
	expected := v.predictPrice(max(level, nearZeroLevel))
	return &funding{
		level: level, cost: v.Cost.At(level), quotedLevel: max(level, nearZeroLevel), expected: expected,
		answers: map[float64]economy.WelfareAnswer{},
		Bracket: crossing.New(crossing.Range{
			Least: search.LeastPrice, Top: search.MostPrice, Start: expected.price,
			Tolerance: numeric.AnswerNoise, Noise: 2 * numeric.Epsilon,
		}),
	}
}

// prediction is what is expected of a level's price before the level is quoted.
type prediction struct {
	price       float64
	likelyError float64   // logarithmic
	jump        []float64 // the prices that pin down a jump, if the level is expected to be paid for at one
}

// predictPrice interpolates, in logarithms, between the prices of a level nearby on each side. A jump in the
// contributions tends to stay at the same price from level to level, so it is expected again if both have it.
func (v *valueFunction) predictPrice(level float64) prediction {
	distanceTo := func(f *funding) float64 { return math.Abs(numeric.LogDistance(f.quotedLevel, level)) }
	below, above := v.neighbours(level)
	if below == nil && above == nil {
		return v.predictFirstPrice()
	}
	a, b := cmp.Or(below, above), cmp.Or(above, below)
	rise, part := numeric.LogDistance(a.price, b.price), distanceTo(a)/(distanceTo(a)+distanceTo(b))
	p := prediction{price: a.price, likelyError: min(distanceTo(a), 1)} // a price moves about as far as the level
	if a != b {
		p = prediction{price: a.price * math.Exp(rise*part), likelyError: math.Abs(rise) * min(part, 1-part)}
	}
	p.likelyError = max(p.likelyError, a.priceError(), b.priceError(), narrowestPair)
	if a.Done() && a.contributionsJump() && b.Lo.At <= a.Hi.At && a.Lo.At <= b.Hi.At {
		p.price, p.jump = a.price, []float64{a.Lo.At, a.Hi.At}
	}
	return p
}

// priceError returns the likely logarithmic error of a bracketed funding's price. The error of linear
// interpolation is about an eighth of the square of the bracket's width.
func (f *funding) priceError() float64 {
	width := numeric.LogDistance(f.Lo.At, f.Hi.At)
	return min(width*width/8, width/2)
}

// predictFirstPrice serves before any level has a price. A member in money without an endowment pays any sum at
// a price above its weight. Without a floor, the heaviest member in money takes any sum at a price below its weight.
func (v *valueFunction) predictFirstPrice() prediction {
	const firstError = 2 // a factor of about 7
	weight := v.Traits.LightestUnlimited
	if !numeric.Finite(v.Terms.Floor) {
		weight = v.Traits.Heaviest
	}
	if weight == 0 {
		return prediction{price: v.Weights[0], likelyError: firstError}
	}
	return prediction{price: weight, likelyError: firstError, jump: withNeighbours(weight)}
}

// prices returns about n prices with which to test the prediction: pairs around the expected price. One pair lies
// at the likely error. Several are spaced geometrically, from a quarter of that error up to sixteen times it.
func (p prediction) prices(n int) (prices []float64) {
	if p.jump != nil {
		return p.jump
	}
	const nearest, spread, furthest = 0.25, 64, 16 // furthest spares the agents extreme quotes
	pairs := n / 2
	for k := range pairs {
		distance := p.likelyError
		if pairs > 1 {
			distance *= nearest * math.Pow(spread, float64(k)/float64(pairs-1))
		}
		prices = append(prices, scaled(p.price, -min(distance, furthest)), scaled(p.price, min(distance, furthest)))
	}
	return prices
}

// scaled returns the price that lies at a logarithmic distance from another, within the range of a quote.
func scaled(price, distance float64) float64 {
	return numeric.Clamp(price*math.Exp(distance), search.LeastPrice, search.MostPrice)
}

// neighbours returns the funding below a level and the one above it whose prices say most about that level's: they
// are near it, and well known. Either may be nil. The lower level wins a tie, so that the map's order does not matter.
func (v *valueFunction) neighbours(level float64) (below, above *funding) {
	remoteness := func(f *funding) float64 { return math.Abs(numeric.LogDistance(f.level, level)) + f.priceError() }
	better := func(best, f *funding) *funding {
		if best == nil || cmp.Or(cmp.Compare(remoteness(f), remoteness(best)), cmp.Compare(f.level, best.level)) < 0 {
			return f
		}
		return best
	}
	for _, f := range v.funded {
		switch {
		case !f.isBracketed() || f.level == 0:
		case f.level < level:
			below = better(below, f)
		case f.level > level:
			above = better(above, f)
		}
	}
	return below, above
}

// nextPrices returns about n prices for a funding's next round.
func (v *valueFunction) nextPrices(f *funding, n int) []float64 {
	switch {
	case !f.isQuoted():
		return f.expected.prices(n)
	case !f.isBracketed():
		return f.NextWith(n, v.pricesOutwards(f))
	}
	return f.NextWith(n, v.pricesAtJump(f, n))
}

// pricesOutwards returns two prices beyond the only known end of a bracket, where the prediction has missed. They lie
// a few times further from the prediction, and much further. The secant is no guide where the contributions are constant.
func (v *valueFunction) pricesOutwards(f *funding) []float64 {
	const growth = 4
	end, _ := f.ends()
	missedBy := max(math.Abs(numeric.LogDistance(f.Start, end.At)), f.expected.likelyError)
	near, far := growth*missedBy, max(growth*growth*missedBy, 1)
	if f.Lo == nil {
		near, far = -near, -far
	}
	return []float64{scaled(f.Start, near), scaled(f.Start, far)}
}

// pricesAtJump returns the prices that would pin down a jump in the contributions, if one is likely or a round of n
// prices has room. If the contributions are constant on each side of one jump, welfare falls by exactly the price of
// that jump for each unit of money, which locates it. A member in money jumps at its weight, so that is likelier still.
func (v *valueFunction) pricesAtJump(f *funding, n int) []float64 {
	lo, hi := f.ends()
	jump := (f.answers[lo.At].Welfare - f.answers[hi.At].Welfare) / (hi.Against - lo.Against)
	from, _ := slices.BinarySearch(v.sortedWeights, lo.At)
	to, _ := slices.BinarySearch(v.sortedWeights, math.Nextafter(hi.At, math.Inf(1)))
	weights := v.sortedWeights[from:to]
	switch hasSteps := f.IsFlat() || v.InMoney() || n >= crossing.ManyPoints; {
	case !hasSteps:
		return nil
	case len(weights) > 0 && len(weights) <= fewWeights:
		byDistance := func(a, b float64) int { return cmp.Compare(math.Abs(a-jump), math.Abs(b-jump)) }
		return withNeighbours(slices.MinFunc(weights, byDistance))
	}
	return []float64{jump * (1 - narrowestPair), jump, jump * (1 + narrowestPair)}
}

// withNeighbours returns a price, and the float64 on each side of it.
func withNeighbours(price float64) []float64 {
	return []float64{price, math.Nextafter(price, math.Inf(1)), math.Nextafter(price, 0)}
}
