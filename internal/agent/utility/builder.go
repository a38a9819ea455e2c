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

// Builder collects agents into a Population. An agent that it refuses leaves
// it unchanged. It is not safe for concurrent use.
type Builder struct {
	catalog    *Catalog
	population *Population
	sizeHint   int
	indexOf    map[*kind]uint32  // in the population
	kindOf     map[kindKey]*kind // spares the catalog's lock

	lastKey  kindKey // neighbours mostly share it, which spares hashing its text
	lastKind *kind
}

// NewBuilder returns an empty builder with room for sizeHint agents.
func (c *Catalog) NewBuilder(sizeHint int) *Builder {
	return &Builder{
		catalog:    c,
		population: &Population{},
		sizeHint:   max(sizeHint, 0),
		indexOf:    make(map[*kind]uint32),
		kindOf:     make(map[kindKey]*kind),
	}
}

// Add appends an agent, or returns an *Error. What depends on the terms of the
// decision is left to Population.Accept.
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

func (b *Builder) add(spec Spec) *Error {
	k, err := b.kindFor(spec.Preference)
	if err != nil {
		return err
	}
	if err := checkEndowment(spec.Endowment, !k.inMoney()); err != nil {
		return err
	}
	if spec.Endowment == 0 && k.formula != nil && k.formula.UsesEndowment() {
		return refuse("endowment", "is missing, and %s needs it for w", text.Quote(k.text))
	}
	p := b.population
	first := len(p.figures)
	if p.figures == nil { // most populations are all of one kind
		p.figures = make([]float64, 0, b.sizeHint*(1+min(len(k.params), 4)))
	}
	if p.figures, err = k.appendValues(append(p.figures, spec.Endowment), spec.Preference); err != nil {
		return err
	}
	if joint, ok := k.form.(interface{ checkTogether([]float64) *Error }); ok {
		if err := joint.checkTogether(p.figures[first+1:]); err != nil {
			return err
		}
	}
	b.admit(k, first)
	return nil
}

// admit counts an agent whose figures have been appended, from first on.
func (b *Builder) admit(k *kind, first int) {
	p := b.population
	index, known := b.indexOf[k]
	if !known {
		index = uint32(len(p.kinds))
		p.kinds, b.indexOf[k] = append(p.kinds, k), index
	}
	if index > 0 && p.places == nil {
		places := make([]place, p.agents, max(b.sizeHint, p.agents))
		for i := range places {
			places[i] = p.placeOf(i)
		}
		p.places = places
	}
	if p.places != nil {
		p.places = append(p.places, place{index, uint32(first)})
	}
	p.agents++
}

// kindFor returns the kind in which a formula's aliases, such as Q, are parameters if they have values.
func (b *Builder) kindFor(preference economy.Preference) (*kind, *Error) {
	key := keyOf(preference)
	k, err := b.lookUp(key)
	if err != nil {
		return nil, err
	}
	for _, alias := range k.aliases {
		if slices.Contains(preference.Names, alias) {
			key.names += alias + separator
		}
	}
	if key.text == "" || key.names == "" {
		return k, nil
	}
	return b.lookUp(key)
}

func (b *Builder) lookUp(key kindKey) (*kind, *Error) {
	if b.lastKind != nil && key == b.lastKey {
		return b.lastKind, nil
	}
	k, known := b.kindOf[key]
	if !known {
		var err *Error
		if k, err = b.catalog.lookUp(key); err != nil {
			return nil, err
		}
		b.kindOf[key.clone()] = k
	}
	b.lastKey, b.lastKind = key, k
	return k, nil
}

// Build returns the population. The builder must not be used afterwards.
func (b *Builder) Build() *Population { return b.population }

func checkEndowment(w float64, required bool) *Error {
	switch {
	case w == 0 && !required:
	case !(w > 0):
		return refuse("endowment", "must be positive (got %v)", w)
	case w < leastEndowment || w > largestFigure:
		return refuse("endowment", "must be between %g and %g (got %v): count money in another unit",
			leastEndowment, largestFigure, w)
	}
	return nil
}
