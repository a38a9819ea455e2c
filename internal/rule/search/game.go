package search

// Game is the course of repeated play.
type Game struct {
	Periods []Period // without their Parts if the game has too many moves to keep
	Settled bool     // every member moved in the last period, and as in the one before, to the tolerance
}

// Period is the outcome of one period of a game.
type Period struct {
	Number                int // from 1
	Level, Cost, MeanMove float64
	Reused                bool // the last move of some silent member stood in for a new one
	Parts
}

// Parts are what each member did and paid in one period. The three slices have the same order.
type Parts struct {
	Agents       []int32 // the members' indexes in the roster, rising
	Moves, Bills []float64
}
