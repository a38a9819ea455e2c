package economy

// Review shows each member the level and its own bill, and asks for its Opinion.
type Review struct {
	Floor    float64 // the least contribution, which is finite
	Level    float64
	Payments []float64 // all that each agent is to pay, tax included

	// Criterion is what the rule claims of the allocation, for each member to check.
	// If it is nil, a member checks only that it can pay and subsist.
	Criterion Criterion
}

// Criterion is WelfareOptimum, LindahlEquilibrium or NashEquilibrium.
type Criterion interface{ isCriterion() }

// WelfareOptimum claims that each payment is the member's answer to a price of money.
type WelfareOptimum struct {
	Price float64
}

// LindahlEquilibrium claims that each member would choose the level at its own price a
// unit. That choice exists only for a good with smooth levels and no fixed cost.
type LindahlEquilibrium struct {
	// Units is a positive payment divided by the member's price a unit. 0 means the level.
	Units float64
}

// NashEquilibrium claims that no member would change its gift, given the others' gifts.
type NashEquilibrium struct{}

func (WelfareOptimum) isCriterion()     {}
func (LindahlEquilibrium) isCriterion() {}
func (NashEquilibrium) isCriterion()    {}

// Opinion is one member's answer to a Review.
type Opinion struct {
	// UnitPrice is what one more unit is worth to the member in money, when it pays its bill.
	// With whole levels it is the last unit's worth, or at level 0 the first unit's. It
	// is ±Huge where that is not finite, and 0 for options.
	UnitPrice float64
	Limit     Limit
	// Choice is the level under review if the member would stay with that level. Otherwise
	// it is a level that the member prefers, among those that the Criterion lets it choose.
	Choice float64
}

// Limit says which bound on a member's payment makes a difference.
type Limit float64

const (
	// NoLimit means that no bound makes a difference, even if the payment lies at one.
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

// Shape is one row for each agent.
func (Review) Shape() Shape { return Shape{Rows: 1, Width: 3, PerAgent: true} }

// Read reads a row of the replies.
func (Review) Read(row []float64) Opinion { return Opinion{row[0], Limit(row[1]), row[2]} }

// Write fills in a row of the replies.
func (o Opinion) Write(row []float64) {
	row[0], row[1], row[2] = o.UnitPrice, float64(o.Limit), o.Choice
}
