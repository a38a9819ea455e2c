package questionnaire

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"publicgood/internal/scenario"
	"publicgood/internal/text"
)

// A voter says what they prefer, and not by how much. The questionnaires here turn that into a benefit which
// orders the choices in the same way at the voter's own bills. Its size means nothing, so no page may show a gain.

const votePromise = "The votes decide, and you pay your fixed share of what is bought, however you vote."

// ranking asks for a place for each option, and then for doing nothing. Choices may share a place.
type ranking struct{ good }

const doNothing = "Do nothing"

func (q ranking) Sheet(p Person) Sheet {
	var places []Choice
	for place := range len(q.Terms.Options) + 1 {
		places = append(places, Choice{Value: strconv.Itoa(place + 1), Label: "Choice " + strconv.Itoa(place+1)})
	}
	places[0].Label += " (best)"
	places[len(places)-1].Label += " (worst)"

	sheet := Sheet{
		Question: "Which do you prefer?",
		Explanation: []string{
			"Put these in order. Whatever you put before “Do nothing” gets your vote.",
			"Two that you like equally may have the same place.",
		},
		Promise: votePromise,
	}
	add := func(label, hint string) {
		sheet.Fields = append(sheet.Fields,
			Field{Name: fieldName(len(sheet.Fields)), Label: label, Hint: hint, Control: Select, Choices: places})
	}
	for k, option := range q.Terms.Options {
		add(text.Printable(option.Name), q.describeBill(p, float64(k+1)))
	}
	add(doNothing, "You would pay nothing.")
	sheet.readBack = func(answer []float64) []string { return inOrder(sheet.Fields, answer) }
	return sheet
}

// inOrder lists the choices from the best to the worst.
func inOrder(choices []Field, places []float64) (lines []string) {
	for _, place := range slices.Compact(slices.Sorted(slices.Values(places))) {
		var tied []string
		for i, choice := range choices {
			if places[i] == place {
				tied = append(tied, choice.Label)
			}
		}
		lines = append(lines, fmt.Sprintf("Choice %g: %s", place, strings.Join(tied, " = ")))
	}
	return lines
}

// describeBill says what a level costs, and what a person would pay of that once the fund is spent.
func (g good) describeBill(p Person, level float64) string {
	cost := g.cost.At(level)
	own := g.words.Money(p.Part * max(cost-g.fund(), 0))
	if cost > 0 && g.fund() >= cost {
		return fmt.Sprintf("It costs %s. The fund would pay all of that.", g.words.Money(cost))
	}
	if g.fund() > 0 && cost > 0 {
		return fmt.Sprintf("It costs %s. After the fund has paid its part, you would pay about %s.", g.words.Money(cost), own)
	}
	return fmt.Sprintf("It costs %s. You would pay about %s.", g.words.Money(cost), own)
}

// placeWorth is what one place in a ranking is worth, relative to the voter's largest bill. It is far above the
// rounding of a bill, and small enough that adding it loses none of the digits by which two choices are tied.
const placeWorth = 1e-6

// Entry values each option at the person's bill for it, plus a little for each place by which it beats doing nothing.
func (q ranking) Entry(p Person, places []float64) scenario.Values {
	var bills []float64
	for k := range q.Terms.Options {
		bills = append(bills, p.Part*q.cost.At(float64(k+1)))
	}
	perPlace, placeOfNothing := cmp.Or(placeWorth*slices.Max(bills), 1), places[len(bills)]
	benefit := map[string]float64{}
	for k, option := range q.Terms.Options {
		benefit[option.Name] = bills[k] + perPlace*(placeOfNothing-places[k])
	}
	return scenario.Values{"benefit": benefit}
}

// yesOrNo asks for a vote on the only option: 1 for it, −1 against it, or 0 to abstain.
type yesOrNo struct{ ranking }

func (q yesOrNo) Sheet(p Person) Sheet {
	return Sheet{
		Question:    fmt.Sprintf("Should we go ahead with “%s”?", text.Printable(q.Terms.Options[0].Name)),
		Explanation: []string{q.describeBill(p, 1)},
		Promise:     votePromise,
		Fields: []Field{{
			Name: fieldName(0), Label: "Your vote", Control: Radio,
			Choices: []Choice{{"1", "Yes"}, {"-1", "No"}, {"0", "Abstain"}},
		}},
	}
}

// Entry is that of a ranking in which the option lies one place before doing nothing, beside it, or after it.
func (q yesOrNo) Entry(p Person, vote []float64) scenario.Values {
	return q.ranking.Entry(p, []float64{-vote[0], 0})
}

// wanted asks for the quantity that a person would like the group to buy.
type wanted struct{ good }

func (q wanted) Sheet(p Person) Sheet {
	sheet := Sheet{
		Question:    "How much should we buy?",
		Explanation: q.describePrices(p),
		Promise:     votePromise,
		Fields:      []Field{q.quantityField("The amount that we should buy")},
	}
	sheet.readBack = func(answer []float64) []string {
		return []string{"We should buy " + sheet.Fields[0].show(answer[0]) + ".", q.describeBill(p, answer[0])}
	}
	return sheet
}

// quantityField returns a field for any level that can be bought.
func (g good) quantityField(label string) Field {
	f := Field{
		Name: fieldName(0), Label: label, Control: Text, Unit: g.words.Unit,
		limits: limits{most: absurd, whole: g.Terms.Whole(), isQuantity: true},
	}
	if g.Terms.Capped() {
		f.limits.most, f.Hint = g.Terms.Top(), "From 0 to "+exact(g.Terms.Top())+"."
	}
	return f
}

// describePrices says what a person would pay for each unit, before any fund.
func (g good) describePrices(p Person) []string {
	first := min(1, g.Terms.Top())
	sentences := []string{fmt.Sprintf("The price of %s is %s, of which your share is about %s.",
		Quantity(g.words, first), g.words.Money(g.cost.At(first)), g.words.Money(p.Part*g.cost.At(first)))}
	if !g.Terms.ByUnitCost() {
		sentences = append(sentences, "The price may rise as we buy more.")
	}
	if g.fund() > 0 {
		sentences = append(sentences, "The fund pays the first "+g.words.Money(g.fund())+" of the whole cost.")
	}
	return sentences
}

// Entry gives the person a marginal benefit that falls through their own marginal bill at the wanted quantity.
// A marginal cost never falls, so that quantity is the person's only peak.
func (q wanted) Entry(p Person, answer []float64) scenario.Values {
	peak := answer[0]
	price := p.Part * q.cost.Marginal(peak)
	slope := cmp.Or(price, 1) / cmp.Or(peak, 1)
	level := q.Letters.ForLevel()
	return scenario.Values{
		"benefit": fmt.Sprintf("(price + slope*peak)*%s - slope*%[1]s^2/2", level),
		"params":  map[string]float64{"price": price, "slope": slope, "peak": peak},
	}
}
