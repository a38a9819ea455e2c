package account

import (
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/rule"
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
	Subject  Subject
	Trials   []Trial
	measured []*result.Result // the runs among which the best is sought
	// Stopped is set if some runs did not finish. One of those may be the best, so no rule has a part of the best.
	Stopped bool
}

// Measure lets r count towards the best surplus, against which all rules are compared. If some
// members lied in r, the honest run counts too. r need not be among the trials.
func (c *Comparison) Measure(r *result.Result) {
	if !Decided(r) || r.Allocation == nil { // an election has no surplus
		return
	}
	c.measured = append(c.measured, r)
	if r.Lie != nil && r.Lie.Honest != nil {
		c.measured = append(c.measured, r.Lie.Honest)
	}
}

// Solved returns the first measured run of an efficient rule, or nil if there is none. Without one, an outcome
// that no run found may be better for everybody than all of them.
func (c *Comparison) Solved() *result.Result {
	for _, r := range c.measured {
		if used, _ := rule.Find(r.Outcome, r.Method); used.Efficient {
			return r
		}
	}
	return nil
}

// hasOneGroup reports whether the measured runs all dropped the same members, if any.
func (c *Comparison) hasOneGroup() bool {
	return !slices.ContainsFunc(c.measured, func(r *result.Result) bool {
		return !slices.Equal(slices.Sorted(slices.Values(r.Dropped)), slices.Sorted(slices.Values(c.measured[0].Dropped)))
	})
}

// best returns the greatest comparable surplus of the measured runs. It returns 0 if none is positive, or if the
// best is not known: no efficient rule reached an answer, or some run's surplus is unknown and might be the greatest.
func (c *Comparison) best() (best float64) {
	// The run that games are measured against has no row, so no remark would say that its members were others.
	if c.Solved() == nil || c.Subject == Game && !c.hasOneGroup() {
		return 0
	}
	for _, r := range c.measured {
		surplus := ComparableSurplus(r)
		if surplus == nil {
			return 0
		}
		if *surplus > moneyNoise(r, r.Cost) {
			best = max(best, *surplus)
		}
	}
	return best
}

// Reference returns the level at which the equivalent gains were measured, or nil if the members are all in money.
func (c *Comparison) Reference() *float64 {
	if len(c.measured) == 0 {
		return nil
	}
	return c.measured[0].ReferenceLevel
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

// PartOfBest returns the comparable surplus of r, which must have been measured, divided by the best.
// It returns nil if no run had a positive surplus, or if some run's surplus is not known.
func (c *Comparison) PartOfBest(r *result.Result) *float64 {
	if best := c.best(); best > 0 && !c.Stopped {
		return new(*ComparableSurplus(r) / best)
	}
	return nil
}

// IsBest reports whether the table shows r's part of the best as 100.0%.
func (c *Comparison) IsBest(r *result.Result) bool {
	const shownAsAll = 0.9995
	part := c.PartOfBest(r)
	return part != nil && *part >= shownAsAll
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
// sentence that holds for only some rules names them, as in "Under vote and clarke: …". Those
// sentences come last, so that no sentence about all the rules seems to continue one of them.
func (c *Comparison) Remarks() []Remark {
	decided := c.Decided()
	var all []Remark
	if c.Stopped {
		all = append(all, Remark{"Stopped", []string{
			"The comparison was stopped before all its runs had finished. Rules may be missing, and the best is not known.",
		}})
	}
	topics := slices.Concat([]topic{{"Dropped", dropped}}, tellers[c.Subject].topics(), []topic{{"Note", notes}})
	for _, topic := range topics {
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
		var general, particular []string
		for _, sentence := range sentences {
			if outcomes := outcomesOf[sentence]; len(outcomes) < len(decided) {
				particular = append(particular, fmt.Sprintf("Under %s: %s", display.Series(outcomes), sentence))
			} else {
				general = append(general, sentence)
			}
		}
		if len(sentences) > 0 {
			all = append(all, Remark{topic.label, append(general, particular...)})
		}
	}
	return all
}
