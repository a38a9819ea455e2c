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
	indexOf    map[*kind]uint32  // in the population
	kindOf     map[kindKey]*kind // spares the catalog's lock
}

// NewBuilder returns an empty builder with room for sizeHint agents.
func (c *Catalog) NewBuilder(sizeHint int) *Builder {
	return &Builder{
		catalog:    c,
		population: &Population{members: make([]member, 0, max(sizeHint, 0))},
		indexOf:    make(map[*kind]uint32),
		kindOf:     make(map[kindKey]*kind),
	}
}

// Add appends an agent, or returns an *Error. What depends on the terms of the
// decision is left to Population.Accept.
func (b *Builder) Add(spec Spec) error {
	p := b.population
	first := len(p.params)
	if err := b.add(spec); err != nil {
		p.params = p.params[:first]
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
	first := len(p.params)
	if p.params == nil { // most populations are all of one kind
		p.params = make([]float64, 0, cap(p.members)*min(len(k.params), 4))
	}
	if p.params, err = k.appendValues(p.params, spec.Preference); err != nil {
		return err
	}
	if joint, ok := k.form.(interface{ checkTogether([]float64) *Error }); ok {
		if err := joint.checkTogether(p.params[first:]); err != nil {
			return err
		}
	}
	index, known := b.indexOf[k]
	if !known {
		index = p.addKind(k)
		b.indexOf[k] = index
	}
	p.members = append(p.members, member{spec.Endowment, index, uint32(first)})
	return nil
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
	if k, ok := b.kindOf[key]; ok {
		return k, nil
	}
	k, err := b.catalog.lookUp(key)
	if err == nil {
		b.kindOf[key.clone()] = k
	}
	return k, err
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
