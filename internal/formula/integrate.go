package formula

import "math"

// accuracy is the relative error that an integral aims for.
const accuracy = 1e-13

// integrate returns the integral of f from a to b, where 0 ≤ a ≤ b ≤ +∞, and that of
// |f|. It is fastest if f is smooth, and f may be infinite at 0. noise returns the
// rounding error of f's last value, which no rule can get below.
func integrate(f func(float64) float64, noise func() float64, a, b float64) (integral, size float64) {
	q := quadrature{noise: noise, panelsLeft: 600}
	if a < b && math.IsInf(b, 1) {
		border := max(a, 1)
		inverted := func(u float64) float64 { return f(1/u) / u / u }
		integral = q.between(f, a, border) + q.fromPole(inverted, 1/border)
	} else {
		integral = q.between(f, a, b)
	}
	return integral, q.size
}

// quadrature is one integral in progress.
type quadrature struct {
	noise      func() float64
	size       float64 // the integral of |f| so far, against which errors are judged
	panelsLeft int     // bounds the work
}

// descent is the ratio of the ends of each panel on the way down to 0, and
// bottom is where that way ends.
const (
	descent = 0x1p-10
	bottom  = 1e-200
)

func (q *quadrature) between(f func(float64) float64, a, b float64) float64 {
	switch {
	case a == b:
		return 0
	case a > 0:
		return q.adapt(f, a, b)
	case math.IsInf(f(0), 0):
		return q.fromPole(f, b)
	}
	total := 0.0
	for ; ; b *= descent {
		if rest, settled := q.panel(f, 0, b); settled || b < bottom {
			return total + rest
		}
		total += q.adapt(f, b*descent, b)
	}
}

// fromPole integrates from 0, where f need have no value. Close to 0 it is a power
// of x, so the panels stop once f has become that power, or the rest is negligible.
func (q *quadrature) fromPole(f func(float64) float64, b float64) float64 {
	const near, nearer = 1e-60, 1e-120
	weight := nearer * f(nearer)
	power := 1.0 // of x in the integral from 0 to x
	if weight != 0 {
		power = math.Log(near*f(near)/weight) / math.Log(near/nearer)
	}
	if !(power > 1e-9) {
		return weight * math.Inf(1)
	}
	total := 0.0
	for ; ; b *= descent {
		rest, asPower := b*f(b)/power, weight*math.Pow(b/nearer, power)/power
		// A rest of 0 at the start may be a root of f, and proves nothing.
		if size := q.size + math.Abs(rest); size > 0 && math.Abs(rest-asPower) <= 3*accuracy*size || b < nearer || math.IsNaN(total) {
			return total + rest
		}
		total += q.adapt(f, b*descent, b)
	}
}

// adapt integrates from a > 0.
func (q *quadrature) adapt(f func(float64) float64, a, b float64) float64 {
	sum, settled := q.panel(f, a, b)
	if settled {
		return sum
	}
	return q.halve(f, a, b)
}

// halve integrates each half of a range. It tries both before it divides either,
// so that the hard part is judged against the size of the easy one.
func (q *quadrature) halve(f func(float64) float64, a, b float64) float64 {
	middle := min(max(math.Sqrt(a)*math.Sqrt(b), a), b)
	left, leftSettled := q.panel(f, a, middle)
	right, rightSettled := q.panel(f, middle, b)
	if !leftSettled {
		left = q.halve(f, a, middle)
	}
	if !rightSettled {
		right = q.halve(f, middle, b)
	}
	return left + right
}

// order is the number of gaps between the points of the finest rule.
const order = 64

// Clenshaw and Curtis's rules on [0, 1]. Each reuses the points of the one
// before, and all include the ends, so that a falling curve cannot hide between them.
var points, weights = func() (points [order + 1]float64, weights [order + 1][]float64) {
	for k := range points {
		sine := math.Sin(math.Pi * float64(k) / (2 * order))
		points[k] = sine * sine
	}
	for n := 2; n <= order; n *= 2 {
		for k := range n + 1 {
			w := 1.0
			for j := 1; j <= n/2; j++ {
				w -= pick(j == n/2, 1.0, 2) / float64(4*j*j-1) * math.Cos(2*math.Pi*float64(j*k)/float64(n))
			}
			weights[n] = append(weights[n], w/float64(pick(k == 0 || k == n, 2*n, n)))
		}
	}
	return points, weights
}()

// panel applies ever finer rules to [a, b], and reports whether they came to agree.
// A range of many scales is spaced by logarithms, in which powers are smooth.
func (q *quadrature) panel(f func(float64) float64, a, b float64) (sum float64, settled bool) {
	q.panelsLeft--
	logarithmic, width := a > 0 && b > 4*a, b-a
	if logarithmic {
		width = math.Log(b) - math.Log(a)
	}
	sample := func(x float64) float64 { return f(x) * pick(logarithmic, x, 1) }

	var values [order + 1]float64
	values[0], values[order] = sample(a), sample(b)
	change := math.NaN()
	for n := 2; n <= order; n *= 2 {
		stride := order / n
		for k := stride; k < order; k += 2 * stride {
			if logarithmic {
				values[k] = sample(a * exp(width*points[k]))
			} else {
				values[k] = sample(a + width*points[k])
			}
		}
		coarse, size := sum, 0.0
		sum = 0
		for k, w := range weights[n] {
			sum += w * width * values[k*stride]
			size += w * width * math.Abs(values[k*stride])
		}
		if n == 2 {
			continue
		}
		// A smooth function's error is squared by each doubling. Once the changes
		// show that, the finer sum is far better than its change from the coarser.
		before, allowed := change, accuracy*(q.size+size)
		change = math.Abs(sum - coarse)
		squaring := change <= min(1e3*allowed, 1e-3*before, 1e-6*size) // a coarse sum can be close by chance
		if !(change > allowed) || squaring || q.panelsLeft <= 0 || (n >= order/2 && change <= 4*q.noise()*(b-a) && !logarithmic) {
			q.size += size
			return sum, true
		}
		if n == order/2 && !(change <= 1e-6*size && change <= 1e-3*before) { // one more doubling will not do
			break
		}
	}
	return sum, false
}
