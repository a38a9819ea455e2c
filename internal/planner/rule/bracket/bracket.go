package bracket

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/planner/rule/search"
)

// search is the part of the bracket method that depends on the outcome.
type finder interface {
	// quotes returns what to ask next.
	quotes() []economy.Quote
	// learn takes the answers to quotes, which were asked under floor.
	learn(fresh []sample, floor float64) error
	// plan returns the best allocation so far, if there is a feasible one.
	plan() (plan, bool)
	// obstacle says why more rounds are of no use, or is empty.
	obstacle() string
	transcribe(c *codec)
}

const (
	stuckAdvice = "rounding or noise in the answers hides the optimum; raise `tolerance`, limit transfers with " +
		"`min_contribution`, and check that every utility is concave"
	// finestTolerance is the least that can be proven with sums of float64.
	finestTolerance = 10 * resolution
	// maxSearchRounds ends a search that creeps, whatever MaxRounds allows.
	maxSearchRounds = 240
	// floorMargin is how far a working floor stays below any money in sight.
	// No agent can receive more than all the others own.
	floorMargin = 1e24
	lowestFloor = -1e200
)

// bracket is the default method: rounds of quotes, then one settlement.
type bracket struct {
	Problem
	finder    finder
	floor     float64
	rounds    int // of quotes
	concluded bool
	stakes    []economy.Stake // empty until the settlement is in

	// These follow from the fields above.
	plan     plan
	feasible bool
	question economy.Question // asks nothing once the run is over
}

func newBracket(p Problem) *bracket {
	b := &bracket{Problem: p, floor: p.Terms.Floor}
	if !finite(b.floor) {
		b.floor = max(-floorMargin*max(p.Terms.UnitCost*p.Terms.MaxLevel, 1), lowestFloor)
	}
	b.restart()
	b.prepare()
	return b
}

func (b *bracket) restart() {
	p := b.Problem
	p.Tolerance = max(p.Tolerance, finestTolerance)
	if p.Terms.Outcome == economy.Lindahl {
		b.finder = newLindahlSearch(p)
	} else {
		b.finder = newWelfareSearch(p)
	}
}

func (b *bracket) searching() bool {
	return !b.concluded && !b.plan.proven && b.finder.obstacle() == "" && b.rounds < min(b.MaxRounds-1, maxSearchRounds)
}

// prepare works out the plan and the next question.
func (b *bracket) prepare() {
	b.plan, b.feasible = b.finder.plan()
	b.question = economy.Question{Floor: b.floor}
	switch {
	case b.searching():
		b.stakes = nil // a settlement forced by a lower MaxRounds is void
		b.question.Kind, b.question.Quotes = economy.AskQuote, b.finder.quotes()
	case b.feasible && len(b.stakes) == 0:
		b.question.Kind, b.question.Blends = economy.AskSettle, b.plan.blends()
	}
}

func (b *bracket) Question() economy.Question { return b.question }

func (b *bracket) Done() bool { return b.question.Quotes == nil && b.question.Blends == nil }

func (b *bracket) Conclude() {
	if b.searching() {
		b.concluded = true
		b.prepare()
	}
}

func (b *bracket) Observe(replies economy.Replies, _ bool) error {
	switch {
	case b.Done():
		return errOver
	case b.question.Blends != nil:
		return b.observeStakes(economy.Read(replies, economy.Row.Stake))
	}
	return b.observeAnswers(economy.Read(replies, economy.Row.Answer))
}

func (b *bracket) observeAnswers(answers []economy.Answer) error {
	err := checkReplies("answer", answers, len(b.question.Quotes), func(a economy.Answer) [3]float64 {
		return [3]float64{a.Contribution, a.Marginal, a.Welfare}
	})
	if err != nil {
		return err
	}
	samples := make([]sample, len(answers))
	money := 0.0
	for k, answer := range answers {
		samples[k] = newSample(b.Terms, b.question.Quotes[k], answer)
		money = max(money, answer.Contribution)
	}
	if !finite(b.Terms.Floor) && money > -b.floor/1e3 && b.floor > lowestFloor {
		// What was proven under the old floor need not hold under the new.
		b.floor = max(-floorMargin*money, lowestFloor)
		b.restart()
	} else if err := b.finder.learn(samples, b.floor); err != nil {
		return err
	}
	b.rounds++
	b.prepare()
	return nil
}

func (b *bracket) observeStakes(stakes []economy.Stake) error {
	err := checkReplies("stake", stakes, len(b.Weights), func(s economy.Stake) [3]float64 {
		return [3]float64{s.Contribution, s.Marginal, s.Leeway}
	})
	if err != nil {
		return err
	}
	if err := b.plan.check(stakes, b.Tolerance); err != nil {
		return err
	}
	b.stakes = stakes
	b.question.Blends = nil
	return nil
}

func (b *bracket) Progress() Progress {
	progress := search.NoProgress()
	if !b.feasible {
		return progress
	}
	// The plan balances by construction. How well its quotes do shows progress.
	pay := b.plan.pay
	closer := pay.a
	if pay.wb > pay.wa {
		closer = pay.b
	}
	progress.Level, progress.Contributions = pay.level(), closer.Contribution
	if len(b.stakes) > 0 {
		progress.Contributions = b.Terms.UnitCost * progress.Level
	}
	progress.Imbalance = imbalance(progress.Contributions, b.Terms.UnitCost*progress.Level)
	if b.Terms.Outcome != economy.Lindahl {
		progress.Price, progress.DualValue, progress.Gap = b.plan.price(), b.plan.bound, b.plan.gap
	}
	return progress
}

func (b *bracket) Solution() Solution {
	var s Solution
	if len(b.stakes) > 0 {
		s = b.plan.settle(b.Terms, b.stakes)
	}
	switch obstacle := b.finder.obstacle(); {
	case !finite(b.Terms.Floor) && s.Feasible && slices.Min(s.Contributions) < b.floor/2:
		s.Advice = fmt.Sprintf("an agent would receive %g or more; set `min_contribution`, or count money in larger units", math.Abs(b.floor/2))
	case s.Feasible && b.plan.proven && b.Tolerance < finestTolerance:
		s.Advice = fmt.Sprintf("the result is proven to %g, and rounding allows no more; raise `tolerance` to that", finestTolerance)
	case s.Feasible && b.plan.proven:
		s.Converged = true
	case obstacle != "":
		s.Advice = obstacle
	case b.concluded:
		s.Advice = concludedAdvice
	case b.rounds >= maxSearchRounds:
		s.Advice = stuckAdvice
	default:
		s.Advice = fmt.Sprintf("the result was not proven within %d rounds; raise `max_rounds`", b.MaxRounds)
	}
	return s
}

func (b *bracket) State() []float64 {
	return encode(b.Problem, b, 64+5*(maxSamples+maxWitnesses)+3*len(b.stakes))
}

func (b *bracket) transcribe(c *codec) {
	c.count(&b.rounds, maxSearchRounds)
	c.flags(&b.concluded)
	c.floor(&b.floor, b.Terms)
	b.finder.transcribe(c)
	list(c, &b.stakes, len(b.Weights), func(s *economy.Stake) { c.floats(&s.Contribution, &s.Marginal, &s.Leeway) })
	if c.reading && c.err == nil && len(b.stakes) > 0 {
		_, feasible := b.finder.plan()
		c.require(feasible && len(b.stakes) == len(b.Weights), "holds a settlement that does not fit")
	}
}

func (b *bracket) resume() { b.prepare() }
