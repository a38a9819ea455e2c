package utility

import (
	"math"

	"publicgood/internal/economy"
)

// Model is a utility function that is known only by its values.
type Model interface {
	// At returns the utility and its slopes in x and t, where x > 0, t < w and
	// y = w − t. They may be infinite, and must be the same whenever they are
	// asked for. At a kink, both slopes must belong to the same side of it.
	// It must be safe for concurrent use.
	At(x, t, y float64) (u, dx, dt float64, err error)
}

// AddModel appends an agent whose utility is m, or returns an *Error.
func (b *Builder) AddModel(endowment float64, m Model) error {
	p := b.population
	if err := checkEndowment(endowment, true); err != nil {
		err.Agent = p.Len()
		return err
	}
	p.figures = append(p.figures, endowment)
	b.admit(&kind{form: &generalUtility{model: m}, statement: economy.ByUtility}, len(p.figures)-1)
	return nil
}

// checkSlopes compares a model's slopes with the change in its values, as a
// slip in a derivative would otherwise give a wrong answer without a sign.
func (s *surface) checkSlopes() *Error {
	const step = 1e-4
	w := s.endowment
	for _, part := range []float64{0.013, 0.31, 0.87} {
		for _, x := range []float64{part * s.naturalLevel(), part * min(s.top, 1e6*s.naturalLevel())} {
			for _, t := range []float64{0.11 * w, 0.71 * w} {
				from, moreX, moreT := s.at(x, t, w-t), s.at(x+step*x, t, w-t), s.at(x, t+step*w, w-t-step*w)
				if rise := moreX.u - from.u; !explains(from.dx, moreX.dx, step*x, rise, from.u) {
					return s.wrongSlope("x", from, from.dx, rise/(step*x))
				}
				if rise := moreT.u - from.u; !explains(from.dt, moreT.dt, step*w, rise, from.u) {
					return s.wrongSlope("t", from, from.dt, rise/(step*w))
				}
			}
		}
	}
	return nil
}

// explains reports whether the slopes at the ends of a short run account for
// the rise of u over it. Infinite figures pass.
func explains(before, after, run, rise, u float64) bool {
	slack := 1e-5*math.Abs(rise) + 1e-11*math.Abs(u) + math.Abs(after-before)*run
	return !(math.Abs(rise-before*run) > slack)
}

func (s *surface) wrongSlope(variable string, p point, slope, measured float64) *Error {
	if s.failure != nil {
		return s.failure
	}
	return refuse("utility", "%s gives %.6g as its slope in %s at %s, but its values change at the rate %.6g: correct the derivative",
		s.name(), slope, variable, p.place(), measured)
}
