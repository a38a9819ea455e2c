// Package bracket finds the welfare outcome of a good with a unit cost, in about
// six rounds. Each round quotes a grid of levels and prices of money, whose
// answers prove ever narrower brackets on both. One settlement follows.
package bracket

import (
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

const (
	stuckAdvice = "rounding or noise in the answers hides the optimum; raise `tolerance`, limit transfers with " +
		"`min_contribution`, and check that every utility is concave"
	// maxSearchRounds ends a search that creeps, whatever MaxRounds allows.
	maxSearchRounds = 240
)

// Method is a search.Stateful.
type Method struct {
	search.Problem
	optimum   *optimum
	floor     float64
	rounds    int // of quotes
	concluded bool
	stakes    economy.Replies // empty until the settlement is in

	// These follow from the fields above.
	plan     plan
	feasible bool
	question economy.Question // nil once the method is done
}

// New returns the method before its first round.
func New(p search.Problem) *Method {
	b := &Method{Problem: p, optimum: newOptimum(p), floor: p.WorkingFloor(p.Terms.UnitCost * p.Scale())}
	b.prepare()
	return b
}

func (b *Method) searching() bool {
	return !b.concluded && !b.plan.proven && b.optimum.obstacle() == "" && b.rounds < min(b.MaxRounds-1, maxSearchRounds)
}

// prepare works out the plan and the next question.
func (b *Method) prepare() {
	b.plan, b.feasible = b.optimum.plan()
	b.question = nil
	switch {
	case b.searching():
		b.stakes.Numbers = nil // a settlement forced by a lower MaxRounds is void
		b.question = economy.WelfareQuotes{Floor: b.floor, Quotes: b.optimum.quotes()}
	case b.feasible && b.stakes.Len() == 0:
		b.question = b.settlement()
	}
}

// settlement returns the question that turns the plan into each agent's part.
func (b *Method) settlement() economy.Settlement[economy.WelfareQuote] {
	blends, _ := b.plan.blends()
	return economy.Settlement[economy.WelfareQuote]{Floor: b.floor, Blends: blends}
}

// Question returns the next grid of quotes, or the settlement.
func (b *Method) Question() economy.Question { return b.question }

// Done reports whether nothing is left to ask.
func (b *Method) Done() bool { return b.question == nil }

// Rounds counts the settlement as one.
func (b *Method) Rounds() int { return b.rounds + min(b.stakes.Len(), 1) }

// Conclude turns to the settlement of the best allocation so far.
func (b *Method) Conclude() {
	if b.searching() {
		b.concluded = true
		b.prepare()
	}
}

// Observe takes the replies to Question.
func (b *Method) Observe(replies economy.Replies, _ bool) error {
	if q, searching := b.question.(economy.WelfareQuotes); searching {
		return b.observeAnswers(q.Quotes, economy.AnswersTo(q, replies))
	}
	blends, sums := b.plan.blends()
	if err := search.CheckStakes(economy.AnswersTo(b.settlement(), replies), blends, sums, b.Tolerance); err != nil {
		return err
	}
	b.stakes, b.question = replies, nil
	return nil
}

func (b *Method) observeAnswers(quotes []economy.WelfareQuote, answers economy.Answers[economy.WelfareAnswer]) error {
	samples := make([]sample, answers.Len())
	money := 0.0
	for k, answer := range answers.All() {
		samples[k] = newSample(b.Problem, quotes[k], answer)
		money = max(money, samples[k].Contribution)
	}
	if !numeric.Finite(b.Terms.Floor) && money > -b.floor/1e3 && b.floor > search.LowestFloor {
		// What was proven under the old floor need not hold under the new.
		b.floor, b.optimum = b.WorkingFloor(money), newOptimum(b.Problem)
	} else if err := b.optimum.learn(samples, b.floor); err != nil {
		return err
	}
	b.rounds++
	b.prepare()
	return nil
}

// Progress describes the best allocation so far.
func (b *Method) Progress() search.Progress {
	if !b.feasible {
		return search.NoProgress()
	}
	// The plan balances by construction. How well its quotes do shows progress.
	pay := b.plan.pay
	paid, cost := pay.a.Contribution, b.Terms.UnitCost*pay.level()
	switch {
	case b.stakes.Len() > 0:
		paid = cost
	case pay.wb > pay.wa:
		paid = pay.b.Contribution
	}
	return search.Progress{
		Level: pay.level(), Contributions: paid, Imbalance: search.Imbalance(paid, cost),
		Price: b.plan.price(), DualValue: b.plan.bound, Gap: b.plan.gap,
	}
}

// Solution returns the settled allocation, if there is one.
func (b *Method) Solution() search.Solution {
	var s search.Solution
	if b.stakes.Len() > 0 {
		s = b.plan.settle(b.Problem, economy.AnswersTo(b.settlement(), b.stakes))
	}
	switch obstacle := b.optimum.obstacle(); {
	case !numeric.Finite(b.Terms.Floor) && s.Feasible && slices.Min(s.Contributions) < b.floor/2:
		s.Advice = search.FloorAdvice(b.floor)
	case s.Feasible && b.plan.proven:
		s.Converged = true
	case obstacle != "":
		s.Advice = obstacle
	case b.concluded:
		s.Advice = search.ConcludedAdvice
	case b.rounds >= maxSearchRounds:
		s.Advice = stuckAdvice
	default:
		s.Advice = b.RoundsAdvice()
	}
	return s
}

// Floor returns the floor under which the solution was found.
func (b *Method) Floor() float64 { return b.floor }

// PayingPrice returns the price at which the contributions meet the cost. Where
// they jump, it has more digits than the solution's.
func (b *Method) PayingPrice() float64 { return b.plan.pay.price() }

// Stuck reports whether the method gave up because no price is fine enough to prove the level.
func (b *Method) Stuck() bool {
	prices := &b.optimum.box[price]
	stalled := b.optimum.pace.stuck() || b.rounds >= maxSearchRounds
	return stalled && b.feasible && !b.plan.proven && prices.lo < search.MostPrice && prices.hi >= 2*search.LeastPrice
}

// Tag marks the method's checkpoints.
func (b *Method) Tag() float64 { return 0 }

// Transcribe passes the state through c.
func (b *Method) Transcribe(c *search.Codec) {
	c.Count(&b.rounds, maxSearchRounds)
	c.Flags(&b.concluded)
	c.Floor(&b.floor, b.Terms)
	b.optimum.transcribe(c)
	stakes := economy.Replies{Width: economy.Settlement[economy.WelfareQuote]{}.Shape().Width}
	if b.stakes.Len() <= search.MaxStoredRows {
		stakes.Numbers = b.stakes.Numbers
	}
	c.Rows(&stakes.Numbers, stakes.Width, len(b.Weights))
	if c.Restoring() {
		b.stakes, b.plan = stakes, plan{}
		b.prepare()
		c.Require(stakes.Len() == 0 || b.feasible && stakes.Len() == len(b.Weights), "holds a settlement that does not fit")
	}
}
