package economy

import "cmp"

// The questions in this file use the paper's letters: x is the level, t an agent's
// contribution, w its endowment, α its weight and U its utility.
//
// Each has a Floor, which is the least contribution that an answer may name. A Floor
// is finite: where the terms allow any transfer, the rule picks one that is low enough.

// WelfareQuotes asks what the agents would contribute at some levels and prices of money.
type WelfareQuotes struct {
	Floor  float64
	Quotes []WelfareQuote
	Each   bool // every agent's own answers are wanted, and not their sums
}

// WelfareQuote is a level x and a price of money q. Both are positive.
type WelfareQuote struct {
	Level float64
	Price float64
}

// WelfareAnswer is one agent's answer to a WelfareQuote, or the sum of several agents' answers.
//
// A member in money contributes 0 at q = α. At a higher price it contributes its
// whole endowment. If it has none, its Contribution is then Huge and its Welfare is −Huge.
type WelfareAnswer struct {
	Contribution float64 // the t in [floor, w] that maximises αU(x, t) + q·t
	Marginal     float64 // the slope of that maximum in x
	Welfare      float64 // αU(x, t)
}

// Shape is one row for each quote.
func (q WelfareQuotes) Shape() Shape { return Shape{Rows: len(q.Quotes), Width: 3, PerAgent: q.Each} }

// Read reads a row of the replies.
func (WelfareQuotes) Read(row []float64) WelfareAnswer { return WelfareAnswer{row[0], row[1], row[2]} }

// Write fills in a row of the replies.
func (a WelfareAnswer) Write(row []float64) {
	row[0], row[1], row[2] = a.Contribution, a.Marginal, a.Welfare
}

// Stake returns the figures of the answer that a Settlement blends.
func (a WelfareAnswer) Stake() Stake {
	return Stake{Contribution: a.Contribution, PersonalPrice: a.Marginal}
}

// LindahlQuotes asks what price a unit each agent would pay at some levels.
type LindahlQuotes struct {
	Floor  float64
	Quotes []LindahlQuote
	Each   bool // every agent's own answers are wanted, and not their sums
}

// LindahlQuote is a positive level x.
type LindahlQuote struct {
	Level float64
	// Units is k, the number of units for which a positive price is paid. It differs from x
	// where the average cost differs from the marginal cost. 0 means that k is x.
	Units float64
}

// PaidUnits returns k.
func (q LindahlQuote) PaidUnits() float64 { return cmp.Or(q.Units, q.Level) }

// LindahlAnswer is one agent's answer to a LindahlQuote, or the sum of several agents' answers.
type LindahlAnswer struct {
	// Contribution is t = s·k, or s·x if s is negative.
	Contribution float64
	// UnitPrice is s, what one more unit is worth to the agent when it pays t. With whole
	// levels s is the worth of the last unit, so that U(x, t) = U(x − 1, t − s).
	// Either way s is clamped so that t lies in [floor, w].
	UnitPrice float64
	// Harm is −s if s is negative and the quote gives Units. Otherwise it is 0.
	Harm float64
}

// Shape is one row for each quote.
func (q LindahlQuotes) Shape() Shape { return Shape{Rows: len(q.Quotes), Width: 3, PerAgent: q.Each} }

// Read reads a row of the replies.
func (LindahlQuotes) Read(row []float64) LindahlAnswer { return LindahlAnswer{row[0], row[1], row[2]} }

// Write fills in a row of the replies.
func (a LindahlAnswer) Write(row []float64) {
	row[0], row[1], row[2] = a.Contribution, a.UnitPrice, a.Harm
}

// Stake returns the figures of the answer that a Settlement blends.
func (a LindahlAnswer) Stake() Stake {
	return Stake{Contribution: a.Contribution, PersonalPrice: a.UnitPrice}
}

// Quote is either type of quote.
type Quote interface{ WelfareQuote | LindahlQuote }

// Settlement ends a search by quotes, which has seen only sums. It asks each agent for a
// weighted mean of its own answers to a few quotes, and so gives the planner each agent's part.
type Settlement[Q Quote] struct {
	Floor  float64
	Blends []Blend[Q]
}

// Blend is one quote of a Settlement, with its weights.
type Blend[Q Quote] struct {
	Quote Q
	Pay   float64 // the weight of the answer in the agent's contribution
	Value float64 // the weight of the answer in the agent's personal price
}

// SettlementAt returns the settlement that asks for each agent's own answer to one quote.
func SettlementAt[Q Quote](floor float64, quote Q) Settlement[Q] {
	return Settlement[Q]{floor, []Blend[Q]{{Quote: quote, Pay: 1, Value: 1}}}
}

// IsSettlement reports whether q is a Settlement of either type of quote.
func IsSettlement(q Question) bool {
	_, is := q.(Asking[Stake])
	return is
}

// Stake is one agent's answer to a Settlement.
type Stake struct {
	Contribution  float64 // Σ Pay·contribution
	PersonalPrice float64 // Σ Value·(the marginal welfare, or the unit price)
	Leeway        float64 // the largest less the smallest contribution, among the blends with Pay ≠ 0
}

// Shape is one row for each agent.
func (Settlement[Q]) Shape() Shape { return Shape{Rows: 1, Width: 3, PerAgent: true} }

// Read reads a row of the replies.
func (Settlement[Q]) Read(row []float64) Stake { return Stake{row[0], row[1], row[2]} }

// Write fills in a row of the replies.
func (s Stake) Write(row []float64) {
	row[0], row[1], row[2] = s.Contribution, s.PersonalPrice, s.Leeway
}

// PersonalPrices asks what each agent demands at a price of its own. It is step 2 of
// the paper's Algorithm 1.
type PersonalPrices struct {
	Floor    float64
	Price    float64   // q, the price of money
	Personal []float64 // p, the price of the good, by agent
}

// Demand is one agent's answer to PersonalPrices: the x in [0, L] and the t in
// [floor, w] that maximise αU(x, t) + q·t − p·x.
type Demand struct {
	Level        float64
	Contribution float64
	Surplus      float64 // that maximum, which is the paper's gᵢ
}

// Shape is one row for each agent.
func (PersonalPrices) Shape() Shape { return Shape{Rows: 1, Width: 3, PerAgent: true} }

// Read reads a row of the replies.
func (PersonalPrices) Read(row []float64) Demand { return Demand{row[0], row[1], row[2]} }

// Write fills in a row of the replies.
func (d Demand) Write(row []float64) { row[0], row[1], row[2] = d.Level, d.Contribution, d.Surplus }
