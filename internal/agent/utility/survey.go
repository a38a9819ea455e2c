package utility

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
	"publicgood/internal/numeric"
)

// check accepts what a formula's structure proves, and surveys the rest.
func (n *generalUtility) check(w *worker, a agent) *Error {
	s := survey{surface: n.bind(w, a)}
	least := s.subsistence
	switch {
	case least.Level >= w.top:
		return refuse("utility", "%s needs a level above %.6g, and max_level is %v: raise that", s.name(), least.Level, w.top)
	case s.endowment <= 0:
		return refuse("endowment", "must be above %.6g, which %s needs the agent to keep (got %v)", least.Kept, s.name(), w.stated)
	}
	natural := s.at(least.Level+s.naturalLevel()/math.E, s.endowment/math.Pi, s.endowment-s.endowment/math.Pi)
	if !numeric.Finite(natural.u) || !numeric.Finite(natural.dx) || !numeric.Finite(natural.dt) {
		s.fail(s.undefinedAt(natural))
	}
	if n.formula == nil {
		s.fail(s.checkSlopes())
	} else {
		proof := w.evaluator.Prove(w.top, w.floor)
		s.proven = s.suffices(proof)
		if s.proven && proof.NeverRises && (natural.dt < 0 || s.at(w.top, s.endowment, s.leastKept()).dt < 0) {
			return s.failure
		}
		s.offset = w.evaluator.Offset()
	}
	s.typical = min(s.size(natural), s.size(s.at(least.Level+(natural.x-least.Level)/10, 0.97*s.endowment, 0.03*s.endowment)))

	if w.brief && n.formula != nil {
		s.coverBriefly()
		w.surveyedBriefly = s.mindsPaying
		if w.surveyedBriefly {
			return s.failure
		}
	}
	levels := s.levels()
	s.cover(levels, s.payments())
	if !s.mindsPaying {
		s.fail(ignoresPayment(s.name()))
	}
	if s.needsTransfers() {
		s.cover(levels, s.transfers())
	}
	return s.failure
}

// survey searches a utility's domain for a fault. It refuses only on a witness:
// a pair of points that no acceptable utility could give, whatever its kinks.
type survey struct {
	surface
	proven  bool    // the curvature needs no survey
	offset  float64 // the utility's constant term, if known
	typical float64 // its size at an ordinary point

	mindsPaying, sated bool // a negative slope was seen in t, in x
	refinements        int  // those left to the current line of the grid
}

// suffices reports whether a proof gives the curvature that the outcome needs.
func (s *survey) suffices(proof formula.Proof) bool {
	return proof.Concave || (!s.welfare && proof.QuasiConcave)
}

// needsTransfers reports whether t < 0 must be surveyed. Except under welfare,
// only an agent that dislikes more of the good is ever paid.
func (s *survey) needsTransfers() bool { return s.floor < 0 && !s.proven && (s.welfare || s.sated) }

// coverBriefly examines a few points that lie far apart, and the ways between them.
func (s *survey) coverBriefly() {
	least, natural, w := s.subsistence.Level, s.naturalLevel(), s.endowment
	low, high := least+natural/math.E/10, least+inset*min(s.top-least, 1e3*natural)
	last := s.visit(low, 0.03*w).point
	s.examineAround(last, 1e-2)
	moveTo := func(x, t float64) {
		p := s.visit(x, t).point
		s.examineAround(p, 1e-2)
		s.examine(last, p)
		last = p
	}
	moveTo(high, 0.7*w)
	moveTo(least+natural/math.E, 0.97*w)
	moveTo(high, 0.03*w)
	if s.needsTransfers() {
		moveTo(low, max(s.floor, -w)/2)
	}
}

// site is a point of the survey.
type site struct {
	point
	region uint64
}

// inset keeps the grid inside the domain, and off round numbers.
const inset = 1 - 1e-4/math.Pi

// ladder returns steps from top down to bottom: even ones, and geometric ones
// for the small scales.
func (s *survey) ladder(bottom, top float64) []float64 {
	even, perDecade, most := 8, 1.5, 40.0
	if s.formula == nil { // each point costs a message
		even, perDecade = 4, 0.7
	}
	var steps []float64
	for i := range even {
		steps = append(steps, top*inset*float64(i+1)/float64(even))
	}
	span := math.Log(steps[0]) - math.Log(bottom)
	count := min(math.Ceil(perDecade*span/math.Ln10), most)
	for i := 1.0; i <= count; i++ {
		steps = append(steps, math.Exp(math.Log(steps[0])-span*i/count))
	}
	return steps
}

func (s *survey) levels() []float64 {
	natural := s.naturalLevel()
	levels := s.ladder(1e-8*natural, natural)
	if most := s.top - s.subsistence.Level; natural < most {
		levels = append(levels, s.ladder(natural, most)...)
	}
	for i := range levels {
		levels[i] += s.subsistence.Level
	}
	return levels
}

// payments covers 0 < t < w, closely at both ends.
func (s *survey) payments() []float64 {
	w := s.endowment
	payments := s.ladder(1e-6*w, w/2)
	for _, y := range s.ladder(1e-8*w, w/2) {
		payments = append(payments, w-y)
	}
	return payments
}

// transfers covers floor < t < 0, and joins that range to the payments.
func (s *survey) transfers() []float64 {
	const farthest = 1e15 // times the money in sight, if there is no floor
	most := min(-s.floor, farthest*max(s.endowment, s.terms.UnitCost*s.top), economy.Huge)
	near := min(most, 2*s.endowment)
	transfers := s.ladder(1e-3*near, near)
	if near < most {
		transfers = append(transfers, s.ladder(near, most)...)
	}
	for i := range transfers {
		transfers[i] = -transfers[i]
	}
	return append(transfers, 1e-6*s.endowment)
}

// cover visits a grid, and then examines it around each point and along each line.
func (s *survey) cover(xs, ts []float64) {
	slices.Sort(xs)
	slices.Sort(ts)
	s.grid = s.grid[:0]
	for _, x := range xs {
		for _, t := range ts {
			s.grid = append(s.grid, s.visit(x, t))
		}
	}
	for i, p := range s.grid {
		s.examineAround(p.point, 1e-2)
		if diagonal := i + len(ts) + 1; diagonal < len(s.grid) {
			s.examine(p.point, s.grid[diagonal].point)
			s.examine(s.grid[i+1].point, s.grid[diagonal-1].point)
		}
	}
	for i := range xs {
		s.walk(i*len(ts), 1, len(ts))
	}
	for j := range ts {
		s.walk(j, len(ts), len(xs))
	}
}

func (s *survey) visit(x, t float64) site {
	p := site{point: s.at(x, t, s.endowment-t)}
	if s.formula != nil {
		p.region = s.evaluator.Region()
	}
	if t > 0 {
		s.mindsPaying, s.sated = s.mindsPaying || p.dt < 0, s.sated || p.dx < 0
		if p.dt*s.endowment > roundingNoise*(s.size(p.point)+s.typical) {
			s.fail(refuse("utility", "%s rises with the agent's own contribution at %s: t is what it pays, and y = w - t what it keeps",
				s.name(), p.place()))
		}
	}
	return p
}

// walk examines one line of the grid.
func (s *survey) walk(first, stride, count int) {
	s.refinements = 400
	for i := first; i < first+(count-1)*stride; i += stride {
		s.refine(s.grid[i], s.grid[i+stride])
	}
}

// refine examines a segment, and closes in on any border of regions within it.
// That is where a formula can hide a kink or a bump from the grid.
func (s *survey) refine(a, b site) {
	s.examine(a.point, b.point)
	gap := (b.x-a.x)/b.x + (b.t-a.t)/s.room(b.t)
	if a.region == b.region || gap < 1e-7 || s.refinements == 0 || s.failure != nil {
		return
	}
	s.refinements--
	middle := s.visit(a.x+(b.x-a.x)/2, a.t+(b.t-a.t)/2)
	s.examineAround(middle.point, min(gap, 1e-2))
	s.refine(a, middle)
	s.refine(middle, b)
}

// room is how far t is from the nearer end of its range.
func (s *survey) room(t float64) float64 {
	if !s.welfare && t > 0 { // transfers may be outside the domain
		return min(s.endowment-t, t)
	}
	return min(s.endowment-t, t-s.floor)
}

func ignoresPayment(name string) *Error {
	return refuse("utility", "%s does not fall as the agent pays more. If it is what one more unit is worth in money, write it under marginal_benefit, "+
		"and if it is what the level is worth in all, under benefit. A utility needs a term for the money that is kept, such as log(y)", name)
}

// forbidTransfers is the cure for a fault that shows only at t < 0.
const forbidTransfers = "a negative t is a transfer to the agent, which min_contribution: 0 rules out"

func (s *surface) undefinedAt(p point) *Error {
	cure := "it needs a value and slopes for every x above 0 and t below w, " +
		"or above subsistence levels written as in log(x - 5) + log(y - 10)"
	switch {
	case p.t < 0:
		cure = forbidTransfers
	case !s.terms.Capped():
		cure += ", and max_level can end the range of x"
	}
	return refuse("utility", "%s is undefined or infinite at %s: %s", s.name(), p.place(), cure)
}
