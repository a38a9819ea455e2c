package clarke

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/best"
	"publicgood/internal/rule/solve/crossing"
)

// assessment finds the taxes. A member's tax is the most that all the other members could gain by
// moving from the chosen level to another. So the assessment searches, for every member at once, for the
// level that the others would have chosen. Each level that it asks about serves all those searches,
// and so a large roster needs few more rounds than a small one.
//
// Every member gives its own value of each level. A member's tax is worked out from the
// others' answers alone, so that the member cannot change the tax by what it answers.
type assessment struct {
	*search.Dialogue
	chosen     float64         // the level that is bought
	from, top  float64         // the range of levels in which the others' surplus is concave
	costParts  []float64       // each member's fraction of the cost
	without    []othersSurplus // for each member, the surplus of all the others
	moneyScale float64         // the size of the benefits and the cost near the chosen level, against which errors count
}

// othersSurplus is what is known of the surplus of all members but one, as a function
// of the level. It is counted from the chosen level, at which it is therefore 0.
type othersSurplus struct {
	greatest float64 // at any level so far; in the end this is the tax
	lo, hi   tangent // the nearest on each side of the peak; the level is NaN until one is known
	stalled  bool    // the last tangent was nearly as steep as the one that it replaced
}

// tangent is the others' surplus at one level, with its slope there.
type tangent struct{ level, surplus, slope float64 }

const (
	// maxRows bounds the rows of one round over all members, and so the planner's memory: about two million.
	maxRows = 1 << 21
	// fewestSteps is the least that a round asks of each member: the worth and the slope of two levels.
	fewestSteps = 4
	// farBeyond is how many times the chosen level a peak must be, to be put down to rounding.
	farBeyond = 1e9
)

// assessTaxes returns each member's tax, given the level that is bought. A tax is the most that the other members
// could gain by moving to another level. assessTaxes asks about every level at which the surplus may not be concave,
// and then narrows in on the peak of the others' surplus for each member. Options are all asked about, so they need
// no such search.
func assessTaxes(d *search.Dialogue, chosen float64) []float64 {
	unknown := tangent{level: math.NaN()}
	a := &assessment{
		Dialogue: d, chosen: chosen, from: best.ConcaveFrom(d), top: d.Terms.Top(),
		costParts: d.CostParts(), moneyScale: d.Cost.At(chosen),
		without: slices.Repeat([]othersSurplus{{lo: unknown, hi: unknown}}, len(d.Weights)),
	}
	stepsPerRound := min(max(maxRows/len(d.Weights), fewestSteps), economy.MaxQuotes)

	const withSlopes, withoutSlopes = true, false // slopes locate a peak only where the surplus is concave
	var nonConcave []float64
	for level := 0.0; level <= a.from; level++ {
		nonConcave = append(nonConcave, level)
	}
	for chunk := range slices.Chunk(nonConcave, stepsPerRound) {
		a.learn(chunk, withoutSlopes)
	}
	if len(d.Terms.Options) > 0 {
		return a.taxes()
	}

	if !d.Terms.Whole() {
		a.from = d.LeastLevel()
	}
	levels := []float64{a.from, max(chosen, a.from)}
	for round := 0; len(levels) > 0; round++ {
		a.learn(slices.Compact(levels), withSlopes)
		levels = a.nextLevels(stepsPerRound/2, round) // each level takes two steps
	}
	return a.taxes()
}

// taxes reads the taxes from the finished searches. A tax that is as small as rounding is 0. If there is no
// cap, and the others would want ever more without some member, the script ends as failed.
func (a *assessment) taxes() []float64 {
	taxes := make([]float64, len(a.without))
	for i, others := range a.without {
		// A slope that reaches 0 only this far out has just sunk below rounding, as 1/x does beside a cost.
		asymptotic := others.hi.slope == 0 && others.lo.level > farBeyond*max(a.chosen, a.LevelScale())
		if (others.lo.level == a.top || asymptotic) && !a.Terms.Capped() {
			a.StopUnbounded("without one of the members, the others would want")
		}
		if others.greatest > search.FinestTolerance*a.moneyScale {
			taxes[i] = others.greatest
		}
	}
	return taxes
}

// learn plays one round, in which each member says what each of the levels is worth compared with the chosen one.
// With withSlopes it also gives its marginal value there. For each member, learn then updates what is known of the
// surplus of all the others, whose peak is that member's tax.
func (a *assessment) learn(levels []float64, withSlopes bool) {
	var steps []economy.Step
	for _, level := range levels {
		if level != a.chosen {
			steps = append(steps, economy.Step{From: a.chosen, To: level})
		}
		if withSlopes {
			steps = append(steps, crossing.MarginalStep(a.Terms, level))
		}
	}
	if len(steps) == 0 {
		return
	}
	worths := search.Ask(a.Dialogue, search.Round, economy.Valuation{Steps: steps, Each: true})
	taken := 0
	takeStep := func() []crossing.Balance { // reads the answers in the order in which the steps were listed
		taken++
		return a.gainsOfOthers(worths, steps, taken-1)
	}
	for _, level := range levels {
		surpluses := make([]crossing.Balance, len(a.without))
		if level != a.chosen {
			surpluses = takeStep()
		}
		a.noteSurpluses(level, surpluses)
		if withSlopes {
			for i, slope := range takeStep() {
				a.without[i].narrow(level, surpluses[i].Net(), slope)
			}
		}
	}
}

// noteSurpluses takes the others' surplus at one level, for each member, and keeps the greatest so far. What the
// others lose at a level a little below the chosen one also shows the scale of their benefits, against which the
// error in a tax is measured.
func (a *assessment) noteSurpluses(level float64, surpluses []crossing.Balance) {
	littleBelow := level < a.chosen && level >= a.chosen/2
	for i, surplus := range surpluses {
		a.without[i].greatest = max(a.without[i].greatest, surplus.Net())
		if littleBelow && !economy.Saturated(surplus.Against) {
			a.moneyScale = max(a.moneyScale, surplus.Against)
		}
	}
}

// gainsOfOthers returns, for each member, what steps[k] is worth to all the other members after their part of
// its cost. It adds the sums of the members before and after that member. Subtracting the member's own
// answer from the total would be simpler, but a huge answer could then change its own tax through rounding.
func (a *assessment) gainsOfOthers(worths economy.Answers[economy.Worth], steps []economy.Step, k int) []crossing.Balance {
	type runningSum struct{ benefit, harm numeric.Sum }
	gains := make([]crossing.Balance, len(a.without))
	visit := func(member int, sum *runningSum) {
		gains[member].For += sum.benefit.Value()
		gains[member].Against += sum.harm.Value()
		own := worths.At(member*len(steps) + k)
		sum.benefit.Add(own.Benefit)
		sum.harm.Add(own.Harm)
	}
	var before, after runningSum
	for i := range gains {
		visit(i, &before)
		visit(len(gains)-1-i, &after)
	}
	cost := a.StepCost(steps[k])
	for i := range gains {
		gains[i] = gains[i].AfterCost((1 - a.costParts[i]) * cost)
	}
	return gains
}

// narrow takes the others' surplus and its slope at a level. If the level lies between the tangents known
// so far, its tangent replaces the one on the same side of the peak. A slope within rounding of 0 counts as 0.
func (o *othersSurplus) narrow(level, surplus float64, slope crossing.Balance) {
	const nearlyAsSteep = 0.1 // a good guess at a smooth peak takes far more than a tenth off the slope
	t := tangent{level, surplus, slope.Net()}
	if slope.IsEven(numeric.Resolution) {
		t.slope = 0
	}
	switch {
	case t.level <= o.lo.level || t.level >= o.hi.level:
	case t.slope > 0:
		o.lo, o.stalled = t, numeric.Within(t.slope, o.lo.slope, nearlyAsSteep)
	default:
		o.hi, o.stalled = t, numeric.Within(t.slope, o.hi.slope, nearlyAsSteep)
	}
}
