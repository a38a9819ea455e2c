// Package subgradient is Algorithm 1 of Kakhbod, Koo and Teneketzis. The comments
// number its steps as the paper does. Step 3 is the agents' own.
//
// An agent sees its m − 1 multipliers μ only through νᵢ = Σ_{j<i} μᵢⱼ − Σ_{j>i} μⱼᵢ,
// so keeping ν gives the paper's iterates in O(m) time and memory a round.
//
// The other letters are the paper's too: c is the unit cost, q the price of money, pᵢ a personal price, and
// ζₖ the step size of round k. g is the dual value, the sum of the agents' surpluses, which the
// method tries to minimise. Its least value so far is g_min, and was met in round k_min.
//
// The method adds what the paper leaves open:
//
//   - The paper has a unit cost of 1 and no floor. Here both are settings.
//   - The paper starts at q = 0, where an agent would take an unlimited transfer. Here a working floor starts at
//     minus the cost of the cap, and is lowered whenever it holds the result back.
//   - The paper does not say when to stop. Here the method stops at a round of fresh answers in which the levels
//     demanded, and the level that the contributions pay for, agree to half the tolerance.
//   - The paper ends with a level for each agent. Here one level is reported, and the contributions pay for it.
//   - The paper does not choose the r of its step sizes r/(k+1). Unless the user gives r, a schedule derives it.
//
// The method needs strictly concave utilities. Quasi-linear and constant-returns utilities have demands that jump,
// and then it usually does not converge. Its rounds grow with the ratio of the largest share to the smallest. The
// dual value is an upper bound on the welfare, except in rounds where the working floor binds.
package subgradient

import (
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/checkpoint"
	"publicgood/internal/rule/search"
)

// mostMultiplier keeps prices finite under any step size.
const mostMultiplier = search.MostPrice

// Method is the subgradient method. It implements search.Method.
type Method struct {
	search.Problem
	schedule  schedule // k and ζₖ
	floor     float64
	rounds    int
	agents    []multipliers
	best      []iterate // at k_min; empty before the first fresh round
	leastDual float64   // g_min
	riseRate  float64   // the fraction of recent rounds in which g rose
	progress  search.Progress

	converged, concluded bool

	question economy.PersonalPrices // follows from the fields above
}

// multipliers are one agent's λᵢ and νᵢ.
type multipliers struct {
	lambda, nu float64
}

// personalPrice returns the agent's price of the good, pᵢ = c·λᵢ − νᵢ.
func (m multipliers) personalPrice(unitCost float64) float64 {
	return economy.Saturate(unitCost*m.lambda - m.nu)
}

// iterate is one agent's multipliers in a round, with the level and the contribution that it demanded there.
type iterate struct {
	multipliers
	level, contribution float64
}

// New returns the method before its first round. That is the paper's step 1: k = 0, λ = 0 and μ = 0. If the
// step size is to be derived, λ starts at the first probe instead. Without a floor in
// the terms, the working floor starts at the cost of the cap.
func New(p search.Problem) *Method {
	s := &Method{
		Problem:  p,
		schedule: newSchedule(p),
		floor:    p.Terms.Floor,
		agents:   make([]multipliers, len(p.Weights)),
		progress: search.NoProgress(),
	}
	if !numeric.Finite(s.floor) {
		s.floor = max(-p.Terms.UnitCost*p.Terms.MaxLevel, search.LowestFloor)
	}
	if s.schedule.probing() {
		s.spreadEvenly(s.schedule.probePrice)
	}
	s.announce()
	return s
}

// announce turns the multipliers into the next question, which is the paper's
// step 2. Agent i needs only the price of money q = Σλ, and its own personal price.
func (s *Method) announce() {
	// A new slice each round, as the caller may still hold the last question.
	personal := make([]float64, len(s.agents))
	var q numeric.Sum
	for i, m := range s.agents {
		q.Add(m.lambda)
		personal[i] = m.personalPrice(s.Terms.UnitCost)
	}
	s.question = economy.PersonalPrices{Floor: s.floor, Personal: personal, Price: q.Value()}
}

// Observe takes the agents' demands, which are the paper's step 3, and does steps 4 to 6: it keeps the best round,
// moves the multipliers, and announces new prices. With a derived step size, a round that is clearly worse than the
// best makes it go back to the best round, with half the step size. A round that is not fresh, because old answers
// stand in for a silent host's, proves nothing and is never kept.
func (s *Method) Observe(replies economy.Replies, fresh bool) error {
	demands := economy.AnswersTo(s.question, replies)
	t := newTotals(demands, s.floor)
	if t.lowest < 0 || t.highest > s.Terms.MaxLevel {
		return fmt.Errorf("the levels demanded run from %g to %g, outside 0 to %g", t.lowest, t.highest, s.Terms.MaxLevel)
	}
	s.rounds++
	s.recordProgress(t, demands)

	worse := false
	if fresh {
		worse = s.keepBest(t, demands)
	}
	switch {
	case s.converged:
		return nil
	case s.schedule.probing():
		s.probe(t, fresh)
	case worse && s.StepSize == 0:
		s.schedule.halve()
		s.returnToBest()
	default:
		s.update(t, demands)
	}
	s.announce() // step 6
	return nil
}

// keepBest is the paper's step 4: it keeps this round as the best, k_min, if its dual value g (the sum of the
// agents' surpluses) is the least so far. It also keeps a round that meets the conditions of the optimum, which ends
// the search. If the working floor, which stands in for "no limit on transfers", is holding transfers back, keepBest
// lowers that floor instead. It reports whether g is clearly above its least value, g_min.
func (s *Method) keepBest(t totals, demands economy.Answers[economy.Demand]) (worse bool) {
	const floorGrowth = 4
	optimal := s.isOptimal(t)
	atWorkingFloor := t.floored && !numeric.Finite(s.Terms.Floor)
	if atWorkingFloor && (optimal || t.paid >= s.Terms.UnitCost*t.mean) {
		// The money for larger transfers is there. A lower floor changes the dual function, so g_min starts afresh.
		s.floor, s.best = max(floorGrowth*s.floor, search.LowestFloor), s.best[:0]
		return false
	}
	noise := numeric.AnswerNoise * (math.Abs(s.leastDual) + s.question.Price*t.turnover)
	worse = len(s.best) > 0 && t.dual > s.leastDual+noise
	isLeast := !economy.Saturated(t.dual) && (len(s.best) == 0 || t.dual <= s.leastDual)
	if optimal || isLeast {
		s.leastDual, s.best, s.converged = t.dual, s.best[:0], optimal
		for i, d := range demands.All() {
			s.best = append(s.best, iterate{s.agents[i], d.Level, d.Contribution})
		}
	}
	return worse
}

// update is the paper's step 5. It lowers an agent's λ if the contributions more than pay for the level that
// the agent demands, and raises the agent's personal price, through ν, if it demands more than the mean:
//
//	λᵢ ← max(0, λᵢ − ζₖ·(Σt − c·xᵢ))    νᵢ ← νᵢ − ζₖ·(m·xᵢ − Σx)
//
// Here λᵢ is agent i's part of the price of money, xᵢ the level that it demands, Σt the sum of the
// contributions, c the unit cost, m the number of agents and ζₖ this round's step size.
func (s *Method) update(t totals, demands economy.Answers[economy.Demand]) {
	forLambda, forNu := s.schedule.next()
	m := float64(len(s.agents))
	var drift numeric.Sum
	for i, d := range demands.All() {
		a, x := &s.agents[i], d.Level
		a.lambda = numeric.Clamp(a.lambda-forLambda*economy.Saturate(t.paid-s.Terms.UnitCost*x), 0, mostMultiplier)
		a.nu = numeric.Clamp(a.nu-forNu*economy.Saturate(m*(x-t.mean)), -mostMultiplier, mostMultiplier)
		drift.Add(a.nu)
	}
	// The ν add up to 0 by their definition. Rounding must not undo that.
	mean := drift.Value() / m
	for i := range s.agents {
		s.agents[i].nu -= mean
	}
}

// Question returns the prices of step 2.
func (s *Method) Question() economy.Question { return s.question }

// Progress describes the last round.
func (s *Method) Progress() search.Progress { return s.progress }

// Rounds returns the number of rounds so far, including those that probed for a step size.
func (s *Method) Rounds() int { return s.rounds }

// Done reports whether the method has converged, given up or used its rounds.
func (s *Method) Done() bool {
	return s.converged || s.concluded || s.schedule.exhausted() || s.rounds >= s.MaxRounds
}

// Conclude ends the method early, so that its solution is that of the best round so far.
func (s *Method) Conclude() { s.concluded = s.concluded || !s.Done() }

// Transcribe writes the method's fields to a checkpoint, or reads them from one.
func (s *Method) Transcribe(c *checkpoint.Codec) {
	c.Count(&s.rounds, math.MaxInt32)
	c.Flags(&s.converged, &s.concluded)
	c.Floor(&s.floor, s.Terms)
	c.Floats(&s.leastDual, &s.riseRate)
	c.Floats(&s.progress.Level, &s.progress.Contributions, &s.progress.Imbalance)
	c.Optional(&s.progress.Price, &s.progress.DualValue, &s.progress.Gap)
	s.schedule.transcribe(c)
	each := func(m *multipliers) {
		c.Floats(&m.lambda, &m.nu)
		c.Require(m.lambda >= 0 && m.lambda <= mostMultiplier, "holds a multiplier out of range")
	}
	for i := range s.agents {
		each(&s.agents[i])
	}
	checkpoint.List(c, &s.best, len(s.agents), func(kept *iterate) {
		each(&kept.multipliers)
		c.Floats(&kept.level, &kept.contribution)
	})
	c.Require(len(s.best) == len(s.agents) || len(s.best) == 0 && !s.converged, "holds a best round that does not fit")
	if c.Restoring() {
		s.announce()
	}
}
