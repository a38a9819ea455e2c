package simulate

import (
	"math"
	"slices"
	"sort"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/result"
)

const (
	// A large roster gets fewer levels, so that its curve takes a fraction of the run's time.
	mostLevels, fewestLevels = 100, 8
	mostPoints               = 2_000_000
)

// curves returns what the good is worth to the billed agents, around a result's level.
// One with a utility is taken to pay its bill at every level.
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
				curve.Values = append(curve.Values, group.Preferences.Worth(position, p.Problem.Terms, levels[i], bills.Paid(row)))
			}
		}
	}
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

// curveLevels spreads levels evenly up to twice the result's, which is among them, or
// further if the worth has not met the cost by then.
func (p *Parties) curveLevels(level float64, bills bills) []float64 {
	terms := p.Problem.Terms
	count, last := min(max(mostPoints/p.Problem.Roster.Names.Len(), fewestLevels), mostLevels), 2*level
	cost, _ := economy.NewCost(terms) // the scenario's reader has accepted it
	switch {
	case len(terms.Options) > 0:
		count, last = len(terms.Options), terms.Top()
	case level == 0 || last < terms.Top() && p.totalWorth([]float64{last}, bills)[0] > cost.Marginal(last):
		last = max(last, p.reach(cost, bills))
	}
	if terms.Whole() {
		last = max(last, level+3)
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

// reach returns a level past that at which a further unit is worth less than it
// costs, and less than half as much as the first.
func (p *Parties) reach(cost *economy.Cost, bills bills) float64 {
	const powers, fallback = 40, 10
	terms := p.Problem.Terms
	least := -powers
	if terms.Whole() {
		least = 0
	}
	levelAt := func(i int) float64 { return min(math.Ldexp(1, least+i), terms.Top()) }
	worthAt := func(x float64) float64 { return p.totalWorth([]float64{x}, bills)[0] }

	first, count := worthAt(levelAt(0)), powers-least
	i := sort.Search(count, func(i int) bool { return worthAt(levelAt(i)) <= min(first/2, cost.Marginal(levelAt(i))) })
	switch {
	case i > 0 && i < count:
		return 2 * levelAt(i)
	case terms.Capped():
		return terms.Top()
	}
	return fallback
}
