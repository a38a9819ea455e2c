// Package subgradient is Algorithm 1 of Kakhbod, Koo and Teneketzis. The comments
// number its steps as the paper does. Step 3 is the agents' own.
//
// An agent sees its m − 1 multipliers μ only through νᵢ = Σ_{j<i} μᵢⱼ − Σ_{j>i} μⱼᵢ,
// so keeping ν gives the paper's iterates in O(m) time and memory a round.
package subgradient

import (
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// mostMultiplier keeps prices finite under any step.
const mostMultiplier = 1e150

// Method is a search.Stateful.
type Method struct {
	search.Problem
	schedule schedule // k and ζₖ
	floor    float64
	rounds   int
	agents   []multipliers
	best     []iterate // at k_min; empty before the first fresh round
	least    float64   // g_min
	swings   float64   // the recent part of rounds in which g rose
	progress search.Progress

	converged, concluded bool

	question economy.PersonalPrices // follows from the fields above
}

// multipliers are one agent's λᵢ and νᵢ.
type multipliers struct {
	lambda, nu float64
}

func (m multipliers) personal(unitCost float64) float64 {
	return economy.Saturate(unitCost*m.lambda - m.nu)
}

// iterate is one agent's part in a round.
type iterate struct {
	multipliers
	level, contribution float64
}

// New is step 1: k = 0, λ = 0 and μ = 0.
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
		s.spreadEvenly(s.schedule.probe)
	}
	s.announce()
	return s
}

// announce is step 2. Agent i needs only q = Σλ and its own pᵢ = c·λᵢ − νᵢ.
func (s *Method) announce() {
	// A new slice each round, as the caller may still hold the last question.
	personal := make([]float64, len(s.agents))
	var q numeric.Sum
	for i, m := range s.agents {
		q.Add(m.lambda)
		personal[i] = m.personal(s.Terms.UnitCost)
	}
	s.question = economy.PersonalPrices{Floor: s.floor, Personal: personal, Price: q.Value()}
}

// Observe takes the agents' solutions of step 3, and does steps 4 to 6.
func (s *Method) Observe(replies economy.Replies, fresh bool) error {
	demands := economy.AnswersTo(s.question, replies)
	t := newTotals(demands, s.floor)
	if t.lowest < 0 || t.highest > s.Terms.MaxLevel {
		return fmt.Errorf("the levels demanded run from %g to %g, outside 0 to %g", t.lowest, t.highest, s.Terms.MaxLevel)
	}
	s.rounds++
	s.record(t, demands)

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
		s.schedule.retreat()
		s.returnToBest()
	default:
		s.update(t, demands)
	}
	s.announce() // step 6
	return nil
}

// keepBest is step 4: if g ≤ g_min, this round becomes k_min. So does a stationary
// one, which ends the search. It reports whether g is clearly above g_min.
func (s *Method) keepBest(t totals, demands economy.Answers[economy.Demand]) (worse bool) {
	stationary := s.stationary(t)
	worse = len(s.best) > 0 && t.dual > s.least+numeric.AnswerNoise*(math.Abs(s.least)+s.question.Price*t.turnover)
	switch {
	case t.floored && !numeric.Finite(s.Terms.Floor) && (stationary || t.paid >= s.Terms.UnitCost*t.mean):
		// Transfers are held back although the money is there. A wider floor
		// makes another dual function, to which g_min does not carry over.
		s.floor, s.best = max(4*s.floor, search.LowestFloor), s.best[:0]
		return false
	case stationary || !economy.Saturated(t.dual) && (len(s.best) == 0 || t.dual <= s.least):
		s.least, s.best, s.converged = t.dual, s.best[:0], stationary
		for i, d := range demands.All() {
			s.best = append(s.best, iterate{s.agents[i], d.Level, d.Contribution})
		}
	}
	return worse
}

// update is step 5:
//
//	λᵢ ← max(0, λᵢ − ζₖ·(Σt − c·xᵢ))    νᵢ ← νᵢ − ζₖ·(m·xᵢ − Σx)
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

// Rounds counts the probes too.
func (s *Method) Rounds() int { return s.rounds }

// Done reports whether the method has converged, given up or used its rounds.
func (s *Method) Done() bool {
	return s.converged || s.concluded || s.schedule.exhausted() || s.rounds >= s.MaxRounds
}

// Conclude ends the method at k_min.
func (s *Method) Conclude() { s.concluded = s.concluded || !s.Done() }

// Tag marks the method's checkpoints.
func (s *Method) Tag() float64 { return 2 }

// Transcribe passes the state through c.
func (s *Method) Transcribe(c *search.Codec) {
	c.Count(&s.rounds, math.MaxInt32)
	c.Flags(&s.converged, &s.concluded)
	c.Floor(&s.floor, s.Terms)
	c.Floats(&s.least, &s.swings)
	c.Progress(&s.progress)
	s.schedule.transcribe(c)
	each := func(m *multipliers) {
		c.Floats(&m.lambda, &m.nu)
		c.Require(m.lambda >= 0 && m.lambda <= mostMultiplier, "holds a multiplier out of range")
	}
	for i := range s.agents {
		each(&s.agents[i])
	}
	search.List(c, &s.best, len(s.agents), func(kept *iterate) {
		each(&kept.multipliers)
		c.Floats(&kept.level, &kept.contribution)
	})
	c.Require(len(s.best) == len(s.agents) || len(s.best) == 0 && !s.converged, "holds a best round that does not fit")
	if c.Restoring() {
		s.announce()
	}
}
