package economy

// Step is a move from one level to another, either of which may be 0. A step whose
// two levels are equal stands for a little more of the good, counted by the unit.
//
// With whole levels a step may end one unit beyond the cap, to show whether the cap
// binds. A member whose preference is undefined there answers with zeros, and a
// member in money values that unit no higher than the last.
type Step struct {
	From, To float64
}

// Valuation asks what some steps are worth in money. To a member with a utility,
// a level is worth the most that the member would pay for it rather than have none.
type Valuation struct {
	Steps []Step
	Each  bool // every agent's own answers are wanted, and not their sums
}

// Worth is what a step is worth to one agent, or to several. Gains and losses are
// summed apart, so that their sizes show how much of their difference is rounding.
type Worth struct {
	Benefit float64 // to those who gain by the step
	Harm    float64 // to those who lose by it; not negative
}

// Net returns the benefit less the harm.
func (w Worth) Net() float64 { return w.Benefit - w.Harm }

// Shape is one row for each step.
func (q Valuation) Shape() Shape { return Shape{Rows: len(q.Steps), Width: 2, PerAgent: q.Each} }

// Read reads a row of the replies.
func (Valuation) Read(row []float64) Worth { return Worth{row[0], row[1]} }

// Write fills in a row of the replies.
func (w Worth) Write(row []float64) { row[0], row[1] = w.Benefit, w.Harm }

// Ballot asks whether each member would take some steps, if it paid a fixed part of the cost.
type Ballot struct {
	Steps []Step
	// PartPerShare is the part of the cost that a member pays for each of its cost shares.
	// In a vote it is 1 over the sum of all cost shares.
	PartPerShare float64
	Each         bool // every agent's own answers are wanted, and not their sums
}

// Votes counts the votes of those who would take a step, and of those who would not.
// A member who is indifferent is in neither count.
type Votes struct {
	For, Against float64
}

// Shape is one row for each step.
func (q Ballot) Shape() Shape { return Shape{Rows: len(q.Steps), Width: 2, PerAgent: q.Each} }

// Read reads a row of the replies.
func (Ballot) Read(row []float64) Votes { return Votes{row[0], row[1]} }

// Write fills in a row of the replies.
func (v Votes) Write(row []float64) { row[0], row[1] = v.For, v.Against }

// Appeal asks what each member would give, if all the gifts together bought the level at the end of a step.
type Appeal struct {
	Steps []Step
	Each  bool // every agent's own answers are wanted, and not their sums
}

// Gift is one member's answer to an Appeal, or the sum of several members' answers.
type Gift struct {
	// Amount is the largest gift at which the step is still worth more to the member than
	// the step costs, or 0 if there is none. It is at most the endowment, and at most twice C(To).
	Amount float64
	// Wants is 1 if the step is worth more than it costs when the member gives nothing.
	Wants float64
}

// Shape is one row for each step.
func (q Appeal) Shape() Shape { return Shape{Rows: len(q.Steps), Width: 2, PerAgent: q.Each} }

// Read reads a row of the replies.
func (Appeal) Read(row []float64) Gift { return Gift{row[0], row[1]} }

// Write fills in a row of the replies.
func (g Gift) Write(row []float64) { row[0], row[1] = g.Amount, g.Wants }
