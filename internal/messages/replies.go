package messages

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// ReplyTo returns the kind of the reply to a kind of question.
func ReplyTo(asked Kind) Kind { return layoutOf(asked).reply }

// RowWidth returns how many numbers a row of the reply to a kind of question has on the wire.
// That can be more than the row's type has, because every released kind has rows of three.
func RowWidth(asked Kind) int { return len(layoutOf(asked).columns) }

// SetReplies makes m the reply to a kind of question, reusing the memory of m.
func (m *Message) SetReplies(asked Kind, replies economy.Replies) {
	width := RowWidth(asked)
	numbers := slices.Grow(m.Numbers[:0], width*replies.Len())[:width*replies.Len()]
	clear(numbers)
	for i := range replies.Len() {
		copy(numbers[i*width:], replies.Row(i))
	}
	*m = Message{Kind: ReplyTo(asked), Numbers: numbers}
}

// ReadRows returns the body of the reply to a kind of question, which should have
// this many rows. The rows have the wire's width, and share the memory of m.
func (m *Message) ReadRows(asked Kind, rows int) (economy.Replies, *Fault) {
	width := RowWidth(asked)
	if len(m.Numbers) != width*rows {
		return economy.Replies{}, Faultf(Malformed, "the answer has %d numbers, want %d", len(m.Numbers), width*rows)
	}
	for i, number := range m.Numbers {
		if math.Abs(number) > economy.Huge {
			return economy.Replies{}, Faultf(OutOfRange, "number %d of the answer is beyond ±%g", i, economy.Huge)
		}
	}
	return economy.Replies{Width: width, Numbers: m.Numbers}, nil
}

// RowCheck returns a function that refuses a row which no agents could give in reply to q.
// The function is told how many agents the row stands for.
func (q Question) RowCheck(terms economy.Terms) func(row []float64, agents int) *Fault {
	flaw := layoutOf(q.Kind).flaw
	return func(row []float64, agents int) *Fault {
		if text := flaw(row, float64(agents), &q, &terms); text != "" {
			return &Fault{Code: OutOfRange, Text: text}
		}
		return nil
	}
}

// VotesCheck takes the place of RowCheck for a ballot among agents who do not have one vote each.
// It refuses a row that casts more than the votes that its agents have.
func VotesCheck(row []float64, votes float64) *Fault {
	cast := economy.Ballot{}.Read(row)
	if min(cast.For, cast.Against) < 0 || cast.For+cast.Against > votes*(1+numeric.AnswerNoise) {
		return Faultf(OutOfRange, "the votes must be 0 or more, and at most the %g that the agents have", votes)
	}
	return nil
}

func belowFloor(contribution, floor float64) string {
	return unless(contribution >= floor-numeric.SumNoise*math.Abs(floor), "a contribution is below the floor")
}

// isCount reports whether v is a whole number from 0 to most.
func isCount(v, most float64) bool { return v >= 0 && v <= most && v == math.Trunc(v) }

// unless returns the flaw, or "" if the condition holds.
func unless(holds bool, flaw string) string {
	if holds {
		return ""
	}
	return flaw
}
