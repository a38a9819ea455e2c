package search

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"slices"

	"publicgood/internal/economy"
)

// A checkpoint's first number is its format. Format 1 is the state of a Stateful method.
// Format 2 has a digest of the problem, such a state, which may be empty, and
// the answers to the script's other questions.
const (
	methodFormat = 1
	scriptFormat = 2
)

// MaxStoredRows bounds the replies that a checkpoint holds. A longer one is
// quicker to ask for again than to store.
const MaxStoredRows = 4096

// checkpoint is what a Dialogue remembers.
type checkpoint struct {
	stored     []float64  // the state of a Stateful method, until that takes it
	method     Stateful   // while it runs
	ended      []float64  // its state afterwards
	earlier    []exchange // from the checkpoint, and not yet asked again
	transcript []exchange
}

// exchange is the replies to the question with some digest. A later release that
// asks other questions finds no use for it, and so comes to no harm.
type exchange struct {
	question float64
	replies  economy.Replies
}

func (c *checkpoint) recall(q economy.Question) (economy.Replies, bool) {
	if len(c.earlier) == 0 || len(q.Personal) > MaxStoredRows || c.earlier[0].question != digestOf(q) {
		return nil, false
	}
	replies := c.earlier[0].replies
	c.earlier = c.earlier[1:]
	return replies, true
}

func (c *checkpoint) record(q economy.Question, replies economy.Replies) {
	if len(replies) <= MaxStoredRows && !slices.ContainsFunc(replies, func(row economy.Row) bool { return math.IsNaN(row[0]) }) {
		c.transcript = append(c.transcript, exchange{digestOf(q), slices.Clone(replies)})
	}
}

// Restore reads a checkpoint of format 1 into t, and reports whether there was one.
func (d *Dialogue) Restore(t Transcriber) bool {
	if d.stored == nil {
		return false
	}
	if err := decode(d.Problem, t, d.stored); err != nil {
		d.Fail(err)
	}
	d.stored = nil
	return true
}

func (d *Dialogue) write() []float64 {
	saved := checkpoint{stored: d.ended, earlier: slices.Concat(d.transcript, d.earlier)}
	if d.method != nil {
		saved.stored = encode(d.Problem, d.method)
	}
	if saved.stored != nil && len(saved.earlier) == 0 {
		return saved.stored
	}
	c := Codec{numbers: []float64{scriptFormat, d.digest()}}
	saved.transcribe(&c)
	return c.numbers
}

func (d *Dialogue) read(state []float64) error {
	switch {
	case state == nil:
		return nil
	case len(state) < 2:
		return errors.New("the state is cut short")
	case state[0] == methodFormat:
		d.stored = state
		return nil
	case state[0] != scriptFormat:
		return fmt.Errorf("the state has format %v, and this release reads formats %d and %d", state[0], methodFormat, scriptFormat)
	case state[1] != d.digest():
		return errors.New("the state belongs to another problem")
	}
	c := Codec{reading: true, numbers: state[2:]}
	d.transcribe(&c)
	if len(d.stored) == 0 {
		d.stored = nil
	}
	return c.finish()
}

func (c *checkpoint) transcribe(codec *Codec) {
	List(codec, &c.stored, math.MaxInt32, func(v *float64) { codec.Floats(v) })
	List(codec, &c.earlier, math.MaxInt32, func(e *exchange) {
		codec.Floats(&e.question)
		List(codec, (*[]economy.Row)(&e.replies), MaxStoredRows, func(row *economy.Row) { codec.Floats(&row[0], &row[1], &row[2]) })
	})
}

func (p Problem) digest() float64 {
	return digest(string(p.Terms.Outcome)+string(p.Terms.Extra()), append(p.Terms.Figures(), float64(len(p.Weights))))
}

func digestOf(q economy.Question) float64 {
	numbers := append([]float64{q.Floor, q.Price}, q.Personal...)
	for _, quote := range q.Quotes {
		numbers = append(numbers, quote.Level, quote.Price)
	}
	for _, blend := range q.Blends {
		numbers = append(numbers, blend.Level, blend.Price, blend.Pay, blend.Value)
	}
	for _, step := range q.Steps {
		numbers = append(numbers, step.From, step.To)
	}
	return digest(fmt.Sprint(q.Kind, q.Each), numbers)
}

// digest returns as many bits of a hash as a float64 holds exactly.
func digest(text string, numbers []float64) float64 {
	data := []byte(text)
	for _, v := range numbers {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
	}
	hash := fnv.New64a()
	hash.Write(data)
	return float64(hash.Sum64() >> 11)
}
