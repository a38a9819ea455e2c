package formula

import "math"

// Flaw is a place where a curve is not what its role needs.
type Flaw struct {
	At   float64
	Kind FlawKind
}

// FlawKind says what is wrong.
type FlawKind uint8

// The kinds of flaw.
const (
	NoFlaw    FlawKind = iota
	Undefined          // it has no value, or none that is finite
	WrongWay           // a marginal benefit or a demand rises, or a marginal cost falls
)

// Inspect looks for a flaw in a curve between 0 and top. It accepts what the
// curve's structure proves, and surveys the rest.
func (e *Evaluator) Inspect(top float64) Flaw {
	f := e.formula
	s := curveSurvey{Evaluator: e, value: f.value, marginal: f.value, sign: 1}
	if f.role == Benefit || f.role == Cost {
		s.marginal = f.dx
	}
	if f.role == Cost || f.role == MarginalCost {
		s.sign = -1
	}
	if s.proven(top) {
		return Flaw{}
	}
	return s.run(min(top, 1), top)
}

// curveSurvey searches a function of one variable for two points at which its marginal, times sign, rises.
type curveSurvey struct {
	*Evaluator
	value, marginal ref
	sign            float64
	refinements     int
	flaw            Flaw // the first one
}

// sample is a point of a curveSurvey.
type sample struct {
	x, marginal float64
	region      uint64
}

func (s *curveSurvey) proven(top float64) bool {
	f := s.formula
	s.shapeNodes(max(f.value, f.dx), top, 0, false)
	value := s.shapes[f.value].scale(s.sign)
	if !value.isDefined() || s.Subsistence().Level > 0 {
		return false
	}
	if s.marginal == f.dx {
		return value.isConcave()
	}
	return s.shapes[f.dx].scale(s.sign).hi <= 0
}

// run surveys from far below the given scale up to top.
func (s *curveSurvey) run(scale, top float64) Flaw {
	// The steps are geometric, but no longer than an eighth of the range, and off round numbers.
	const ratio = 3.0017
	s.refinements = 400
	last := s.visit(scale * 1e-9 / math.Pi)
	for last.x < top && s.flaw.Kind == NoFlaw {
		next := s.visit(min(last.x*ratio, last.x+top/8.01, top))
		s.refine(last, next)
		last = next
	}
	return s.flaw
}

// evaluate returns the value and the marginal where the function's variable is x.
func (s *curveSurvey) evaluate(x float64) (value, marginal float64) {
	if s.formula.nodes[s.value].stage == perPoint {
		s.exactlyAt(1, s.values[refW]-x, x)
	} else {
		s.exactlyAt(x, 0, s.values[refW])
	}
	return s.result(s.value), s.result(s.marginal)
}

func (s *curveSurvey) visit(x float64) sample {
	value, marginal := s.evaluate(x)
	if s.formula.role == Demand && !(value > 0) && x > 1e-9 { // a demand may end, as sqrt(100 - p) does
		value, marginal = 0, 0
	}
	if math.IsNaN(value) || math.IsNaN(marginal) {
		s.report(x, Undefined)
	}
	return sample{x, s.sign * marginal, s.Region()}
}

func (s *curveSurvey) report(x float64, kind FlawKind) {
	if s.flaw.Kind == NoFlaw {
		s.flaw = Flaw{x, kind}
	}
}

// refine compares two points, and closes in on any border of regions between them.
// That is where a formula can hide a kink or a bump from the steps.
func (s *curveSurvey) refine(a, b sample) {
	if rise := b.marginal - a.marginal; rise > 0 && !(rise <= 16*(s.noiseAt(a.x)+s.noiseAt(b.x))) {
		s.report(a.x, WrongWay)
	}
	if a.region == b.region || b.x-a.x < 1e-7*b.x || s.refinements == 0 || s.flaw.Kind != NoFlaw {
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
