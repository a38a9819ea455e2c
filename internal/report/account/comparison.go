package account

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/stringlist"
	"publicgood/internal/text"
)

// A Trial is one rule's turn at a scenario. It has a Result, or else the Refusal that kept it from running.
type Trial struct {
	Outcome economy.Outcome
	Result  *result.Result
	Refusal error
}

// Decided reports whether the rule reached an answer.
func (t Trial) Decided() bool { return t.Result != nil && Decided(t.Result) }

// A Comparison is several rules' trials of one scenario.
type Comparison struct {
	Trials []Trial
	best   float64 // the greatest surplus that is known to be within reach
}

// Measure takes r's surplus, and that of its honest run, as within reach. r need not be among the trials.
func (c *Comparison) Measure(r *result.Result) {
	if !Decided(r) || r.Surplus == nil {
		return
	}
	surplus := *r.Surplus
	if l := r.Lie; l != nil && l.Gained != nil && l.Others != nil {
		surplus = max(surplus, surplus-*l.Gained-*l.Others)
	}
	if surplus > noise(r, r.Cost) {
		c.best = max(c.best, surplus)
	}
}

// Any returns a result from which to take the scenario's name and words. It is never nil.
func (c *Comparison) Any() *result.Result {
	for _, t := range c.Trials {
		if t.Result != nil {
			return t.Result
		}
	}
	return &result.Result{}
}

// Decided returns the results of the rules that reached an answer.
func (c *Comparison) Decided() []*result.Result {
	var all []*result.Result
	for _, t := range c.Trials {
		if t.Decided() {
			all = append(all, t.Result)
		}
	}
	return all
}

// PartOfBest returns r's surplus over the greatest that was measured, if it is known and there is any to gain.
func (c *Comparison) PartOfBest(r *result.Result) *float64 {
	if c.best == 0 || r.Surplus == nil {
		return nil
	}
	return new(*r.Surplus / c.best)
}

// Rules is the table with a row for each rule.
func (c *Comparison) Rules() display.Table {
	words := WordsOf(c.Any())
	terms := c.Any().Settings.Terms
	t := display.Table{
		Head:   []string{"Rule", words.InUnits("Level"), words.InMoney("Cost"), words.InMoney("Surplus"), "Of best", "Members who lose"},
		Legend: []string{"The surplus is what the good is worth to the members, less all that they pay."},
	}
	if c.Any().Lie != nil && c.best > 0 {
		t.Legend = append(t.Legend, "The best is the greatest surplus that a rule gives, with the false claims or without them.")
	}
	var topLevel, topMoney float64
	for _, r := range c.Decided() {
		topLevel, topMoney = max(topLevel, r.Level), max(topMoney, r.Cost)
	}
	levels, money := display.NotationFor(topLevel, 4), words.MoneyNotation(topMoney)
	level := func(r *result.Result) string { return levels.Format(r.Level) }
	switch {
	case len(terms.Options) > 0:
		t.Head[1] = "Option"
		level = func(r *result.Result) string { return display.ShortName(cmp.Or(r.Option, "none")) }
	case terms.Whole():
		levels = display.Decimals(0)
	}
	if topMoney == 0 {
		money = display.Decimals(2)
	}

	for _, trial := range c.Trials {
		row := display.Row{Name: string(trial.Outcome), Instead: trial.why()}
		if r := trial.Result; trial.Decided() {
			const unknown = "-"
			surplus, part, losers := unknown, unknown, unknown
			if r.Surplus != nil {
				surplus = money.Format(*r.Surplus)
			}
			if of := c.PartOfBest(r); of != nil {
				part = display.Decimals(1).Format(100**of) + "%"
			}
			if n := TallyOf(r).Losers; n != nil {
				losers = display.Integer(*n)
			}
			row.Cells = []string{level(r), money.Format(r.Cost), surplus, part, losers}
		}
		t.Rows = append(t.Rows, row)
	}
	if slices.ContainsFunc(c.Decided(), func(r *result.Result) bool { return r.Surplus == nil }) {
		t.Legend = append(t.Legend, "A dash means that some member's gain has no finite value: under a utility such as log(x), no sum makes up for having none of the good.",
			"A preference in money, or one such as log(1 + x), gives a figure.")
	}
	return t
}

// why says why the trial has no figures, or is empty.
func (t Trial) why() string {
	switch {
	case t.Result == nil:
		return "refused: " + text.Printable(withoutAlternatives(t.Refusal))
	case t.Decided():
		return ""
	}
	return text.Printable(strings.ReplaceAll(string(t.Result.Status), "_", " ") + ": " + cmp.Or(t.Result.Reason, verdict(t.Result)))
}

// withoutAlternatives words a refusal without naming the rules that would take the scenario,
// because the other rows of a comparison show those.
func withoutAlternatives(refusal error) string {
	if byRule, ok := errors.AsType[*rule.Refusal](refusal); ok && len(byRule.Alternatives) > 0 {
		return byRule.Cause()
	}
	return refusal.Error()
}

// Roster returns the members of the first rule that kept the most of them.
func (c *Comparison) Roster() *result.Agents {
	roster := &result.Agents{}
	for _, r := range c.Decided() {
		if r.Agents.Len() > roster.Len() {
			roster = &r.Agents
		}
	}
	return roster
}

// aligned returns the index of r's agent for each place in the roster, or false for one that r dropped.
func aligned(r *result.Result, roster stringlist.List) func(place int) (int, bool) {
	if r.Agents.Names.Equal(roster) {
		return func(place int) (int, bool) { return place, true }
	}
	byName := make(map[string]int, r.Agents.Len())
	for i, name := range r.Agents.Names.All() {
		byName[name] = i
	}
	return func(place int) (int, bool) {
		i, found := byName[roster.At(place)]
		return i, found
	}
}

// Bills is the table of all that each member pays under each rule, or nil if no rule decided.
func (c *Comparison) Bills(limit int) *display.Table {
	t := c.byMember(limit, "Pays", (*result.Agents).Paid)
	if t == nil {
		return nil
	}
	words := WordsOf(c.Any())
	for _, r := range c.Decided() {
		if total := TallyOf(r).Taxes; total != nil && *total > noise(r, 0) {
			t.Legend = append(t.Legend, fmt.Sprintf("The bills under %s include taxes of %s, which leave the group.", r.Outcome, words.Money(*total)))
		}
	}
	return t
}

// Gains is the table of what each member gains under each rule, or nil if that is not known.
func (c *Comparison) Gains(limit int) *display.Table {
	return c.byMember(limit, "Gains", func(agents *result.Agents, i int) float64 { return agents.Gains.At(i) })
}

func (c *Comparison) byMember(limit int, heading string, figure func(*result.Agents, int) float64) *display.Table {
	roster, words := c.Roster(), WordsOf(c.Any())
	if roster.Len() == 0 {
		return nil
	}
	var columns []column
	var typical float64 // over all the rules, so that their columns are written alike
	for _, r := range c.Decided() {
		at := aligned(r, roster.Names)
		next := column{heading: string(r.Outcome), notation: func(float64) display.Notation { return words.MoneyNotation(typical) }}
		next.of = func(place int) float64 {
			if i, found := at(place); found {
				return figure(&r.Agents, i)
			}
			return 0
		}
		_, size, _ := next.measure(roster.Len())
		columns, typical = append(columns, next), max(typical, size)
	}
	members := Select(roster, limit)
	t := members.table(columns...)
	if len(t.Head) == 1 {
		return nil
	}
	t.Head[0] = words.InMoney(heading)
	for i := range t.Rows {
		t.Rows[i].Size = 0 // no one rule's figure stands for the row
	}
	if members.Abridged {
		t.Legend = append(t.Legend, fmt.Sprintf("These members pay the most and the least under %s.", columns[0].heading))
	}
	return &t
}

// Remarks gathers what qualifies the rules' answers. It gives each sentence once, with
// the rules that it is about, unless that is all of them.
func (c *Comparison) Remarks() []Remark {
	decided := c.Decided()
	var all []Remark
	for _, kind := range []struct {
		label string
		of    func(*result.Result) []string
	}{{"Dropped", dropped}, {"Limit", limits}, {"Tie", levelTie}, {"Lie", lie}, {"Note", notes}} {
		var sentences []string
		rules := map[string][]string{}
		for _, r := range decided {
			for _, sentence := range kind.of(r) {
				if rules[sentence] == nil {
					sentences = append(sentences, sentence)
				}
				rules[sentence] = append(rules[sentence], string(r.Outcome))
			}
		}
		for i, sentence := range sentences {
			if len(rules[sentence]) < len(decided) {
				sentences[i] = fmt.Sprintf("Under %s: %s", display.Series(rules[sentence]), sentence)
			}
		}
		if len(sentences) > 0 {
			all = append(all, Remark{kind.label, sentences})
		}
	}
	return all
}
