package utility

import "math"

// A witness of the wrong curvature must exceed what rounding can explain. These relative
// allowances are generous, because refusing a sound utility is worse than missing a faint fault.
const (
	// termNoise is the error of a change in utility that a slope predicts, as a
	// part of the utility's largest term. It allows for some five hundred roundings.
	termNoise = 1e-13
	// cancellationNoise is the error of a slope, or of a difference of two utilities.
	// It allows for terms that cancel seven digits, as those of (x^0.0001 - 1)/0.0001 cancel four.
	cancellationNoise = 1e-9
)

// neighbourhood is how far from a point a survey looks for a local fault, as a part of the room around
// the point. It is near enough to see local curvature, which at this distance is still far above the noise.
const neighbourhood = 1e-2

// sizeAt estimates the size of the utility's largest varying term at p, against which rounding is judged. The utility
// alone may be near 0 because its terms cancel, so each slope times its variable counts too. The variable for money
// is all that the agent keeps, including what it needs to subsist.
func (v *survey) sizeAt(p point) float64 {
	return math.Abs(p.u-v.constantTerm) + math.Abs(p.dx*p.x) + math.Abs(p.dt*(v.endowment-p.t+v.subsistence.Kept))
}

// testPair fails if two points witness the wrong curvature. On the segment from a to b, a concave function rises by
// no more than its slope at a predicts, and by no less than its slope at b predicts. A quasi-concave function has no
// valley: no point of the segment is lower than both ends. Concavity is tested if the outcome adds up utilities
// (cardinal), and otherwise quasi-concavity. Nothing is tested if the formula's structure has already proved the
// curvature.
func (v *survey) testPair(a, b point) {
	if v.curvatureProven {
		return
	}
	runX, runT := b.x-a.x, b.t-a.t
	// The slopes along the segment are scaled to its length, so that they compare with the rise.
	slopeAtA, slopeAtB, rise := a.dx*runX+a.dt*runT, b.dx*runX+b.dt*runT, b.u-a.u

	size := v.sizeAt(a) + v.sizeAt(b) + v.typicalSize
	steepX, steepT := math.Abs(a.dx)+math.Abs(b.dx), math.Abs(a.dt)+math.Abs(b.dt)
	slopeSlack := termNoise*size + cancellationNoise*(steepX*math.Abs(runX)+steepT*math.Abs(runT)) +
		inputRounding*steepT*v.endowment // the last term is for the rounding of y = w − t
	riseSlack := slopeSlack + cancellationNoise*(size+math.Abs(v.constantTerm))

	if v.cardinal {
		if slopeAtB > slopeAtA+slopeSlack || rise > slopeAtA+riseSlack || rise < slopeAtB-riseSlack {
			v.failCurvature(a, "is not concave", "the welfare outcome needs that. "+
				"Write the same preferences in a concave form (for x*y, log(x) + log(y)), "+
				"or use outcome: "+string(v.ordinalOutcome()))
		}
		return
	}
	fallsFromA, climbsToB := slopeAtA < -slopeSlack, slopeAtB > slopeSlack
	endsHigher, endsLower := rise > riseSlack, rise < -riseSlack
	if hasValley := (fallsFromA && (climbsToB || endsHigher)) || (climbsToB && endsLower); hasValley {
		v.failCurvature(a, "is not quasi-concave",
			"every outcome needs indifference curves that bend towards the origin, as those of x*y do")
	}
}

// failCurvature records a fault of curvature near p, unless the agent has
// failed already. If p is a transfer, the simpler remedy is to forbid transfers.
func (v *survey) failCurvature(p point, fault, remedy string) {
	if v.failure != nil {
		return
	}
	if p.t < 0 {
		remedy = forbidTransfers
	}
	v.fail(refuse("utility", "%s %s near %s: %s", v.name(), fault, v.place(p), remedy))
}

// vicinity is a point with a unit of distance for x and another for t. A move of one unit stays in the domain.
type vicinity struct {
	centre       point
	unitX, unitT float64
}

// pointNear evaluates the utility at an offset from the centre of a vicinity, to test the curvature there. The
// offsets in the level x and the contribution t are counted in the vicinity's own units of distance, one of which
// stays inside the domain.
func (v *survey) pointNear(around *vicinity, unitsX, unitsT float64) point {
	t := around.centre.t + unitsT*around.unitT
	return v.pointAt(around.centre.x+unitsX*around.unitX, t, v.endowment-t)
}

// testAround tests the curvature from p in the direction where a fault is most likely, which the rows and columns of
// a grid may miss. The distance is a part of the room between p and the edges of the domain, and at most a tenth. An
// outcome that adds up utilities (cardinal) needs concavity, and the others need quasi-concavity.
func (v *survey) testAround(p point, distance float64) {
	if v.curvatureProven {
		return
	}
	// A utility is seldom singular at the cap, so a move may cover ten times that part of the way there.
	roomX := min(p.x-v.subsistence.Level, 10*(v.top-p.x))
	around := vicinity{p, distance * roomX, distance * v.roomAround(p.t)}
	if v.cardinal {
		v.testMostConvexDirection(&around)
	} else {
		v.testAlongIndifferenceCurve(&around)
	}
}

// testAlongIndifferenceCurve looks for a failure of quasi-concavity. It moves both ways along the tangent of the
// indifference curve, tilted downhill by just more than the noise. A quasi-concave utility keeps falling in such a
// direction, so any rise there shows a valley. Where the utility is flat or infinitely steep, the curve has no
// direction, and nothing is tested.
func (v *survey) testAlongIndifferenceCurve(around *vicinity) {
	p := around.centre
	steepness := math.Hypot(p.dx*around.unitX, p.dt*around.unitT)
	if !positiveAndFinite(steepness) {
		return
	}
	uphillX, uphillT := p.dx*around.unitX/steepness, p.dt*around.unitT/steepness
	// The tilt is a few times the slack that testPair allows a slope, but leaves the move mostly along the curve.
	tilt := min(10*cancellationNoise+5*termNoise*(v.sizeAt(p)+v.typicalSize)/steepness, 0.5)
	v.testPair(p, v.pointNear(around, uphillT-tilt*uphillX, -uphillX-tilt*uphillT))
	v.testPair(p, v.pointNear(around, -uphillT-tilt*uphillX, uphillX-tilt*uphillT))
}

// testMostConvexDirection looks for a failure of concavity along the eigenvector of the Hessian that
// has the largest eigenvalue. It estimates the Hessian from finite differences of the slopes. That
// is accurate enough, since a poor direction can only miss a fault and never invent one.
func (v *survey) testMostConvexDirection(around *vicinity) {
	const difference = 1e-3 // of a unit, so that the Hessian is that of the centre
	p := around.centre
	moreT := v.pointNear(around, 0, difference)
	hessianXT := (moreT.dx - p.dx) * around.unitX
	if hessianXT == 0 { // the eigenvectors are the two axes
		v.testPair(p, v.pointNear(around, 0, 1))
		v.testPair(p, v.pointNear(around, 1, 0))
		return
	}
	hessianXX := (v.pointNear(around, difference, 0).dx - p.dx) * around.unitX
	hessianTT := (moreT.dt - p.dt) * around.unitT
	if angle := math.Atan2(2*hessianXT, hessianXX-hessianTT) / 2; !math.IsNaN(angle) {
		sin, cos := math.Sincos(angle)
		v.testPair(p, v.pointNear(around, cos, sin))
	}
}
