package utility

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

// valueList is the curve of a member who gave a value for each of the levels 1, 2, …, or for each
// option by name. The values are the agent's params. Units past the end of the
// list are worth nothing, and between whole levels the benefit B is linear.
type valueList struct {
	totals  bool     // each value is B(x), and not what one unit adds
	options []string // the option that each value is for, if the values are given by name
}

// newListTemplate returns the template for a list of so many values. If the values are given by name, options holds
// the names. It refuses an empty list, a repeated name, and a list under a key that cannot take one. A demand must be
// a formula. Only a benefit can name options, since options have no order and so no marginal benefit.
func newListTemplate(statement economy.Statement, length int, options []string) (*template, *Error) {
	switch {
	case length == 0:
		return nil, refuse(statement, "is empty")
	case statement == economy.ByDemand:
		return nil, refuse(statement, "must be a formula in the price p")
	case len(options) > 0 && (statement != economy.ByBenefit || len(options) != length):
		return nil, refuse(statement, "cannot name options: write what each is worth under benefit")
	}
	list := valueList{totals: statement == economy.ByBenefit, options: options}
	t := &template{form: quasiLinear{list}, statement: statement, parameters: make([]parameter, length)}
	for i, name := range options {
		if slices.Contains(options[:i], name) {
			return nil, refuse(statement, "has two values for %s", text.Quote(name))
		}
		t.parameters[i].name = name
	}
	return t, nil
}

// isByName reports whether the values are given by the names of options, and not by position.
func (l valueList) isByName() bool { return len(l.options) > 0 }

// check refuses a list that does not fit the good's levels or options, and finds the last unit that is worth more
// than the one before. The planner must compare every level up to that unit.
func (l valueList) check(s *setting, a *agent, _ bool) (findings, *Error) {
	switch {
	case l.isByName():
		return findings{}, l.checkOptionNames(s.terms.Options)
	case !s.whole:
		return findings{}, refuse(a.statement, "is a list for 1, 2, … units, which needs levels: whole. "+
			"For a good that comes in any amount, write a formula in x")
	case s.hasOptions() && len(s.terms.Options) != len(a.params):
		return findings{}, refuse(a.statement, "needs one value for each option (got %d for %d)",
			len(a.params), len(s.terms.Options))
	}
	// The first unit past the list is worth 0, which is a rise after a negative value.
	return findRisingValues(s, a, l, min(float64(len(a.params)+1), s.top))
}

// checkOptionNames refuses the list unless its names are exactly those of the scenario's options.
func (l valueList) checkOptionNames(options []economy.Option) *Error {
	if len(options) == 0 {
		return refuse(economy.ByBenefit, "has a value for %s, but the scenario has no options", text.Quote(l.options[0]))
	}
	for _, name := range l.options {
		if !slices.ContainsFunc(options, func(o economy.Option) bool { return o.Name == name }) {
			return unknownOptionError(name, options)
		}
	}
	for _, o := range options {
		if !slices.Contains(l.options, o.Name) {
			return refuse(economy.ByBenefit, "has no value for the option %s: write 0 if it is worth nothing",
				text.Quote(o.Name))
		}
	}
	return nil
}

// unknownOptionError says that a name is not among the options, and lists those with a hint at the likeliest.
func unknownOptionError(name string, options []economy.Option) *Error {
	var names, quoted []string
	for _, o := range options {
		names, quoted = append(names, o.Name), append(quoted, text.Quote(o.Name))
	}
	return refuse(economy.ByBenefit, "has a value for %s, which is not an option%s: those are %s",
		text.Quote(name), spelling.Hint(name, names), joinNames(quoted))
}

// totalAt returns the benefit B(x) at a whole level x, for a list that gives the worth of each level in all, and not
// what each unit adds. B(0) is 0, and past the list B keeps its last value. If the values are given by name, x is the
// number of an option.
func (l valueList) totalAt(s *setting, a *agent, x float64) float64 {
	switch {
	case x == 0:
		return 0
	case l.isByName():
		return l.valueOfOption(a.params, s.terms.OptionAt(min(x, s.top)))
	}
	return a.params[int(min(x, float64(len(a.params))))-1]
}

// valueOfOption returns the one of an agent's values that is for the named option, or NaN if there is none.
func (l valueList) valueOfOption(values []float64, option string) float64 {
	if at := slices.Index(l.options, option); at >= 0 {
		return values[at]
	}
	return math.NaN()
}

// marginal returns the marginal benefit at x, which is the worth of the unit from ⌊x⌋ to ⌊x⌋ + 1. A list gives either
// that worth itself or the totals on both sides. A unit past the end of the list is worth nothing.
func (l valueList) marginal(s *setting, a *agent, x float64) float64 {
	switch x = math.Floor(x); {
	case x >= float64(len(a.params)):
		return 0
	case l.totals:
		return l.totalAt(s, a, x+1) - l.totalAt(s, a, x)
	}
	return a.params[int(x)]
}

// increase returns B(to) − B(from). That is the worth of the whole units
// from ⌊from⌋ to ⌊to⌋, corrected for a fraction of a unit at either end.
func (l valueList) increase(s *setting, a *agent, from, to float64) float64 {
	first, last := math.Floor(from), math.Floor(to)
	worth := 0.0
	if first != from || last != to {
		worth = (to-last)*l.marginal(s, a, to) - (from-first)*l.marginal(s, a, from)
	}
	if l.totals {
		return worth + l.totalAt(s, a, last) - l.totalAt(s, a, first)
	}
	length := float64(len(a.params))
	for _, v := range a.params[int(min(first, length)):int(min(last, length))] {
		worth += v
	}
	return worth
}
