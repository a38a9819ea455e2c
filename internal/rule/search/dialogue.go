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

	yield    func(Query) bool // pauses the script until the planner has asked the hosts
	observed observation      // what came of the query last yielded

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

// observation is what the planner hands back for a query.
type observation struct {
	replies  economy.Replies
	fresh    bool // no old answer stands in for a silent host's
	answered bool // false if Conclude came in place of the replies
}

// Ask returns the answers to q. If no round is left, the script ends with what it last offered.
func Ask[A any](d *Dialogue, purpose Purpose, q economy.Asking[A]) economy.Answers[A] {
	for {
		switch {
		case d.concluded && !economy.IsSettlement(q):
			d.Stop(ConcludedAdvice)
		case purpose == Round && d.rounds >= d.MaxRounds:
			d.Stop(d.Unfinished())
		}
		if replies, answered := d.recallOrAsk(Query{q, purpose}); answered {
			d.settledLast = d.concluded
			return economy.AnswersTo(q, replies)
		}
	}
}

// Try is Ask for a script that can settle an unfinished answer. It reports false,
// and asks nothing, once that settlement is all that there is time for.
func Try[A any](d *Dialogue, purpose Purpose, q economy.Asking[A]) (_ economy.Answers[A], answered bool) {
	if d.concluded || purpose == Round && d.rounds >= d.MaxRounds-1 {
		return economy.Answers[A]{}, false
	}
	replies, answered := d.recallOrAsk(Query{q, purpose})
	return economy.AnswersTo(q, replies), answered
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

// recallOrAsk takes the replies to q from the checkpoint if it has them, and otherwise from the hosts.
func (d *Dialogue) recallOrAsk(q Query) (_ economy.Replies, answered bool) {
	replies, known := d.recall(q.Question, len(d.Weights))
	if !known {
		observed := d.exchange(q)
		if !observed.answered {
			return economy.Replies{}, false
		}
		replies = observed.replies
	}
	d.record(q.Question, replies)
	if q.Purpose == Round {
		d.rounds++
	}
	return replies, true
}

// exchange hands q to the planner, and waits for what comes of it.
func (d *Dialogue) exchange(q Query) observation {
	if d.settledLast {
		d.Stop(ConcludedAdvice)
	}
	d.observed = observation{}
	goOn := d.yield(q)
	if !goOn {
		panic(ending{})
	}
	return d.observed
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
		observed := d.exchange(Query{m.Question(), Round})
		if !observed.answered {
			m.Conclude()
		} else if err := m.Observe(observed.replies, observed.fresh); err != nil {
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
func (d *Dialogue) ShowLevel(level float64, b Balance) {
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
