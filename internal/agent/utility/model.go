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
	const required = true // a model is a utility, and only a member in money may lack an endowment
	return b.addWithoutParameters(&template{form: numericalUtility{}, statement: economy.ByUtility, model: m}, endowment, required)
}

// A model's slopes are checked against finite differences of its values.
const (
	// differenceLength is the relative length of a finite difference. It is
	// short, yet leaves the difference of two values about twelve digits.
	differenceLength = 1e-4
	// A slope may be off by this part, which lets a model estimate its slopes numerically.
	modelSlopeError = 1e-5
	// A value may be off by this part, which lets a model round its values to twelve digits.
	modelValueError = 1e-11
	// farthestSlopeCheck is the highest level checked, in typical levels, since the cap may be astronomical.
	farthestSlopeCheck = 1e6
)

// checkSlopes compares a model's slopes with finite differences of its values, at twelve points. A mistake in a
// derivative would otherwise give a wrong answer without any warning. The points avoid round numbers, where kinks lie.
func (f *surface) checkSlopes() *Error {
	const lowPayment, highPayment = 0.11, 0.71 // as parts of the endowment
	w, typical := f.endowment, f.typicalLevel()
	for _, part := range []float64{0.013, 0.31, 0.87} {
		for _, x := range []float64{part * typical, part * min(f.top, farthestSlopeCheck*typical)} {
			for _, t := range []float64{lowPayment * w, highPayment * w} {
				if err := f.checkSlopesAt(x, t); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// checkSlopesAt refuses a model whose slope in x or in t, at one point, disagrees with a finite difference.
func (f *surface) checkSlopesAt(x, t float64) *Error {
	w := f.endowment
	runX, runT := differenceLength*x, differenceLength*w
	here, moreX, moreT := f.pointAt(x, t, w-t), f.pointAt(x+runX, t, w-t), f.pointAt(x, t+runT, w-t-runT)
	if rise := moreX.u - here.u; slopeDisagrees(here.dx, moreX.dx, runX, rise, here.u) {
		return f.wrongSlopeError("x", here, here.dx, rise/runX)
	}
	if rise := moreT.u - here.u; slopeDisagrees(here.dt, moreT.dt, runT, rise, here.u) {
		return f.wrongSlopeError("t", here, here.dt, rise/runT)
	}
	return nil
}

// slopeDisagrees reports whether the slope at the start of a short run fails to predict the rise of the utility u
// over that run. It allows for a model's errors, and for the change of slope along the run. Infinite figures pass.
func slopeDisagrees(startSlope, endSlope, run, rise, u float64) bool {
	allowed := modelSlopeError*math.Abs(rise) + modelValueError*math.Abs(u) + math.Abs(endSlope-startSlope)*run
	return math.Abs(rise-startSlope*run) > allowed
}

// wrongSlopeError says that a model's slope in a variable differs from the one measured at p.
// If the model has failed already, the figures mean nothing, and it returns that failure instead.
func (f *surface) wrongSlopeError(variable string, p point, slope, measured float64) *Error {
	if f.failure != nil {
		return f.failure
	}
	return refuse("utility", "%s gives %.6g as its slope in %s at %s, but its values change at the rate %.6g: "+
		"correct the derivative", f.name(), slope, variable, f.place(p), measured)
}
