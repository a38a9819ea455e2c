package ask

import (
	"cmp"
	"fmt"
	"slices"

	"publicgood/internal/agent/utility"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
	"publicgood/internal/text"
)

// MaxMembers is the most members, people and simulated ones together, that a scenario may list.
const MaxMembers = 10_000

// Plan is a scenario as it stands before anybody has answered.
type Plan struct {
	scenario.Settings
	Warnings []string

	room    bool
	levels  []float64
	data    scenario.Data // the settings as they were given
	catalog *utility.Catalog

	entries   []*entry // in the order of the file
	templates []*entry // in a room, what the game deals to those who join, in turn
}

// PlanOptions say how to read a scenario.
type PlanOptions struct {
	Overrides []scenario.Override
	Room      bool      // anybody with the room's code may join
	Levels    []float64 // the quantities about which to ask, in place of those that follow from max_level
}

// ReadPlan reads a scenario in which people need only a name. It refuses one that could not run, whatever they answer.
func ReadPlan(path string, o PlanOptions) (*Plan, error) {
	p := &Plan{room: o.Room, levels: o.Levels, catalog: utility.NewCatalog()}
	s, err := scenario.Load(path, scenario.Options{
		People: true, Overrides: o.Overrides, Procedures: rule.Procedures(), ParametersOf: p.catalog.ParametersOf,
	})
	if err != nil {
		return nil, err
	}
	used, _ := rule.Find(s.Terms.Outcome, s.Method)
	switch {
	case s.Total == 0 && !o.Room:
		return nil, fmt.Errorf("%s: agents is missing or empty: list at least one agent, or pass --room", text.Printable(path))
	case s.Total > MaxMembers:
		return nil, fmt.Errorf("%s lists %d members, and ask takes at most %d", text.Printable(path), s.Total, MaxMembers)
	case used.UsesCostShares && s.CostShareFault != nil:
		return nil, s.CostShareFault
	}
	p.Settings, p.data, p.Warnings = s.Settings, s.Data(), s.Warnings
	p.addEntries(s)
	if !p.room && !slices.ContainsFunc(p.entries, func(e *entry) bool { return e.isPerson }) {
		return nil, fmt.Errorf("%s: every member has a preference already, so there is nobody to ask; "+
			"list people by name alone, or pass --room", text.Printable(path))
	}
	if _, err := p.inquiry(""); err != nil {
		return nil, err
	}
	return p, nil
}

// newcomer returns the entry of a person who joins the room after so many others.
func (p *Plan) newcomer(name string, before int) *entry {
	e := entry{costShare: 1, votes: 1}
	if len(p.templates) > 0 {
		e = *p.templates[before%len(p.templates)]
	}
	e.name, e.isPerson = name, true
	return &e
}

// Subject returns what is being decided, for the top of a page.
func (p *Plan) Subject() string { return text.Printable(cmp.Or(p.Words.Good, p.Name)) }
