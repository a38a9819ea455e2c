package utility

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// valueList is a figure for each of the levels 1, 2, …, which are the agent's params.
// Past its end more is worth nothing, and between whole levels B is straight.
type valueList struct {
	totals  bool     // the figures are B(x), and not what each unit adds
	options []string // if it is a mapping, the option that each figure is for
}

func newList(statement economy.Statement, length int, options []string) (*kind, *Error) {
	switch {
	case length == 0:
		return nil, refuse(statement, "is empty")
	case statement == economy.ByDemand:
		return nil, refuse(statement, "must be a formula in the price p")
	case len(options) > 0 && (statement != economy.ByBenefit || len(options) != length):
		return nil, refuse(statement, "cannot name options: write what each is worth under benefit")
	}
	k := &kind{form: money{valueList{statement == economy.ByBenefit, options}}, statement: statement, params: make([]parameter, length)}
	for i, name := range options {
		if slices.Contains(options[:i], name) {
			return nil, refuse(statement, "has two values for %s", text.Quote(name))
		}
		k.params[i].name = name
	}
	return k, nil
}

func (l valueList) check(w *worker, a agent) *Error {
	statement, options := w.kind.statement, w.terms.Options
	switch {
	case len(l.options) > 0:
		return l.checkOptions(options)
	case !w.whole:
		return refuse(statement, "is a list for 1, 2, … units, which needs levels: whole. For a good that comes in any amount, write a formula in x")
	case len(options) > 0 && len(options) != len(a.params):
		return refuse(statement, "needs one value for each option (got %d for %d)", len(a.params), len(options))
	}
	return findRises(w, a, l, min(float64(len(a.params)+1), w.top))
}

func (l valueList) checkOptions(options []economy.Option) *Error {
	if len(options) == 0 {
		return refuse(economy.ByBenefit, "has a value for %s, but the scenario has no options", text.Quote(l.options[0]))
	}
	for _, name := range l.options {
		if !slices.ContainsFunc(options, func(o economy.Option) bool { return o.Name == name }) {
			var names, quoted []string
			for _, o := range options {
				names, quoted = append(names, o.Name), append(quoted, text.Quote(o.Name))
			}
			return refuse(economy.ByBenefit, "has a value for %s, which is not an option%s: those are %s", text.Quote(name), suggest(name, names), list(quoted))
		}
	}
	for _, o := range options {
		if !slices.Contains(l.options, o.Name) {
			return refuse(economy.ByBenefit, "has no value for the option %s: write 0 if it is worth nothing", text.Quote(o.Name))
		}
	}
	return nil
}

// total returns B at a whole level, for a list of totals.
func (l valueList) total(w *worker, a agent, x float64) float64 {
	switch {
	case x == 0:
		return 0
	case len(l.options) > 0:
		return l.valueOf(a, w.terms.OptionAt(min(x, w.top)))
	}
	return a.params[int(min(x, float64(len(a.params))))-1]
}

// valueOf returns the figure of a mapping for an option, or NaN if it has none.
func (l valueList) valueOf(a agent, option string) float64 {
	if at := slices.Index(l.options, option); at >= 0 {
		return a.params[at]
	}
	return math.NaN()
}

func (l valueList) marginal(w *worker, a agent, x float64) float64 {
	switch x = math.Floor(x); {
	case x >= float64(len(a.params)):
		return 0
	case l.totals:
		return l.total(w, a, x+1) - l.total(w, a, x)
	}
	return a.params[int(x)]
}

func (l valueList) worth(w *worker, a agent, from, to float64) float64 {
	first, last := math.Floor(from), math.Floor(to)
	worth := 0.0
	if first != from || last != to {
		worth = (to-last)*l.marginal(w, a, to) - (from-first)*l.marginal(w, a, from)
	}
	if l.totals {
		return worth + l.total(w, a, last) - l.total(w, a, first)
	}
	length := float64(len(a.params))
	for _, v := range a.params[int(min(first, length)):int(min(last, length))] {
		worth += v
	}
	return worth
}
