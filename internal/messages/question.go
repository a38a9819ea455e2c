package messages

import (
	"math"
	"slices"

	"publicgood/internal/economy"
)

// Ask returns the message that asks q. Its Personal figures are those of one page.
func Ask(q economy.Question) Message {
	m := Message{Kind: Kind(q.Kind), Floor: q.Floor, Price: q.Price, Each: q.Each, Numbers: q.Personal}
	if write := layoutOf(m.Kind).list.write; write != nil {
		m.Numbers = append(write(nil, &q), q.Personal...)
	}
	return m
}

// PageEndOf returns where the page of q that starts at offset ends, among count
// agents. Sums cover all of them, and any other page has at most PageSize rows.
func PageEndOf(q economy.Question, offset, count int) int {
	if q.Summed() {
		return count
	}
	return min(offset+PageSize/q.Rows(), count)
}

// ReadPage returns what m asks of a host of count agents on these terms, and of
// which positions: from up to, but without, to. Its Personal figures share the memory of m.
func (m *Message) ReadPage(terms economy.Terms, count int) (q economy.Question, from, to int, fault *Fault) {
	if m.Offset >= count {
		return q, 0, 0, Faultf(OutOfRange, "the offset is beyond the host's %d agents", count)
	}
	if q, fault = m.readQuestion(terms, PageEnd(m.Offset, count)-m.Offset); fault != nil {
		return q, 0, 0, fault
	}
	if q.Summed() {
		return q, 0, count, nil
	}
	return q, m.Offset, PageEndOf(q, m.Offset, count), nil
}

func (m *Message) readQuestion(terms economy.Terms, agents int) (q economy.Question, _ *Fault) {
	q = economy.Question{Kind: economy.Kind(m.Kind), Floor: m.Floor, Price: m.Price}
	f, body := layoutOf(m.Kind), m.Numbers
	switch {
	case f == nil:
		return q, Faultf(Malformed, "%q is no question", m.Kind)
	case m.Floor > 0:
		return q, Faultf(OutOfRange, "the floor is positive")
	case m.Kind == Prices && terms.Outcome != economy.Welfare:
		return q, Faultf(Malformed, "personal prices are for the welfare outcome")
	}
	q.Each = m.Each && q.Summed()

	if f.personal != "" {
		if len(body) != f.list.width+agents {
			return q, Faultf(Malformed, "want %d numbers, and then one for each of %d agents", f.list.width, agents)
		}
		body, q.Personal = body[:f.list.width], body[f.list.width:]
	}
	width := f.list.width
	if width == 0 {
		return q, nil
	}
	if len(body) == 0 || len(body) > economy.MaxQuotes*width || len(body)%width != 0 {
		return q, Faultf(Malformed, "want 1 to %d rows of %d numbers", economy.MaxQuotes, width)
	}
	for ; len(body) > 0; body = body[width:] {
		if fault := f.list.read(&q, body, terms); fault != nil {
			return q, fault
		}
	}
	return q, nil
}

// SetReplies makes m the reply to a question of this kind, reusing its memory.
func (m *Message) SetReplies(asked economy.Kind, replies economy.Replies) {
	numbers := slices.Grow(m.Numbers[:0], 3*len(replies))
	for _, row := range replies {
		numbers = append(numbers, row[:]...)
	}
	*m = Message{Kind: ReplyTo(asked), Numbers: numbers}
}

// Body is the rows of a reply to a question.
type Body []float64

// ReadRows returns the body of a reply that should have this many rows. It shares the memory of m.
func (m *Message) ReadRows(rows int) (Body, *Fault) {
	if len(m.Numbers) != 3*rows {
		return nil, Faultf(Malformed, "the answer has %d numbers, want %d", len(m.Numbers), 3*rows)
	}
	for i, number := range m.Numbers {
		if math.Abs(number) > economy.Huge {
			return nil, Faultf(OutOfRange, "number %d of the answer is beyond ±%g", i, economy.Huge)
		}
	}
	return m.Numbers, nil
}

// Row returns row i.
func (b Body) Row(i int) economy.Row { return economy.Row(b[3*i:]) }

// RowCheck returns a test of the rows that reply to q. It is told for how many agents a row stands.
func RowCheck(q economy.Question, terms economy.Terms) func(row economy.Row, agents int) *Fault {
	flaw := layoutOf(Kind(q.Kind)).flaw
	return func(row economy.Row, agents int) *Fault {
		if text := flaw(row, &q, &terms, float64(agents)); text != "" {
			return &Fault{Code: OutOfRange, Text: text}
		}
		return nil
	}
}
