package utility

import (
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// Endowments and parameters stay this far inside the range of a float64, so
// that products of a few of them do too.
const (
	largestFigure  = 1e100
	leastEndowment = 1e-100
)

// usualParameters is the most parameters that a builder makes room for in advance, for each agent.
// No family has more, and one long list of values must not reserve as much for a million agents.
const usualParameters = 4

// Builder collects agents into a Population. An agent that it refuses leaves
// it unchanged. It is not safe for concurrent use.
type Builder struct {
	catalog    *Catalog
	population *Population
	sizeHint   int
	indexOf    map[*template]uint32      // into the population's templates
	templateOf map[templateKey]*template // a private cache, which needs no lock

	// Consecutive agents mostly share a template, and comparing a key is faster than hashing it.
	lastKey      templateKey
	lastTemplate *template
}

// NewBuilder returns an empty builder with room for sizeHint agents.
func (c *Catalog) NewBuilder(sizeHint int) *Builder {
	return &Builder{
		catalog:    c,
		population: &Population{},
		sizeHint:   max(sizeHint, 0),
		indexOf:    make(map[*template]uint32),
		templateOf: make(map[templateKey]*template),
	}
}

// Add appends an agent, or returns an *Error. The checks that depend on the
// terms of the decision are left to Population.Accept.
func (b *Builder) Add(spec Spec) error {
	p := b.population
	first := len(p.figures)
	if err := b.add(spec); err != nil {
		p.figures = p.figures[:first]
		err.Agent = p.Len()
		return err
	}
	return nil
}

// add checks an agent's preference and appends the agent. An endowment is required with a utility, and with any
// formula that names it as w. After an error, some of the agent's figures may remain in the population for the caller
// to remove.
func (b *Builder) add(spec Spec) *Error {
	t, err := b.templateFor(spec.Preference)
	if err != nil {
		return err
	}
	if err := checkEndowment(spec.Endowment, !t.inMoney()); err != nil {
		return err
	}
	if spec.Endowment == 0 && t.formula != nil && t.formula.UsesEndowment() {
		return refuse("endowment", "is missing, and %s needs it for w", text.Quote(t.text))
	}
	p := b.population
	first := len(p.figures)
	if p.figures == nil { // in most populations, every agent has as many figures as the first
		p.figures = make([]float64, 0, b.sizeHint*(1+min(len(t.parameters), usualParameters)))
	}
	if p.figures, err = t.appendValues(append(p.figures, spec.Endowment), spec.Preference); err != nil {
		return err
	}
	if joint, ok := t.form.(jointlyConstrained); ok {
		if err := joint.checkTogether(p.figures[first+1:]); err != nil {
			return err
		}
	}
	b.register(t, first)
	return nil
}

// addWithoutParameters appends an agent whose only figure is its endowment, or returns an *Error.
func (b *Builder) addWithoutParameters(t *template, endowment float64, needsEndowment bool) error {
	p := b.population
	if err := checkEndowment(endowment, needsEndowment); err != nil {
		err.Agent = p.Len()
		return err
	}
	p.figures = append(p.figures, endowment)
	b.register(t, len(p.figures)-1)
	return nil
}

// register counts a new agent, whose figures are already stored from the index first on. While all agents share one
// template (a family or formula), each has as many figures, so their locations can be computed. A second template
// makes it store them.
func (b *Builder) register(t *template, first int) {
	p := b.population
	index, known := b.indexOf[t]
	if !known {
		index = uint32(len(p.templates))
		p.templates, b.indexOf[t] = append(p.templates, t), index
	}
	if index > 0 && p.locations == nil {
		locations := make([]location, p.agents, max(b.sizeHint, p.agents))
		for i := range locations {
			locations[i] = p.locationOf(i)
		}
		p.locations = locations
	}
	if p.locations != nil {
		p.locations = append(p.locations, location{index, uint32(first)})
	}
	p.agents++
}

// templateFor returns the template of a preference, which is its parsed text without the agent's figures. In a
// formula, an alias such as Q means the level, unless the preference gives Q a value. Q is then a parameter, and the
// same text needs a second template that says so.
func (b *Builder) templateFor(preference economy.Preference) (*template, *Error) {
	key := keyOf(preference)
	t, err := b.lookUp(key)
	if err != nil {
		return nil, err
	}
	for _, alias := range t.aliases {
		if slices.Contains(preference.Names, alias) {
			key.names += alias + separator
		}
	}
	if aliasHasValue := key.text != "" && key.names != ""; aliasHasValue {
		return b.lookUp(key)
	}
	return t, nil
}

// lookUp returns the template for a key. It tries the builder's own caches before the shared catalog.
func (b *Builder) lookUp(key templateKey) (*template, *Error) {
	if b.lastTemplate != nil && key == b.lastKey {
		return b.lastTemplate, nil
	}
	t, known := b.templateOf[key]
	if !known {
		var err *Error
		if t, err = b.catalog.lookUp(key); err != nil {
			return nil, err
		}
		b.templateOf[key.clone()] = t
	}
	b.lastKey, b.lastTemplate = key, t
	return t, nil
}

// Build returns the population. The builder must not be used afterwards.
func (b *Builder) Build() *Population { return b.population }

// checkEndowment refuses an endowment that is not positive, or too extreme to
// compute with. 0 stands for no endowment, and passes unless one is required.
func checkEndowment(w float64, required bool) *Error {
	switch {
	case w == 0 && !required:
		return nil
	case !(w > 0): // NaN too
		return refuse("endowment", "must be positive (got %v)", w)
	case w < leastEndowment || w > largestFigure:
		return refuse("endowment", "must be between %g and %g (got %v): count money in another unit",
			leastEndowment, largestFigure, w)
	}
	return nil
}
