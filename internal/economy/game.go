package economy

import (
	"math"

	"publicgood/internal/numeric"
)

// Game holds the terms of repeated play. Its zero value means that the run is no game.
type Game struct {
	Periods int     `json:"periods,omitzero"`
	Penalty float64 `json:"penalty,omitzero"` // γ, under GrovesLedyard
}

// MaxPeriods is the longest game.
const MaxPeriods = 10_000

// IsGame reports whether the members make moves, period by period, and no equilibrium is solved for.
func (g Game) IsGame() bool { return g.Periods > 0 }

// Behaviour is how a member moves in a game, as a scenario hands it to the member's host. No message carries one.
// It is written as a Preference is: a formula in Text with its parameters, or a move for each period in Values.
// Its Statement is Plays or Starts, or is empty if the member states none.
type Behaviour Preference

// The keys under which a scenario states a Behaviour.
const (
	Plays  Statement = "plays"  // the move in every period
	Starts Statement = "starts" // the move in period 1, in place of what Plays gives
)

// Person is the text under Plays of a member whose moves a person makes. No host can serve such
// a member, so whoever asks the person replaces the text with the list of their moves.
const Person = "person"

// MoveWords lists the names that a formula for a move may use without giving them a value.
func MoveWords() []string { return []string{"own", "others", "level", "best", "period", "noise"} }

// Period tells the members of a game what happened in the last period, and asks each for its next move.
// Before period 1, every move and bill and the level count as 0.
type Period struct {
	Number  int // of the period that is to be played, from 1
	Members int // how many make a move in it
	// PartPerShare turns a member's cost share into its part of the cost.
	PartPerShare float64

	// The rest is about the last period. Total and Spread cover only the members who are still in the game.
	Level        float64
	Total        float64   // the sum of the moves
	Spread       float64   // the sum of the moves' squared distances from their mean
	Moves, Bills []float64 // by agent
}

// OthersMean returns the mean of the other members' moves, for a member whose own was own. It is 0 for a lone member.
func (p Period) OthersMean(own float64) float64 {
	if p.Members < 2 {
		return 0
	}
	return (p.Total - own) / float64(p.Members-1)
}

// Deviation returns the Groves-Ledyard penalty on a member whose move was own, as a function of the move m that it
// makes while the others repeat theirs. It needs three members or more.
func (p Period) Deviation(penalty, own float64) Deviation {
	n := float64(p.Members)
	fromMean := own - p.Total/n
	othersSpread := max(p.Spread-n/(n-1)*fromMean*fromMean, 0)
	return Deviation{
		From: p.OthersMean(own), own: own, ownDistance: n / (n - 1) * fromMean,
		steepness: penalty * (n - 1) / n, rebate: penalty / 2 * othersSpread / (n - 2),
	}
}

// Deviation is the part of a Groves-Ledyard bill that charges a member for moving differently from the others:
//
//	γ/2 · [(n − 1)/n · (m − μ)² − σ²]
//
// γ is the penalty, μ the mean of the other members' moves, and σ² the sum of their squared distances
// from μ, divided by n − 2. These charges add up to 0 over the members (Groves and Ledyard, 1977).
type Deviation struct {
	From              float64 // μ
	steepness, rebate float64

	// Distances from μ go by way of the member's own move. Its distance is then as accurate
	// as the spread is, so the charges add up to 0 even where the moves are nearly equal.
	own, ownDistance float64
}

func (d Deviation) distance(m float64) float64 { return m - d.own + d.ownDistance }

// At returns the charge for the move m.
func (d Deviation) At(m float64) float64 { return d.steepness/2*d.distance(m)*d.distance(m) - d.rebate }

// Slope returns the derivative of the charge at the move m.
func (d Deviation) Slope(m float64) float64 { return d.steepness * d.distance(m) }

// Reach returns the distance from μ within which the charge is negative.
func (d Deviation) Reach() float64 { return math.Sqrt(2 * d.rebate / d.steepness) }

// Move is one member's answer to a Period.
type Move struct {
	Amount   float64 // within the range that the outcome allows; 0 if there is an Obstacle
	Obstacle Obstacle
}

// Obstacle says why a member has no move.
type Obstacle float64

const (
	// NoObstacle means that the member has moved.
	NoObstacle Obstacle = iota
	// UnboundedBest means that the member's behaviour uses its best move, and that more is always better.
	UnboundedBest
	// NotFinite means that the member's behaviour gives an infinite move, or none at all.
	NotFinite
)

// Shape is one row for each agent.
func (Period) Shape() Shape { return Shape{Rows: 1, Width: 2, PerAgent: true} }

// Read reads a row of the replies.
func (Period) Read(row []float64) Move { return Move{row[0], Obstacle(row[1])} }

// Write fills in a row of the replies.
func (m Move) Write(row []float64) { row[0], row[1] = m.Amount, float64(m.Obstacle) }

// AllowedMove returns the move nearest to m that the terms allow a member. An endowment of 0 means that it has none.
// A gift lies between 0 and the endowment, and a vote names a level that can be bought. Any other move is free.
func (t *Terms) AllowedMove(m, endowment float64) float64 {
	switch {
	case t.Outcome == GrovesLedyard:
		return m + 0 // adding 0 turns −0 into 0
	case t.Outcome == Voluntary && endowment > 0:
		m = min(m, endowment)
	case t.Outcome == Vote && t.Capped():
		m = min(m, t.Top())
	}
	if t.Outcome == Vote && t.Whole() {
		if nearest := math.Round(m); numeric.Within(m, nearest, numeric.Resolution) { // 0.29·100 is meant as 29
			m = nearest
		}
		m = math.Floor(m)
	}
	return max(m, 0)
}
