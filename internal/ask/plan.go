package ask

import (
	"cmp"
	"fmt"
	"regexp"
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

// The loader has no error values for what is a fault everywhere but here, so these match its messages.
var (
	noEntries    = regexp.MustCompile(`: agents is (missing|empty): `)
	noPreference = regexp.MustCompile(`: (the preference|the members' preference|the worth of each option|supports|plays) is missing[:,] `)
)

// ReadPlan reads a scenario in which people need only a name. It refuses one that could not run, whatever they answer.
func ReadPlan(path string, o PlanOptions) (*Plan, error) {
	file, err := scenario.Open(path)
	if err != nil {
		return nil, err
	}
	p := &Plan{room: o.Room, levels: o.Levels, catalog: utility.NewCatalog()}
	options := scenario.Options{
		View: scenario.Public, Overrides: o.Overrides, Procedures: rule.Procedures(), ParametersOf: p.catalog.ParametersOf,
	}
	public, err := file.Load(options)
	isEmpty := err != nil && noEntries.MatchString(err.Error())
	switch {
	case isEmpty && o.Room:
		options.Set = []string{"agents=[{name: nobody}]"}
		public, err = file.Load(options)
	case isEmpty:
		err = fmt.Errorf("%w, or pass --room", err)
	}
	if err != nil {
		return nil, err
	}
	p.Settings, p.data, p.Warnings = public.Settings, public.Data(), public.Warnings
	if !isEmpty {
		if err := p.readEntries(file, options, public); err != nil {
			return nil, err
		}
	}

	if used, _ := rule.Find(p.Terms.Outcome, p.Method); used.UsesCostShares && public.CostShareFault != nil {
		return nil, public.CostShareFault
	}
	if !p.room && !slices.ContainsFunc(p.entries, func(e *entry) bool { return e.isPerson }) {
		return nil, fmt.Errorf("%s: every member has a preference already, so there is nobody to ask; "+
			"list people by name alone, or pass --room", text.Printable(path))
	}
	if _, err := p.inquiry(""); err != nil {
		return nil, err
	}
	return p, nil
}

// addWarnings adds those that are new.
func (p *Plan) addWarnings(warnings []string) {
	for _, warning := range warnings {
		if !slices.Contains(p.Warnings, warning) {
			p.Warnings = append(p.Warnings, warning)
		}
	}
}

// newcomer returns the entry of a person who joins the room after so many others.
func (p *Plan) newcomer(name string, before int) *entry {
	e := entry{costShare: 1}
	if len(p.templates) > 0 {
		e = *p.templates[before%len(p.templates)]
	}
	e.name, e.isPerson = name, true
	return &e
}

// Subject returns what is being decided, for the top of a page.
func (p *Plan) Subject() string { return text.Printable(cmp.Or(p.Words.Good, p.Name)) }
