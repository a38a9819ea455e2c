package bracket

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/checkpoint"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/audit"
)

// saddleSearch looks for the optimal level and price of money, which form a saddle point (see box). Each
// round quotes a grid around the best guess, narrows the box by what the answers
// prove, and interpolates them for the next guess.
type saddleSearch struct {
	search.Problem
	box         box
	pace        pace
	held        heldLevel
	signChanges [2]signChange
	wealth      float64  // the largest sum of contributions seen
	samples     []sample // the latest rounds', and those of the best allocation
	witnesses   []sample // older, widely spaced samples, against which the audit checks new ones for concavity
}

// These bound what a search remembers, and so the size of its state.
const (
	maxSamples   = 2*economy.MaxQuotes + 2 // two rounds, and the best allocation
	maxWitnesses = 3 * economy.MaxQuotes
)

// newSaddleSearch returns a search whose brackets are still the whole ranges of the level and the price.
func newSaddleSearch(p search.Problem) *saddleSearch {
	const ( // how far off the first guesses are expected to be, as logarithms
		levelSpread = 1 // a factor of e
		priceSpread = 2 // a factor of e²
	)
	// With weights α and a cap L, logarithmic utilities suggest a price near Σα/(c·L), and linear
	// ones a price near the mean α. The first guess is the geometric mean of the two.
	var weights numeric.Sum
	for _, weight := range p.Weights {
		weights.Add(weight)
	}
	guess := weights.Value() / math.Sqrt(float64(len(p.Weights))) / math.Sqrt(p.Terms.UnitCost) / math.Sqrt(p.LevelScale())
	return &saddleSearch{
		Problem: p,
		box: box{
			level: newAxis(p.LeastLevel(), p.Terms.Top(), p.LevelScale(), levelSpread),
			price: newAxis(search.LeastPrice, search.MostPrice, guess, priceSpread),
		},
		pace: newPace(len(p.Weights)),
	}
}

// transcribe writes the search to a checkpoint, or reads it from one.
func (o *saddleSearch) transcribe(c *checkpoint.Codec) {
	for i := range o.box {
		o.box[i].transcribe(c)
		c.Floats(&o.signChanges[i].width, &o.signChanges[i].fall, &o.signChanges[i].steepness)
		c.Flags(&o.signChanges[i].isJump)
	}
	o.pace.transcribe(c)
	o.held.transcribe(c, &o.box)
	c.Floats(&o.wealth)
	checkpoint.List(c, &o.samples, maxSamples, func(s *sample) { s.transcribe(c, o.Problem) })
	checkpoint.List(c, &o.witnesses, maxWitnesses, func(s *sample) { s.transcribe(c, o.Problem) })
}

// points returns the levels and the prices of the next grid. The unknown that is better known gets its points first,
// and only half the usual number if it is all but fixed. The other unknown gets the rest of the round's quotes.
// While the search holds one level fixed to find the price that pays for it, all the quotes go to prices.
func (o *saddleSearch) points() (points [2][]float64) {
	if o.held.active() {
		const fewestPrices = 4 // as many quotes as the smallest grid has
		prices := o.held.prices.points(max(o.pace.quotes, fewestPrices), o.Tolerance)
		return [2][]float64{level: {o.held.level}, price: prices}
	}
	first := level
	if o.box[price].width() < o.box[level].width() && !o.box[level].atEnd(o.box[level].guess) {
		first = price
	}
	known, n := &o.box[first], o.pace.side
	likelyAtEnd := known.atEnd(known.guess) && len(o.samples) > 0 && !o.pace.guessesFailed()
	if known.width() <= numeric.Resolution || likelyAtEnd {
		n = max(n/2, 2)
	}
	points[first] = known.points(o.pace.points(n), o.Tolerance)
	n = max(o.pace.quotes/len(points[first]), o.pace.side)
	points[other(first)] = o.box[other(first)].points(o.pace.points(n), o.Tolerance)
	return points
}

// quotes returns the next grid as a list: every one of its levels with every one of its prices.
func (o *saddleSearch) quotes() []economy.WelfareQuote {
	points := o.points()
	quotes := make([]economy.WelfareQuote, 0, len(points[level])*len(points[price]))
	for _, x := range points[level] {
		for _, q := range points[price] {
			quotes = append(quotes, economy.WelfareQuote{Level: x, Price: q})
		}
	}
	return quotes
}

// learn takes the samples of the grid that quotes returned. It narrows the box of brackets on the level and the
// price by the half-plane, or cut, to which each sample confines the optimum, and aims the next grid. It returns an
// error if they contradict earlier samples, because every cut assumes concavity.
func (o *saddleSearch) learn(fresh []sample, floor float64) error {
	g := grid{points: o.points(), samples: fresh}
	if err := o.audit(fresh, floor); err != nil {
		return err
	}
	o.forgetOldSamples()
	o.samples = append(o.samples, fresh...)
	for _, s := range fresh {
		o.wealth = max(o.wealth, s.Contribution)
	}
	o.box.applyCuts(o.samples, len(fresh), o.Tolerance)
	if !o.held.active() {
		o.aim(g)
	} else {
		o.held.learn(&o.box, fresh)
		if released := !o.held.active(); released && o.held.count <= maxFreshStarts {
			o.pace.stalls = 0
		}
	}
	if p, ok := o.provenPlan(); ok && o.zeroMayTie(p) { // then look at level 0 next
		o.box[level].guess, o.box[level].spread = o.box[level].least, o.box[level].width()/2+finestSpread
	}
	return nil
}

// audit returns an error if no concave utilities could give both a fresh sample and one that is remembered.
func (o *saddleSearch) audit(fresh []sample, floor float64) error {
	var quotes []economy.WelfareQuote
	var answers []economy.WelfareAnswer
	for _, s := range slices.Concat(o.witnesses, o.samples, fresh) {
		quotes, answers = append(quotes, s.quote()), append(answers, s.WelfareAnswer)
	}
	return audit.Totals(quotes, answers, len(fresh), floor)
}

// forgetOldSamples bounds the search's memory. It keeps the latest samples, and those of the best feasible
// allocation. An older sample becomes a witness if there is room and no witness lies near it, and is otherwise
// dropped. Witnesses serve only to check later answers for concavity.
func (o *saddleSearch) forgetOldSamples() {
	const (
		fewestKept     = 16   // four rounds of the smallest grid
		witnessSpacing = 0.05 // witnesses differ by at least this fraction in level or in price
	)
	old := max(len(o.samples)-max(o.pace.quotes, fewestKept), 0)
	best, _ := bestFeasible(o.samples)
	var kept []sample
	for k := range old {
		s := &o.samples[k]
		isNear := func(witness sample) bool {
			return numeric.Within(witness.at[level], s.at[level], witnessSpacing) &&
				numeric.Within(witness.at[price], s.at[price], witnessSpacing)
		}
		switch {
		case s == best.a || s == best.b:
			kept = append(kept, *s)
		case len(o.witnesses) < maxWitnesses && !slices.ContainsFunc(o.witnesses, isNear):
			o.witnesses = append(o.witnesses, *s)
		}
	}
	o.samples = append(kept, o.samples[old:]...)
}

// obstacle returns advice for the user if the search cannot go on, and otherwise "".
func (o *saddleSearch) obstacle() string {
	switch {
	case o.box[price].lo == search.MostPrice:
		return "the price of money is beyond 1e150; scale the weights or the utilities down"
	case o.pace.stuck() && o.box[price].hi < 2*search.LeastPrice:
		return "the price of money is below 1e-150; scale the weights or the utilities up"
	case o.pace.stuck():
		return o.whyStuck()
	}
	return ""
}

// whyStuck returns advice for a search that has stopped making progress. The bracket on the level reveals two
// causes: the agents need more than they can pay for, or the best level costs too little to show in their sums.
func (o *saddleSearch) whyStuck() string {
	levels := &o.box[level]
	_, feasible := bestFeasible(o.samples)
	switch {
	case !feasible && o.Terms.UnitCost*levels.lo >= o.wealth*(1-numeric.NegligibleMoney):
		return fmt.Sprintf("the agents need a level above %.6g, which is all that they can pay for; "+
			"check their subsistence levels", levels.lo)
	case o.Terms.UnitCost*levels.hi < numeric.NegligibleMoney*o.wealth:
		return fmt.Sprintf("the best level is at most %.3g, which costs so little of the agents' money "+
			"that rounding hides its digits; the good is hardly worth providing", levels.hi)
	}
	return stuckAdvice
}
