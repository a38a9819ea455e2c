package economy

// Question is what the planner asks the agents in one exchange. Each kind of question
// is a type of its own, such as [Ballot], and is answered with rows of its own type, such as [Votes].
//
// Everything between the rule and the agents handles those rows as plain numbers, and
// needs only the question's Shape. So a new kind of question changes none of it.
type Question interface {
	Shape() Shape
}

// Asking is a Question that is answered with rows of type A.
type Asking[A any] interface {
	Question
	// Read is the inverse of the Write method of A.
	Read(row []float64) A
}

// Shape describes the replies to a question.
type Shape struct {
	Rows  int // how many rows an agent answers with
	Width int // how many numbers a row has

	// PerAgent is true if the planner gets every agent's own rows. Otherwise it
	// gets each row summed over the agents, which hides who answered what.
	PerAgent bool
}

// RowsFrom returns how many rows the replies of so many agents have.
func (s Shape) RowsFrom(agents int) int {
	if s.PerAgent {
		return s.Rows * agents
	}
	return s.Rows
}

// MaxQuotes is the most quotes, blends or steps that one question may carry.
const MaxQuotes = 64
