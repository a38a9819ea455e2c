package utility

import (
	"math"
	"slices"
	"sync"

	"publicgood/internal/formula"
	"publicgood/internal/numeric"
)

// check refuses a utility that is undefined somewhere, that does not fall as the agent pays, or that lacks the
// curvature that the outcome needs. It accepts what a formula's structure proves, and surveys the rest. A survey
// samples the utility: at a few points if mayBeBrief is true and the utility is a formula, and otherwise on a full
// grid. An outside model has no structure to prove, and its slopes are checked against its values.
func (numericalUtility) check(s *setting, a *agent, mayBeBrief bool) (findings, *Error) {
	v := survey{surface: newSurface(s, a)}
	if err := v.checkSubsistence(); err != nil {
		return findings{}, err
	}
	found, err := v.checkShape(mayBeBrief)
	if err != nil {
		return findings{}, err
	}
	return found, v.checkPayingNothing()
}

// checkShape proves or surveys the utility inside its domain, as check describes.
func (v *survey) checkShape(mayBeBrief bool) (findings, *Error) {
	a := v.agent
	ordinary := v.ordinaryPoint()
	if a.formula == nil {
		a.fail(v.checkSlopes())
	} else {
		if v.prove(ordinary) {
			return findings{}, a.failure
		}
		v.constantTerm = a.evaluator.Offset()
	}
	// The survey's allowance for rounding grows with the magnitude of the utility. Take the lesser of that magnitude at
	// the ordinary point, and at one with a tenth of the level and nearly all of the money paid.
	least, w := a.subsistence.Level, a.endowment
	poor := v.pointAt(least+(ordinary.x-least)/10, largePart*w, smallPart*w)
	v.typicalSize = min(v.sizeAt(ordinary), v.sizeAt(poor))

	if mayBeBrief && a.formula != nil {
		v.surveyBriefly()
		if v.fallsWithPayment { // otherwise only a full survey can tell whether it ever does
			return findings{surveyedBriefly: true, warmGlow: v.rise != nil}, a.failure
		}
	}
	v.surveyInFull()
	return findings{warmGlow: v.rise != nil}, a.failure
}

// survey samples a utility's domain in search of a fault, and records one as the agent's failure. It finds fault
// with the curvature only on a witness: a pair of points that no acceptable utility could give, whatever its kinks.
type survey struct {
	surface
	curvatureProven bool    // the formula's structure shows the curvature that the outcome needs
	constantTerm    float64 // of the utility, if it is known
	typicalSize     float64 // of the utility's terms at an ordinary point

	fallsWithPayment bool   // a negative slope in t was seen
	fallsWithLevel   bool   // a negative slope in x was seen, so the agent can have too much of the good
	rise             *point // the first point at which the utility was seen to rise with t, if any
	bisectionsLeft   int    // for the row or column of the grid that is being walked
}

// These parts of the endowment are the contributions that stand for paying little, much and nearly all.
const (
	smallPart  = 0.03
	middlePart = 0.7
	largePart  = 0.97
)

// checkSubsistence refuses an agent that needs more of the good than the cap allows, or more money than it has. Those
// needs are where its utility begins to be defined: 5 and 10 for log(x - 5) + log(y - 10). The endowment here has the
// needed money taken off already.
func (v *survey) checkSubsistence() *Error {
	switch needs := v.subsistence; {
	case needs.Level >= v.top:
		return refuse("utility", "%s needs a level above %.6g, and max_level is %v: raise that",
			v.name(), needs.Level, v.top)
	case v.endowment <= 0:
		return refuse("endowment", "must be above %.6g, which %s needs the agent to keep (got %v)",
			needs.Kept, v.name(), v.statedEndowment)
	}
	return nil
}

// ordinaryPoint evaluates the utility well inside its domain, and fails unless the result is finite.
// Dividing by e and π keeps the point off round numbers, where users put kinks and poles.
func (v *survey) ordinaryPoint() point {
	w := v.endowment
	p := v.pointAt(v.subsistence.Level+v.typicalLevel()/math.E, w/math.Pi, w-w/math.Pi)
	if !numeric.Finite(p.u) || !numeric.Finite(p.dx) || !numeric.Finite(p.dt) {
		v.fail(v.undefinedError(p))
	}
	return p
}

// checkPayingNothing refuses a formula that is undefined or +∞ with no payment, as y + w/t is. Every rule asks
// about such points, and a survey's grid stays just above them.
func (v *survey) checkPayingNothing() *Error {
	if v.formula == nil {
		return nil
	}
	if u, _, _ := v.evaluator.At(v.ordinaryPoint().x, noPayment, v.statedEndowment); math.IsNaN(u) || math.IsInf(u, 1) {
		return refuse("utility", "%s is undefined or infinite at t = 0: it needs a value when the agent pays nothing",
			v.name())
	}
	return nil
}

// prove records whether the formula's structure shows the curvature that the outcome needs. It reports whether no
// survey is needed at all. Paying must cost the agent something. So the utility must also be proven never to rise
// with the contribution t, and be seen to fall with t, at the given point inside the domain or at its far corner.
// Concavity always suffices, and quasi-concavity does unless the outcome adds up utilities (cardinal).
func (v *survey) prove(ordinary point) bool {
	proof := v.evaluator.Prove(v.top, v.floor)
	v.curvatureProven = proof.Concave || (!v.cardinal && proof.QuasiConcave)
	if !v.curvatureProven || !proof.NeverRises {
		return false
	}
	return ordinary.dt < 0 || v.tangentAt(v.top, v.endowment, v.leastKept()).dt < 0
}

// needsTransfers reports whether negative contributions must be surveyed too. The welfare outcome may pay any agent.
// The other outcomes pay only an agent that can have too much of the good. No survey is needed if the floor forbids
// transfers, or if the formula's structure has proved the curvature down to the floor. A member who enjoys giving only
// takes part where nobody is paid.
func (v *survey) needsTransfers() bool {
	mayBePaid := v.floor < 0 && (v.cardinal || v.fallsWithLevel)
	return mayBePaid && !v.curvatureProven && v.rise == nil
}

// surveyBriefly tests the curvature around four or five points that lie far apart,
// and between each point and the next. It finds a wide fault, but may miss a narrow one.
func (v *survey) surveyBriefly() {
	const farthest = 1e3 // the highest level visited, in typical levels, since the cap may be astronomical
	least, typical, w := v.subsistence.Level, v.typicalLevel(), v.endowment
	low, high := least+typical/math.E/10, least+inset*min(v.top-least, farthest*typical)
	last := v.visit(low, smallPart*w).point
	v.testAround(last, neighbourhood)
	moveTo := func(x, t float64) {
		p := v.visit(x, t).point
		v.testAround(p, neighbourhood)
		v.testPair(last, p)
		last = p
	}
	moveTo(high, middlePart*w)
	moveTo(least+typical/math.E, largePart*w)
	moveTo(high, smallPart*w)
	if enjoysGiving(v.setting, v.agent, low) { // a faint glow may have ended before the small payments above
		v.visit(low, leastPayment*w)
	}
	if v.needsTransfers() {
		moveTo(low, max(v.floor, -w)/2)
	}
}

// surveyInFull covers the positive contributions with a grid, and then the negative ones if the agent may be paid.
// It also fails if the utility fell with the contribution nowhere on the first grid.
func (v *survey) surveyInFull() {
	levels := v.gridLevels()
	v.surveyGrid(levels, v.gridPayments())
	switch {
	case v.fallsWithPayment:
	case v.rise != nil:
		v.fail(v.risesError(*v.rise, "A member may enjoy giving at first, but a large gift must cost it something"))
	default:
		v.fail(ignoresPaymentError(v.name(), v.letters))
	}
	if v.needsTransfers() {
		v.surveyGrid(levels, v.gridTransfers())
	}
}

// site is a point of the survey, with a hash of the signs of all the formula's parts there.
// Between two sites of different regions lies a kink, a pole or the top of a bump. A model has only one region.
type site struct {
	point
	region uint64
}

// grids spares each surveyed agent the allocation of a grid of about a thousand sites.
var grids = sync.Pool{New: func() any { return new([]site) }}

// surveyGrid evaluates the utility at every pair of a level in xs and a contribution in ts. It then tests the
// curvature around each point, across the diagonals of each cell, and along each row and column. It sorts xs and ts.
func (v *survey) surveyGrid(xs, ts []float64) {
	slices.Sort(xs)
	slices.Sort(ts)
	space := grids.Get().(*[]site)
	defer grids.Put(space)
	*space = resized(*space, len(xs)*len(ts))
	grid := (*space)[:0] // a row for each level
	for _, x := range xs {
		for _, t := range ts {
			grid = append(grid, v.visit(x, t))
		}
	}
	for i, p := range grid {
		v.testAround(p.point, neighbourhood)
		if diagonal := i + len(ts) + 1; diagonal < len(grid) {
			v.testPair(p.point, grid[diagonal].point)
			v.testPair(grid[i+1].point, grid[diagonal-1].point)
		}
	}
	for row := range xs {
		v.walk(grid[row*len(ts):], 1, len(ts))
	}
	for column := range ts {
		v.walk(grid[column:], len(ts), len(xs))
	}
}

// visit evaluates the utility at one point of a survey. For a formula it also records the signs of the formula's
// parts, whose changes reveal kinks. At a positive contribution it notes which slopes are negative, and whether the
// utility clearly rises as the agent pays more. A rise at a negative contribution is allowed: a utility such as -t -
// t^2 has one.
func (v *survey) visit(x, t float64) site {
	p := site{point: v.pointAt(x, t, v.endowment-t)}
	if v.formula != nil {
		p.region = v.evaluator.Region()
	}
	if t > 0 {
		v.fallsWithPayment = v.fallsWithPayment || p.dt < 0
		v.fallsWithLevel = v.fallsWithLevel || p.dx < 0
		if p.dt*v.endowment > termNoise*(v.sizeAt(p.point)+v.typicalSize) {
			v.noteRise(p.point)
		}
	}
	return p
}

// A survey bisects a segment of the grid to close in on a border between regions.
const (
	// shortestSegment is the relative length at which it stops. On a shorter segment, noise would hide a fault.
	shortestSegment = 1e-7
	// mostBisections bounds the work on one row or column. One border takes about 23 bisections.
	mostBisections = 400
)

// walk tests the curvature between each two neighbours in one row or column of the grid, with a fresh allowance of
// bisections for closing in on kinks. That row or column has count sites: sites[0], sites[stride], and so on.
func (v *survey) walk(sites []site, stride, count int) {
	v.bisectionsLeft = mostBisections
	for i := range count - 1 {
		v.testSegment(sites[i*stride], sites[(i+1)*stride])
	}
}

// testSegment tests the curvature between two sampled points. If they lie in different regions, which means that some
// part of the formula changes sign between them, it bisects the segment and tests both halves. So it closes in on the
// border, where a formula can hide a kink or a bump from the grid. It stops at a segment so short that noise would
// hide a fault, or when the bisections allowed are used up.
func (v *survey) testSegment(a, b site) {
	v.testPair(a.point, b.point)
	length := (b.x-a.x)/b.x + (b.t-a.t)/v.roomAround(b.t)
	if a.region == b.region || length < shortestSegment || v.bisectionsLeft == 0 || v.failure != nil {
		return
	}
	v.bisectionsLeft--
	middle := v.visit(a.x+(b.x-a.x)/2, a.t+(b.t-a.t)/2)
	v.testAround(middle.point, min(length, neighbourhood))
	v.testSegment(a, middle)
	v.testSegment(middle, b)
}

// roomAround returns how far the contribution t is from the nearer end of its range, so that a test near t can stay
// inside the domain. Under any outcome but welfare (cardinal), the range of a positive t ends at 0, because the
// utility need not be defined for transfers.
func (v *survey) roomAround(t float64) float64 {
	if !v.cardinal && t > 0 {
		return min(v.endowment-t, t)
	}
	return min(v.endowment-t, t-v.floor)
}

// ignoresPaymentError says that the named utility does not fall with the
// contribution. The user has probably written a benefit under the wrong key.
func ignoresPaymentError(name string, letters formula.Letters) *Error {
	rename := ""
	if letters.Money == "" {
		rename = ". If another letter stands for money, say so as in `letters: {level: G, money: x}`"
	}
	return refuse("utility", "%s does not fall as the agent pays more. If it is what one more unit is worth in money, "+
		"write it under marginal_benefit, and if it is what the level is worth in all, under benefit. "+
		"A utility needs a term for the money that is kept, such as log(%s)%s", name, letters.ForMoney(), rename)
}
