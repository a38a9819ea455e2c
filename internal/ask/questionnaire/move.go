package questionnaire

import (
	"fmt"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/report/display"
	"publicgood/internal/scenario"
	"publicgood/internal/text"
)

// move asks for a person's move in one period of a game.
type move struct{ good }

func (q move) Sheet(p Person) Sheet {
	var sheet Sheet
	switch q.Terms.Outcome {
	case economy.Vote:
		sheet = q.voteSheet(p)
	case economy.GrovesLedyard:
		sheet = q.additionSheet(p)
	default:
		sheet = q.giftSheet(p)
	}
	sheet.Explanation = append(sheet.Explanation, q.describeWorth(p.Dealt.Preference)...)
	return sheet
}

// Entry takes all the person's moves so far as the answer, one for each period.
func (move) Entry(_ Person, moves []float64) scenario.Values { return scenario.Values{"plays": moves} }

func (q move) giftSheet(p Person) Sheet {
	gift := Field{
		Name: fieldName(0), Label: "Your gift", Control: Text, Unit: q.words.Currency,
		limits: limits{most: absurd, currency: q.Words.Currency},
	}
	sheet := Sheet{
		Question: "How much do you give?",
		Promise:  "You never pay more than you give, and money that is not spent is returned.",
	}
	if endowment := p.Dealt.Endowment; endowment > 0 {
		gift.limits.most = gift.limits.roundDown(endowment)
		gift.Hint = "From 0 to " + exact(gift.limits.most) + "."
		sheet.Explanation = []string{"You have " + q.words.Money(endowment) + " in each period, and keep what you do not give."}
	}
	sheet.Explanation = append(sheet.Explanation, "The gifts of all members together buy something that everybody shares.")
	for k, option := range q.Terms.Options {
		cost := q.words.Money(q.cost.At(float64(k + 1)))
		sheet.Explanation = append(sheet.Explanation, fmt.Sprintf("“%s” costs %s.", text.Printable(option.Name), cost))
	}
	if q.Terms.ByUnitCost() {
		sheet.Explanation = append(sheet.Explanation, "Each unit of it costs "+q.words.Money(q.Terms.UnitCost)+".")
	}
	if fixed := q.cost.Fixed(); fixed > 0 && len(q.Terms.Options) == 0 {
		sheet.Explanation = append(sheet.Explanation, "Buying any at all costs "+q.words.Money(fixed)+" more.")
	}
	sheet.Fields = []Field{gift}
	return sheet
}

func (q move) voteSheet(p Person) Sheet {
	if len(q.Terms.Options) == 0 {
		return wanted(q).Sheet(p)
	}
	sheet := yesOrNo{ranking(q)}.Sheet(p)
	sheet.Fields[0].Choices = []Choice{{"1", "Yes"}, {"0", "No"}}
	return sheet
}

func (q move) additionSheet(p Person) Sheet {
	return Sheet{
		Question: "How much do you add?",
		Explanation: append([]string{"The group buys the sum of what all members add.", "A negative number takes away."},
			q.describePrices(p)...),
		Promise: "You pay your fixed share of the cost. You pay more if your number is far from the others' average, " +
			"and less if theirs are far apart.",
		Fields: []Field{{
			Name: fieldName(0), Label: "What you add", Control: Text, Unit: q.words.Unit,
			limits: limits{least: -absurd, most: absurd, isQuantity: true},
		}},
	}
}

// describeWorth tells a person the preference that the game deals them, if there is one.
func (q move) describeWorth(p economy.Preference) []string {
	var values []string
	for i, value := range p.Values {
		switch {
		case p.Text != "":
			values = append(values, text.Printable(p.Names[i])+" is "+display.Figure(value))
		case len(p.Names) > 0:
			values = append(values, fmt.Sprintf("%s for “%s”", q.words.Money(value), text.Printable(p.Names[i])))
		default:
			values = append(values, q.words.Money(value))
		}
	}
	statement := strings.ReplaceAll(string(p.Statement), "_", " ")
	isOneNumber := len(p.Names) == 1 && p.Names[0] == p.Text
	switch {
	case p.Statement == "":
		return nil
	case isOneNumber && p.Statement == economy.ByMarginalBenefit:
		return []string{"Each unit that the group buys is worth " + q.words.Money(p.Values[0]) + " to you, whoever paid for it."}
	case p.Text == "" && len(p.Names) > 0:
		return []string{"Your benefit is " + display.Series(values) + "."}
	case p.Text == "":
		return []string{fmt.Sprintf("Your %s is %s, for one unit, two units and so on.", statement, display.Series(values))}
	}
	values = append([]string{p.Letters.ForLevel() + " is the amount that the group buys"}, values...)
	return []string{fmt.Sprintf("Your %s is %s, where %s.", statement, text.Printable(p.Text), display.Series(values))}
}
