package economy

// Traits are the few facts about a group of members that decide which rules can
// take it. A host gives them for its agents in the run, when it takes the terms.
// The zero value is true of any group that format 1 could state.
type Traits struct {
	InMoney  int `json:"in_money,omitzero"` // members who state their preference in money
	Budgeted int `json:"budgeted,omitzero"` // those of them who have an endowment

	// RisesUntil is a whole level from which no member values a further unit above
	// the one before. It is 0 where values fall all along, and for options.
	RisesUntil float64 `json:"rises_until,omitzero"`

	// The greatest weight of a member in money, and the least of one without an
	// endowment. Each is 0 if there is no such member.
	Heaviest          float64 `json:"heaviest,omitzero"`
	LightestUnlimited float64 `json:"lightest_unlimited,omitzero"`
}

// Add takes in the traits of further members.
func (t *Traits) Add(other Traits) {
	t.InMoney += other.InMoney
	t.Budgeted += other.Budgeted
	t.RisesUntil = max(t.RisesUntil, other.RisesUntil)
	t.Heaviest = max(t.Heaviest, other.Heaviest)
	if least := other.LightestUnlimited; least > 0 && (t.LightestUnlimited == 0 || least < t.LightestUnlimited) {
		t.LightestUnlimited = least
	}
}

// MaxRisesUntil bounds RisesUntil, since every level up to it must be asked about.
const MaxRisesUntil = 10_000

// Members is what the planner tells a host about its agents, by position.
type Members struct {
	Weights    []float64 // α; 0 leaves an agent out of the run
	CostShares []float64 // nil if they are all 1
}
