package play

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
)

// largestMove is where a game counts as having diverged. The squares of ten million such moves still add up to a finite sum.
const largestMove = 1e100

// game is the state of repeated play, and a search.Method whose rounds are the periods.
type game struct {
	d *search.Dialogue

	periods []search.Period
	// last has the moves and bills of the last period, for the members who are still in the game. Before
	// period 1 they are 0. Its slices are reused, unless the game keeps every period's.
	last       search.Parts
	keepsMoves bool

	largest float64 // the magnitude of the largest move so far
	change  float64 // the most by which a move changed in the last period

	notes     []string
	failure   string // why the game cannot go on
	concluded bool
}

func newGame(d *search.Dialogue) *game {
	members := len(d.Weights)
	return &game{
		d:          d,
		last:       search.Parts{Agents: slices.Collect(d.RosterIndexes()), Moves: make([]float64, members), Bills: make([]float64, members)},
		keepsMoves: members*d.Terms.Periods <= result.MaxMoves,
	}
}

// Question announces the last period.
func (g *game) Question() economy.Question { return g.announce() }

// announce returns the question of the next period, which sums up the last moves.
func (g *game) announce() economy.Period {
	q := economy.Period{Number: len(g.periods) + 1, Members: len(g.last.Moves), Moves: g.last.Moves, Bills: g.last.Bills}
	q.Total, q.Spread = sumUp(q.Moves)
	if shares := g.d.TotalCostShares(); shares > 0 {
		q.PartPerShare = 1 / shares
	}
	if len(g.periods) > 0 {
		q.Level = g.latest().Level
	}
	return q
}

func (g *game) latest() *search.Period { return &g.periods[len(g.periods)-1] }

// Observe takes the moves of a period. A silent member's last move may stand in, and fresh is then false.
func (g *game) Observe(replies economy.Replies, fresh bool) error {
	moves := economy.AnswersTo(economy.Period{}, replies)
	for i, move := range moves.All() {
		if g.failure = g.objectionTo(i, move); g.failure != "" {
			return nil
		}
	}
	g.change = 0
	for i, move := range moves.All() {
		g.largest = max(g.largest, math.Abs(move.Amount))
		g.change = max(g.change, math.Abs(move.Amount-g.last.Moves[i]))
		g.last.Moves[i] = move.Amount
	}
	g.closePeriod(!fresh)
	return nil
}

// objectionTo says why the game cannot go on with a member's move, or returns "".
func (g *game) objectionTo(agent int, move economy.Move) string {
	var cause string
	switch {
	case move.Obstacle == economy.UnboundedBest:
		cause = "has no best move, because it wants more of the good without end; set `max_level` to the most that can be provided"
	case move.Obstacle == economy.NotFinite:
		cause = "has a move that is not a finite number; check its `plays` and `starts`, for example for a division by 0"
	case math.Abs(move.Amount) > largestMove:
		cause = fmt.Sprintf("has a move beyond ±%g, so the game has diverged; %s", largestMove, g.remedyForDivergence())
	default:
		return ""
	}
	return fmt.Sprintf("in period %d, %s %s", len(g.periods)+1, g.d.DescribeMember(agent), cause)
}

func (g *game) remedyForDivergence() string {
	if g.d.Terms.Outcome == economy.GrovesLedyard {
		return "raise `penalty`, or let `plays` move in smaller steps"
	}
	return "set `max_level`, or keep `plays` within bounds"
}

// closePeriod works out the level and the bills of the moves in g.last, and adds the period to the game.
func (g *game) closePeriod(reused bool) {
	terms, moves := &g.d.Terms, g.announce()
	level := outcomes[terms.Outcome](g.d, moves, g.last.Bills)
	cost := g.d.Cost.At(level)
	beyondReply := func(bill float64) bool { return !(math.Abs(bill) < economy.Huge/2) }
	isEndless := level == terms.Top() && !terms.Capped()
	if isEndless && cost == g.d.Cost.Fixed() {
		g.failure = fmt.Sprintf("in period %d, the moves buy a free good without end; set `max_level` to the most that can be provided", moves.Number)
		return
	}
	if isEndless || beyondReply(cost) || slices.ContainsFunc(g.last.Bills, beyondReply) {
		g.failure = fmt.Sprintf("in period %d, the level or a bill is beyond any bound, so the game has diverged; %s",
			moves.Number, g.remedyForDivergence())
		return
	}
	period := search.Period{Number: moves.Number, Level: level, Cost: cost, MeanMove: moves.Total / float64(moves.Members), Reused: reused}
	if g.keepsMoves {
		period.Parts = search.Parts{Agents: g.last.Agents, Moves: slices.Clone(g.last.Moves), Bills: slices.Clone(g.last.Bills)}
	}
	g.periods = append(g.periods, period)
}

// Progress describes the last period.
func (g *game) Progress() search.Progress {
	p := search.NoProgress()
	if len(g.periods) == 0 {
		return p
	}
	period := *g.latest()
	p.Level, p.Contributions = period.Level, period.Cost
	if g.failure == "" {
		period.Parts, p.Period = g.last, &period
	}
	return p
}

// Rounds returns how many periods have been played.
func (g *game) Rounds() int { return len(g.periods) }

// Done reports whether the game has reached its last period, has failed, or was cut short.
func (g *game) Done() bool { return g.isOver() || g.failure != "" || g.concluded }

func (g *game) isOver() bool { return len(g.periods) == g.d.Terms.Periods }

// Conclude cuts the game short. Only the last period's bills are ever due, so such a game has none.
func (g *game) Conclude() { g.concluded = true }

// Solution returns the periods that were played. If that is all of them, it has the last one's level and bills.
func (g *game) Solution() search.Solution {
	s := search.Solution{Failed: g.failure != "", Advice: g.failure}
	if len(g.periods) == 0 {
		return s
	}
	if g.isOver() {
		last := g.latest()
		s = search.NewSolution(last.Level, last.Cost, g.last.Bills)
		s.Moves = g.last.Moves
	}
	s.Game = &search.Game{Periods: g.periods, Settled: g.isOver() && !g.latest().Reused && g.change <= g.d.Tolerance*g.largest}
	s.Notes = g.notes
	if !g.keepsMoves {
		s.Notes = append(s.Notes, fmt.Sprintf("The game has more than %d moves, so only the last period's are kept, and there is no periods.csv.", result.MaxMoves))
	}
	return s
}
