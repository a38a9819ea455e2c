package agent

import (
	"fmt"
	"io"
	"math"

	"publicgood/internal/agent/behaviour"
	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// Mover makes the moves of a group's one agent, in place of the behaviour that its record states.
type Mover interface {
	// Move returns the agent's move. The situation's Best is NaN if the agent has no preference, and +∞ if it has no bound.
	Move(q economy.Period, now behaviour.Situation) (float64, error)
}

// players is the Respondent that makes the moves of a game.
type players struct {
	preferences *Preferences // which say what a best move is
	behaviours  *behaviour.Set
	mover       Mover // nil unless it takes the place of the behaviours

	seed int64
	name func(position int) string
	// fault is why the agents cannot play. It is kept for a game, because every other method ignores behaviours.
	fault error
}

// Accept checks the preferences, and refuses an agent that is to play its best move without one.
func (p *players) Accept(terms economy.Terms, weighting economy.Weighting) (economy.Traits, error) {
	if p.fault != nil {
		return economy.Traits{}, p.fault
	}
	for position := range p.preferences.stated.Len() {
		if weighting.Weight(position) == 0 {
			continue
		}
		for period := 1; period <= min(2, terms.Periods); period++ { // every later period has the behaviour of the second
			if err := p.checkBehaviour(position, period); err != nil {
				return economy.Traits{}, err
			}
		}
	}
	return p.preferences.Accept(terms, weighting)
}

// checkBehaviour returns an error if an agent could not move in a period.
func (p *players) checkBehaviour(position, period int) error {
	const giveOne = "give benefit, marginal_benefit, demand or utility"
	needs := p.behaviours.NeedsOf(position, period)
	refuse := func(field economy.Statement, reason string) error {
		return &economy.AgentError{Agent: position, Field: string(field), Reason: reason}
	}
	switch lacksPreference := p.preferences.stated.IsUnstated(position); {
	case p.mover != nil:
	case needs.Key == "" && p.preferences.model != nil && period > 1:
		return refuse(economy.Plays, "is missing: if the program is to make the moves, add `method: play` to this file; "+
			"if it gives the utility, write `plays: best`")
	case needs.Key == "" && lacksPreference:
		return refuse(economy.Plays, "is missing, and its default, best, needs a preference: state the moves, or "+giveOne)
	case needs.Best && lacksPreference:
		return refuse(needs.Key, "uses best, which needs a preference: "+giveOne)
	}
	return nil
}

// Respond answers a Period with the agents' moves, and a Review with whether they can pay.
func (p *players) Respond(terms economy.Terms, weighting economy.Weighting, q economy.Question, from, to int) (economy.Replies, error) {
	switch q := q.(type) {
	case economy.Period:
		return p.move(terms, weighting, q, from, to)
	case economy.Review:
		return p.review(q, from, to), nil
	}
	return economy.Replies{}, fmt.Errorf("the players of a game cannot answer the question %T", q)
}

func (p *players) move(terms economy.Terms, weighting economy.Weighting, q economy.Period, from, to int) (economy.Replies, error) {
	stated := p.preferences.stated
	best, err := stated.BestMoves(terms, weighting, q, from, to, func(position int) bool {
		return weighting.Weight(position) != 0 && !stated.IsUnstated(position) && p.needsOf(position, q.Number).Best
	})
	if err != nil {
		return economy.Replies{}, p.preferences.blame(err)
	}
	replies, byBehaviour := economy.NewReplies(q.Shape(), to-from), behaviour.Mover{Set: p.behaviours}
	for position := from; position < to; position++ {
		if weighting.Weight(position) == 0 {
			continue
		}
		now := p.situationOf(position, &q, q.Moves[position-from], best[position-from])
		var amount float64
		if p.mover == nil {
			amount = byBehaviour.Move(position, &now)
		} else if amount, err = p.mover.Move(q, now); err != nil {
			return economy.Replies{}, fmt.Errorf("in period %d of the agent %q: %w", q.Number, p.name(position), err)
		}
		move := economy.Move{Amount: economy.Saturate(terms.AllowedMove(amount, now.Endowment))}
		if math.IsInf(now.Best, 1) && p.mover == nil {
			move = economy.Move{Obstacle: economy.UnboundedBest}
		} else if !numeric.Finite(amount) {
			move = economy.Move{Obstacle: economy.NotFinite}
		}
		move.Write(replies.Row(position - from))
	}
	return replies, nil
}

// needsOf returns what an agent's move depends on in a period. A Mover is told everything.
func (p *players) needsOf(position, period int) behaviour.Needs {
	if p.mover != nil {
		return behaviour.Needs{Best: true, Noise: true}
	}
	return p.behaviours.NeedsOf(position, period)
}

// situationOf returns what the agent at a position knows in the period q. own is its last move, and best its best one.
func (p *players) situationOf(position int, q *economy.Period, own, best float64) behaviour.Situation {
	stated := p.preferences.stated
	now := behaviour.Situation{
		Own: own, Others: q.OthersMean(own), Level: q.Level, Best: best, Period: float64(q.Number),
		Endowment: stated.Endowment(position),
	}
	if stated.IsUnstated(position) {
		now.Best = math.NaN()
	}
	if p.needsOf(position, q.Number).Noise {
		now.Noise = numeric.Normal(numeric.DrawsOf(p.seed, p.name(position)).Bits(noiseSalt+uint64(q.Number)), 1)
	}
	return now
}

// noiseSalt keeps the noise of a period apart from the draws of an agent's generated figures.
var noiseSalt = numeric.HashText("noise")

// review checks each bill against its agent's endowment. A game claims nothing else that an agent could check.
func (p *players) review(q economy.Review, from, to int) economy.Replies {
	replies := economy.NewReplies(q.Shape(), to-from)
	for i, bill := range q.Payments {
		opinion := economy.Opinion{UnitPrice: economy.Huge, Choice: q.Level}
		if endowment := p.preferences.stated.Endowment(from + i); endowment > 0 && bill > endowment*(1+numeric.SumNoise) {
			opinion.Limit = economy.BeyondEndowment
		}
		opinion.Write(replies.Row(i))
	}
	return replies
}

// Digest writes the behaviours, with the seed of their noise. It writes nothing if all have the default, and it
// leaves out the preferences, which are a Respondent of their own.
func (p *players) Digest(hash io.Writer) {
	if !p.behaviours.IsDefault() {
		_, _ = fmt.Fprintln(hash, "seed", p.seed)
		p.behaviours.Digest(hash)
	}
}
