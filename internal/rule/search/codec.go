package search

import (
	"errors"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// Transcriber is the state of a method.
type Transcriber interface {
	// Tag tells the method's checkpoints from those of the others.
	Tag() float64
	// Transcribe passes every field of the state through c.
	Transcribe(c *Codec)
}

// Codec writes fields to a checkpoint, or reads them from one. A method lists
// its fields once for both directions, so the two cannot drift apart.
type Codec struct {
	reading bool
	numbers []float64 // written so far, or still to read
	err     error     // the first fault met in reading
}

func encode(p Problem, t Transcriber) []float64 {
	c := Codec{numbers: header(p, t)}
	t.Transcribe(&c)
	return c.numbers
}

func decode(p Problem, t Transcriber, state []float64) error {
	want := header(p, t)
	switch {
	case len(state) < len(want):
		return errors.New("the state is cut short")
	case !slices.Equal(state[:len(want)], want):
		return errors.New("the state belongs to another problem")
	}
	c := Codec{reading: true, numbers: state[len(want):]}
	t.Transcribe(&c)
	return c.finish()
}

// header ties a checkpoint to its format and its problem.
func header(p Problem, t Transcriber) []float64 {
	numbers := []float64{methodFormat, t.Tag(), float64(len(p.Weights))}
	for _, figure := range p.Terms.Figures() {
		numbers = append(numbers, max(figure, -math.MaxFloat64))
	}
	return numbers
}

func (c *Codec) finish() error {
	c.Require(len(c.numbers) == 0, "has numbers left over")
	return c.err
}

// Restoring reports whether fields are being read, and have all been sound so far.
func (c *Codec) Restoring() bool { return c.reading && c.err == nil }

// Require records a fault of the state being read, unless ok.
func (c *Codec) Require(ok bool, fault string) {
	if c.reading && !ok && c.err == nil {
		c.err = errors.New("the state " + fault)
	}
}

// Floats transcribes finite numbers.
func (c *Codec) Floats(fields ...*float64) {
	for _, field := range fields {
		if !c.reading {
			c.numbers = append(c.numbers, *field)
			continue
		}
		c.Require(len(c.numbers) > 0, "is cut short")
		if c.err != nil {
			return
		}
		*field, c.numbers = c.numbers[0], c.numbers[1:]
		c.Require(numeric.Finite(*field), "holds a number that is not finite")
	}
}

// Count transcribes a whole number from 0 to most.
func (c *Codec) Count(field *int, most int) {
	v := float64(*field)
	c.Floats(&v)
	c.Require(v >= 0 && v <= float64(most) && v == math.Trunc(v), "holds a count out of range")
	if c.err == nil {
		*field = int(v)
	}
}

// Flags transcribes truth values.
func (c *Codec) Flags(fields ...*bool) {
	for _, field := range fields {
		n := 0
		if *field {
			n = 1
		}
		c.Count(&n, 1)
		*field = n == 1
	}
}

// optional transcribes numbers that are NaN while unknown.
func (c *Codec) optional(fields ...*float64) {
	for _, field := range fields {
		known := !math.IsNaN(*field)
		c.Flags(&known)
		if known {
			c.Floats(field)
		} else {
			*field = math.NaN()
		}
	}
}

// Progress transcribes a line of the trace.
func (c *Codec) Progress(p *Progress) {
	c.Floats(&p.Level, &p.Contributions, &p.Imbalance)
	c.optional(&p.Price, &p.DualValue, &p.Gap)
}

// List transcribes a slice of no more than most items.
func List[T any](c *Codec, items *[]T, most int, each func(*T)) {
	n := len(*items)
	if c.reading {
		most = min(most, len(c.numbers)) // a damaged count must not cost memory
	}
	c.Count(&n, most)
	if c.reading {
		*items = make([]T, n)
	}
	for i := range *items {
		each(&(*items)[i])
	}
}

// Rows transcribes no more than most rows of width numbers each, which lie end to end.
func (c *Codec) Rows(numbers *[]float64, width, most int) {
	rows := len(*numbers) / width
	if c.reading {
		most = min(most, len(c.numbers)) // a damaged count must not cost memory
	}
	c.Count(&rows, most)
	if c.reading {
		*numbers = make([]float64, rows*width)
	}
	for i := range *numbers {
		c.Floats(&(*numbers)[i])
	}
}

// Floor transcribes the floor in force, which is the terms' own if that is finite.
func (c *Codec) Floor(floor *float64, terms economy.Terms) {
	c.Floats(floor)
	c.Require(*floor == terms.Floor || !numeric.Finite(terms.Floor) && *floor < 0, "holds a floor that the terms do not allow")
}
