package checkpoint

import (
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
)

// MaxStoredRows is the most rows of one reply that a checkpoint holds.
// A longer reply is quicker to ask for again than to store.
const MaxStoredRows = 4096

// storedWidth is the size of the groups in which a checkpoint counts the numbers of a reply.
const storedWidth = 3

// exchange is a question and its replies. Both are kept as the wire has them, because that format
// never changes. If a later release asks other questions, it ignores the exchange and asks the hosts.
type exchange struct {
	question float64   // a digest
	replies  []float64 // padded with zeros to a multiple of storedWidth
}

// Recall returns the stored replies to q, if q is the next question of the opened checkpoint.
// Otherwise known is false, and the hosts must be asked.
func (r *Record) Recall(q economy.Question) (_ economy.Replies, known bool) {
	shape := q.Shape()
	rows := shape.RowsFrom(r.agents)
	if len(r.toReplay) == 0 || rows > MaxStoredRows {
		return economy.Replies{}, false
	}
	wire, next := messages.QuestionOf(q), r.toReplay[0]
	stored := economy.Replies{Width: messages.RowWidth(wire.Kind), Numbers: next.replies}
	if next.question != questionDigest(wire) || stored.Len() < rows {
		return economy.Replies{}, false
	}
	replies := economy.NewReplies(shape, r.agents)
	for i := range replies.Len() {
		copy(replies.Row(i), stored.Row(i))
	}
	r.toReplay = r.toReplay[1:]
	return replies, true
}

// Add stores a question and its replies for later checkpoints. It skips replies that are
// too long or that hold NaN, and a resumed search asks the hosts for those again.
func (r *Record) Add(q economy.Question, replies economy.Replies) {
	if replies.Len() > MaxStoredRows || slices.ContainsFunc(replies.Numbers, math.IsNaN) {
		return
	}
	wire := messages.QuestionOf(q)
	var reply messages.Message
	reply.SetReplies(wire.Kind, replies)
	for len(reply.Numbers)%storedWidth != 0 {
		reply.Numbers = append(reply.Numbers, 0)
	}
	r.done = append(r.done, exchange{questionDigest(wire), reply.Numbers})
}

// questionDigest returns a number by which a replayed search recognises a question that it asked before.
func questionDigest(q messages.Question) float64 {
	return digest(fmt.Sprint(q.Kind, q.Each), slices.Concat([]float64{q.Floor, q.Price}, slices.Concat(q.Personal...), q.List))
}

// digest hashes a text and some numbers. It returns the hash's top 53 bits, which a float64 holds exactly.
func digest(text string, numbers []float64) float64 {
	data := []byte(text)
	for _, v := range numbers {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
	}
	hash := fnv.New64a()
	hash.Write(data)
	return float64(hash.Sum64() >> (64 - 53))
}
