package planner

import (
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
		period := result.Period{Period: p.Number, Level: p.Level, Cost: p.Cost, MeanMove: p.MeanMove}
		for i, agent := range p.Agents {
			period.Moves = append(period.Moves, result.Move{Name: r.roster.Names.At(int(agent)), Move: p.Moves[i], Contribution: p.Bills[i]})
		}
		described.Periods = append(described.Periods, period)
	}
	return described
}
