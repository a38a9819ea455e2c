// Package economy is the vocabulary that the planner and the agents share:
// the public terms of a decision, the questions of a round and their answers.
// It holds nothing private and does no I/O.
package economy

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
)

// Outcome names what a group decides by. With a Method, it makes a rule.
type Outcome string

// The outcomes. The planner's side describes them in package rule, and the
// agents' side answers for them in package utility.
const (
	Welfare   Outcome = "welfare"
	Lindahl   Outcome = "lindahl"
	Voluntary Outcome = "voluntary"
	Vote      Outcome = "vote"
	Clarke    Outcome = "clarke"

	GrovesLedyard Outcome = "groves_ledyard" // only for a game

	Greedy      Outcome = "greedy"       // only for projects
	EqualShares Outcome = "equal_shares" // only for projects
)

// Method names the process by which a rule's outcome is found.
type Method string

const (
	// Bracket quotes common prices and closes in on the answer from both sides.
	Bracket Method = "bracket"
	// Subgradient is the paper's Algorithm 1.
	Subgradient Method = "subgradient"
	// Play is a repeated game, in which members make moves by a behaviour of their own.
	Play Method = "play"
	// Count finds the winners of an election among projects, from sums of the ballots.
	Count Method = "count"
)

// Procedure is an outcome and a method that a scenario may choose together.
type Procedure struct {
	Outcome Outcome
	Method  Method

	Tolerance    float64 // the default
	MaxRounds    int     // the default
	StaleAnswers bool    // an old answer may stand in for a silent host's
}

// Terms are the public facts of the problem. This is their one list: the wire,
// a run's digest, a checkpoint and a result's settings all derive from it.
type Terms struct {
	Outcome  Outcome `json:"outcome"`
	MaxLevel float64 `json:"max_level,omitzero"` // L, or 0 for no cap
	UnitCost float64 `json:"-"`                  // c, unless Good gives the cost
	Floor    float64 `json:"-"`                  // the least contribution: 0, negative, or -Inf for any transfer
	Good
	Game
	Election
}

// Good describes the one good that is bought. Its zero value is a good that is
// bought in any amount at the unit cost.
type Good struct {
	Cost         string   `json:"cost,omitzero"`          // a formula for C(x)
	MarginalCost string   `json:"marginal_cost,omitzero"` // a formula for C′(x)
	FixedCost    float64  `json:"fixed_cost,omitzero"`    // added at any level above 0
	Levels       string   `json:"levels,omitzero"`        // WholeLevels, or empty for any amount
	Options      []Option `json:"options,omitempty"`      // level k is the k-th, and 0 is none
}

// WholeLevels is the Levels of a good that comes in whole units.
const WholeLevels = "whole"

// Option is one of several goods, of which one or none is bought.
type Option struct {
	Name string  `json:"name"`
	Cost float64 `json:"cost"`
}

// These stand in for the cap where the terms have none. A group that wants that
// much is taken to want more without end.
const (
	uncapped      = 1e30
	uncappedWhole = 1e15 // a float64 can still count to it
)

// Top returns the highest level that can be bought.
func (t Terms) Top() float64 {
	top := t.MaxLevel
	switch {
	case len(t.Options) > 0:
		return float64(len(t.Options))
	case t.Whole() && top == 0:
		return uncappedWhole
	case t.Whole():
		return min(math.Floor(top), uncappedWhole)
	case top == 0:
		return uncapped
	}
	return top
}

// Capped reports whether Top is the scenario's own limit.
func (t Terms) Capped() bool { return t.MaxLevel > 0 || len(t.Options) > 0 }

// Whole reports whether every level is a whole number, as an option's is too.
func (g Good) Whole() bool { return g.Levels == WholeLevels || len(g.Options) > 0 }

// OptionAt returns the name of the option at a level, if there is one.
func (g Good) OptionAt(level float64) string {
	if k := int(level); k >= 1 && k <= len(g.Options) {
		return g.Options[k-1].Name
	}
	return ""
}

// ByUnitCost reports whether UnitCost, and not the Good, gives the cost.
func (g Good) ByUnitCost() bool { return g.Cost == "" && g.MarginalCost == "" && len(g.Options) == 0 }

// Needs lists the terms that a host of the first release would ignore or refuse. A host
// must say that it knows each of them.
func (t Terms) Needs() []string {
	var given map[string]any
	_ = json.Unmarshal(t.encoded(), &given)
	needs := slices.Sorted(maps.Keys(given))
	if !t.Capped() {
		needs = append(needs, "no_max_level")
	}
	if t.ByUnitCost() && t.UnitCost == 0 {
		needs = append(needs, "zero_unit_cost")
	}
	return needs
}

// AllNeeds lists all that Needs can return.
func AllNeeds() []string {
	return []string{
		"cost", "fixed_cost", "levels", "marginal_cost", "options", "no_max_level", "zero_unit_cost",
		"periods", "penalty", "budget", "projects",
	}
}

// Figures returns the numbers of the first release, in the order in which its digests and
// checkpoints have them.
func (t Terms) Figures() []float64 { return []float64{t.MaxLevel, t.UnitCost, t.Floor} }

// Extra encodes the other terms for a digest. It is empty for terms of the first release,
// whose digest must not change.
func (t Terms) Extra() []byte {
	if encoded := t.encoded(); string(encoded) != "{}" {
		return encoded
	}
	return nil
}

// encoded returns the terms that the first release lacked, as JSON.
func (t Terms) encoded() []byte {
	encoded, _ := json.Marshal(struct { // its numbers are finite
		Good
		Game
		Election
	}{t.Good, t.Game, t.Election})
	return encoded
}

// encodedTerms adds the two fields whose 0 is a value, and so cannot mean "left out".
type encodedTerms struct {
	plainTerms
	UnitCost        *float64 `json:"unit_cost,omitzero"`
	MinContribution *float64 `json:"min_contribution,omitzero"`
}

type plainTerms Terms

// MarshalJSON writes the terms under the keys that a scenario has for them.
func (t Terms) MarshalJSON() ([]byte, error) {
	encoded := encodedTerms{plainTerms: plainTerms(t)}
	if t.ByUnitCost() {
		encoded.UnitCost = &t.UnitCost
	}
	if !math.IsInf(t.Floor, -1) {
		encoded.MinContribution = &t.Floor
	}
	return json.Marshal(encoded)
}

// UnmarshalJSON undoes MarshalJSON.
func (t *Terms) UnmarshalJSON(data []byte) error {
	var encoded encodedTerms
	if err := json.Unmarshal(data, &encoded); err != nil {
		return err
	}
	*t = Terms(encoded.plainTerms)
	t.Floor = math.Inf(-1)
	if encoded.UnitCost != nil {
		t.UnitCost = *encoded.UnitCost
	}
	if encoded.MinContribution != nil {
		t.Floor = *encoded.MinContribution
	}
	return nil
}

// Words are what a scenario calls things. They have no part in the answer, and any may be empty.
type Words struct {
	Good     string `json:"good,omitempty"`     // such as "street lights"
	Unit     string `json:"unit,omitempty"`     // such as "lamps"
	Currency string `json:"currency,omitempty"` // such as "EUR"
}

// Billing is what a scenario adds to the bills once the answer is found. It has no part in the answer.
type Billing struct {
	Fund   *float64 `json:"fund,omitempty"`   // money that the group already holds, or nil if it has no fund
	Notice string   `json:"notice,omitempty"` // the organiser's own text for each statement
}
