package checkpoint

import (
	"errors"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// Codec writes fields to a checkpoint, or reads them from one. To transcribe a field is to do
// whichever of the two the codec is for. A method therefore lists its fields only once, and
// its writing and its reading cannot drift apart.
type Codec struct {
	reading bool
	numbers []float64 // those written so far, or those still to be read
	err     error     // the first fault met in reading
}

// finishReading returns the first fault met in reading. Numbers that were left unread are a fault too.
func (c *Codec) finishReading() error {
	c.Require(len(c.numbers) == 0, "has numbers left over")
	return c.err
}

// Restoring reports whether the codec is reading, and has met no fault so far.
// A method may then rebuild whatever follows from the fields that it has read.
func (c *Codec) Restoring() bool { return c.reading && c.err == nil }

// Require validates a checkpoint that is being read: unless ok holds, the reading fails with
// "the state " followed by fault. Only the first fault is kept. In writing, Require does nothing.
func (c *Codec) Require(ok bool, fault string) {
	if c.reading && !ok && c.err == nil {
		c.err = errors.New("the state " + fault)
	}
}

// Floats writes or reads finite numbers.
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

// Count writes or reads a whole number from 0 to most.
func (c *Codec) Count(field *int, most int) {
	v := float64(*field)
	c.Floats(&v)
	c.Require(v >= 0 && v <= float64(most) && v == math.Trunc(v), "holds a count out of range")
	if c.err == nil {
		*field = int(v)
	}
}

// Flags writes or reads truth values, as 0 and 1.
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

// Optional writes or reads numbers that are NaN while they are unknown. A checkpoint cannot hold
// NaN, so each field is stored as a flag, which is followed by the number only if that is known.
func (c *Codec) Optional(fields ...*float64) {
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

// List writes or reads a slice of at most so many items: first its length, and then each item through each.
func List[T any](c *Codec, items *[]T, most int, each func(*T)) {
	length := c.length(len(*items), most)
	if c.reading {
		*items = make([]T, length)
	}
	for i := range *items {
		each(&(*items)[i])
	}
}

// Rows writes or reads at most so many rows of width numbers each, which lie end to end in one slice.
func (c *Codec) Rows(numbers *[]float64, width, most int) {
	rows := c.length(len(*numbers)/width, most)
	if c.reading {
		*numbers = make([]float64, rows*width)
	}
	for i := range *numbers {
		c.Floats(&(*numbers)[i])
	}
}

// length writes or reads the length of a list, and returns it. In reading it refuses a length
// beyond the numbers that are left, so that a damaged checkpoint cannot cause a huge allocation.
func (c *Codec) length(length, most int) int {
	if c.reading {
		most = min(most, len(c.numbers))
	}
	c.Count(&length, most)
	return length
}

// Floor writes or reads the least contribution under which a method asks its questions. That must be
// the terms' own floor, or a negative working floor if the terms allow any transfer.
func (c *Codec) Floor(floor *float64, terms economy.Terms) {
	c.Floats(floor)
	isWorkingFloor := !numeric.Finite(terms.Floor) && *floor < 0
	c.Require(*floor == terms.Floor || isWorkingFloor, "holds a floor that the terms do not allow")
}
