package account

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/stringlist"
	"publicgood/internal/text"
)

// Rules returns the table with a row for each rule. The row of a rule without an answer says why it has none.
func (c *Comparison) Rules() *tabular.Table {
	fields, legend := tellers[c.Subject].ruleColumns(c)
	t := &tabular.Table{Columns: []tabular.Column{{Heading: "Rule", Type: tabular.Labels}}, Legend: legend}
	for _, field := range fields {
		t.Columns = append(t.Columns, field.Column)
	}
	var rows []tabular.Row
	for _, trial := range c.Trials {
		row := tabular.Row{Cells: []tabular.Cell{tabular.Text(trial.Outcome)}}
		if trial.Decided() {
			for _, field := range fields {
				row.Cells = append(row.Cells, field.Cell(trial.Result))
			}
		} else {
			row.Message = trial.whyUndecided()
		}
		rows = append(rows, row)
	}
	t.Rows = slices.Values(rows)
	return t
}

// ruleFields returns the columns of a rule's level, cost and surplus. Their decimals suit the greatest
// level and the greatest cost of any rule.
func (c *Comparison) ruleFields() []ruleField {
	words, terms := WordsOf(c.Any()), c.Any().Settings.Terms
	var topLevel, topCost float64
	for _, r := range c.Decided() {
		topLevel, topCost = max(topLevel, r.Level), max(topCost, r.Cost)
	}
	levels, money := levelNotation(terms, topLevel), words.MoneyNotation(topCost)
	if topCost == 0 {
		money = display.Decimals(2)
	}

	bought := ruleField{
		Column: tabular.Column{Heading: words.InUnits("Level"), Format: levels.Format},
		Cell:   func(r *result.Result) tabular.Cell { return tabular.Number(r.Level) },
	}
	if len(terms.Options) > 0 {
		bought.Heading = "Option"
		bought.Cell = func(r *result.Result) tabular.Cell { return tabular.Name(cmp.Or(r.Option, "none")) }
	}
	return []ruleField{bought, {
		Column: tabular.Column{Heading: words.InMoney("Cost"), Format: money.Format},
		Cell:   func(r *result.Result) tabular.Cell { return tabular.Number(r.Cost) },
	}, {
		Column: tabular.Column{Heading: SurplusHeading(words, c.Reference()), Format: money.Format, Missing: dash},
		Cell:   func(r *result.Result) tabular.Cell { return tabular.Optional(ComparableSurplus(r)) },
	}, {
		Column: tabular.Column{Heading: "Of best", Format: Percent, Missing: dash},
		Cell:   func(r *result.Result) tabular.Cell { return tabular.Optional(c.PartOfBest(r)) },
	}, {
		Column: tabular.Column{Heading: "Members who lose", Format: display.Decimals(0).Format, Missing: dash},
		Cell:   func(r *result.Result) tabular.Cell { return tabular.Optional(TotalsOf(r).Losers) },
	}}
}

// rulesLegend explains the ruleFields of rules that solve for one good.
func (c *Comparison) rulesLegend() []string {
	legend := ExplainSurplus(WordsOf(c.Any()), c.Reference())
	lied := func(r *result.Result) bool { return r.Lie != nil }
	trailingWelfare := func(r *result.Result) bool { return r.Outcome == economy.Welfare && !c.IsBest(r) }
	lacksSurplus := func(r *result.Result) bool { return ComparableSurplus(r) == nil }
	billsAbsent := func(r *result.Result) bool { return r.RecipientCount() < r.Agents.Len() }
	switch {
	case slices.ContainsFunc(c.measured, billsAbsent):
		return append(legend, "A vote binds the absent members too, and nobody knows what the good is worth to them. "+
			"So the vote's surplus is left out, and the best is not known.")
	case slices.ContainsFunc(c.measured, lacksSurplus):
		return append(legend, "A dash means that no sum of money measures some member's outcome, "+
			"as with a benefit of ln(x), which has no value at level 0. The best is then not known.")
	case !c.Stopped && len(c.measured) > 0 && c.Solved() == nil:
		return append(legend, "No rule that seeks the best outcome reached an answer, so the best is not known.")
	case c.Stopped, c.best() == 0:
		return legend
	case slices.ContainsFunc(c.measured, lied):
		return append(legend, "The best is the greatest surplus that a rule gives, with the false claims or without them.")
	case slices.ContainsFunc(c.Decided(), trailingWelfare):
		return append(legend, "The rule welfare adds up weighted utilities and not money, so it need not be the best here.")
	}
	return legend
}

// whyUndecided says why the rule refused the scenario, or why its run ended without an answer.
func (t Trial) whyUndecided() string {
	if t.Result == nil {
		return "refused: " + text.Printable(withoutAlternatives(t.Refusal))
	}
	status := strings.ReplaceAll(string(t.Result.Status), "_", " ")
	return text.Printable(status + ": " + cmp.Or(t.Result.Reason, verdict(t.Result)))
}

// withoutAlternatives words a refusal without naming the rules that would take the scenario,
// because the other rows of a comparison show those.
func withoutAlternatives(refusal error) string {
	if byRule, ok := errors.AsType[*rule.Refusal](refusal); ok {
		return byRule.Cause()
	}
	return refusal.Error()
}

// Bills returns the table of all that each member pays under each rule, or nil if no rule decided.
// A roster of more than limit members is abridged.
func (c *Comparison) Bills(limit int) *tabular.Table {
	t := c.byMember(limit, "Pays", (*result.Agents).Billed)
	if t == nil {
		return nil
	}
	words := WordsOf(c.Any())
	if c.Roster().Dues != nil && slices.ContainsFunc(c.Decided(), (*result.Result).SpendsFund) {
		t.Legend = append(t.Legend, "The bills are what is left to pay after the fund.")
	}
	for _, r := range c.Decided() {
		if total, taxed := taxesPaid(r); taxed {
			t.Legend = append(t.Legend, fmt.Sprintf("The bills under %s include taxes of %s, which leave the group.",
				r.Outcome, words.Money(total)))
		}
	}
	return t
}

// Gains returns the table of what each member gains under each rule, or nil if no gain is known. If a member has a
// utility, those are the equivalent gains. A roster of more than limit members is abridged.
func (c *Comparison) Gains(limit int) *tabular.Table {
	if c.Reference() != nil {
		return c.byMember(limit, "Equivalent gains", func(a *result.Agents, i int) float64 { return a.EquivalentGains.At(i) })
	}
	return c.byMember(limit, "Gains", func(a *result.Agents, i int) float64 { return a.Gains.At(i) })
}

// byMember returns a table of one amount of money, with a row for each member and a column for each rule that
// decided. A member that a rule dropped has 0 there. It returns nil if no member has the amount under any rule.
func (c *Comparison) byMember(limit int, heading string, amount func(*result.Agents, int) float64) *tabular.Table {
	roster, words := c.Roster(), WordsOf(c.Any())
	if roster.Len() == 0 {
		return nil
	}
	// All columns share one notation. The table asks for it after the loop, when greatestTypical is final.
	var greatestTypical float64
	notation := func(float64) display.Notation { return words.MoneyNotation(greatestTypical) }
	if roster.Dues != nil {
		notation = func(float64) display.Notation { return dueNotation(c.Any()) }
	}
	var columns []memberColumn
	for _, r := range c.Decided() {
		find := agentFinder(r, roster.Names)
		column := memberColumn{heading: string(r.Outcome), notation: notation, of: func(member int) float64 {
			if i, found := find(member); found {
				return amount(&r.Agents, i)
			}
			return 0
		}}
		_, typical, _ := column.measure(roster.Len())
		columns, greatestTypical = append(columns, column), max(greatestTypical, typical)
	}
	members := Select(roster, limit)
	t := members.table(nil, columns...) // there are no bars, since no one rule's figure stands for a row
	if !hasFigures(t) {
		return nil
	}
	t.Columns[0].Heading = words.InMoney(heading)
	if members.Abridged {
		t.Legend = append(t.Legend, fmt.Sprintf("These members pay the most and the least under %s.", columns[0].heading))
	}
	return t
}

// agentFinder returns a function that maps a member's index in the roster to its index among r's agents.
// That function returns false for a member that r dropped.
func agentFinder(r *result.Result, roster stringlist.List) func(member int) (int, bool) {
	if r.Agents.Names.Equal(roster) {
		return func(member int) (int, bool) { return member, true }
	}
	byName := make(map[string]int, r.Agents.Len())
	for i, name := range r.Agents.Names.All() {
		byName[name] = i
	}
	return func(member int) (int, bool) {
		i, found := byName[roster.At(member)]
		return i, found
	}
}
