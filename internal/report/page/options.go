package page

import (
	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/report/account"
	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// options sets each option's cost against its benefit, where that is known.
func options(r *result.Result, terms economy.Terms, cost *economy.Cost) (*figure, *display.Table) {
	words := account.WordsOf(r)
	worth := map[float64]float64{}
	if r.Curves != nil {
		for i, level := range r.Curves.Levels {
			if numeric.Finite(r.Curves.Sum[i]) {
				worth[level] = r.Curves.Sum[i]
			}
		}
	}
	f := &figure{Sentences: []string{"The members keep their preferences to themselves, so this shows only what each option costs."}}
	table := &display.Table{Head: []string{"Option", words.InMoney("Cost")}}
	benefit, costs := chart.Series{Class: "first", Label: "Benefit to all together"}, chart.Series{Class: "second", Label: "Cost"}
	var names []string
	var low, high float64
	for k := 1.0; k <= terms.Top(); k++ {
		low, high = min(low, worth[k]), max(high, worth[k], cost.At(k))
	}
	money := words.MoneyNotation(high)
	for i, option := range terms.Options {
		k, at := float64(i+1), float64(i)
		names = append(names, display.ShortName(option.Name))
		row := display.Row{Name: option.Name, Cells: []string{money.Format(cost.At(k))}}
		if k == r.Level {
			row.Name += " (bought)"
		}
		left := at - 0.17
		if b, known := worth[k]; known {
			row.Cells, left = append(row.Cells, money.Format(b), money.Format(b-cost.At(k))), at
			benefit.Shapes = append(benefit.Shapes, chart.Box(at-0.34, at, b))
		}
		costs.Shapes = append(costs.Shapes, chart.Box(left, left+0.34, cost.At(k)))
		table.Rows = append(table.Rows, row)
	}
	series := []chart.Series{costs}
	if len(worth) > 0 {
		series, table.Head = []chart.Series{benefit, costs}, append(table.Head, words.InMoney("Benefit"), words.InMoney("Surplus"))
		f.Sentences = []string{"The best option is the one whose benefit to all the members together exceeds its cost by most."}
	}
	f.Chart = &chart.Chart{
		Description: "Benefit and cost of each option",
		X:           chart.Names("", names), Y: chart.Linear(words.InMoney("Money"), low, high), Series: series,
	}
	return f, table
}
