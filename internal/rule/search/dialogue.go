package search

import (
	"publicgood/internal/economy"
	"publicgood/internal/rule/advice"
	"publicgood/internal/rule/checkpoint"
)

// Dialogue is a script's side of a search. A script asks as if the hosts answered
// at once, and so reads from top to bottom. It must be deterministic, since it
// is restored by running it again on the stored answers.
//
// Ask, Stop and Fail may end the script, as a panic would.
type Dialogue struct {
	Problem // its Tolerance is at least FinestTolerance
	Cost    *economy.Cost

	yield    func(Query) bool // pauses the script until the planner has asked the hosts
	observed observation      // what came of the query last yielded
	record   *checkpoint.Record

	rounds       int
	concluded    bool // the planner has cut the search short, and only a settlement may follow
	lastAnswered bool // that settlement has been answered
	stale        bool // in a method's last round, an old answer stood in for a silent host's
	progress     Progress
	fallback     Solution // what the search returns if the script is stopped
}

// observation is what the planner hands back for a query.
type observation struct {
	replies  economy.Replies
	fresh    bool // no old answer stands in for a silent host's
	answered bool // false if Conclude came in place of the replies
}

// Ask returns the agents' answers to q. If the rounds are used up, or the planner has cut the search short and q is
// no settlement (the question that turns a level into each agent's contribution), Ask does not return: it stops the
// script with its fallback, the best solution so far.
func Ask[A any](d *Dialogue, purpose Purpose, q economy.Asking[A]) economy.Answers[A] {
	return economy.AnswersTo(q, d.ask(Query{Question: q, Purpose: purpose}))
}

// askOpinions is Ask for a review of a solution. Under welfare and lindahl the review only checks what the search has
// found, and so is optional. The exception is an indivisible good for members in money that have endowments,
// because only the review shows whether they can pay their bills. A review is also optional if the last round went
// on without a silent host, since that host would now end the run.
func (d *Dialogue) askOpinions(q economy.Review) economy.Answers[economy.Opinion] {
	onlyChecks := d.Terms.Outcome == economy.Welfare || d.Terms.Outcome == economy.Lindahl
	mayOverbill := d.Indivisible() && d.Traits.Budgeted > 0
	return economy.AnswersTo(q, d.ask(Query{Question: q, Purpose: Check, Optional: onlyChecks && !mayOverbill || d.stale}))
}

// ask does the work of Ask, for any type of answer.
func (d *Dialogue) ask(query Query) economy.Replies {
	for { // a second pass is needed only if Conclude came in place of the replies
		switch {
		case d.concluded && !economy.IsSettlement(query.Question):
			d.Stop(advice.CutShort)
		case query.Purpose == Round && d.rounds >= d.MaxRounds:
			d.Stop(d.UnfinishedAdvice())
		}
		if replies, answered := d.recallOrAsk(query); answered {
			d.lastAnswered = d.concluded
			return replies
		}
	}
}

// Try is Ask for a script that can settle an unfinished answer. If only one round is left, or the
// planner has cut the search short, Try asks nothing and reports false, so that the script can settle.
func Try[A any](d *Dialogue, purpose Purpose, q economy.Asking[A]) (_ economy.Answers[A], answered bool) {
	if d.concluded || purpose == Round && d.rounds >= d.MaxRounds-1 {
		return economy.Answers[A]{}, false
	}
	replies, answered := d.recallOrAsk(Query{Question: q, Purpose: purpose})
	return economy.AnswersTo(q, replies), answered
}

// UnfinishedAdvice tells the user why Try reported false.
func (d *Dialogue) UnfinishedAdvice() string {
	if d.concluded {
		return advice.CutShort
	}
	return advice.OutOfRounds(d.MaxRounds)
}

// recallOrAsk takes the replies to q from the checkpoint if it has them, and otherwise from the hosts.
// It records them for later checkpoints, and counts the round. answered is false if Conclude came instead.
func (d *Dialogue) recallOrAsk(q Query) (_ economy.Replies, answered bool) {
	replies, known := d.record.Recall(q.Question)
	if !known {
		observed := d.askHosts(q)
		if !observed.answered {
			return economy.Replies{}, false
		}
		replies = observed.replies
	}
	d.record.Add(q.Question, replies)
	if q.Purpose == Round {
		d.rounds++
	}
	return replies, true
}

// askHosts hands q to the planner, and pauses the script until the planner has replies or concludes. If the planner
// closes the search, the script ends here. A search that was cut short gets only one last answer, so a question
// after that stops the script.
func (d *Dialogue) askHosts(q Query) observation {
	if d.lastAnswered {
		d.Stop(advice.CutShort)
	}
	d.observed = observation{}
	if closed := !d.yield(q); closed {
		panic(ending{})
	}
	return d.observed
}

// SetFallback notes the best solution so far, which the search returns if the script is stopped.
func (d *Dialogue) SetFallback(s Solution) { d.fallback = s }

// Stop ends the script with its fallback solution, as not converged. The reason becomes the solution's advice.
func (d *Dialogue) Stop(reason string) {
	s := d.fallback
	s.Converged, s.Advice = false, reason
	panic(ending{solution: s})
}

// StopUnbounded ends the script as failed, because more of the good is wanted at every level
// and there is no cap. whoWants begins the advice, as "the group wants" does.
func (d *Dialogue) StopUnbounded(whoWants string) {
	reason := whoWants + " more of the good without end; set `max_level` to the most that can be provided"
	panic(ending{solution: Solution{Failed: true, Advice: reason}})
}

// Fail ends the script with an error, because the answers or the checkpoint are impossible.
func (d *Dialogue) Fail(err error) { panic(ending{err: err}) }

// StepCost returns what a step adds to the cost. For a step whose two levels are equal, that is the marginal cost.
func (d *Dialogue) StepCost(step economy.Step) float64 {
	if step.From == step.To {
		return d.Cost.Marginal(step.To)
	}
	return d.Cost.Between(step.From, step.To)
}

// Indivisible reports whether the good cannot be bought in arbitrarily small amounts, because it has
// whole levels, options or a fixed cost. There may then be no prices that support the best level.
func (d *Dialogue) Indivisible() bool { return d.Terms.Whole() || d.Cost.Fixed() > 0 }

// DefaultFloor returns the least contribution to put in a question (see WorkingFloor) for a search that has seen no
// answers yet, and so judges the money at stake by the cost of a plausible level.
func (d *Dialogue) DefaultFloor() float64 { return d.WorkingFloor(d.Cost.At(d.LevelScale())) }
