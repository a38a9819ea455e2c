package utility

import (
	"math"
	"slices"
	"strings"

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
	population Population
	kindOf     map[string]uint32 // by the text of the utility
}

// NewBuilder returns an empty builder with room for sizeHint agents.
func (c *Catalog) NewBuilder(sizeHint int) *Builder {
	return &Builder{
		catalog:    c,
		population: Population{members: make([]member, 0, max(sizeHint, 0))},
		kindOf:     make(map[string]uint32),
	}
}

// Add appends an agent, or returns an *Error. What depends on the terms of the
// decision is left to Population.Check.
func (b *Builder) Add(spec Spec) error {
	p := &b.population
	first := len(p.params)
	if err := b.add(spec); err != nil {
		p.params = p.params[:first]
		err.Agent = p.Len()
		return err
	}
	return nil
}

func (b *Builder) add(spec Spec) *Error {
	if err := checkEndowment(spec.Endowment); err != nil {
		return err
	}
	index, err := b.kindIndex(spec.Utility)
	if err != nil {
		return err
	}
	p := &b.population
	k, first := p.kinds[index], len(p.params)
	if p.params == nil { // most populations are all of one kind
		p.params = make([]float64, 0, cap(p.members)*min(len(k.params), 4))
	}
	for _, param := range k.params {
		v, err := k.valueOf(param, spec)
		if err != nil {
			return err
		}
		p.params = append(p.params, v)
	}
	if err := k.checkNames(spec.Params); err != nil {
		return err
	}
	if joint, ok := k.form.(interface{ checkTogether([]float64) *Error }); ok {
		if err := joint.checkTogether(p.params[first:]); err != nil {
			return err
		}
	}
	p.members = append(p.members, member{spec.Endowment, index, uint32(first)})
	return nil
}

func (b *Builder) kindIndex(utility string) (uint32, *Error) {
	if index, ok := b.kindOf[utility]; ok {
		return index, nil
	}
	k, err := b.catalog.lookUp(utility)
	if err != nil {
		return 0, err
	}
	index := b.population.addKind(k)
	b.kindOf[strings.Clone(utility)] = index
	return index, nil
}

// Build returns the population. The builder must not be used afterwards.
func (b *Builder) Build() *Population {
	built := b.population
	return &built
}

func checkEndowment(w float64) *Error {
	switch {
	case !(w > 0):
		return refuse("endowment", "must be positive (got %v)", w)
	case w < leastEndowment || w > largestFigure:
		return refuse("endowment", "must be between %g and %g (got %v): count money in another unit",
			leastEndowment, largestFigure, w)
	}
	return nil
}

// valueOf finds one parameter's value in the spec, and checks its range.
func (k *kind) valueOf(param parameter, spec Spec) (float64, *Error) {
	at := slices.Index(spec.Params, param.name)
	if at < 0 {
		if param.optional {
			return param.fallback, nil
		}
		return 0, k.missing(param.name, spec.Params)
	}
	switch v := spec.Values[at]; {
	case !(math.Abs(v) <= largestFigure):
		return 0, refuse("params."+param.name, "must be a number between %g and %g (got %v)", -largestFigure, largestFigure, v)
	case param.rule.holds != nil && !param.rule.holds(v):
		return 0, refuse("params."+param.name, "must be %s for %s (got %v)", param.rule.wording, k.text, v)
	default:
		return v, nil
	}
}

// missing explains the lack of a parameter, which a misspelling often causes.
func (k *kind) missing(name string, given []string) *Error {
	if !slices.Contains(families, k) {
		return refuse("utility", "%s has the unknown name %s%s: give it a value under params, or use only x, t, w and y",
			text.Quote(k.text), name, suggest(name, slices.Concat(given, []string{"x", "t", "w", "y"})))
	}
	if err := k.checkNames(given); err != nil {
		return err
	}
	return refuse("params."+name, "is missing: %s takes %s", k.text, list(k.parameterNames()))
}

// checkNames refuses a name that the kind does not take, or that comes twice.
func (k *kind) checkNames(given []string) *Error {
	for i, name := range given {
		if slices.Contains(given[:i], name) {
			return refuse("params."+name, "is given twice")
		}
		if !slices.ContainsFunc(k.params, func(p parameter) bool { return p.name == name }) {
			names := k.parameterNames()
			return refuse("params."+name, "is not a parameter of %s, which takes %s%s", text.Quote(k.text), list(names), suggest(name, names))
		}
	}
	return nil
}

// list writes names as in a sentence.
func list(names []string) string {
	switch last := len(names) - 1; last {
	case -1:
		return "none"
	case 0:
		return names[0]
	default:
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
}
