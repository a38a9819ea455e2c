package simulate

import (
	"math"
	"slices"
	"sort"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/result"
)

// A curve has between fewestLevels and mostLevels levels. A large roster gets as many as keep the levels times
// the members within mostPoints, so that its curve takes only a fraction of the run's time.
const (
	mostLevels, fewestLevels = 100, 8
	mostPoints               = 2_000_000
)

// curves returns what the good is worth to the billed agents, at levels around the one that is bought.
// A member with a utility values the good by the money that it has left, so it is taken to pay
// its actual bill at every level.
func (p *Parties) curves(level float64, bills bills) *result.Curves {
	levels := p.curveLevels(level, bills)
	curves := &result.Curves{Levels: levels, Sum: p.totalWorth(levels, bills)}
	if p.Problem.Roster.Names.Len() > result.OwnCurves {
		return curves
	}
	curves.Members = make([]result.Curve, bills.Len())
	for _, group := range p.groups {
		for position := range group.Len() {
			row, billed := bills.rowOf(group.Member(position))
			for i := 0; billed && i < len(levels); i++ {
				curve := &curves.Members[row]
				curve.Name = bills.Names.At(row)
				worth := group.Preferences.Worth(position, p.Problem.Terms, levels[i], bills.Paid(row))
				curve.Values = append(curve.Values, worth)
			}
		}
	}
	// An absent member may have a bill, but has no preference to draw.
	curves.Members = slices.DeleteFunc(curves.Members, func(c result.Curve) bool { return c.Values == nil })
	return curves
}

// totalWorth returns the sum of the members' curves at each level.
func (p *Parties) totalWorth(levels []float64, bills bills) []float64 {
	totals := make([]float64, len(levels))
	_ = inParallel(len(levels), func(i int) error {
		var total numeric.Sum
		for _, group := range p.groups {
			for position := range group.Len() {
				if row, billed := bills.rowOf(group.Member(position)); billed {
					total.Add(group.Preferences.Worth(position, p.Problem.Terms, levels[i], bills.Paid(row)))
				}
			}
		}
		totals[i] = total.Value()
		return nil
	})
	return totals
}

// totalWorthAt returns the sum of the members' curves at one level.
func (p *Parties) totalWorthAt(level float64, bills bills) float64 {
	return p.totalWorth([]float64{level}, bills)[0]
}

// curveLevels returns the rising levels at which the curves are computed. They include the level that is
// bought, and are spread evenly up to twice that level. They go further if nothing is bought, or if a unit
// there is still worth more than it costs. For options they are the options' levels.
func (p *Parties) curveLevels(level float64, bills bills) []float64 {
	terms := p.Problem.Terms
	count := min(max(mostPoints/p.Problem.Roster.Names.Len(), fewestLevels), mostLevels)
	last := 2 * level
	cost, _ := economy.NewCost(terms) // the scenario's reader has accepted it
	worthMore := func(x float64) bool { return x < terms.Top() && p.totalWorthAt(x, bills) > cost.Marginal(x) }
	switch {
	case len(terms.Options) > 0:
		count, last = len(terms.Options), terms.Top()
	case level == 0 || worthMore(last):
		last = max(last, p.levelPastCrossing(cost, bills))
	}
	if terms.Whole() {
		last = max(last, level+result.UnitsBeyond)
	}
	last = min(last, terms.Top())

	var levels []float64
	for i := 1; i <= count; i++ {
		x := last * (float64(i) / float64(count))
		if terms.Whole() {
			x = max(math.Round(x), 1)
		}
		levels = append(levels, x)
	}
	if level > 0 {
		levels = append(levels, level)
	}
	slices.Sort(levels)
	return slices.Compact(levels)
}

// levelPastCrossing returns a level up to which a chart shows the summed marginal benefit falling below the
// marginal cost. It finds the least power of two at which a unit is worth no more than it costs, and no more than
// half as much as the first unit, and returns twice that. Without such a level it returns the cap, or else 10.
func (p *Parties) levelPastCrossing(cost *economy.Cost, bills bills) float64 {
	const (
		greatestExponent = 40 // the search covers levels from about 1e-12 to 1e12
		withoutCap       = 10
	)
	terms := p.Problem.Terms
	leastExponent := -greatestExponent
	if terms.Whole() {
		leastExponent = 0
	}
	levelAt := func(i int) float64 { return min(math.Ldexp(1, leastExponent+i), terms.Top()) }

	firstWorth, count := p.totalWorthAt(levelAt(0), bills), greatestExponent-leastExponent
	i := sort.Search(count, func(i int) bool {
		return p.totalWorthAt(levelAt(i), bills) <= min(firstWorth/2, cost.Marginal(levelAt(i)))
	})
	switch {
	case i > 0 && i < count:
		return 2 * levelAt(i)
	case terms.Capped():
		return terms.Top()
	}
	return withoutCap
}
