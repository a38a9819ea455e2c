package economy

// Game holds the terms of repeated play. Its zero value means that the run is no game.
type Game struct {
	Periods int     `json:"periods,omitzero"`
	Penalty float64 `json:"penalty,omitzero"` // γ, under GrovesLedyard
}

// MaxPeriods is the longest game.
const MaxPeriods = 10_000

// IsGame reports whether the members make moves, period by period, and no equilibrium is solved for.
func (g Game) IsGame() bool { return g.Periods > 0 }
