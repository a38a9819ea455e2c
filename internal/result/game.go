package result

// Game is the course of repeated play. A game that ended early has the periods that were played.
type Game struct {
	Periods []Period `json:"periods"`
	// Settled is true if no move changed in the last period by more than the tolerance,
	// relative to the largest move of the game. It is false if that period has a Reused move.
	Settled bool `json:"settled"`

	// These are the levels that the one-shot rules find for the same members, for the page to draw
	// beside the course. Only a simulation has them, and each is nil where it cannot be solved for.
	EfficientLevel   *float64 `json:"-"`
	EquilibriumLevel *float64 `json:"-"`
}

// Period is the outcome of one period of a game.
type Period struct {
	Period   int      `json:"period"`
	Level    float64  `json:"level"`
	Cost     float64  `json:"cost"`
	MeanMove float64  `json:"mean_move"`
	Surplus  *float64 `json:"surplus,omitempty"` // the sum of the gains, if a simulation knows them all
	// Reused is true if some member was silent, and its last move was repeated in place of a new one.
	Reused bool `json:"reused,omitempty"`

	// Moves is in roster order, without the absent and the dropped. It is nil in every
	// period of a game whose periods times members exceed MaxMoves.
	Moves []Move `json:"-"`
}

// MaxMoves is the most moves that a game keeps, so that its memory does not grow with periods times members.
const MaxMoves = 100_000

// Move is what one member did in one period, and what came of it.
type Move struct {
	Name         string   `json:"name"`
	Move         float64  `json:"move"`
	Contribution float64  `json:"contribution"`
	Gain         *float64 `json:"gain,omitempty"` // private, so only a simulation has it
}
