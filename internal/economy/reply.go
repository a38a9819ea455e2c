package economy

import "math"

// Huge is the largest magnitude of any number in a reply. A true value beyond
// it, such as a slope that overflows, is reported as ±Huge and tells only its
// sign. Replies therefore stay finite, and so does any sum of them.
const Huge = 1e250

// Saturate holds v to the range that a reply can carry.
func Saturate(v float64) float64 {
	return min(max(v, -Huge), Huge)
}

// Saturated reports whether v tells only its sign. Sums of saturated answers
// and blends of them may fall a little short of Huge itself.
func Saturated(v float64) bool { return math.Abs(v) >= Huge/2 }

// Row is three numbers of a reply. The question's Kind says what they are.
type Row [3]float64

// Replies are the rows that a Question draws: its Rows if it is Summed, and
// otherwise that many for the first agent, then for the second, and so on.
type Replies []Row

// Answer is one agent's response to a Quote, or the sum of several.
//
// Under the welfare outcome, Contribution is a t in [floor, w] that maximises
// αU(x, t) + q·t, Marginal is a slope in x of that maximum, and Welfare is
// αU(x, t). A member in money gives 0 at q = α. Above that, if it has no
// endowment, it gives Huge and its Welfare is −Huge.
//
// Under the Lindahl outcome, Marginal is s, what one more unit is worth to the
// agent when it pays Contribution, which is s·k, or s·x if s is negative. With
// whole levels s is the worth of the last unit: U(x, t) = U(x − 1, t − s). Either
// way s is held so that the payment lies in [floor, w]. Welfare holds the Harm.
type Answer struct {
	Contribution float64
	Marginal     float64
	Welfare      float64
}

// Harm is −s under the Lindahl outcome, if s is negative and k is given, and otherwise 0.
func (a Answer) Harm() float64 { return a.Welfare }

// Stake is one agent's response to a settlement.
type Stake struct {
	Contribution float64 // Σ Pay·contribution
	Marginal     float64 // Σ Value·marginal
	Leeway       float64 // its largest less its smallest contribution, over the blends with Pay ≠ 0
}

// Demand is one agent's response to personal prices (step 3 of Algorithm 1):
// the x in [0, L] and t in [floor, w] that maximise αU(x, t) + q·t − p·x.
type Demand struct {
	Level        float64
	Contribution float64
	Surplus      float64 // that maximum, the paper's gᵢ
}

// Balance keeps apart what speaks for a Step and against it. Neither is negative.
// Their sizes show how much of their difference is rounding.
type Balance struct {
	For, Against float64
}

// Net returns For less Against.
func (b Balance) Net() float64 { return b.For - b.Against }

// Gift is what a member would give if the total bought the Step's To: the most,
// up to its endowment and to twice C(To), at which the step is still worth more
// to it than the step costs. It is 0 if there is no such amount.
type Gift struct {
	Amount float64
	Wants  float64 // 1 if the step is worth more than it costs even at a gift of 0
}

// Review is what a member makes of its part in an allocation.
type Review struct {
	// UnitPrice is what one more unit is worth to it in money, when it pays its bill.
	// With whole levels it is the last unit's worth, or at level 0 the first's. It
	// is ±Huge where that is not finite, and 0 for options.
	UnitPrice float64
	Limit     Limit
	// Choice is the level under review if the member would stay with it, and
	// otherwise a level that it prefers. It has a choice under two outcomes. Under
	// the Lindahl outcome on a good with smooth levels and no fixed cost, it may buy any
	// level at its own price a unit. Under the voluntary one it may change its gift, and
	// Choice is then the best level that it can bring about, given the others' gifts.
	Choice float64
}

// Limit says which bound on a member's payment makes a difference.
type Limit float64

const (
	// NoLimit means that none does, even if the payment lies at one.
	NoLimit Limit = iota
	// AtFloor means that the rule would pay the member more, but for the floor.
	AtFloor
	// AtEndowment means that the member would pay more if it had more.
	AtEndowment
	// BeyondEndowment means that the bill is more than the member can pay.
	BeyondEndowment
	// BelowSubsistence means that the level is less than the member needs.
	BelowSubsistence
)

// Answer reads the row of an AskQuote.
func (r Row) Answer() Answer { return Answer{r[0], r[1], r[2]} }

// Stake reads the row of an AskSettle.
func (r Row) Stake() Stake { return Stake{r[0], r[1], r[2]} }

// Demand reads the row of an AskPrices.
func (r Row) Demand() Demand { return Demand{r[0], r[1], r[2]} }

// Balance reads the row of an AskValue or an AskBallot.
func (r Row) Balance() Balance { return Balance{r[0], r[1]} }

// Gift reads the row of an AskGift.
func (r Row) Gift() Gift { return Gift{r[0], r[1]} }

// Review reads the row of an AskReview.
func (r Row) Review() Review { return Review{r[0], Limit(r[1]), r[2]} }

// Row writes the answer as a row.
func (a Answer) Row() Row { return Row{a.Contribution, a.Marginal, a.Welfare} }

// Row writes the stake as a row.
func (s Stake) Row() Row { return Row{s.Contribution, s.Marginal, s.Leeway} }

// Row writes the demand as a row.
func (d Demand) Row() Row { return Row{d.Level, d.Contribution, d.Surplus} }

// Read returns the replies as a type of row, as in Read(replies, Row.Stake).
func Read[T any](replies Replies, as func(Row) T) []T {
	items := make([]T, len(replies))
	for i, row := range replies {
		items[i] = as(row)
	}
	return items
}

// RepliesOf undoes Read.
func RepliesOf[T interface{ Row() Row }](items ...T) Replies {
	replies := make(Replies, len(items))
	for i, item := range items {
		replies[i] = item.Row()
	}
	return replies
}
