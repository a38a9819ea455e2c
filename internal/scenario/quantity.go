package scenario

import (
	"fmt"
	"math"
	"strings"
	"time"

	"publicgood/internal/numeric"

	"go.yaml.in/yaml/v3"
)

// quantity is a number, or a distribution from which each agent draws its own number.
// The zero quantity stands for a key that was left out.
type quantity struct {
	distribution distribution
	isDuration   bool    // The draws are in nanoseconds, and so are the bounds or the median.
	a, b         float64 // the distribution's parameters
	salt         uint64  // the hash of the field's name, which makes the draws of different fields independent
	at           location
}

// distribution says what the parameters a and b of a quantity mean.
type distribution uint8

const (
	notGiven  distribution = iota
	constant               // Every agent gets a.
	uniform                // The draws lie evenly between a and b.
	lognormal              // The median is a, and the standard deviation of the logarithm is b.
)

// constantQuantity returns the quantity that gives every agent the same value.
func constantQuantity(value float64, at location) quantity {
	return quantity{distribution: constant, a: value, at: at}
}

// given reports whether the scenario gives the quantity.
func (q quantity) given() bool { return q.distribution != notGiven }

// isConstant reports whether the quantity is the given number, and not a distribution.
func (q quantity) isConstant(value float64) bool { return q.distribution == constant && q.a == value }

// draw returns the named agent's value of the quantity. If the quantity is not given it returns NaN, which also stands
// for an empty cell.
//
// The random bits are a hash of the seed, the agent's name and the field's name. A draw therefore needs no storage,
// and depends on neither the shard nor the rest of the file. This calculation is part of the file format:
// any change to it would change every generated population. Even so, a lognormal draw may differ in its last digit
// between processors.
func (q *quantity) draw(seed int64, agent string) float64 {
	switch q.distribution {
	case notGiven:
		return math.NaN()
	case constant:
		return q.a
	}
	return q.quantile(numeric.DrawsOf(seed, agent).Bits(q.salt))
}

// quantile maps 64 random bits to a value of a uniform or lognormal distribution, by the inverse of its cumulative
// distribution function. So 0 gives the least possible draw, and math.MaxUint64 gives the greatest.
func (q quantity) quantile(random uint64) float64 {
	if q.distribution == uniform {
		// The conversion forbids a fused multiply-add, which would round differently on some processors.
		return q.a + float64((q.b-q.a)*numeric.Uniform(random))
	}
	return q.a * math.Exp(numeric.Normal(random, q.b))
}

// String describes the quantity for a message, as "2.5" or "uniform from 1 to 5".
func (q quantity) String() string {
	switch q.distribution {
	case uniform:
		return fmt.Sprintf("uniform from %s to %s", q.format(q.a), q.format(q.b))
	case lognormal:
		return fmt.Sprintf("lognormal with median %s and sigma %g", q.format(q.a), q.b)
	}
	return q.format(q.a)
}

// format writes a bound or a median as it could be typed.
func (q quantity) format(v float64) string {
	if q.isDuration {
		return time.Duration(v).String()
	}
	return fmt.Sprint(v)
}

// roughly writes a possible draw for a message. A duration is given in days, since only one that is far too long is
// ever quoted, and a time.Duration might not hold it.
func (q quantity) roughly(draw float64) string {
	if q.isDuration {
		return fmt.Sprintf("%.3g days", draw/float64(24*time.Hour))
	}
	return fmt.Sprintf("%.3g", draw)
}

// isDistribution reports whether a node is {uniform: [...]} or {lognormal: {...}}. It looks at the value as well as
// the key, because {uniform: 5} is the benefit of an option that happens to be called uniform.
func isDistribution(n *yaml.Node) bool {
	if n.Kind != yaml.MappingNode || len(n.Content) != 2 {
		return false
	}
	key, value := strings.ToLower(n.Content[0].Value), resolveAlias(n.Content[1])
	switch key {
	case "uniform":
		return value.Kind == yaml.SequenceNode
	case "lognormal":
		return value.Kind == yaml.MappingNode && !isDistribution(value)
	}
	return false
}

// quantity reads a given field that holds a number or a distribution.
func (r *reader) quantity(f field, allowed numberRange) quantity {
	if f.node.Kind != yaml.MappingNode {
		return constantQuantity(r.number(f, allowed, 1), f.at)
	}
	return r.distribution(f, allowed, false)
}

// distribution reads a mapping that gives a distribution of numbers, or of durations.
// It refuses the distribution unless every possible draw is within the allowed range.
func (r *reader) distribution(f field, allowed numberRange, ofDurations bool) quantity {
	m := r.mapping(f, f.name+".")
	r.refuseUnknownKeys(m, []string{"uniform", "lognormal"})
	q := quantity{isDuration: ofDurations, salt: numeric.HashText(f.name), at: f.at}
	switch {
	case len(m) != 1:
		r.failf(f.at, "%s must be a number or one distribution: "+
			"{uniform: [low, high]} or {lognormal: {median: m, sigma: s}}", f.name)
	case m[0].key == "uniform":
		q.distribution = uniform
		q.a, q.b = r.uniformBounds(m[0], q)
	default:
		q.distribution = lognormal
		q.a, q.b = r.medianAndSigma(m[0], q)
	}
	for _, extreme := range []float64{q.quantile(0), q.quantile(math.MaxUint64)} {
		if math.IsInf(extreme, 0) || math.IsNaN(extreme) {
			r.failf(f.at, "%s must be finite, but %s can overflow", f.name, q)
		} else if !allowed.contains(extreme) {
			r.failf(f.at, "%s must be %s, but %s can give %s", f.name, allowed.description, q, q.roughly(extreme))
		}
	}
	return q
}

// valueLike reads a value in the unit of q's draws: a number, or a duration, which is never negative.
func (r *reader) valueLike(q quantity, f field, allowed numberRange) float64 {
	if !q.isDuration {
		return r.number(f, allowed, 1)
	}
	d := r.duration(f, allowed, 1)
	if d < 0 {
		r.refuse(f, notNegative.description)
	}
	return float64(d)
}

// uniformBounds reads the [low, high] of the uniform distribution q.
func (r *reader) uniformBounds(f field, q quantity) (low, high float64) {
	if f.node.Kind != yaml.SequenceNode || len(r.listItems(f)) != 2 {
		r.refuse(f, "[low, high]")
		return 0, 0
	}
	bound := func(i int) float64 {
		return r.valueLike(q, field{name: f.name, at: f.at, node: resolveAlias(f.node.Content[i])}, anyNumber)
	}
	low, high = bound(0), bound(1)
	if low > high {
		r.failf(f.at, "%s must be [low, high], in that order (got [%s, %s])", f.name, q.format(low), q.format(high))
	}
	return low, high
}

// medianAndSigma reads the two parameters of the lognormal distribution q.
func (r *reader) medianAndSigma(f field, q quantity) (median, sigma float64) {
	m := r.mapping(f, f.name+".")
	r.refuseUnknownKeys(m, []string{"median", "sigma"})
	if len(m) != 2 {
		r.failf(f.at, "%s needs both median and sigma", f.name)
	}
	return r.valueLike(q, m.get("median"), positive), r.number(m.get("sigma"), notNegative, 0)
}
