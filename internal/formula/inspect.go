package formula

import (
	"math"

	"publicgood/internal/numeric"
)

// Flaw is a place where a curve does not have the shape that its role needs. The zero value means no flaw.
type Flaw struct {
	At    float64 // the level, or a demand's price
	Cause Cause
}

// Cause says what is wrong at a Flaw.
type Cause uint8

// The causes of a flaw.
const (
	NoFlaw    Cause = iota
	Undefined       // the curve has no value, or none that is finite
	WrongWay        // a marginal benefit or a demand rises, or a marginal cost falls
)

// orientation returns −1 for a cost and 1 for any other curve. A marginal cost may not fall, and a marginal
// benefit or a demand may not rise. Multiplied by its orientation, none may rise, so one check serves all.
func (r Role) orientation() float64 { return pick(r.isCost(), -1.0, 1) }

// Inspect looks for a flaw in a curve between 0 and top: a place where the curve is undefined or slopes the wrong
// way, which would mislead the planner's searches. It tries the quick proof from the formula's structure first, and
// samples the curve only if there is no proof.
func (e *Evaluator) Inspect(top float64) Flaw {
	if e.Proven(top) {
		return Flaw{}
	}
	const brief = false
	return e.Survey(top, brief)
}

// Proven reports whether a curve's structure proves that it has no flaw between 0 and top. A proof spares the caller
// a survey, which samples the curve, takes longer and can miss a flaw. The curve must be defined throughout. A
// benefit must be concave and a cost convex. A marginal benefit or a demand must never rise, and a marginal cost
// never fall. False means only that there is no proof.
//
// A curve with a subsistence level, such as log(x - 5), is never proven. Its shape is inferred only above that level,
// here 5, and below that level it has no value.
func (e *Evaluator) Proven(top float64) bool {
	const floor = 0 // any least contribution would do, as a curve does not depend on money
	f := e.formula
	e.inferShapes(max(f.value, f.dx), top, floor)
	value := e.shapes[f.value].scale(f.role.orientation())
	if !value.isDefined() || e.Subsistence().Level > 0 {
		return false
	}
	if f.role.isTotal() {
		return value.isConcave()
	}
	return e.shapes[f.dx].scale(f.role.orientation()).hi <= 0
}

// surveyPlan says how densely a survey samples a curve.
type surveyPlan struct {
	start          float64 // the first sample is at about this x, or at this part of a range shorter than 1
	ratio          float64 // each sample is at most this many times the one before
	minGaps        float64 // no gap between samples is wider than the range divided by this
	maxRefinements int     // bounds the extra samples between those
}

// nearZero is where a full survey starts. It is below any level or price that matters in practice.
const nearZero = 1e-9

// The odd digits keep the samples off round numbers, where formulas tend to have their poles and kinks.
// The 400 refinements are enough to close in on about 16 changes of Region.
var (
	fullSurvey  = surveyPlan{start: nearZero, ratio: 3.0017, minGaps: 8.01, maxRefinements: 400}
	briefSurvey = surveyPlan{start: 1e-3, ratio: 30.017, minGaps: 3.01}
)

// Survey samples a curve between 0 and top, and returns the first flaw that it finds: a place where the curve is
// undefined, or where its marginal value goes the wrong way. A brief survey is cheaper and can miss more: it takes
// fewer samples, and does not look between them.
func (e *Evaluator) Survey(top float64, brief bool) Flaw {
	f, plan := e.formula, pick(brief, briefSurvey, fullSurvey)
	s := curveSurvey{Evaluator: e, marginal: pick(f.role.isTotal(), f.dx, f.value), refinementsLeft: plan.maxRefinements}
	widestGap := top / plan.minGaps
	last := s.sampleAt(min(top, 1) * plan.start / math.Pi) // π avoids a round number
	for last.x < top && s.flaw.Cause == NoFlaw {
		next := s.sampleAt(min(last.x*plan.ratio, last.x+widestGap, top))
		s.checkBetween(last, next)
		last = next
	}
	return s.flaw
}

// curveSurvey is the state of one Survey.
type curveSurvey struct {
	*Evaluator
	marginal        ref // the node that must be monotonic: a total's derivative, or any other curve's value
	refinementsLeft int
	flaw            Flaw // the first one found
}

// sample is what a curveSurvey knows of one point.
type sample struct {
	x        float64
	marginal float64 // multiplied by the role's orientation, so that a rise is a flaw
	region   uint64  // see Evaluator.Region
}

// sampleAt evaluates the curve at x, and records a flaw if the curve is undefined there. A demand that is
// negative or undefined has ended, as sqrt(100 - p) does at 100, and counts as 0. At a price
// near 0 a demand cannot have ended yet, so there it is judged like any other curve.
func (s *curveSurvey) sampleAt(x float64) sample {
	value, _ := s.evaluateCurve(x)
	marginal := s.valueOf(s.marginal)
	if demandHasEnded := s.formula.role == Demand && !(value > 0) && x > nearZero; demandHasEnded {
		value, marginal = 0, 0
	}
	if math.IsNaN(value) || math.IsNaN(marginal) {
		s.recordFlaw(x, Undefined)
	}
	return sample{x, s.formula.role.orientation() * marginal, s.Region()}
}

// recordFlaw records a flaw at x, unless the survey has already found one.
func (s *curveSurvey) recordFlaw(x float64, cause Cause) {
	if s.flaw.Cause == NoFlaw {
		s.flaw = Flaw{x, cause}
	}
}

// checkBetween records a flaw if a marginal benefit or a demand rises, or a marginal cost falls, from sample a to
// sample b, by more than rounding explains. If the samples lie in different regions, some part of the formula changes
// sign between them, so a kink or a bump may hide there. Then checkBetween samples the midpoint, and checks both
// halves in the same way.
func (s *curveSurvey) checkBetween(a, b sample) {
	const (
		// The error bound counts one rounding for each operation, while exp, log and pow can make several.
		// A false flaw would refuse a sound formula, so the margin is generous.
		errorMargin = 16
		// Refinement ends at this relative width, which is finer than the six digits with which a flaw is reported.
		narrowestGap = 1e-7
	)
	if rise := b.marginal - a.marginal; rise > 0 {
		isRounding := rise <= errorMargin*(s.marginalErrorAt(a.x)+s.marginalErrorAt(b.x))
		if !isRounding {
			s.recordFlaw(a.x, WrongWay)
		}
	}
	nothingCanHide := a.region == b.region || b.x-a.x < narrowestGap*b.x
	if nothingCanHide || s.refinementsLeft == 0 || s.flaw.Cause != NoFlaw {
		return
	}
	s.refinementsLeft--
	middle := s.sampleAt(a.x + (b.x-a.x)/2)
	s.checkBetween(a, middle)
	s.checkBetween(middle, b)
}

// marginalErrorAt bounds the rounding error of the marginal at x, so that noise is not taken for a flaw.
func (s *curveSurvey) marginalErrorAt(x float64) float64 {
	// An evaluation in wideFloats has no error analysis. It gets a flat relative
	// allowance, which is generous because huge exponents magnify rounding errors.
	const wideError = 1e-9

	s.evaluateCurve(x)
	if s.inRange[perPoint] {
		return s.roundingError(s.marginal)
	}
	if marginal := s.valueOf(s.marginal); numeric.Finite(marginal) {
		return wideError * math.Abs(marginal)
	}
	return 0
}
