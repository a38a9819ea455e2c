package account

import (
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// A Trial is one rule's attempt at a scenario. It has a Result, or else the Refusal that kept the rule from
// running.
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
	best   float64 // the greatest surplus that any measured run had; 0 if none had a positive one
}

// Measure raises the best surplus, against which all rules are compared, to r's if that is greater. If some
// members lied in r, the surplus of the honest run counts too. r need not be among the trials.
func (c *Comparison) Measure(r *result.Result) {
	if !Decided(r) || r.Surplus == nil {
		return
	}
	surplus := *r.Surplus
	if l := r.Lie; l != nil && l.Gained != nil && l.Others != nil {
		honestSurplus := surplus - *l.Gained - *l.Others
		surplus = max(surplus, honestSurplus)
	}
	if surplus > moneyNoise(r, r.Cost) {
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

// PartOfBest returns r's surplus divided by the best that was measured. It returns nil if r's surplus is not
// known, or if no run had a positive one.
func (c *Comparison) PartOfBest(r *result.Result) *float64 {
	if c.best == 0 || r.Surplus == nil {
		return nil
	}
	return new(*r.Surplus / c.best)
}

// LacksASurplus reports whether some rule reached an answer whose surplus has no finite value.
func (c *Comparison) LacksASurplus() bool {
	return slices.ContainsFunc(c.Decided(), func(r *result.Result) bool { return r.Surplus == nil })
}

// Roster returns the longest list of agents among the rules that decided. The lists differ if a run dropped
// agents.
func (c *Comparison) Roster() *result.Agents {
	roster := &result.Agents{}
	for _, r := range c.Decided() {
		if r.Agents.Len() > roster.Len() {
			roster = &r.Agents
		}
	}
	return roster
}

// Remarks gathers what qualifies the answers of the rules that decided. It gives each sentence once. A
// sentence that holds for only some rules names them, as in "Under vote and clarke: …".
func (c *Comparison) Remarks() []Remark {
	decided := c.Decided()
	var all []Remark
	for _, topic := range []struct {
		label string
		of    func(*result.Result) []string
	}{{"Dropped", dropped}, {"Limit", limits}, {"Tie", levelTie}, {"Lie", lie}, {"Note", notes}} {
		var sentences []string
		outcomesOf := map[string][]string{}
		for _, r := range decided {
			for _, sentence := range topic.of(r) {
				if outcomesOf[sentence] == nil {
					sentences = append(sentences, sentence)
				}
				outcomesOf[sentence] = append(outcomesOf[sentence], string(r.Outcome))
			}
		}
		for i, sentence := range sentences {
			if len(outcomesOf[sentence]) < len(decided) {
				sentences[i] = fmt.Sprintf("Under %s: %s", display.Series(outcomesOf[sentence]), sentence)
			}
		}
		if len(sentences) > 0 {
			all = append(all, Remark{topic.label, sentences})
		}
	}
	return all
}
