package search

// Game is the course of repeated play.
type Game struct {
	Periods []Period // without their Parts if the game has too many moves to keep
	Settled bool     // the moves stayed the same in the last period, to the tolerance
}

// Period is the outcome of one period of a game.
type Period struct {
	Number                int // from 1
	Level, Cost, MeanMove float64
	Parts
}

// Parts are what each member did and paid in one period. The three slices have the same order.
type Parts struct {
	Agents       []int32 // the members' indexes in the roster, rising
	Moves, Bills []float64
}
