// Package bracket finds the welfare outcome of a good with a unit cost, in about
// six rounds. Each round quotes a grid of levels and prices of money, whose
// answers prove ever narrower brackets on both. One settlement follows.
//
// The comments use these letters: x is the level, q the price of money and c the unit cost. T, P and W are
// the sums over the agents of the contribution, the marginal welfare and the welfare in their answers to
// a quote. At the optimum T = c·x and P = c·q. Distances, widths and spreads are logarithms of ratios.
//
// The search has four parts:
//
//  1. Cut (cut.go). By concavity, each answer confines the optimum (x*, q*) to the half-plane
//     (P − c·q)·(x* − x) + (c·x − T)·(q* − q) ≥ 0. Nothing else narrows the brackets.
//  2. Guess (estimate.go). The next grid crowds around the point at which the interpolated answers meet both conditions.
//  3. Fall back (aim.go). If guesses stop making progress, the search divides the brackets evenly, or holds
//     one level and searches for its price alone.
//  4. Settle (settlement.go). Each agent blends its own answers to at most four quotes, with weights that make the
//     contributions add up to the cost.
//
// A search that stops early settles the best allocation that it has found, and its gap is still a bound.
package bracket

import (
	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/advice"
	"publicgood/internal/rule/checkpoint"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/settlement"
)

const (
	stuckAdvice = "rounding or noise in the answers hides the optimum; raise `tolerance`, limit transfers with " +
		"`min_contribution`, and check that every preference is concave"
	// maxSearchRounds ends a search that makes only slow progress, however many rounds MaxRounds allows.
	maxSearchRounds = 240
	// floorHeadroom is how many times the money on offer the working floor must be, or else it is lowered.
	floorHeadroom = 1e3
)

// Method is the bracket method. It implements search.Method.
type Method struct {
	search.Problem
	saddle    *saddleSearch
	floor     float64
	rounds    int // of quotes
	concluded bool
	stakes    economy.Replies // empty until the settlement is in

	// These follow from the fields above, and prepare sets them.
	plan     plan
	feasible bool             // there is a plan
	question economy.Question // nil once the method is done
}

// New returns the method before its first round.
func New(p search.Problem) *Method {
	b := &Method{Problem: p, saddle: newSaddleSearch(p), floor: p.WorkingFloor(p.Terms.UnitCost * p.LevelScale())}
	b.prepare()
	return b
}

// searching reports whether the next round should quote another grid. It should unless the optimum is proven,
// the search is stuck or was cut short, or the one round that is left is needed for the settlement.
func (b *Method) searching() bool {
	hasRounds := b.rounds < min(b.MaxRounds-1, maxSearchRounds)
	return hasRounds && !b.concluded && !b.plan.proven && b.saddle.obstacle() == ""
}

// prepare works out the best plan so far, and the next question: another
// grid while the search goes on, then the settlement of the plan, and then none.
func (b *Method) prepare() {
	b.plan, b.feasible = b.saddle.plan()
	b.question = nil
	switch {
	case b.searching():
		b.stakes.Numbers = nil // a run that resumes with a higher MaxRounds discards its early settlement
		b.question = economy.WelfareQuotes{Floor: b.floor, Quotes: b.saddle.quotes()}
	case b.feasible && b.stakes.Len() == 0:
		b.question = b.settlementQuestion()
	}
}

// settlementQuestion returns the question that turns the plan into each agent's part.
func (b *Method) settlementQuestion() economy.Settlement[economy.WelfareQuote] {
	blends, _ := b.plan.blends()
	return economy.Settlement[economy.WelfareQuote]{Floor: b.floor, Blends: blends}
}

// Question returns the next grid of quotes, or the settlement.
func (b *Method) Question() economy.Question { return b.question }

// Done reports whether nothing is left to ask.
func (b *Method) Done() bool { return b.question == nil }

// Rounds returns the number of rounds so far, of which the settlement is one.
func (b *Method) Rounds() int { return b.rounds + min(b.stakes.Len(), 1) }

// Conclude cuts the search short, so that the next question is the settlement of the best allocation so far.
func (b *Method) Conclude() {
	if b.searching() {
		b.concluded = true
		b.prepare()
	}
}

// Observe takes the replies to Question, which are either the summed answers to a grid or the stakes of the
// settlement: each agent's own contribution and personal price. It returns an error if they contradict earlier
// answers.
func (b *Method) Observe(replies economy.Replies, _ bool) error {
	if q, searching := b.question.(economy.WelfareQuotes); searching {
		return b.observeAnswers(q.Quotes, economy.AnswersTo(q, replies))
	}
	blends, sums := b.plan.blends()
	if err := settlement.Check(economy.AnswersTo(b.settlementQuestion(), replies), blends, sums, b.Tolerance); err != nil {
		return err
	}
	b.stakes, b.question = replies, nil
	return nil
}

// observeAnswers learns from the answers to a grid, and prepares the next question. If the agents offer so much
// money that the working floor might limit a transfer, it lowers that floor and starts the search again. The working
// floor is the finite limit on transfers that a question carries where the scenario sets none.
func (b *Method) observeAnswers(quotes []economy.WelfareQuote, answers economy.Answers[economy.WelfareAnswer]) error {
	samples := make([]sample, answers.Len())
	money := 0.0
	for k, answer := range answers.All() {
		samples[k] = newSample(b.Problem, quotes[k], answer)
		money = max(money, samples[k].Contribution)
	}
	canLowerFloor := !numeric.Finite(b.Terms.Floor) && b.floor > search.LowestFloor
	if canLowerFloor && money > -b.floor/floorHeadroom {
		// What was proven under the old floor need not hold under the new.
		b.floor, b.saddle = b.WorkingFloor(money), newSaddleSearch(b.Problem)
	} else if err := b.saddle.learn(samples, b.floor); err != nil {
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
	// The plan's mix always pays its cost, which would show no progress. So
	// until the settlement, report the contributions at the mix's heavier quote.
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

// Solution returns the settled allocation, if there is one. It is
// converged if the plan is proven, and otherwise has advice that says why not.
func (b *Method) Solution() search.Solution {
	var s search.Solution
	if b.stakes.Len() > 0 {
		s = b.plan.settle(b.Problem, economy.AnswersTo(b.settlementQuestion(), b.stakes))
	}
	switch obstacle := b.saddle.obstacle(); {
	case s.Feasible && b.NearWorkingFloor(s.Contributions, b.floor):
		s.Advice = advice.NearWorkingFloor(b.floor)
	case s.Feasible && b.plan.proven:
		s.Converged = true
	case obstacle != "":
		s.Advice = obstacle
	case b.concluded:
		s.Advice = advice.CutShort
	case b.rounds >= maxSearchRounds:
		s.Advice = stuckAdvice
	default:
		s.Advice = advice.OutOfRounds(b.MaxRounds)
	}
	return s
}

// Floor returns the floor under which the solution was found.
func (b *Method) Floor() float64 { return b.floor }

// PayingPrice returns the price at which the contributions meet the cost. Where
// they jump, it has more digits than the solution's.
func (b *Method) PayingPrice() float64 { return b.plan.pay.price() }

// Stuck reports whether the method found a feasible allocation, but gave up proving it optimal although the
// price of money is within range. That happens where no float64 price is fine enough to prove the level.
func (b *Method) Stuck() bool {
	prices := &b.saddle.box[price]
	stalled := b.saddle.pace.stuck() || b.rounds >= maxSearchRounds
	priceInRange := prices.lo < search.MostPrice && prices.hi >= 2*search.LeastPrice
	return stalled && b.feasible && !b.plan.proven && priceInRange
}

// Transcribe writes the method's fields to a checkpoint, or reads them from one. The stakes, which are the agents'
// own answers to the settlement, are left out for a large roster, because they are quicker to ask for again than to
// store.
func (b *Method) Transcribe(c *checkpoint.Codec) {
	c.Count(&b.rounds, maxSearchRounds)
	c.Flags(&b.concluded)
	c.Floor(&b.floor, b.Terms)
	b.saddle.transcribe(c)
	stakes := economy.Replies{Width: economy.Settlement[economy.WelfareQuote]{}.Shape().Width}
	if b.stakes.Len() <= checkpoint.MaxStoredRows {
		stakes.Numbers = b.stakes.Numbers
	}
	c.Rows(&stakes.Numbers, stakes.Width, len(b.Weights))
	if c.Restoring() {
		b.stakes, b.plan = stakes, plan{}
		b.prepare()
		c.Require(stakes.Len() == 0 || b.feasible && stakes.Len() == len(b.Weights), "holds a settlement that does not fit")
	}
}
