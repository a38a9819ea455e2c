package search

import (
	"fmt"
	"math"

	"publicgood/internal/economy"
)

// Dialogue is a script's side of a search. A script asks as if the hosts answered
// at once, and so reads from top to bottom. It must be deterministic, since it
// is restored by running it again on the stored answers.
//
// Ask, Stop and Fail may end the script, as a panic would.
type Dialogue struct {
	Problem // with a Tolerance that can be met
	Cost    *economy.Cost

	yield   func(economy.Question) bool
	replies economy.Replies // to the question last yielded
	fresh   bool

	checkpoint
	rounds      int
	concluded   bool
	settledLast bool // the one question that may follow Conclude has been answered
	progress    Progress
	fallback    Solution
}

// ending unwinds a script.
type ending struct {
	solution Solution
	err      error
}

// Ask returns the replies to q. If no round is left, the script ends with what it last offered.
func (d *Dialogue) Ask(q economy.Question) economy.Replies {
	for {
		switch {
		case d.concluded && q.Kind != economy.AskSettle:
			d.Stop(ConcludedAdvice)
		case !q.Check && d.rounds >= d.MaxRounds:
			d.Stop(d.Unfinished())
		}
		if replies, answered := d.recallOrAsk(q); answered {
			d.settledLast = d.concluded
			return replies
		}
	}
}

// Try is Ask for a script that can settle an unfinished answer. It reports false,
// and asks nothing, once that settlement is all that there is time for.
func (d *Dialogue) Try(q economy.Question) (economy.Replies, bool) {
	if d.concluded || !q.Check && d.rounds >= d.MaxRounds-1 {
		return nil, false
	}
	return d.recallOrAsk(q)
}

// Unfinished says why Try reported false.
func (d *Dialogue) Unfinished() string {
	if d.concluded {
		return ConcludedAdvice
	}
	return d.RoundsAdvice()
}

// ConcludedAdvice is the advice of a search that Conclude cut short.
const ConcludedAdvice = "the run was cut short before its result was proven"

// RoundsAdvice is the advice of a search that used its rounds.
func (p Problem) RoundsAdvice() string {
	return fmt.Sprintf("the result was not proven within %d rounds; raise `max_rounds`", p.MaxRounds)
}

// FloorAdvice is the advice of a search whose result comes near its working floor.
func FloorAdvice(floor float64) string {
	return fmt.Sprintf("an agent would receive %g or more; set `min_contribution`, or count money in larger units", math.Abs(floor/2))
}

func (d *Dialogue) recallOrAsk(q economy.Question) (economy.Replies, bool) {
	replies, known := d.recall(q)
	if !known {
		replies = d.exchange(q)
		if replies == nil {
			return nil, false
		}
	}
	d.record(q, replies)
	if !q.Check {
		d.rounds++
	}
	return replies, true
}

// exchange hands q to the planner, and returns nil if Conclude came in place of the replies.
func (d *Dialogue) exchange(q economy.Question) economy.Replies {
	if d.settledLast {
		d.Stop(ConcludedAdvice)
	}
	d.replies = nil
	goOn := d.yield(q)
	if !goOn {
		panic(ending{})
	}
	return d.replies
}

// Stateful is a way to search that keeps its own state, because it has too many
// rounds, or too large ones, to be restored from its answers. Its methods are a Search's.
type Stateful interface {
	Question() economy.Question
	Observe(replies economy.Replies, fresh bool) error
	Progress() Progress
	Done() bool
	Conclude()
	Solution() Solution

	// Rounds returns how many it has observed.
	Rounds() int
	Transcriber
}

// Run takes a method to its end, from where the checkpoint left it. It must come
// before any other question.
func (d *Dialogue) Run(m Stateful) Solution {
	d.Restore(m)
	d.method = m
	for d.progress = m.Progress(); !m.Done(); d.progress = m.Progress() {
		replies := d.exchange(m.Question())
		if replies == nil {
			m.Conclude()
		} else if err := m.Observe(replies, d.fresh); err != nil {
			d.Fail(err)
		}
	}
	// Its state takes its place, since a method may hold figures for every agent.
	d.rounds, d.method, d.ended = m.Rounds(), nil, encode(d.Problem, m)
	return m.Solution()
}

// Show sets the round's line in the trace.
func (d *Dialogue) Show(p Progress) { d.progress = p }

// ShowLevel is Show for a search along the levels. It takes what speaks for more of
// the good there and against it, and scales the cost by their ratio as the sum offered.
func (d *Dialogue) ShowLevel(level float64, b economy.Balance) {
	d.progress = NoProgress()
	d.progress.Level, d.progress.Imbalance = level, min(Imbalance(economy.Saturate(b.For), b.Against), 1)
	if offered := d.Cost.At(level) * (b.For / b.Against); !math.IsNaN(offered) {
		d.progress.Contributions = economy.Saturate(offered)
	}
}

// ShowSettled is Show for a level whose cost has been split.
func (d *Dialogue) ShowSettled(s Solution) {
	d.progress = NoProgress()
	d.progress.Level, d.progress.Contributions = s.Level, s.Cost
	if c := s.Certificate; c != nil {
		d.progress.Price, d.progress.Gap = c.Price, c.Gap
	}
}

// Offer notes the best solution so far, for the case that the script is ended.
func (d *Dialogue) Offer(s Solution) { d.fallback = s }

// Stop ends the script as not converged, with what it last offered.
func (d *Dialogue) Stop(advice string) {
	s := d.fallback
	s.Converged, s.Advice = false, advice
	panic(ending{solution: s})
}

// StopWithoutEnd ends the script because no level is the last that is wanted.
func (d *Dialogue) StopWithoutEnd(who string) {
	panic(ending{solution: Solution{Failed: true, Advice: who + " more of the good without end; set `max_level` to the most that can be provided"}})
}

// Fail ends the script because the answers are impossible.
func (d *Dialogue) Fail(err error) { panic(ending{err: err}) }

// StepCost returns what a step adds to the cost, or the marginal cost if it stays at one level.
func (d *Dialogue) StepCost(step economy.Step) float64 {
	if step.From == step.To {
		return d.Cost.Marginal(step.To)
	}
	return d.Cost.Between(step.From, step.To)
}

// Lumpy reports whether the good comes in steps, so that no price need support the best level.
func (d *Dialogue) Lumpy() bool { return d.Terms.Whole() || d.Cost.Fixed() > 0 }

// Falling reports whether each unit is worth less than the one before, and costs no less.
func (p Problem) Falling() bool {
	cost, err := economy.NewCost(p.Terms)
	return err == nil && cost.Fixed() == 0 && len(p.Terms.Options) == 0 && p.Traits.RisesUntil == 0
}
