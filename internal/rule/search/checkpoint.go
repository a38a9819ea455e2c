package search

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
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

// exchange is a question and its replies, both as the wire has them, since that format never
// changes. A later release that asks other questions finds no use for it, and so comes to no harm.
type exchange struct {
	question float64   // a digest
	replies  []float64 // padded with zeros to a multiple of storedWidth
}

// storedWidth is the size of the groups in which a checkpoint counts the numbers of a reply.
const storedWidth = 3

// recall returns the replies of so many agents to q, if q is the next question in the checkpoint.
func (c *checkpoint) recall(q economy.Question, agents int) (_ economy.Replies, known bool) {
	shape := q.Shape()
	if len(c.earlier) == 0 || shape.RowsFrom(agents) > MaxStoredRows {
		return economy.Replies{}, false
	}
	wire, next := messages.QuestionOf(q), c.earlier[0]
	stored := economy.Replies{Width: messages.RowWidth(wire.Kind), Numbers: next.replies}
	if next.question != digestOf(wire) || stored.Len() < shape.RowsFrom(agents) {
		return economy.Replies{}, false
	}
	replies := economy.NewReplies(shape, agents)
	for i := range replies.Len() {
		copy(replies.Row(i), stored.Row(i))
	}
	c.earlier = c.earlier[1:]
	return replies, true
}

// record adds an exchange to the transcript, unless its replies are too many or partly unknown.
func (c *checkpoint) record(q economy.Question, replies economy.Replies) {
	if replies.Len() > MaxStoredRows || slices.ContainsFunc(replies.Numbers, math.IsNaN) {
		return
	}
	wire := messages.QuestionOf(q)
	var reply messages.Message
	reply.SetReplies(wire.Kind, replies)
	for len(reply.Numbers)%storedWidth != 0 {
		reply.Numbers = append(reply.Numbers, 0)
	}
	c.transcript = append(c.transcript, exchange{digestOf(wire), reply.Numbers})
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
		codec.Rows(&e.replies, storedWidth, MaxStoredRows)
	})
}

func (p Problem) digest() float64 {
	return digest(string(p.Terms.Outcome)+string(p.Terms.Extra()), append(p.Terms.Figures(), float64(len(p.Weights))))
}

func digestOf(q messages.Question) float64 {
	return digest(fmt.Sprint(q.Kind, q.Each), slices.Concat([]float64{q.Floor, q.Price}, q.Personal, q.List))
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
