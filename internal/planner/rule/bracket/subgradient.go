package bracket

import (
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/planner/rule/search"
)

// mostMultiplier keeps prices finite under any step.
const mostMultiplier = 1e150

// subgradient is the paper's Algorithm 1. An agent sees its m − 1 multipliers μ
// only through νᵢ = Σ_{j<i} μᵢⱼ − Σ_{j>i} μⱼᵢ, so the updates
//
//	λᵢ ← max(0, λᵢ − ζₖ·(Σt − c·xᵢ))    νᵢ ← νᵢ − ζₖ·(m·xᵢ − Σx)    ζₖ = r/(k+1)
//
// give the paper's iterates in O(m) time and memory a round.
type subgradient struct {
	Problem
	schedule schedule
	floor    float64
	rounds   int
	agents   []multipliers
	best     []iterate // at k_min; empty before the first fresh round
	least    float64   // g_min
	swings   float64   // the recent part of rounds in which g rose
	progress Progress

	converged, concluded bool

	question economy.Question // follows from the fields above
}

// multipliers are one agent's λᵢ and νᵢ.
type multipliers struct {
	lambda, nu float64
}

func (m multipliers) personal(unitCost float64) float64 {
	return economy.Clamp(unitCost*m.lambda - m.nu)
}

// iterate is one agent's part in a round.
type iterate struct {
	multipliers
	level, contribution float64
}

// tally sums up a round's demands.
type tally struct {
	mean, lowest, highest float64 // of the levels
	paid, turnover        float64 // Σt and Σ|t|
	dual                  float64 // g
	floored               bool    // some contribution is at the floor
}

func newTally(demands []economy.Demand, floor float64) tally {
	t := tally{lowest: math.Inf(1)}
	var levels, paid, dual economy.Sum
	for _, d := range demands {
		levels.Add(d.Level)
		paid.Add(d.Contribution)
		dual.Add(d.Surplus)
		t.lowest, t.highest = min(t.lowest, d.Level), max(t.highest, d.Level)
		t.turnover += math.Abs(d.Contribution)
		t.floored = t.floored || d.Contribution <= floor*(1-1e-9)
	}
	t.mean = clamp(levels.Value()/float64(len(demands)), t.lowest, t.highest)
	t.paid, t.dual = economy.Clamp(paid.Value()), economy.Clamp(dual.Value())
	return t
}

func newSubgradient(p Problem) *subgradient {
	s := &subgradient{
		Problem:  p,
		schedule: newSchedule(p),
		floor:    p.Terms.Floor,
		agents:   make([]multipliers, len(p.Weights)),
		progress: search.NoProgress(),
	}
	if !finite(s.floor) {
		s.floor = max(-p.Terms.UnitCost*p.Terms.MaxLevel, lowestFloor)
	}
	if s.schedule.probing() {
		s.spreadEvenly(s.schedule.probe)
	}
	s.resume()
	return s
}

// spreadEvenly sets the price to q, and every personal price to c·q/m.
func (s *subgradient) spreadEvenly(q float64) {
	for i := range s.agents {
		s.agents[i] = multipliers{lambda: q / float64(len(s.agents))}
	}
}

func (s *subgradient) resume() {
	// A new slice each round, as the caller may still hold the last question.
	personal := make([]float64, len(s.agents))
	var q economy.Sum
	for i, m := range s.agents {
		q.Add(m.lambda)
		personal[i] = m.personal(s.Terms.UnitCost)
	}
	s.question = economy.Question{Kind: economy.AskPrices, Floor: s.floor, Personal: personal, Price: q.Value()}
}

func (s *subgradient) Question() economy.Question { return s.question }
func (s *subgradient) Progress() Progress         { return s.progress }

func (s *subgradient) Done() bool {
	return s.converged || s.concluded || s.schedule.exhausted() || s.rounds >= s.MaxRounds
}

func (s *subgradient) Conclude() { s.concluded = s.concluded || !s.Done() }

func (s *subgradient) Observe(replies economy.Replies, fresh bool) error {
	if s.Done() {
		return errOver
	}
	demands := economy.Read(replies, economy.Row.Demand)
	err := checkReplies("demand", demands, len(s.agents), func(d economy.Demand) [3]float64 {
		return [3]float64{d.Level, d.Contribution, d.Surplus}
	})
	if err != nil {
		return err
	}
	t := newTally(demands, s.floor)
	if t.lowest < 0 || t.highest > s.Terms.MaxLevel {
		return fmt.Errorf("the levels demanded run from %g to %g, outside 0 to %g", t.lowest, t.highest, s.Terms.MaxLevel)
	}
	s.rounds++
	s.record(t, demands)

	stationary := s.stationary(t)
	worse := fresh && len(s.best) > 0 && t.dual > s.least+answerNoise*(math.Abs(s.least)+s.question.Price*t.turnover)
	switch {
	case !fresh:
	case t.floored && !finite(s.Terms.Floor) && (stationary || t.paid >= s.Terms.UnitCost*t.mean):
		// Transfers are held back although the money is there. A wider floor
		// makes another dual function, to which g_min does not carry over.
		s.floor, s.best, worse = max(4*s.floor, lowestFloor), s.best[:0], false
	case stationary || !economy.Saturated(t.dual) && (len(s.best) == 0 || t.dual <= s.least):
		s.keep(demands, t.dual)
		s.converged = stationary
	}
	if !s.converged {
		s.advance(t, demands, fresh, worse)
		s.resume()
	}
	return nil
}

// record writes the round's line of the trace.
func (s *subgradient) record(t tally, demands []economy.Demand) {
	if s.swings *= 0.98; t.dual > s.progress.DualValue {
		s.swings += 0.02
	}
	q, cost := s.question.Price, s.Terms.UnitCost*t.mean
	s.progress = Progress{Level: t.mean, Contributions: t.paid, Imbalance: imbalance(t.paid, cost), Price: q, DualValue: t.dual, Gap: math.NaN()}
	if q > 0 {
		loss := q * math.Abs(t.paid-cost)
		for i, d := range demands {
			loss += math.Abs(s.question.Personal[i] * (d.Level - t.mean))
		}
		s.progress.Gap = relativeGap(loss, t.dual, q, t.mean, s.Terms)
	}
}

// stationary reports whether the levels demanded and the level paid for all
// agree. Each agent is then at its best, at prices that add up to the cost.
func (s *subgradient) stationary(t tally) bool {
	tolerance := s.Tolerance / 2
	positive, negative := sides(s.question.Personal)
	if !within(positive, negative+s.Terms.UnitCost*s.question.Price, max(tolerance/8, resolution)) {
		return false // a huge step has drowned the prices in rounding
	}
	if t.highest == 0 {
		return math.Abs(t.paid) <= tolerance*t.turnover
	}
	funded := t.paid / s.Terms.UnitCost
	if s.question.Price == 0 {
		funded = min(funded, t.highest) // money that is worth nothing may be left over
	}
	return within(min(t.lowest, funded), max(t.highest, funded), tolerance)
}

// keep makes this round k_min.
func (s *subgradient) keep(demands []economy.Demand, dual float64) {
	s.least, s.best = dual, s.best[:0]
	for i, d := range demands {
		s.best = append(s.best, iterate{s.agents[i], d.Level, d.Contribution})
	}
}

// advance moves the multipliers on to the next round's.
func (s *subgradient) advance(t tally, demands []economy.Demand, fresh, worse bool) {
	switch {
	case s.schedule.probing():
		if fresh {
			s.spreadEvenly(s.schedule.calibrate(s.Problem, t))
		}
		if !s.schedule.probing() {
			s.returnToBest()
		}
	case worse && s.Step == 0:
		s.schedule.retreat()
		s.returnToBest()
	default:
		forLambda, forNu := s.schedule.next()
		m := float64(len(s.agents))
		var drift economy.Sum
		for i, d := range demands {
			a := &s.agents[i]
			a.lambda = clamp(a.lambda-forLambda*economy.Clamp(t.paid-s.Terms.UnitCost*d.Level), 0, mostMultiplier)
			a.nu = clamp(a.nu-forNu*economy.Clamp(m*(d.Level-t.mean)), -mostMultiplier, mostMultiplier)
			drift.Add(a.nu)
		}
		// The ν add up to 0 by their definition. Rounding must not undo that.
		mean := drift.Value() / m
		for i := range s.agents {
			s.agents[i].nu -= mean
		}
	}
}

func (s *subgradient) returnToBest() {
	for i, kept := range s.best {
		s.agents[i] = kept.multipliers
	}
}

func (s *subgradient) State() []float64 { return encode(s.Problem, s, 40+6*len(s.agents)) }

func (s *subgradient) transcribe(c *codec) {
	c.count(&s.rounds, math.MaxInt32)
	c.flags(&s.converged, &s.concluded)
	c.floor(&s.floor, s.Terms)
	c.floats(&s.least, &s.swings)
	c.progress(&s.progress)
	s.schedule.transcribe(c)
	each := func(m *multipliers) {
		c.floats(&m.lambda, &m.nu)
		c.require(m.lambda >= 0 && m.lambda <= mostMultiplier, "holds a multiplier out of range")
	}
	for i := range s.agents {
		each(&s.agents[i])
	}
	list(c, &s.best, len(s.agents), func(kept *iterate) {
		each(&kept.multipliers)
		c.floats(&kept.level, &kept.contribution)
	})
	c.require(len(s.best) == len(s.agents) || len(s.best) == 0 && !s.converged, "holds a best round that does not fit")
}
