package scenario

import (
	"fmt"
	"math"
	"strings"

	"go.yaml.in/yaml/v3"
)

// quantity is a number, or a distribution from which each agent draws its own.
type quantity struct {
	shape shape
	a, b  float64 // the number; low and high; or median and sigma
	salt  uint64  // the hash of the field's name, which makes fields independent
	line  int
}

type shape uint8

const (
	absent shape = iota
	fixed
	uniform
	lognormal
)

var distributionKeys = []string{"uniform", "lognormal", "median", "sigma"}

// A draw is a hash of the seed, the agent's name and the field's name. So it
// needs no storage, and depends on neither the shard nor the rest of the file.
// The steps below are part of the file format: changing one changes every
// generated population.

func (q quantity) draw(seed uint64, agent string) float64 {
	if q.shape == fixed {
		return q.a
	}
	return q.at(mix(mix(mix(seed)^hashText(agent)) ^ q.salt))
}

// at maps 64 random bits to the distribution, in increasing order.
func (q quantity) at(random uint64) float64 {
	u := (float64(random>>12) + 0.5) / (1 << 52) // strictly between 0 and 1
	if q.shape == uniform {
		return q.a + float64((q.b-q.a)*u) // the conversion forbids a fused multiply-add
	}
	return q.a * math.Exp(q.b*math.Sqrt2*math.Erfinv(2*u-1))
}

// hashText is 64-bit FNV-1a, without hash/fnv's allocations.
func hashText(s string) uint64 {
	h := uint64(0xcbf29ce484222325)
	for i := range len(s) {
		h = (h ^ uint64(s[i])) * 0x100000001b3
	}
	return h
}

// mix is one step of SplitMix64.
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

func (q quantity) String() string {
	switch q.shape {
	case uniform:
		return fmt.Sprintf("uniform from %g to %g", q.a, q.b)
	case lognormal:
		return fmt.Sprintf("lognormal with median %g and sigma %g", q.a, q.b)
	}
	return fmt.Sprint(q.a)
}

// isDistribution tells a distribution from the values of options, one of which may be called uniform.
func isDistribution(n *yaml.Node) bool {
	if n.Kind != yaml.MappingNode || len(n.Content) != 2 {
		return false
	}
	switch value := resolve(n.Content[1]); strings.ToLower(n.Content[0].Value) {
	case "uniform":
		return value.Kind == yaml.SequenceNode
	case "lognormal":
		return value.Kind == yaml.MappingNode && !isDistribution(value)
	}
	return false
}

// quantity reads a number or a distribution, every draw of which obeys the rule.
func (r *reader) quantity(f field, want rule) quantity {
	if !f.given() {
		return quantity{}
	}
	if f.node.Kind != yaml.MappingNode {
		return quantity{shape: fixed, a: r.number(f, want, 1), line: f.line}
	}

	m := r.mapping(f, f.name+".")
	r.allow(m, "uniform", "lognormal")
	q := quantity{salt: hashText(f.name), line: f.line}
	switch {
	case len(m) != 1:
		r.failf(f.line, "%s must be a number or one distribution: {uniform: [low, high]} or {lognormal: {median: m, sigma: s}}", f.name)
	case m[0].key == "uniform":
		q.shape = uniform
		q.a, q.b = r.bounds(m[0])
	default:
		q.shape = lognormal
		q.a, q.b = r.medianAndSigma(m[0])
	}
	for _, extreme := range []float64{q.at(0), q.at(math.MaxUint64)} {
		if math.IsInf(extreme, 0) || math.IsNaN(extreme) {
			r.failf(f.line, "%s must be finite, but %s can overflow", f.name, q)
		} else if !want.holds(extreme) {
			r.failf(f.line, "%s must be %s, but %s can give %.3g", f.name, want.words, q, extreme)
		}
	}
	return q
}

func (r *reader) bounds(f field) (low, high float64) {
	if f.node.Kind != yaml.SequenceNode || len(r.items(f)) != 2 {
		r.refuse(f, "[low, high]")
		return 0, 0
	}
	bound := func(i int) float64 {
		return r.number(field{name: f.name, line: f.line, node: resolve(f.node.Content[i])}, anyNumber, 0)
	}
	low, high = bound(0), bound(1)
	if low > high {
		r.failf(f.line, "%s must be [low, high], in that order (got [%g, %g])", f.name, low, high)
	}
	return low, high
}

func (r *reader) medianAndSigma(f field) (median, sigma float64) {
	m := r.mapping(f, f.name+".")
	r.allow(m, "median", "sigma")
	if len(m) != 2 {
		r.failf(f.line, "%s needs both median and sigma", f.name)
	}
	return r.number(m.get("median"), positive, 1), r.number(m.get("sigma"), notNegative, 0)
}
