package formula

import "math"

// maxOrder is the highest order of Clenshaw-Curtis quadrature in use. Order n samples n + 1 points.
// An integrand that needs more points is cheaper to integrate as two panels.
const maxOrder = 64

// The points and weights of Clenshaw-Curtis quadrature on [0, 1]. Order n, a power of 2, uses every
// (maxOrder/n)-th point with weights[n]. So each order reuses the points of the order before.
// All orders include both ends, so a curve that falls steeply at one end cannot go unseen.
var points, weights = func() (points [maxOrder + 1]float64, weights [maxOrder + 1][]float64) {
	for k := range points {
		sine := math.Sin(math.Pi * float64(k) / (2 * maxOrder))
		points[k] = sine * sine
	}
	for order := 2; order <= maxOrder; order *= 2 {
		for k := range order + 1 {
			weights[order] = append(weights[order], clenshawCurtisWeight(order, k))
		}
	}
	return points, weights
}()

// clenshawCurtisWeight returns the weight of the k-th point in Clenshaw-Curtis quadrature of the even order
// n on [0, 1]. It is the standard cosine sum, in which the last term and the two end points count half.
func clenshawCurtisWeight(n, k int) float64 {
	w := 1.0
	for j := 1; j <= n/2; j++ {
		w -= pick(j == n/2, 1.0, 2) / float64(4*j*j-1) * math.Cos(2*math.Pi*float64(j*k)/float64(n))
	}
	return w / float64(pick(k == 0 || k == n, 2*n, n))
}

// panel holds the samples of an integrand on one part of the range of a quadrature.
type panel struct {
	from        float64
	logarithmic bool                  // the variable of integration is ln(x), so each sample is x·f(x)
	width       float64               // in the variable of integration
	samples     [maxOrder + 1]float64 // by index into points
}

// start sets the panel to the range from a to b, and samples f at both ends. A range
// of very different scales is integrated over ln(x), in which a power of x is smooth.
func (p *panel) start(f func(float64) float64, a, b float64) {
	const maxEvenRatio = 4 // up to this b/a, powers of x are smooth enough in x, which saves an exp for each sample
	p.from, p.width, p.logarithmic = a, b-a, a > 0 && b > maxEvenRatio*a
	p.samples[0], p.samples[maxOrder] = f(a), f(b)
	if p.logarithmic {
		p.width = math.Log(b) - math.Log(a)
		p.samples[0] *= a
		p.samples[maxOrder] *= b
	}
}

// estimate returns the integrals of f and |f| over the panel, by Clenshaw-Curtis quadrature of the given
// order. It samples only the points that this order adds, so the orders must be asked for as 2, 4, 8 and so on.
func (p *panel) estimate(f func(float64) float64, order int) (integral, magnitude float64) {
	stride := maxOrder / order
	for k := stride; k < maxOrder; k += 2 * stride {
		if p.logarithmic {
			x := p.from * exp(p.width*points[k])
			p.samples[k] = f(x) * x
		} else {
			p.samples[k] = f(p.from + p.width*points[k])
		}
	}
	for k, w := range weights[order] {
		integral += w * p.width * p.samples[k*stride]
		magnitude += w * p.width * math.Abs(p.samples[k*stride])
	}
	return integral, magnitude
}
