package account

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// Bills is the table of who pays what part of the cost, and what each gains. r must have agents.
func Bills(r *result.Result, members Selection) display.Table {
	words, agents := WordsOf(r), &r.Agents
	pays := column{heading: words.InMoney("Pays"), of: func(i int) float64 { return agents.Contributions[i] }, notation: words.MoneyNotation}
	// Taxes and gains are written like the bills, so that rounding noise shows as zero.
	_, bill, _ := pays.measure(agents.Len())
	likeBills := func(typical float64) display.Notation {
		if bill == 0 || typical > 1e6*bill {
			return words.MoneyNotation(typical)
		}
		return words.MoneyNotation(bill)
	}
	if slices.Min(agents.Contributions) < -noise(r, 0) {
		pays.legend = "A negative payment is money received."
	}
	columns := []column{pays}
	if r.Cost > 0 {
		columns = append(columns, column{
			heading: "Part of cost", suffix: "%", notation: percent,
			of: func(i int) float64 { return economy.Saturate(100 * agents.Contributions[i] / r.Cost) },
		})
	}
	return members.table(append(columns,
		column{heading: words.InMoney("Tax"), of: agents.Taxes.At, notation: likeBills},
		column{
			heading: words.InMoney("Gains"), of: agents.Gains.At, notation: likeBills,
			legend: "A gain is what the good is worth to the member, less all that it pays.",
		},
		column{
			heading: "Weight", of: agents.Weights.At, notation: digits(3), noTotal: true,
			legend: "A weight is how much the member's well-being counts in the total.",
		},
	)...)
}

// percent has one decimal, or as many as the typical part needs for two digits.
func percent(typical float64) display.Notation {
	if typical >= 1 && typical < 1e6 {
		return display.Decimals(1)
	}
	return display.NotationFor(typical, 2)
}

// Margins is the table of the solver's figures for each member, or nil if they
// would add nothing to the bills. r must have agents.
func Margins(r *result.Result, members Selection) *display.Table {
	words, agents := WordsOf(r), &r.Agents
	unit := "one more unit"
	if len(r.Settings.Terms.Options) > 0 {
		return nil // options have no units
	}
	if r.Settings.Terms.Whole() && r.Level > 0 {
		unit = "the last unit"
	}
	columns := []column{{
		heading: words.InMoney("Worth of " + unit), of: agents.UnitPrices.At, notation: words.MoneyNotation,
	}}
	if r.Lie != nil {
		columns[0].legend = "The worth is as the members stated it."
	}
	if r.Price != nil && sharesDiffer(r) {
		// A charge is a difference of two terms of this size; far below it, it is noise.
		terms := economy.Saturate(*r.Price * r.Cost / float64(agents.Len()))
		columns = append(columns, column{
			heading: "Part of marginal welfare", of: func(i int) float64 { return 100 * agents.Shares[i] }, notation: percent, suffix: "%",
			legend: "The part of marginal welfare (the share) is about " + unit + ", not about the bill.",
		}, column{
			heading: "Charge (in welfare)", of: func(i int) float64 { return agents.Charges[i] },
			notation: func(typical float64) display.Notation { return display.NotationFor(max(typical, terms), 4) },
			legend:   "A charge is no bill: it is the share of the cost less the payment, in units of welfare.",
		})
	}
	if t := members.table(columns...); len(t.Head) > 1 {
		return &t
	}
	return nil
}

// sharesDiffer reports whether the shares say anything that the parts of the cost do not.
func sharesDiffer(r *result.Result) bool {
	for _, a := range r.Agents.All() {
		if a.Share != 0 && math.Abs(a.Share*r.Cost-a.Contribution) > noise(r, a.Contribution) {
			return true
		}
	}
	return false
}

// A Fact is a named figure.
type Fact struct {
	Name, Value string
}

// Optimum lists the solver's figures for the whole group, where the rule maximises welfare.
func Optimum(r *result.Result) []Fact {
	if r.Allocation == nil || r.Price == nil || r.Welfare == nil {
		return nil
	}
	return []Fact{
		{"Welfare (weighted sum of utilities)", display.Figure(*r.Welfare)},
		{"Price of money (in welfare)", display.Figure(*r.Price)},
	}
}
