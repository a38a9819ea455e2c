package page

import (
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

// barWidth is the width of each of an option's two bars. The options are 1 apart.
const barWidth = 0.34

// An option is one of the goods on offer, as the page shows it.
type option struct {
	name    string
	bought  bool
	cost    float64
	benefit float64 // to all members together; NaN if it is not known, or not finite
}

// options returns a chart and a table that set each option's cost against its benefit.
// If no benefit is known, as when the parties run apart, they show only the costs.
func options(r *result.Result, cost *economy.Cost) (*figure, *tabular.Table) {
	var all []option
	var low, high float64 // the range of all the amounts, and of 0
	for i, offered := range r.Settings.Terms.Options {
		level := float64(i + 1)
		o := option{name: offered.Name, bought: level == r.Level, cost: cost.At(level), benefit: benefitAt(r.Curves, level)}
		high = max(high, o.cost)
		if o.hasBenefit() {
			low, high = min(low, o.benefit), max(high, o.benefit)
		}
		all = append(all, o)
	}
	words := account.WordsOf(r)
	return optionsFigure(all, chart.Linear(words.InMoney("Money"), low, high)), optionsTable(all, words, high)
}

// hasBenefit reports whether the option's benefit is known.
func (o option) hasBenefit() bool { return !math.IsNaN(o.benefit) }

// benefitAt returns what the option at a level is worth to all members, or NaN if the curves have no finite value.
func benefitAt(curves *result.Curves, level float64) float64 {
	if curves != nil {
		if i := slices.Index(curves.Levels, level); i >= 0 && numeric.Finite(curves.Sum[i]) {
			return curves.Sum[i]
		}
	}
	return math.NaN()
}

// optionsFigure draws a bar for each option's cost, and to the left of it a bar for the benefit if that is known.
func optionsFigure(all []option, money chart.Axis) *figure {
	benefits := chart.Series{Class: "first", Label: "Benefit to all together"}
	costs := chart.Series{Class: "second", Label: "Cost"}
	var names []string
	for i, o := range all {
		names = append(names, display.ShortName(o.name))
		middle := float64(i)
		left := middle - barWidth/2
		if o.hasBenefit() {
			benefits.Shapes = append(benefits.Shapes, chart.Box(middle-barWidth, middle, o.benefit))
			left = middle
		}
		costs.Shapes = append(costs.Shapes, chart.Box(left, left+barWidth, o.cost))
	}
	series := []chart.Series{costs}
	sentence := "This shows only what each option costs, because the result does not say what the options are worth."
	if len(benefits.Shapes) > 0 {
		series = []chart.Series{benefits, costs}
		sentence = "The best option is the one whose benefit to all the members together exceeds its cost by most."
	}
	return &figure{
		Sentences: []string{sentence},
		Chart: &chart.Chart{
			Description: "Benefit and cost of each option", X: chart.Names("", names), Y: money, Series: series,
		},
	}
}

// optionsTable lists the options, with decimals that suit the greatest amount.
func optionsTable(all []option, words account.Words, greatest float64) *tabular.Table {
	amount := func(heading string, of func(option) float64) tabular.Field[option] {
		return tabular.Field[option]{
			Column: tabular.Column{Heading: words.InMoney(heading), Format: words.MoneyNotation(greatest).Format},
			Cell:   func(o option) tabular.Cell { return tabular.Number(of(o)) },
		}
	}
	fields := []tabular.Field[option]{
		tabular.NewField("Option", tabular.Labels, func(o option) tabular.Cell {
			if o.bought {
				return tabular.Name(o.name + " (bought)")
			}
			return tabular.Name(o.name)
		}),
		amount("Cost", func(o option) float64 { return o.cost }),
	}
	if slices.ContainsFunc(all, option.hasBenefit) {
		fields = append(fields,
			amount("Benefit", func(o option) float64 { return o.benefit }),
			amount("Surplus", func(o option) float64 { return o.benefit - o.cost }))
	}
	return new(tabular.Of(slices.Values(all), fields))
}
