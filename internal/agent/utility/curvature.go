package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// A witness must exceed what rounding can explain. These are relative.
const (
	roundingNoise = 1e-13 // of the utility, in a slope times a step
	slopeNoise    = 1e-9  // of a slope
	valueNoise    = 1e-9  // of the utility, in a difference of two values
)

// size estimates the utility's largest term at p, against which rounding is judged.
func (s *survey) size(p point) float64 {
	return math.Abs(p.u-s.offset) + math.Abs(p.dx*p.x) + math.Abs(p.dt*(s.endowment-p.t+s.subsistence.Kept))
}

// examine fails if two points witness the wrong curvature. From a to b, a
// concave function rises by no more than its slope at a promises, and by no
// less than its slope at b. A quasi-concave one has no valley.
func (s *survey) examine(a, b point) {
	if s.proven {
		return
	}
	dx, dt := b.x-a.x, b.t-a.t
	first, last, rise := a.dx*dx+a.dt*dt, b.dx*dx+b.dt*dt, b.u-a.u

	size := s.size(a) + s.size(b) + s.typical
	steepX, steepT := math.Abs(a.dx)+math.Abs(b.dx), math.Abs(a.dt)+math.Abs(b.dt)
	slack := roundingNoise*size + slopeNoise*(steepX*math.Abs(dx)+steepT*math.Abs(dt)) + 0x1p-50*steepT*s.endowment
	valueSlack := slack + valueNoise*(size+math.Abs(s.offset))

	if !s.welfare {
		sinks, climbs := first < -slack, last > slack
		if (sinks && (climbs || rise > valueSlack)) || (climbs && rise < -valueSlack) {
			s.failCurvature(a, "is not quasi-concave", "every outcome needs indifference curves that bend towards the origin, as those of x*y do")
		}
	} else if last > first+slack || rise > first+valueSlack || rise < last-valueSlack {
		s.failCurvature(a, "is not concave", "the welfare outcome needs that. Write the same preferences in a concave form "+
			"(for x*y, log(x) + log(y)), or use outcome: "+string(s.ordinalOutcome()))
	}
}

func (s *survey) failCurvature(p point, fault, cure string) {
	if s.failure != nil {
		return
	}
	if p.t < 0 {
		cure = forbidTransfers
	}
	s.fail(refuse("utility", "%s %s near %s: %s", s.name(), fault, p.place(), cure))
}

// examineAround looks for a witness in the most suspect direction from p, at a
// distance relative to the room that p has.
func (s *survey) examineAround(p point, distance float64) {
	if s.proven {
		return
	}
	unitX, unitT := distance*min(p.x-s.subsistence.Level, 10*(s.top-p.x)), distance*s.room(p.t)
	moved := func(x, t float64) point {
		to := p.t + t*unitT
		return s.at(p.x+x*unitX, to, s.endowment-to)
	}
	if !s.welfare {
		// Both ways along the indifference curve, and just measurably downhill.
		if climb := math.Hypot(p.dx*unitX, p.dt*unitT); climb > 0 && numeric.Finite(climb) {
			upX, upT := p.dx*unitX/climb, p.dt*unitT/climb
			tilt := min(10*slopeNoise+5*roundingNoise*(s.size(p)+s.typical)/climb, 0.5)
			s.examine(p, moved(upT-tilt*upX, -upX-tilt*upT))
			s.examine(p, moved(-upT-tilt*upX, upX-tilt*upT))
		}
		return
	}
	// Along the Hessian's top eigenvector. Differences of slopes estimate it
	// well enough, as a poor direction can only miss a witness.
	const step = 1e-3
	alongT := moved(0, step)
	cross := (alongT.dx - p.dx) * unitX
	if cross == 0 { // the grid's own lines are the eigenvectors
		s.examine(p, moved(0, 1))
		s.examine(p, moved(1, 0))
		return
	}
	angle := math.Atan2(2*cross, (moved(step, 0).dx-p.dx)*unitX-(alongT.dt-p.dt)*unitT) / 2
	if t, x := math.Sincos(angle); !math.IsNaN(angle) {
		s.examine(p, moved(x, t))
	}
}

// ordinalOutcome returns an outcome that takes these terms with a utility that is only quasi-concave.
func (s *setting) ordinalOutcome() economy.Outcome {
	if len(s.terms.Options) > 0 || s.terms.FixedCost > 0 {
		return economy.Voluntary
	}
	return economy.Lindahl
}
