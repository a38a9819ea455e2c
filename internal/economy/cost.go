package economy

import (
	"fmt"
	"math"
	"reflect"
	"sync"

	"publicgood/internal/formula"
	"publicgood/internal/text"
)

// Cost is what each level of the good costs. It is safe for concurrent use.
type Cost struct {
	terms Terms
	fixed float64

	// If a formula gives the cost, evaluators holds ones that are bound to it.
	role       formula.Role
	evaluators *sync.Pool
}

// CostError says what is wrong with a formula for the cost.
type CostError struct {
	Field  string // "cost" or "marginal_cost"
	Reason string // a clause to follow Field
}

func (e *CostError) Error() string { return e.Field + " " + e.Reason }

// NewCost returns the cost that the terms describe, or a *CostError.
func NewCost(terms Terms) (*Cost, error) {
	c := &Cost{terms: terms, fixed: terms.FixedCost, role: formula.Cost}
	source := terms.Cost
	if source == "" {
		c.role, source = formula.MarginalCost, terms.MarginalCost
	}
	if source == "" {
		return c, nil
	}
	if reason := c.compile(source); reason != "" {
		return nil, &CostError{string(c.role), text.Quote(source) + " " + reason}
	}
	return c, nil
}

// compile takes in the formula, or says what is wrong with it.
func (c *Cost) compile(source string) (reason string) {
	f, err := formula.Parse(c.role, source)
	switch {
	case err != nil:
		return "does not parse: " + err.Error()
	case len(f.Parameters()) > 0:
		return fmt.Sprintf("has the unknown name %s: use only numbers and the level x", f.Parameters()[0])
	case f.UsesEndowment():
		return "has the unknown name w: use only numbers and the level x"
	}
	bind := func() *formula.Evaluator {
		e := new(formula.Evaluator)
		e.Bind(f, 1, nil)
		return e
	}
	c.evaluators = &sync.Pool{New: func() any { return bind() }}

	e, top := bind(), c.terms.Top()
	switch flaw := e.Inspect(top); {
	case flaw.Cause == formula.Undefined:
		return fmt.Sprintf("is undefined at x = %.6g: it needs a value at every level from 0 up to max_level", flaw.At)
	case flaw.Cause == formula.WrongWay:
		return fmt.Sprintf("gives a marginal cost that falls near x = %.6g: no unit may cost less than the one before. "+
			"State a cost of starting as fixed_cost, or list the sizes on offer under options", flaw.At)
	case !(c.Marginal(0) >= 0):
		return fmt.Sprintf("gives a marginal cost of %.6g at x = 0: it may not be negative", c.Marginal(0))
	case c.role == formula.MarginalCost:
		return ""
	}
	start := e.Value(0)
	if !(start >= 0) || math.IsInf(start, 1) {
		return fmt.Sprintf("is %.6g at x = 0: it must be 0 there, or a fixed cost above 0", start)
	}
	c.fixed += start
	return ""
}

// IsOf reports whether the cost was made from these terms.
func (c *Cost) IsOf(terms Terms) bool { return reflect.DeepEqual(&c.terms, &terms) }

// At returns C(x), with the fixed cost. It is 0 at level 0.
func (c *Cost) At(x float64) float64 { return c.Between(0, x) }

// Between returns C(to) − C(from), with all its digits however large the levels are.
func (c *Cost) Between(from, to float64) float64 {
	switch {
	case from == to:
		return 0
	case from > to:
		return -c.Between(to, from)
	case from == 0:
		return Saturate(c.fixed + c.variable(0, to))
	}
	return Saturate(c.variable(from, to))
}

func (c *Cost) variable(from, to float64) float64 {
	switch options := c.terms.Options; {
	case len(options) > 0 && from == 0:
		return options[int(to)-1].Cost
	case len(options) > 0:
		return options[int(to)-1].Cost - options[int(from)-1].Cost
	case c.evaluators == nil:
		return c.terms.UnitCost * (to - from)
	case c.role == formula.Cost:
		return c.evaluate(func(e *formula.Evaluator) float64 { return e.Change(from, to) })
	}
	return c.evaluate(func(e *formula.Evaluator) float64 { return e.Integral(from, to) })
}

// Marginal returns C′(x), on the right of any kink. Options have none.
func (c *Cost) Marginal(x float64) float64 {
	switch {
	case c.evaluators == nil:
		return c.terms.UnitCost
	case c.role == formula.Cost:
		return c.evaluate(func(e *formula.Evaluator) float64 { return e.Slope(x) })
	}
	return c.evaluate(func(e *formula.Evaluator) float64 { return e.Value(x) })
}

// evaluate computes a figure of the formula. A level at which that is undefined
// lies beyond the cap, and counts as dearer than anyone can pay.
func (c *Cost) evaluate(figure func(*formula.Evaluator) float64) float64 {
	e := c.evaluators.Get().(*formula.Evaluator)
	defer c.evaluators.Put(e)
	if v := figure(e); !math.IsNaN(v) {
		return Saturate(v)
	}
	return Huge
}

// Fixed returns what any level above 0 costs at least, but for the options' own
// costs. It includes the value of a cost formula at 0.
func (c *Cost) Fixed() float64 { return c.fixed }
