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

// assessment looks, for every member at once, for the level that the others would
// have chosen without it. Each level asked about tells something for all members,
// so a large roster needs few more rounds than a small one.
//
// Every member gives its own value of each level. Its tax is worked out from the
// others' rows alone, so that it cannot change the tax by what it answers.
type assessment struct {
	*search.Dialogue
	chosen    float64
	from, top float64 // the range in which the others' surplus is concave
	parts     []float64
	without   []others
	size      float64 // of the benefits and the cost of the chosen level
}

// others is what is known of the surplus of all members but one, counted from the chosen level.
type others struct {
	most   float64 // at any level so far
	lo, hi tangent // the nearest on each side of its peak; NaN until known
}

type tangent struct{ level, surplus, slope float64 }

// maxRows bounds the rows of one round, over all members.
const maxRows = 1 << 21

func taxes(d *search.Dialogue, level float64) []float64 {
	unknown := tangent{level: math.NaN()}
	a := &assessment{
		Dialogue: d, chosen: level, from: best.Uneven(d), top: d.Terms.Top(), parts: d.CostParts(), size: d.Cost.At(level),
		without: slices.Repeat([]others{{lo: unknown, hi: unknown}}, len(d.Weights)),
	}
	width := min(max(maxRows/len(d.Weights), 4), economy.MaxQuotes)

	var uneven []float64
	for k := 0.0; k <= a.from; k++ {
		uneven = append(uneven, k)
	}
	for chunk := range slices.Chunk(uneven, width) {
		a.learn(chunk, false)
	}
	if !d.Terms.Whole() {
		a.from = d.LeastLevel()
	}
	levels := []float64{a.from, max(level, a.from)}
	for round := 0; len(d.Terms.Options) == 0 && len(levels) > 0; round++ {
		a.learn(slices.Compact(levels), true)
		levels = a.next(width/2, round)
	}

	taxes := make([]float64, len(a.without))
	for i, o := range a.without {
		// A slope that is flat only so far out has sunk below rounding, as that of 1/x does beside a cost.
		unsated := o.lo.level == a.top || o.hi.slope == 0 && o.lo.level > 1e9*max(level, d.Scale())
		if unsated && !d.Terms.Capped() {
			d.StopWithoutEnd("without one of the members, the others would want")
		}
		if o.most > search.FinestTolerance*a.size {
			taxes[i] = o.most
		}
	}
	return taxes
}

// learn asks each member what the levels are worth beside the chosen one, and for their slopes.
func (a *assessment) learn(levels []float64, sloped bool) {
	var steps []economy.Step
	for _, level := range levels {
		if level != a.chosen {
			steps = append(steps, economy.Step{From: a.chosen, To: level})
		}
		if sloped {
			steps = append(steps, crossing.Step(a.Terms, level))
		}
	}
	if len(steps) == 0 {
		return
	}
	worths := search.Ask(a.Dialogue, search.Round, economy.Valuation{Steps: steps, Each: true})
	column := 0
	nextRise := func() []search.Balance {
		column++
		return a.riseOfOthers(worths, steps, column-1)
	}
	for _, level := range levels {
		surplus := make([]search.Balance, len(a.without))
		if level != a.chosen {
			surplus = nextRise()
		}
		for i, b := range surplus {
			a.without[i].most = max(a.without[i].most, b.Net())
			if level < a.chosen && !economy.Saturated(b.Against) && level >= a.chosen/2 {
				a.size = max(a.size, b.Against)
			}
		}
		if sloped {
			for i, slope := range nextRise() {
				a.without[i].narrow(tangent{level, surplus[i].Net(), slope.Net()}, numeric.Within(slope.For, slope.Against, numeric.Resolution))
			}
		}
	}
}

// riseOfOthers returns, by member, what one of the steps is worth to all the others after their part of its cost.
func (a *assessment) riseOfOthers(worths economy.Answers[economy.Worth], steps []economy.Step, column int) []search.Balance {
	rises := make([]search.Balance, len(a.without))
	cost := a.StepCost(steps[column])
	var before, after [2]numeric.Sum
	pass := func(i int, sums *[2]numeric.Sum) {
		rises[i].For, rises[i].Against = rises[i].For+sums[0].Value(), rises[i].Against+sums[1].Value()
		own := worths.At(i*len(steps) + column)
		sums[0].Add(own.Benefit)
		sums[1].Add(own.Harm)
	}
	for i := range rises {
		pass(i, &before)
		pass(len(rises)-1-i, &after)
	}
	for i := range rises {
		rises[i] = best.Less(rises[i], (1-a.parts[i])*cost)
	}
	return rises
}

func (o *others) narrow(t tangent, flat bool) {
	if flat {
		t.slope = 0
	}
	switch {
	case t.level <= o.lo.level || t.level >= o.hi.level:
	case t.slope > 0:
		o.lo = t
	default:
		o.hi = t
	}
}

// next returns up to n levels for the members whose tax is still in doubt.
func (a *assessment) next(n, round int) []float64 {
	// A tax is one member's, so it is measured against one member's part of the money.
	enough := max(a.Tolerance/float64(len(a.without)), search.FinestTolerance)
	var levels []float64
	for _, o := range a.without {
		if a.doubt(o) <= enough*max(a.size, o.most) {
			continue
		}
		tries := a.tries(o)
		if 3*len(a.without) > 8*n { // too many to try all, so take turns
			tries = tries[round%3:][:1]
		}
		for _, level := range tries {
			if a.Terms.Whole() {
				level = math.Round(level)
			}
			if !(level > o.lo.level && level <= a.top) || level >= o.hi.level {
				level = a.middle(o)
			}
			levels = append(levels, level)
		}
	}
	slices.Sort(levels)
	levels = slices.Compact(levels)
	if len(levels) <= n {
		return levels
	}
	thinned := make([]float64, n)
	for k := range thinned {
		thinned[k] = levels[(2*k+1)*len(levels)/(2*n)]
	}
	return thinned
}

// doubt bounds how much more the others could gain. A concave function lies below its tangents.
func (a *assessment) doubt(o others) float64 {
	lo, hi := o.lo, o.hi
	switch {
	case math.IsNaN(lo.level) || lo.level == a.top:
		return 0 // the peak is at an end of the range
	case math.IsNaN(hi.level):
		return math.Inf(1)
	case a.Terms.Whole() && hi.level-lo.level <= 1, numeric.Within(lo.level, hi.level, numeric.Resolution):
		return 0
	}
	return hi.surplus - hi.slope*(hi.level-o.meeting()) - o.most
}

// meeting returns the level at which the two tangents meet, or failing that the lower end.
func (o others) meeting() float64 {
	lo, hi := o.lo, o.hi
	level := lo.level + (hi.surplus-lo.surplus-hi.slope*(hi.level-lo.level))/(lo.slope-hi.slope)
	if level >= lo.level && !economy.Saturated(lo.slope) && !economy.Saturated(lo.surplus) {
		return min(level, hi.level)
	}
	return lo.level
}

// tries returns three guesses at the peak: exact if the slope is straight, exact at a kink, and safe.
func (a *assessment) tries(o others) []float64 {
	lo, hi := o.lo, o.hi
	if math.IsNaN(hi.level) {
		from := max(lo.level, a.chosen)
		if from <= a.from {
			from = max(from, min(a.Scale(), 1)/2)
		}
		growth := max(from/max(a.chosen, from/1e3), 2)
		return []float64{min(from*(1+1/float64(len(a.without))), a.top), min(from*growth, a.top), min(from*growth*growth, a.top)}
	}
	return []float64{lo.level + (hi.level-lo.level)*lo.slope/(lo.slope-hi.slope), o.meeting(), a.middle(o)}
}

func (a *assessment) middle(o others) float64 {
	middle := o.lo.level/2 + o.hi.level/2
	switch {
	case math.IsNaN(middle):
		return min(math.Floor(2*o.lo.level+1), a.top)
	case o.hi.level > 16*o.lo.level:
		middle = max(math.Sqrt(o.lo.level)*math.Sqrt(o.hi.level), o.hi.level/16)
	}
	if a.Terms.Whole() {
		return max(math.Floor(middle), o.lo.level+1)
	}
	return middle
}
