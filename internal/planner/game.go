package planner

import (
	"slices"

	"publicgood/internal/messages"
	"publicgood/internal/planner/roster"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
)

// describeGame returns the course of a game as a result has it, with the members' names. It is nil if game is.
func (r *run) describeGame(game *search.Game) *result.Game {
	if game == nil {
		return nil
	}
	described := &result.Game{Settled: game.Settled}
	for _, p := range game.Periods {
		period := result.Period{Period: p.Number, Level: p.Level, Cost: p.Cost, MeanMove: p.MeanMove, Reused: p.Reused}
		for i, agent := range p.Agents {
			period.Moves = append(period.Moves, result.Move{Name: r.roster.Names.At(int(agent)), Move: p.Moves[i], Contribution: p.Bills[i]})
		}
		described.Periods = append(described.Periods, period)
	}
	return described
}

// keepPeriods gives a game that ended early the periods that were played, unless it has them already.
func (r *run) keepPeriods(ended *result.Result) {
	if ended.Game == nil {
		r.searcher.close()
		ended.Game = r.describeGame(r.searcher.played)
	}
}

// noteReusedMoves names the hosts whose agents' moves are repeated for the first time.
func (s *searcher) noteReusedMoves(silent []*roster.Host) {
	if s.wereSilent == nil {
		s.wereSilent = map[messages.Identity]bool{}
	}
	first := slices.DeleteFunc(slices.Clone(silent), func(h *roster.Host) bool { return s.wereSilent[h.Identity] })
	for _, h := range first {
		s.wereSilent[h.Identity] = true
	}
	if len(first) > 0 {
		s.note("In period %d, %s first gave no answer in time. Whenever a member was silent, its last move was repeated.",
			len(s.checkpoint.Trace)+1, s.describe(first))
	}
}
