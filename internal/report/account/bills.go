package account

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// Bills returns the table of who pays what part of the cost, and what each gains. r must have agents. If it has
// amounts due, those are what the members pay. The contributions then get a column only if a tax or a fund sets the
// two apart.
func Bills(r *result.Result, members Selection) *tabular.Table {
	words, agents := WordsOf(r), &r.Agents
	contribution := func(i int) float64 { return agents.Contributions[i] }
	pays := memberColumn{heading: words.InMoney("Pays"), of: contribution, notation: words.MoneyNotation}
	if slices.Min(agents.Contributions) < -moneyNoise(r, 0) {
		pays.legend = "A negative payment is money received."
	}
	_, typicalBill, _ := pays.measure(agents.Len())
	likeBills := notationLikeBills(words, typicalBill)

	columns := []memberColumn{pays}
	if agents.Dues != nil {
		likeBills = func(float64) display.Notation { return dueNotation(r) }
		columns[0].of, columns[0].notation = agents.Dues.At, likeBills
	}
	if agents.Dues != nil && (r.SpendsFund() || agents.Taxes != nil) {
		columns = append(columns, memberColumn{
			heading: words.InMoney("Contribution"), of: contribution, notation: likeBills,
			legend: "A member pays its contribution and any tax, less its part of any fund, rounded.",
		})
	}
	if r.Cost > 0 {
		columns = append(columns, memberColumn{
			heading: "Part of cost", suffix: "%", notation: percentNotation,
			of: func(i int) float64 { return economy.Saturate(100 * agents.Contributions[i] / r.Cost) },
		})
	}
	gainLegend := "A gain is what the good is worth to the member, less all that it pays."
	if r.SpendsFund() {
		gainLegend = "A gain is what the good is worth to the member, less all that it pays and its part of the fund."
	}
	var lieGains result.Optional
	if r.Lie != nil && r.Lie.Count > 1 { // a single liar's figure is in the remarks
		lieGains = agents.LieGains
	}
	return members.table(columns[0].of, append(columns,
		memberColumn{heading: MoveHeading(r, "%s"), of: agents.Moves.At, notation: moveNotation(r), noTotal: true},
		memberColumn{heading: words.InMoney("Tax"), of: agents.Taxes.At, notation: likeBills},
		memberColumn{
			heading: words.InMoney("Gains"), of: agents.Gains.At, notation: likeBills,
			legend: gainLegend,
		},
		memberColumn{heading: words.InMoney("Gained by lying"), of: lieGains.At, notation: likeBills, noTotal: true},
		memberColumn{
			heading: "Weight", of: agents.Weights.At, notation: significantDigits(3), noTotal: true,
			legend: "A weight is how much the member's well-being counts in the total.",
		},
	)...)
}

// notationLikeBills writes a column of money with the decimals of the bills, so that a tax or a gain that is
// only rounding noise shows as zero. A column whose amounts dwarf the bills keeps its own notation.
func notationLikeBills(words Words, typicalBill float64) func(typical float64) display.Notation {
	const dwarfs = 1e6
	return func(typical float64) display.Notation {
		if typicalBill == 0 || typical > dwarfs*typicalBill {
			return words.MoneyNotation(typical)
		}
		return words.MoneyNotation(typicalBill)
	}
}

// percentNotation has one decimal, as in 12.5. If the typical percentage is below 1 or huge, it has
// two significant digits instead, as in 0.0042.
func percentNotation(typical float64) display.Notation {
	const huge = 1e6
	if typical >= 1 && typical < huge {
		return display.Decimals(1)
	}
	return display.NotationFor(typical, 2)
}

// Margins returns the table of what one more unit is worth to each member, in money and in welfare.
// It returns nil if the table would add nothing to the bills. r must have agents.
func Margins(r *result.Result, members Selection) *tabular.Table {
	words, agents, terms := WordsOf(r), &r.Agents, r.Settings.Terms
	if len(terms.Options) > 0 {
		return nil // options have no units
	}
	unit := "one more unit"
	if terms.Whole() && r.Level > 0 {
		unit = "the last unit"
	}
	worth := memberColumn{
		heading: words.InMoney("Worth of " + unit), of: agents.UnitPrices.At, notation: words.MoneyNotation,
	}
	if r.Lie != nil {
		worth.legend = "The worth is as the members stated it."
	}
	columns := []memberColumn{worth}
	if r.Price != nil && sharesDiffer(r) {
		// A charge is the difference of two figures of about this size, so a far smaller charge is rounding noise.
		meanBillInWelfare := economy.Saturate(*r.Price * r.Cost / float64(agents.Len()))
		columns = append(columns, memberColumn{
			heading: "Part of marginal welfare", suffix: "%", notation: percentNotation,
			of:     func(i int) float64 { return 100 * agents.Shares[i] },
			legend: "The part of marginal welfare (the share) is about " + unit + ", not about the bill.",
		}, memberColumn{
			heading: "Charge (in welfare)", of: func(i int) float64 { return agents.Charges[i] },
			notation: func(typical float64) display.Notation {
				return display.NotationFor(max(typical, meanBillInWelfare), 4)
			},
			legend: "A charge is no bill: it is the share of the cost less the payment, in units of welfare.",
		})
	}
	if t := members.table(worth.of, columns...); hasFigures(t) {
		return t
	}
	return nil
}

// sharesDiffer reports whether some member's share of the marginal welfare differs from its part of the cost.
// If none does, a column of shares would only repeat the bills.
func sharesDiffer(r *result.Result) bool {
	for _, a := range r.Agents.All() {
		if a.Share != 0 && math.Abs(a.Share*r.Cost-a.Contribution) > moneyNoise(r, a.Contribution) {
			return true
		}
	}
	return false
}

// A Fact is a named figure, written for people.
type Fact struct {
	Name, Value string
}

// Optimum lists the group's welfare and the price of money. Only a rule that maximises welfare has them.
func Optimum(r *result.Result) []Fact {
	if r.Allocation == nil || r.Price == nil || r.Welfare == nil {
		return nil
	}
	return []Fact{
		{"Welfare (weighted sum of utilities)", display.Figure(*r.Welfare)},
		{"Price of money (in welfare)", display.Figure(*r.Price)},
	}
}
