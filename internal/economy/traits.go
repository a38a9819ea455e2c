package economy

import "slices"

// Traits are the few facts about a group of members that decide which rules can
// take it. A host gives them for its agents in the run, when it takes the terms.
// The zero value is true of any group that the first release could state.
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

	// WarmGlow is true if some member's utility rises with its own gift at first.
	WarmGlow bool `json:"warm_glow,omitzero"`
}

// Add takes in the traits of further members.
func (t *Traits) Add(other Traits) {
	t.InMoney += other.InMoney
	t.Budgeted += other.Budgeted
	t.RisesUntil = max(t.RisesUntil, other.RisesUntil)
	t.WarmGlow = t.WarmGlow || other.WarmGlow
	t.Heaviest = max(t.Heaviest, other.Heaviest)
	if least := other.LightestUnlimited; least > 0 && (t.LightestUnlimited == 0 || least < t.LightestUnlimited) {
		t.LightestUnlimited = least
	}
}

// MaxRisesUntil bounds RisesUntil, since every level up to it must be asked about.
const MaxRisesUntil = 10_000

// Weighting is what the planner tells a host about its agents, by position.
// A host keeps nil for a figure that is 1 for all.
type Weighting struct {
	Weights    []float64 // α; 0 leaves an agent out of the run
	CostShares []float64
	Votes      []float64 // how many votes each agent casts in a Ballot
}

// Weight returns that of the agent at a position.
func (w *Weighting) Weight(i int) float64 { return orOne(w.Weights, i) }

// CostShare returns that of the agent at a position.
func (w *Weighting) CostShare(i int) float64 { return orOne(w.CostShares, i) }

// VotesOf returns the votes of the agent at a position.
func (w *Weighting) VotesOf(i int) float64 { return orOne(w.Votes, i) }

func orOne(figures []float64, i int) float64 {
	if figures == nil {
		return 1
	}
	return figures[i]
}

// Fit reports whether the figures are those of so many agents.
func (w *Weighting) Fit(agents int) bool {
	fit := func(figures []float64) bool { return figures == nil || len(figures) == agents }
	return fit(w.Weights) && fit(w.CostShares) && fit(w.Votes)
}

// Set gives the agent at position i, among so many agents, the figures that source has at position j.
func (w *Weighting) Set(i, agents int, source *Weighting, j int) {
	w.Weights = with(w.Weights, i, agents, source.Weight(j))
	w.CostShares = with(w.CostShares, i, agents, source.CostShare(j))
	w.Votes = with(w.Votes, i, agents, source.VotesOf(j))
}

func with(figures []float64, i, agents int, v float64) []float64 {
	if figures == nil && v != 1 {
		figures = slices.Repeat([]float64{1}, agents)
	}
	if figures != nil {
		figures[i] = v
	}
	return figures
}
