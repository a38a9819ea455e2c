package economy

import (
	"iter"
	"math"
)

// Huge is the largest magnitude of any number in a reply. A true value beyond
// it, such as a slope that overflows, is reported as ±Huge and tells only its
// sign. Replies therefore stay finite, and so does any sum of them.
const Huge = 1e250

// Saturate clamps v to the range that a reply can carry.
func Saturate(v float64) float64 {
	return min(max(v, -Huge), Huge)
}

// Saturated reports whether v tells only its sign. Sums of saturated answers
// and blends of them may fall a little short of Huge itself.
func Saturated(v float64) bool { return math.Abs(v) >= Huge/2 }

// Replies are the rows that answer a question, laid end to end. If the question's
// Shape is PerAgent, the first agent's rows come first, then the second's, and so on.
type Replies struct {
	Width   int // of a row
	Numbers []float64
}

// NewReplies returns rows of zeros for the replies of so many agents.
func NewReplies(shape Shape, agents int) Replies {
	return Replies{shape.Width, make([]float64, shape.Width*shape.RowsFrom(agents))}
}

// Len returns the number of rows.
func (r Replies) Len() int { return len(r.Numbers) / max(r.Width, 1) }

// Row returns row i. It shares the memory of r.
func (r Replies) Row(i int) []float64 { return r.Numbers[i*r.Width : (i+1)*r.Width] }

// Slice returns count rows, starting at row first. They share the memory of r.
func (r Replies) Slice(first, count int) Replies {
	return Replies{r.Width, r.Numbers[first*r.Width : (first+count)*r.Width]}
}

// Answers are Replies that are read as rows of type A. They are a view and not
// a copy, because there may be a row for each of ten million agents.
type Answers[A any] struct {
	replies Replies
	read    func(row []float64) A
}

// AnswersTo returns the replies to q as rows of q's own type.
func AnswersTo[A any](q Asking[A], replies Replies) Answers[A] { return Answers[A]{replies, q.Read} }

// Len returns the number of answers.
func (a Answers[A]) Len() int { return a.replies.Len() }

// At returns answer i.
func (a Answers[A]) At(i int) A { return a.read(a.replies.Row(i)) }

// All yields each answer with its index.
func (a Answers[A]) All() iter.Seq2[int, A] {
	return func(yield func(int, A) bool) {
		for i := range a.Len() {
			if !yield(i, a.At(i)) {
				return
			}
		}
	}
}

// Column returns one figure of every answer.
func (a Answers[A]) Column(figure func(A) float64) []float64 {
	figures := make([]float64, a.Len())
	for i := range figures {
		figures[i] = figure(a.At(i))
	}
	return figures
}
