package count

import (
	"math"
	"slices"

	"publicgood/internal/numeric"
	"publicgood/internal/rule/solve/linear"
)

// An interiorPoint is a primal-dual interior method for the signals of a Lindahl equilibrium.
//
// For each project it keeps the part p of its cap that is funded, with 0 < p < 1, and the multipliers μ > 0 of the
// cap and η > 0 of the floor. The signal is cap·p·exp(η − μ). The method takes Newton steps towards
//
//	ln G = μ − η,   μ·(1 − p) = ε,   η·p = ε,
//
// while it lowers the barrier ε to 0. A step takes O(m³) operations for m projects.
type interiorPoint struct {
	caps []float64
	at   []coordinates

	// A step changes no μ − η by more than the radius, which shrinks when a step has made matters worse.
	radius, maxRadius float64
	lastResidual      float64 // the largest |ln G − μ + η| before the last step; NaN before the first
}

// coordinates are one project's unknowns, or a change in them.
type coordinates struct {
	p, mu, eta float64
	rest       float64 // 1 − p, which keeps its digits when p is very near 1
}

// These settings were tuned on real elections. They affect the number of rounds, and not the conditions that are met.
const (
	firstRadius, firstMaxRadius = 2, 4
	leastRadius, leastMaxRadius = 0.05, 0.2
	radiusGrowth, radiusCut     = 1.5, 0.5
	maxRadiusCut                = 0.8

	leastBarrierCut    = 0.02 // a step aims at no less than this part of the mean of the products
	barrierPerResidual = 0.03 // the barrier falls no further than this part of the residual
	towardsBound       = 0.99 // a step goes at most this part of the way to a bound
)

func newInteriorPoint(caps []float64) *interiorPoint {
	return &interiorPoint{
		caps: caps, at: slices.Repeat([]coordinates{{p: 0.5, rest: 0.5, mu: 1, eta: 1}}, len(caps)),
		radius: firstRadius, maxRadius: firstMaxRadius, lastResidual: math.NaN(),
	}
}

// signals returns the signals to ask about.
func (ip *interiorPoint) signals() []float64 {
	signals := make([]float64, len(ip.at))
	for j, v := range ip.at {
		signals[j] = min(ip.caps[j]*v.p*math.Exp(v.eta-v.mu), maxSignal)
	}
	return signals
}

// maxSignal keeps a search that has gone astray from asking what no message can carry.
const maxSignal = 1e200

// step moves the point, given the bids at its signals and their slopes. It reports false if it cannot.
func (ip *interiorPoint) step(bids []float64, slope func(j, k int) float64) bool {
	var residual, meanProduct float64
	residuals, elasticities := make([]float64, len(ip.at)), make([][]float64, len(ip.at))
	signals := ip.signals()
	for j, v := range ip.at {
		residuals[j], elasticities[j] = math.Log(bids[j])-v.mu+v.eta, make([]float64, len(ip.at))
		for k, signal := range signals {
			elasticities[j][k] = slope(j, k) * signal / bids[j]
		}
		residual = max(residual, math.Abs(residuals[j]))
		meanProduct += (v.mu*v.rest + v.eta*v.p) / float64(2*len(ip.at))
	}
	directionFor, solved := ip.directions(residuals, elasticities)
	if !solved {
		return false
	}

	// The further a step without a barrier could go, the more the barrier may fall.
	shortfall := 1 - min(ip.distanceToBound(directionFor(0)), 1)
	barrier := max(meanProduct*max(shortfall*shortfall, leastBarrierCut), min(meanProduct, barrierPerResidual*residual))
	direction := directionFor(barrier)

	ip.adjustRadius(residual, meanProduct)
	length := min(towardsBound*ip.distanceToBound(direction), 1)
	for _, d := range direction {
		length = min(length, ip.radius/math.Abs(d.mu-d.eta))
	}
	for j, d := range direction {
		v := &ip.at[j]
		v.p, v.rest, v.mu, v.eta = v.p+length*d.p, v.rest+length*d.rest, v.mu+length*d.mu, v.eta+length*d.eta
	}
	return !slices.ContainsFunc(ip.at, func(v coordinates) bool { return !numeric.Finite(v.p + v.mu + v.eta) })
}

// directions returns Newton's direction as a function of the barrier ε. With the residuals ρ, the elasticities
// M = −∂ ln G/∂ ln y, D = μ·p/(1 − p) + η and h = ε/(1 − p) − μ − ε/p + η, the relative change ξ of p solves
//
//	(M·(I − D) + D)·ξ = ρ − h + M·h.
//
// The right side is linear in ε, so one elimination with two right sides serves every barrier.
func (ip *interiorPoint) directions(residuals []float64, elasticities [][]float64) (_ func(barrier float64) []coordinates, solved bool) {
	matrix := make([][]float64, len(ip.at))
	fixed, perBarrier := slices.Clone(residuals), make([]float64, len(ip.at))
	for j := range ip.at {
		matrix[j] = make([]float64, len(ip.at))
		for k, v := range ip.at {
			m, identity := elasticities[j][k], 0.0
			if j == k {
				identity = 1
			}
			matrix[j][k] = m + (identity-m)*(v.mu*v.p/v.rest+v.eta)
			fixed[j] += (m - identity) * (v.eta - v.mu)
			perBarrier[j] += (m - identity) * (1/v.rest - 1/v.p)
		}
	}
	solved = linear.Solve(matrix, fixed, perBarrier)
	return func(barrier float64) []coordinates {
		direction := make([]coordinates, len(ip.at))
		for j, v := range ip.at {
			xi := fixed[j] + barrier*perBarrier[j]
			direction[j] = coordinates{
				p: v.p * xi, rest: -v.p * xi,
				mu: (barrier+v.mu*v.p*xi)/v.rest - v.mu, eta: barrier/v.p - v.eta - v.eta*xi,
			}
		}
		return direction
	}, solved
}

// distanceToBound returns the multiple of a direction at which some coordinate meets its bound.
func (ip *interiorPoint) distanceToBound(direction []coordinates) float64 {
	distance := math.Inf(1)
	approach := func(room, change float64) {
		if change < 0 {
			distance = min(distance, -room/change)
		}
	}
	for j, d := range direction {
		v := ip.at[j]
		approach(v.p, d.p)
		approach(v.rest, d.rest)
		approach(v.mu, d.mu)
		approach(v.eta, d.eta)
	}
	return distance
}

// adjustRadius shrinks the radius if the last step raised a residual that matters, and otherwise lets it grow.
func (ip *interiorPoint) adjustRadius(residual, meanProduct float64) {
	switch {
	case math.IsNaN(ip.lastResidual):
	case residual > ip.lastResidual && residual > meanProduct:
		ip.radius, ip.maxRadius = max(ip.radius*radiusCut, leastRadius), max(ip.maxRadius*maxRadiusCut, leastMaxRadius)
	default:
		ip.radius = min(ip.radius*radiusGrowth, ip.maxRadius)
	}
	ip.lastResidual = residual
}
