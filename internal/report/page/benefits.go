package page

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/report/account"
	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// benefits returns a figure that sets what the good is worth against what it costs, for a decided run. For
// options it returns a table too. A result without settings has no known cost, and gets neither.
func benefits(r *result.Result) (*figure, *tabular.Table) {
	terms := r.Settings.Terms
	cost, err := economy.NewCost(terms)
	switch {
	case r.Settings.IsZero() || err != nil:
		return nil, nil
	case len(terms.Options) > 0:
		return options(r, cost)
	}
	return margins{r, account.WordsOf(r), terms, cost}.figure(), nil
}

// margins draws the textbook's picture of a public good: each member's marginal benefit, their sum and the
// marginal cost.
type margins struct {
	*result.Result
	words account.Words
	terms economy.Terms
	cost  *economy.Cost
}

// figure returns the picture with its explanation. A simulation knows the members' whole curves. Otherwise
// the picture has only what each member said of the level that is bought, and reaches to twice that level.
func (m margins) figure() *figure {
	f := &figure{}
	var series []chart.Series
	end := min(2*m.Level, m.terms.Top())
	if m.Level == 0 || m.terms.Whole() {
		end = min(max(end, m.Level+result.UnitsBeyond), m.terms.Top())
	}
	if m.Curves != nil && len(m.Curves.Levels) > 0 {
		series, end = m.benefitCurves(), max(m.Level, slices.Max(m.Curves.Levels))
		f.Sentences = []string{"All members enjoy the same units, so what a unit is worth to each of them adds up.",
			"A unit is worth buying while that sum is above what it costs."}
		f.Legend = m.whyApart()
	} else {
		series = m.unitPrices()
		f.Sentences = []string{
			"This shows only what the planner learned: " +
				"what one more unit is worth to the members, at the level that is bought.",
		}
	}
	if fixed := m.cost.Fixed(); fixed > 0 {
		f.Legend = append(f.Legend,
			fmt.Sprintf("A fixed cost of %s comes on top, and is not drawn.", m.words.Money(fixed)))
	}
	if m.Lie != nil {
		f.Legend = append(f.Legend, "The lines show the true preferences, not the false claims.")
	}

	x := chart.Linear(m.words.InUnits("Level"), 0, end)
	if m.terms.Whole() {
		x = chart.Whole(m.words.InUnits("Level"), 0, end)
	}
	series = append(series, chart.Series{Class: "cost", Label: "Marginal cost", Curve: m.marginalCost(end)})
	low, high := verticalRange(series, m.Level, end)
	bought := chart.Series{Class: "guide", Label: "Bought: " + m.words.Quantity(m.Level, ""), Curve: chart.Upright(m.Level)}
	f.Chart = &chart.Chart{
		Description: "Marginal benefit and marginal cost by level",
		X:           x, Y: chart.Linear(m.words.InMoney("Worth and cost of one unit"), low, high),
		Series: append(series, bought),
	}
	return f
}

// whyApart returns a sentence that says why the level is not where the summed marginal benefit meets the
// marginal cost. It returns nothing if they do meet there, or if a lie explains the difference.
func (m margins) whyApart() []string {
	const visible = 0.01 // a smaller relative difference cannot be seen in the chart
	at := slices.Index(m.Curves.Levels, m.Level)
	if at < 0 {
		return nil
	}
	excess := func(i int) float64 { return m.Curves.Sum[i]/m.unitCost(m.Curves.Levels[i]) - 1 }
	next := at // the first unit that is not bought
	if m.terms.Whole() {
		next = min(at+1, len(m.Curves.Levels)-1)
	}
	boughtTooMuch, boughtTooLittle := excess(at) < -visible, excess(next) > visible
	apart := boughtTooMuch || boughtTooLittle
	switch {
	case !apart || m.Lie != nil:
		return nil
	case len(m.Binding) > 0:
		return []string{"The level is not where the lines cross, because a limit binds."}
	}
	return []string{"This rule need not pick the level where the lines cross."}
}

// unitCost returns the marginal cost at a level. With whole levels that is the cost of the last unit, without
// the fixed cost.
func (m margins) unitCost(level float64) float64 {
	if m.terms.Whole() {
		return m.cost.At(level) - max(m.cost.At(level-1), m.cost.Fixed())
	}
	return m.cost.Marginal(level)
}

// sumLabel names the sum of the members' marginal benefits in the chart's key.
const sumLabel = "Marginal benefit of all together"

// benefitCurves returns each member's marginal benefit, if there are several and few enough, and the sum of all.
func (m margins) benefitCurves() []chart.Series {
	var series []chart.Series
	if members := m.Curves.Members; len(members) > 1 {
		for i, member := range members {
			curve := m.curve(m.Curves.Levels, member.Values)
			series = append(series, chart.Series{Class: colour(i), Label: display.ShortName(member.Name), Curve: curve})
		}
	}
	return append(series, chart.Series{Class: "sum", Label: sumLabel, Curve: m.curve(m.Curves.Levels, m.Curves.Sum)})
}

// unitPrices returns a dot for what one more unit is worth to each of a few members, at the level that is
// bought, and a dot for the sum of all. It returns nothing if any member's figure is not known.
func (m margins) unitPrices() []chart.Series {
	dot := func(class, label string, worth float64) chart.Series {
		return chart.Series{Class: class + " large", Label: label, Dots: []chart.Point{{X: m.Level, Y: worth}}}
	}
	var series []chart.Series
	var sum numeric.Sum
	for i, a := range m.Agents.All() {
		if a.UnitPrice == nil {
			return nil
		}
		sum.Add(*a.UnitPrice)
		if m.Agents.Len() <= result.OwnCurves {
			series = append(series, dot(colour(i), display.ShortName(a.Name), *a.UnitPrice))
		}
	}
	return append(series, dot("sum", sumLabel, sum.Value()))
}

// marginalCost returns the curve of the marginal cost from 0 to end.
func (m margins) marginalCost(end float64) []chart.Point {
	const points = 100
	var levels, costs []float64
	for i := range points + 1 {
		x := end * float64(i) / points
		if m.terms.Whole() {
			x = max(math.Round(x), 1)
		}
		levels = append(levels, x)
	}
	levels = slices.Compact(levels)
	for _, x := range levels {
		costs = append(costs, m.unitCost(x))
	}
	return m.curve(levels, costs)
}

// curve returns the points that join the values at these levels, with a gap where a value is not finite.
// With whole levels it is a staircase, on which unit x is flat from x-1 to x.
func (m margins) curve(levels, values []float64) []chart.Point {
	var points []chart.Point
	for i, x := range levels {
		y := values[i]
		if !numeric.Finite(y) || economy.Saturated(y) {
			y = math.NaN()
		}
		if m.terms.Whole() {
			points = append(points, chart.Point{X: x - 1, Y: y})
		}
		points = append(points, chart.Point{X: x, Y: y})
	}
	return points
}

// verticalRange returns the range of the vertical axis, for a chart that ends at the level end. The range shows
// the curves near the level that is bought. It cuts off a curve that soars far from there, as 1/x does near 0.
func verticalRange(series []chart.Series, level, end float64) (low, high float64) {
	const (
		soars       = 2.5  // times the highest value near the level
		roomIfWhole = 1.05 // above the highest value
		roomIfCut   = 1.5  // above the highest value near the level
	)
	nearFrom, nearTo := level/2, level*1.25
	if level == 0 {
		nearFrom, nearTo = end/5, end
	}
	var lowest, highest, lowestNear, highestNear float64
	for _, s := range series {
		for _, p := range slices.Concat(s.Curve, s.Dots) {
			if math.IsNaN(p.Y) {
				continue
			}
			lowest, highest = min(lowest, p.Y), max(highest, p.Y)
			if isNear := p.X >= nearFrom && p.X <= nearTo; isNear || p.X == level {
				lowestNear, highestNear = min(lowestNear, p.Y), max(highestNear, p.Y)
			}
		}
	}
	low = min(lowestNear, max(lowest, -highestNear/8)) // enough to show that a curve turns negative further out
	if highestNear == 0 || highest < soars*highestNear {
		return low, roomIfWhole * highest
	}
	return low, roomIfCut * highestNear
}
