package formula

import "math"

// Flaw is a place where a curve is not what its role needs.
type Flaw struct {
	At    float64
	Cause Cause
}

// Cause says what is wrong.
type Cause uint8

// The kinds of flaw.
const (
	NoFlaw    Cause = iota
	Undefined       // it has no value, or none that is finite
	WrongWay        // a marginal benefit or a demand rises, or a marginal cost falls
)

// Proven reports whether a curve's structure shows that it has no flaw between 0 and top.
func (e *Evaluator) Proven(top float64) bool {
	f := e.formula
	e.shapeNodes(max(f.value, f.dx), top, 0)
	value := e.shapes[f.value].scale(f.role.sign())
	if !value.isDefined() || e.Subsistence().Level > 0 {
		return false
	}
	if f.role.isTotal() {
		return value.isConcave()
	}
	return e.shapes[f.dx].scale(f.role.sign()).hi <= 0
}

func (r Role) isTotal() bool { return r == Benefit || r == Cost }

// sign is 1 for a curve whose marginal may not rise, and −1 for one whose marginal may not fall.
func (r Role) sign() float64 { return pick(r == Cost || r == MarginalCost, -1.0, 1) }

// Inspect looks for a flaw in a curve between 0 and top. It accepts what is Proven, and surveys the rest.
func (e *Evaluator) Inspect(top float64) Flaw {
	if e.Proven(top) {
		return Flaw{}
	}
	return e.Survey(top, false)
}

// Survey searches a curve for a flaw between 0 and top. A brief survey takes longer steps, and does not look between them.
func (e *Evaluator) Survey(top float64, brief bool) Flaw {
	f := e.formula
	s := curveSurvey{Evaluator: e, marginal: pick(f.role.isTotal(), f.dx, f.value), refinements: 400}
	// The steps are geometric, but no longer than an eighth of the range, and off round numbers.
	ratio, longest, first := 3.0017, top/8.01, 1e-9
	if brief {
		ratio, longest, first, s.refinements = 30.017, top/3.01, 1e-3, 0
	}
	last := s.visit(min(top, 1) * first / math.Pi)
	for last.x < top && s.flaw.Cause == NoFlaw {
		next := s.visit(min(last.x*ratio, last.x+longest, top))
		s.refine(last, next)
		last = next
	}
	return s.flaw
}

// curveSurvey searches a curve for two points between which its marginal goes the wrong way.
type curveSurvey struct {
	*Evaluator
	marginal    ref
	refinements int  // those left
	flaw        Flaw // the first one
}

// sample is a point of a curveSurvey.
type sample struct {
	x, marginal float64
	region      uint64
}

func (s *curveSurvey) evaluate(x float64) (value, marginal float64) {
	value, _, _ = s.exactlyAt(x, 0, 1)
	return value, s.result(s.marginal)
}

func (s *curveSurvey) visit(x float64) sample {
	value, marginal := s.evaluate(x)
	if s.formula.role == Demand && !(value > 0) && x > 1e-9 { // a demand may end, as sqrt(100 - p) does
		value, marginal = 0, 0
	}
	if math.IsNaN(value) || math.IsNaN(marginal) {
		s.report(x, Undefined)
	}
	return sample{x, s.formula.role.sign() * marginal, s.Region()}
}

func (s *curveSurvey) report(x float64, kind Cause) {
	if s.flaw.Cause == NoFlaw {
		s.flaw = Flaw{x, kind}
	}
}

// refine compares two points, and closes in on any border of regions between them.
// That is where a formula can hide a kink or a bump from the steps.
func (s *curveSurvey) refine(a, b sample) {
	if rise := b.marginal - a.marginal; rise > 0 && !(rise <= 16*(s.noiseAt(a.x)+s.noiseAt(b.x))) {
		s.report(a.x, WrongWay)
	}
	if a.region == b.region || b.x-a.x < 1e-7*b.x || s.refinements == 0 || s.flaw.Cause != NoFlaw {
		return
	}
	s.refinements--
	middle := s.visit(a.x + (b.x-a.x)/2)
	s.refine(a, middle)
	s.refine(middle, b)
}

func (s *curveSurvey) noiseAt(x float64) float64 {
	_, marginal := s.evaluate(x)
	switch {
	case s.inRange[perPoint]:
		return s.noise(s.marginal)
	case math.Abs(marginal) < math.Inf(1):
		return 1e-9 * math.Abs(marginal)
	}
	return 0
}
