package bracket

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
)

// stateFormat is the first number of every checkpoint.
const stateFormat = 1

// codec writes fields to a checkpoint, or reads them from one. A solver lists
// its fields once for both directions, so the two cannot drift apart.
type codec struct {
	reading bool
	numbers []float64 // written so far, or still to read
	err     error     // the first fault met in reading
}

func encode(p Problem, m machine, size int) []float64 {
	c := codec{numbers: append(make([]float64, 0, size), header(p)...)}
	m.transcribe(&c)
	return c.numbers
}

func decode(p Problem, m machine, state []float64) error {
	want := header(p)
	switch {
	case len(state) < len(want):
		return errors.New("the state is cut short")
	case state[0] != stateFormat:
		return fmt.Errorf("the state has format %v, and this release reads format %d", state[0], stateFormat)
	case !slices.Equal(state[:len(want)], want):
		return errors.New("the state belongs to another problem")
	}
	c := codec{reading: true, numbers: state[len(want):]}
	m.transcribe(&c)
	c.require(len(c.numbers) == 0, "has numbers left over")
	return c.err
}

// header ties a checkpoint to its format and its problem.
func header(p Problem) []float64 {
	kind := 0.0
	switch {
	case p.Method == economy.Subgradient:
		kind = 2
	case p.Terms.Outcome == economy.Lindahl:
		kind = 1
	}
	return []float64{stateFormat, kind, float64(len(p.Weights)), p.Terms.MaxLevel, p.Terms.UnitCost, max(p.Terms.Floor, -math.MaxFloat64)}
}

// require records a fault of the state being read, unless ok.
func (c *codec) require(ok bool, fault string) {
	if c.reading && !ok && c.err == nil {
		c.err = errors.New("the state " + fault)
	}
}

func (c *codec) floats(fields ...*float64) {
	for _, field := range fields {
		if !c.reading {
			c.numbers = append(c.numbers, *field)
			continue
		}
		c.require(len(c.numbers) > 0, "is cut short")
		if c.err != nil {
			return
		}
		*field, c.numbers = c.numbers[0], c.numbers[1:]
		c.require(finite(*field), "holds a number that is not finite")
	}
}

// count transcribes a whole number from 0 to most.
func (c *codec) count(field *int, most int) {
	v := float64(*field)
	c.floats(&v)
	c.require(v >= 0 && v <= float64(most) && v == math.Trunc(v), "holds a count out of range")
	if c.err == nil {
		*field = int(v)
	}
}

func (c *codec) flags(fields ...*bool) {
	for _, field := range fields {
		n := 0
		if *field {
			n = 1
		}
		c.count(&n, 1)
		*field = n == 1
	}
}

// optional transcribes numbers that are NaN while unknown.
func (c *codec) optional(fields ...*float64) {
	for _, field := range fields {
		known := !math.IsNaN(*field)
		if c.flags(&known); known {
			c.floats(field)
		} else {
			*field = math.NaN()
		}
	}
}

func (c *codec) progress(p *Progress) {
	c.floats(&p.Level, &p.Contributions, &p.Imbalance)
	c.optional(&p.Price, &p.DualValue, &p.Gap)
}

// list transcribes a slice of no more than most items.
func list[T any](c *codec, items *[]T, most int, each func(*T)) {
	n := len(*items)
	if c.count(&n, most); c.reading {
		*items = make([]T, n)
	}
	for i := range *items {
		each(&(*items)[i])
	}
}

// floor transcribes the floor in force, which is the terms' own if that is finite.
func (c *codec) floor(floor *float64, terms economy.Terms) {
	c.floats(floor)
	c.require(*floor == terms.Floor || !finite(terms.Floor) && *floor < 0, "holds a floor that the terms do not allow")
}
