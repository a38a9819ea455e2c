package page

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"publicgood/internal/report/account"
	"publicgood/internal/result"
	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

// A measure is a column of a sweep's runs that the page can plot.
type measure struct {
	column  string
	caption string // above the plot
	heading string // of the vertical axis, and of the table's column
	unit    measureUnit
	of      func(solvedRun) *float64 // nil if the run lacks the figure

	onRequest bool // it is plotted only if the user names it
}

// A measureUnit says what a measure's figures count.
type measureUnit uint8

const (
	plainNumber measureUnit = iota
	ofMoney
	ofTheGood
)

// title returns the measure's heading, with its unit in the scenario's words.
func (m measure) title(words account.Words) string {
	switch m.unit {
	case ofMoney:
		return words.InMoney(m.heading)
	case ofTheGood:
		return words.InUnits(m.heading)
	}
	return m.heading
}

// A solvedRun is a result with its totals.
type solvedRun struct {
	*result.Result
	totals account.Totals
}

// measures are in the order of the page's plots.
var measures = func() []measure {
	type run = solvedRun
	type getter = func(run) *float64
	only := func(has func(run) bool) func(getter) getter {
		return func(of getter) getter {
			return func(r run) *float64 {
				if !has(r) {
					return nil
				}
				return of(r)
			}
		}
	}
	allocated := only(func(r run) bool { return r.Allocation != nil })
	elected := only(func(r run) bool { return r.Election != nil })
	played := only(func(r run) bool { return r.Game != nil && len(r.Periods) > 0 })
	lied := only(func(r run) bool { return r.Lie != nil })
	count := func(n int) *float64 { return new(float64(n)) }
	const plotted, onRequest = false, true
	return []measure{
		{"level", "How much is bought", "Level", ofTheGood, allocated(func(r run) *float64 { return &r.Level }), plotted},
		{"lie_gained", "What the liars gain by the lie", "Liars' gain", ofMoney,
			lied(func(r run) *float64 { return r.Lie.Gained }), plotted},
		{"lie_others", "What the others gain by the lie", "Others' gain", ofMoney,
			lied(func(r run) *float64 { return r.Lie.Others }), plotted},
		{"surplus", "What the members gain together", "Surplus", ofMoney,
			allocated(func(r run) *float64 { return r.Surplus }), plotted},
		{"equivalent_surplus", "What the members gain together", "Equivalent surplus", ofMoney,
			allocated(func(r run) *float64 { return account.ComparableSurplus(r.Result) }), plotted},
		{"cost", "How much is spent", "Cost", ofMoney, costOf, plotted},
		{"winners", "How many projects get money", "Projects", plainNumber,
			elected(func(r run) *float64 { return count(len(r.Election.Winners())) }), plotted},
		{"unserved", "How many voters get nothing that they supported", "Voters unserved", plainNumber,
			elected(func(r run) *float64 { return count(r.Election.Unserved) }), plotted},
		{"mean_move", "The mean move in the last period", "Mean move", plainNumber,
			played(func(r run) *float64 { return &r.Periods[len(r.Periods)-1].MeanMove }), plotted},
		{"taxes", "What is paid in taxes", "Taxes", ofMoney, func(r run) *float64 { return r.totals.Taxes }, plotted},
		{"payers", "How many members pay", "Members who pay", plainNumber,
			allocated(func(r run) *float64 { return count(r.totals.Payers) }), plotted},
		{"losers", "How many members are left worse off", "Members who lose", plainNumber,
			only(func(r run) bool { return r.totals.Losers != nil })(func(r run) *float64 { return count(*r.totals.Losers) }),
			plotted},
		{"dropped", "How many members are dropped", "Members dropped", plainNumber,
			func(r run) *float64 { return count(len(r.Dropped)) }, plotted},
		{"rounds", "How many rounds it takes", "Rounds", plainNumber, func(r run) *float64 { return count(r.Rounds) }, plotted},
		{"messages", "How many messages it takes", "Messages", plainNumber,
			func(r run) *float64 { return new(float64(r.Messages.Total())) }, plotted},
		{"seconds", "How long it takes on this machine", "Seconds", plainNumber,
			func(r run) *float64 { return &r.Seconds }, plotted},

		{"messages_sent", "How many messages the planner sends", "Messages sent", plainNumber,
			func(r run) *float64 { return new(float64(r.Messages.Sent)) }, onRequest},
		{"messages_received", "How many messages the planner receives", "Messages received", plainNumber,
			func(r run) *float64 { return new(float64(r.Messages.Received)) }, onRequest},
		{"honest_level", "How much honest answers would buy", "Honest level", ofTheGood,
			lied(func(r run) *float64 { return &r.Lie.HonestLevel }), onRequest},
		{"welfare", "The weighted sum of the utilities", "Welfare", plainNumber,
			allocated(func(r run) *float64 { return r.Welfare }), onRequest},
		{"price", "The welfare that one more unit of money would add", "Price", plainNumber,
			allocated(func(r run) *float64 { return r.Price }), onRequest},
		{"gap", "The most that could still be gained, relative to the cost", "Gap", plainNumber,
			allocated(func(r run) *float64 { return r.Gap }), onRequest},
		{"agents", "How many members the result lists", "Members", plainNumber,
			allocated(func(r run) *float64 { return count(r.Agents.Len()) }), onRequest},
		{"voters", "How many voters are counted", "Voters", plainNumber,
			elected(func(r run) *float64 { return count(r.Election.Voters) }), onRequest},
		{"hosts", "How many hosts take part", "Hosts", plainNumber, func(r run) *float64 { return count(r.Hosts) }, onRequest},
	}
}()

// costOf returns what the level costs, or what an election spends.
func costOf(r solvedRun) *float64 {
	switch {
	case r.Election != nil:
		return &r.Election.Cost
	case r.Allocation != nil:
		return &r.Cost
	}
	return nil
}

// figuresOf returns a solved run's figure for each of the measures, with NaN for one that it lacks.
func figuresOf(r *result.Result) []float64 {
	run := solvedRun{Result: r}
	if r.Allocation != nil {
		run.totals = account.TotalsOf(r)
	}
	figures := slices.Repeat([]float64{math.NaN()}, len(measures))
	for i, m := range measures {
		if figure := m.of(run); figure != nil {
			figures[i] = *figure
		}
	}
	return figures
}

// measureOf returns the index in measures of a column, or -1.
func measureOf(column string) int {
	return slices.IndexFunc(measures, func(m measure) bool { return m.column == column })
}

// CheckPlot returns an error unless a sweep's page can plot the column with this name.
func CheckPlot(column string) error {
	if measureOf(column) >= 0 {
		return nil
	}
	var known []string
	for _, m := range measures {
		known = append(known, m.column)
	}
	return fmt.Errorf("%s is not among the figures of a run%s; the choices are %s",
		text.Quote(column), spelling.Hint(column, known), strings.Join(slices.Sorted(slices.Values(known)), ", "))
}
