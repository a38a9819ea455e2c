package play

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/rule/checkpoint"
	"publicgood/internal/rule/search"
)

// Transcribe writes the game to a checkpoint, or reads it from one. A checkpoint knows the members
// by their indexes in the roster, so a game can go on from it without the members that have been dropped since.
func (g *game) Transcribe(c *checkpoint.Codec) {
	stored := g.last
	c.Flags(&g.keepsMoves)
	c.Floats(&g.largest, &g.change)
	transcribeParts(c, &stored)
	checkpoint.List(c, &g.periods, g.d.Terms.Periods, func(p *search.Period) {
		c.Count(&p.Number, g.d.Terms.Periods)
		c.Floats(&p.Level, &p.Cost, &p.MeanMove)
		c.Flags(&p.Reused)
		transcribeParts(c, &p.Parts)
	})
	if !c.Restoring() {
		return
	}
	c.Require(g.carryOver(stored), "lacks a member of the game")
	if c.Restoring() && g.isOver() && len(stored.Agents) > len(g.last.Agents) {
		// Members fell silent before they could review their bills. The bills of the others must cover the cost without them.
		reused := g.latest().Reused
		g.periods = g.periods[:len(g.periods)-1]
		g.closePeriod(reused)
		g.notes = append(g.notes, fmt.Sprintf(
			"Members were dropped after period %d, so its level and bills follow from the moves of the others alone.", g.d.Terms.Periods))
	}
}

// transcribeParts writes or reads the members of a period, and then their moves and their bills.
func transcribeParts(c *checkpoint.Codec, p *search.Parts) {
	checkpoint.List(c, &p.Agents, math.MaxInt32, func(agent *int32) {
		index := int(*agent)
		c.Count(&index, math.MaxInt32)
		*agent = int32(index)
	})
	c.Rows(&p.Moves, 1, len(p.Agents))
	c.Rows(&p.Bills, 1, len(p.Agents))
	c.Require(len(p.Moves) == len(p.Agents) && len(p.Bills) == len(p.Agents), "lacks a move or a bill")
}

// carryOver gives each member who is still in the game its stored move and bill, and reports whether all have them.
func (g *game) carryOver(stored search.Parts) bool {
	for i, agent := range g.last.Agents {
		k, found := slices.BinarySearch(stored.Agents, agent)
		if !found {
			return false
		}
		g.last.Moves[i], g.last.Bills[i] = stored.Moves[k], stored.Bills[k]
	}
	return true
}
