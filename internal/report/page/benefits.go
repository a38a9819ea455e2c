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

// benefits sets what the good is worth against what it costs, for a decided run.
// Options get a table too. A result without settings gets neither.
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

// margins draws the textbook's picture: marginal benefits, their sum and the marginal cost.
type margins struct {
	*result.Result
	words account.Words
	terms economy.Terms
	cost  *economy.Cost
}

func (m margins) figure() *figure {
	f := &figure{}
	var series []chart.Series
	end := min(2*m.Level, m.terms.Top())
	if m.Level == 0 || m.terms.Whole() {
		end = min(max(end, m.Level+3), m.terms.Top())
	}
	if m.Curves != nil && len(m.Curves.Levels) > 0 {
		series, end = m.curves(), max(m.Level, slices.Max(m.Curves.Levels))
		f.Sentences = []string{"All members enjoy the same units, so what a unit is worth to each of them adds up.",
			"A unit is worth buying while that sum is above what it costs."}
		f.Legend = m.whyApart()
	} else {
		series = m.unitPrices()
		f.Sentences = []string{"The members keep their preferences to themselves, so this shows only what the planner learned."}
	}
	if fixed := m.cost.Fixed(); fixed > 0 {
		f.Legend = append(f.Legend, fmt.Sprintf("A fixed cost of %s comes on top, and is not drawn.", m.words.Money(fixed)))
	}
	if m.Lie != nil {
		f.Legend = append(f.Legend, "The lines show the true preferences, not the false claims.")
	}

	x := chart.Linear(m.words.InUnits("Level"), 0, end)
	if m.terms.Whole() {
		x = chart.Whole(m.words.InUnits("Level"), 0, end)
	}
	series = append(series, chart.Series{Class: "cost", Label: "Marginal cost", Line: m.marginalCost(end)})
	low, high := heights(series, m.Level, end)
	f.Chart = &chart.Chart{
		Description: "Marginal benefit and marginal cost by level",
		X:           x, Y: chart.Linear(m.words.InMoney("Worth and cost of one unit"), low, high),
		Series: append(series, chart.Series{Class: "guide", Label: "Bought: " + m.words.Quantity(m.Level, ""), Line: chart.Upright(m.Level)}),
	}
	return f
}

// whyApart explains a level at which the sum and the marginal cost do not meet.
func (m margins) whyApart() []string {
	const visible = 0.01
	at := slices.Index(m.Curves.Levels, m.Level)
	if at < 0 {
		return nil
	}
	excess := func(i int) float64 { return m.Curves.Sum[i]/m.unitCost(m.Curves.Levels[i]) - 1 }
	next := at // the first unit that is not bought
	if m.terms.Whole() {
		next = min(at+1, len(m.Curves.Levels)-1)
	}
	apart := excess(at) < -visible || excess(next) > visible
	switch {
	case !apart || m.Lie != nil:
		return nil
	case len(m.Binding) > 0:
		return []string{"The level is not where the lines cross, because a limit binds."}
	}
	return []string{"This rule need not pick the level where the lines cross."}
}

// unitCost is the marginal cost, which with whole levels is that of the last unit.
func (m margins) unitCost(level float64) float64 {
	if m.terms.Whole() {
		return m.cost.At(level) - max(m.cost.At(level-1), m.cost.Fixed())
	}
	return m.cost.Marginal(level)
}

func (m margins) curves() []chart.Series {
	var series []chart.Series
	if members := m.Curves.Members; len(members) > 1 {
		for i, member := range members {
			series = append(series, chart.Series{Class: colour(i), Label: display.ShortName(member.Name), Line: m.line(m.Curves.Levels, member.Values)})
		}
	}
	return append(series, chart.Series{Class: "sum", Label: "Marginal benefit of all together", Line: m.line(m.Curves.Levels, m.Curves.Sum)})
}

// unitPrices marks what the members said of the level that is bought.
func (m margins) unitPrices() []chart.Series {
	var series []chart.Series
	var sum numeric.Sum
	for i, a := range m.Agents.All() {
		if a.UnitPrice == nil {
			return nil
		}
		sum.Add(*a.UnitPrice)
		if m.Agents.Len() <= result.OwnCurves {
			series = append(series, chart.Series{Class: colour(i) + " large", Label: display.ShortName(a.Name), Dots: []chart.Point{{X: m.Level, Y: *a.UnitPrice}}})
		}
	}
	return append(series, chart.Series{Class: "sum large", Label: "Marginal benefit of all together", Dots: []chart.Point{{X: m.Level, Y: sum.Value()}}})
}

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
	return m.line(levels, costs)
}

// line joins the values, or for whole units gives each unit a step that ends at its level.
func (m margins) line(levels, values []float64) []chart.Point {
	var line []chart.Point
	for i, x := range levels {
		y := values[i]
		if !numeric.Finite(y) || economy.Saturated(y) {
			y = math.NaN()
		}
		if m.terms.Whole() {
			line = append(line, chart.Point{X: x - 1, Y: y})
		}
		line = append(line, chart.Point{X: x, Y: y})
	}
	return line
}

// heights picks the range that shows the lines around the level. It cuts off a
// line that shoots up far from there, as 1/x does near 0.
func heights(series []chart.Series, level, end float64) (low, high float64) {
	from, to := level/2, level*1.25
	if level == 0 {
		from, to = end/5, end
	}
	var lowest, highest float64
	for _, s := range series {
		for _, p := range slices.Concat(s.Line, s.Dots) {
			if math.IsNaN(p.Y) {
				continue
			}
			lowest, highest = min(lowest, p.Y), max(highest, p.Y)
			if p.X >= from && p.X <= to || p.X == level {
				low, high = min(low, p.Y), max(high, p.Y)
			}
		}
	}
	low = min(low, max(lowest, -high/8)) // enough to show that a line turns negative
	if high == 0 || highest < 2.5*high {
		return low, 1.05 * highest
	}
	return low, 1.5 * high
}
