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
	s := curveSurvey{Evaluator: e, sign: 1, refinements: 400}
	switch e.formula.role {
	case Cost, MarginalCost:
		s.sign = -1
	}
	if s.proven(top) {
		return Flaw{}
	}
	// The steps are geometric, but no longer than an eighth of the range, and off round numbers.
	const ratio = 3.0017
	last := s.visit(min(top, 1) * 1e-9 / math.Pi)
	for last.x < top && s.flaw.Kind == NoFlaw {
		next := s.visit(min(last.x*ratio, last.x+top/8.01, top))
		s.refine(last, next)
		last = next
	}
	return s.flaw
}

// curveSurvey searches a curve for two points at which its marginal, times sign, rises.
type curveSurvey struct {
	*Evaluator
	sign        float64
	refinements int
	flaw        Flaw // the first one
}

// sample is a point of a curveSurvey.
type sample struct {
	x, marginal float64
	region      uint64
}

// marginalNode returns the node that must not go the wrong way.
func (f *Formula) marginalNode() ref { return pick(f.role == Benefit || f.role == Cost, f.dx, f.value) }

func (s *curveSurvey) proven(top float64) bool {
	f := s.formula
	s.shapeNodes(max(f.value, f.dx), top, 0)
	value := s.shapes[f.value].scale(s.sign)
	if !value.isDefined() || s.Subsistence().Level > 0 {
		return false
	}
	if f.marginalNode() == f.dx {
		return value.isConcave()
	}
	return s.shapes[f.dx].scale(s.sign).hi <= 0
}

func (s *curveSurvey) visit(x float64) sample {
	f := s.formula
	value, slope, _ := s.exactlyAt(x, 0, 1)
	marginal := pick(f.marginalNode() == f.dx, slope, value)
	if f.role == Demand && !(value > 0) && x > 1e-9 { // a demand may end, as sqrt(100 - p) does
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
	value, slope, _ := s.exactlyAt(x, 0, 1)
	marginal := s.formula.marginalNode()
	if s.inRange[perPoint] {
		return s.noise(marginal)
	}
	if size := math.Abs(pick(marginal == s.formula.dx, slope, value)); size < math.Inf(1) {
		return 1e-9 * size
	}
	return 0
}
