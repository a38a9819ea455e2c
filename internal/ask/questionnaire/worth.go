package questionnaire

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/scenario"
	"publicgood/internal/text"
)

// promises say what each rule that asks for amounts means for a person's bill.
var promises = map[economy.Outcome]string{
	economy.Lindahl:   neverMore,
	economy.Voluntary: neverMore,
	economy.Welfare:   "We choose what is best for the group as a whole, and you may have to pay more than you wrote.",
	economy.Clarke: "You pay your fixed share of what is bought, which may be more than you wrote, " +
		"and an extra charge if your answer changes the decision.",
}

const neverMore = "You never pay more than you wrote."

// worth asks for the most that a person would pay for each option.
type worth struct{ good }

func (q worth) Sheet(Person) Sheet {
	sheet := Sheet{
		Question: "What is each of these worth to you?",
		Explanation: []string{
			"For each, write the most that you yourself would pay, rather than have nothing done.",
			"Write 0 if it is worth nothing to you.", "At most one of them is bought.",
		},
		Promise: promises[q.Terms.Outcome],
	}
	if len(q.Terms.Options) == 1 {
		sheet.Question = "What is this worth to you?"
		sheet.Explanation = []string{
			"Write the most that you yourself would pay, rather than have nothing done.", "Write 0 if it is worth nothing to you.",
		}
	}
	for k, option := range q.Terms.Options {
		sheet.Fields = append(sheet.Fields, q.amountField(k, text.Printable(option.Name), q.cost.At(float64(k+1))))
	}
	return sheet
}

// amountField returns the field at an index, which asks what something of the given cost is worth.
func (g good) amountField(index int, label string, cost float64) Field {
	const beyondCost = 1000 // Nobody means to offer so many times the whole cost.
	return Field{
		Name: fieldName(index), Label: label, Control: Text, Unit: g.words.Currency,
		Hint:   "It costs " + g.words.Money(cost) + " for the whole group.",
		limits: limits{most: max(absurd, math.Ceil(beyondCost*cost)), currency: g.Words.Currency, toTheCent: true},
	}
}

func (q worth) Entry(_ Person, amounts []float64) scenario.Values {
	return benefitOf(q.Terms.Options, amounts)
}

// benefitOf returns the entry of a member who gives each option a value.
func benefitOf(options []economy.Option, values []float64) scenario.Values {
	benefit := map[string]float64{}
	for k, option := range options {
		benefit[option.Name] = values[k]
	}
	return scenario.Values{"benefit": benefit}
}

// MaxLevels is the most quantities about which a Menu asks.
const MaxLevels = 6

// Menu asks what a quantity is worth, by offering a few levels as options. It asks for the worth of the first, and
// then for what each further level adds. The scenario that takes its entries must have its Options.
type Menu struct {
	good
	Levels  []float64
	Options []economy.Option // one for each level
}

// newMenu returns the menu of the given levels, or of evenly spaced ones up to max_level.
func newMenu(g good, levels []float64) (Menu, error) {
	if levels == nil && !g.Terms.Capped() {
		return Menu{}, errors.New("the members must be asked about a few quantities; " +
			"set max_level, or list them as in --levels 5,10,20")
	}
	if levels == nil {
		levels = evenLevels(g.Terms)
	}
	m := Menu{good: g, Levels: slices.Compact(slices.Sorted(slices.Values(levels)))}
	if len(m.Levels) > MaxLevels {
		return Menu{}, fmt.Errorf("--levels takes at most %d quantities (got %d)", MaxLevels, len(m.Levels))
	}
	for _, level := range m.Levels {
		switch {
		case !(level > 0):
			return Menu{}, fmt.Errorf("--levels must be above 0 (got %g)", level)
		case level > g.Terms.Top():
			return Menu{}, fmt.Errorf("--levels must not exceed max_level (got %g)", level)
		case g.Terms.Whole() && level != math.Floor(level):
			return Menu{}, fmt.Errorf("--levels must be whole, as the scenario's levels are (got %g)", level)
		}
		m.Options = append(m.Options, economy.Option{Name: Quantity(g.words, level), Cost: g.cost.At(level)})
	}
	return m, nil
}

// evenLevels divides the range up to max_level into at most MaxLevels steps, which are whole if that is possible.
func evenLevels(terms economy.Terms) (levels []float64) {
	const leastSteps, usualSteps = 4, 5
	top, steps := terms.Top(), float64(usualSteps)
	for count := float64(leastSteps); count <= MaxLevels; count++ {
		if math.Mod(top, count) == 0 {
			steps = count
		}
	}
	for step := 1.0; step < steps; step++ {
		level := top * step / steps
		if terms.Whole() {
			level = math.Ceil(level)
		}
		levels = append(levels, level)
	}
	return append(levels, top)
}

// Sheet asks for the steps between the levels, and its receipt gives the totals.
func (q Menu) Sheet(Person) Sheet {
	sheet := Sheet{
		Question: "What is this worth to you?",
		Explanation: []string{
			"Write the most that you yourself would pay, rather than have nothing done.",
			"Each further line adds to those above it.", "Write 0 if it adds nothing for you.",
		},
		Promise: promises[q.Terms.Outcome],
	}
	if sheet.Promise == neverMore {
		sheet.Promise = "You never pay more than the total that you wrote for what is bought."
	}
	for k, option := range q.Options {
		f := q.amountField(k, "How much for "+option.Name+"?", option.Cost)
		if k > 0 {
			before := q.Options[k-1]
			f.Label = fmt.Sprintf("How much more for %s than for %s?", option.Name, before.Name)
			f.Hint = "That costs the whole group " + q.words.Money(option.Cost-before.Cost) + " more."
		}
		sheet.Fields = append(sheet.Fields, f)
	}
	sheet.readBack = func(steps []float64) (lines []string) {
		for k, total := range runningTotals(steps) {
			lines = append(lines, fmt.Sprintf("%s: %s in all", q.Options[k].Name, sheet.Fields[k].show(total)))
		}
		return lines
	}
	return sheet
}

// Entry values each level at the sum of the steps up to it.
func (q Menu) Entry(_ Person, steps []float64) scenario.Values {
	return q.EntryOfTotals(runningTotals(steps))
}

// EntryOfTotals returns the entry of a member to whom each level is worth so much in all.
func (q Menu) EntryOfTotals(totals []float64) scenario.Values { return benefitOf(q.Options, totals) }

// runningTotals returns the sum of the steps up to each one.
func runningTotals(steps []float64) []float64 {
	totals := slices.Clone(steps)
	for k := 1; k < len(totals); k++ {
		totals[k] += totals[k-1]
	}
	return totals
}
