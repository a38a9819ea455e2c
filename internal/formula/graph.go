package formula

import (
	"fmt"
	"slices"
)

// ref is the index of a node.
type ref int32

// Every graph begins with these nodes.
const (
	refZero ref = iota
	refOne
	refW
	refX
	refT
	refY // an input of its own, as w − t loses the digits of a small y
)

type op uint8

const (
	opInput op = iota
	opConstant
	opParameter // a is its position among the parameters

	opAdd
	opSub
	opMul
	opDiv
	opPow
	opLog
	opExp
	opSqrt
	opMin
	opMax

	// Only slopes use these.
	opOr   // a, or b where a is 0
	opPick // a where c is negative, and otherwise b
)

// stage says how often a node's value changes.
type stage uint8

const (
	perAgent stage = iota
	perLevel
	perPoint
	stages
)

// operation is an op and its operands. Those that it lacks are refZero.
type operation struct {
	op      op
	a, b, c ref
}

type node struct {
	operation
	number   float64 // of a constant
	stage    stage
	inputs   uint8 // a bit for each of refX, refT and refY that it depends on
	positive bool  // at every point, whatever the parameters
}

// hasOneVariable reports whether the node depends on x alone, or on y alone.
func (n *node) hasOneVariable() bool { return n.inputs == 1<<refX || n.inputs == 1<<refY }

// graph builds nodes. It stores equal ones once, so a formula and its slopes
// share their common parts.
type graph struct {
	nodes  []node
	known  map[node]ref
	slopes map[[2]ref]ref
	params []string
	err    error
}

func newGraph() *graph {
	g := &graph{known: make(map[node]ref), slopes: make(map[[2]ref]ref)}
	g.constant(0)
	g.constant(1)
	g.nodes = append(g.nodes,
		node{stage: perAgent, positive: true},                    // w
		node{stage: perLevel, inputs: 1 << refX, positive: true}, // x
		node{stage: perPoint, inputs: 1 << refT},                 // t
		node{stage: perPoint, inputs: 1 << refY, positive: true}, // y
	)
	return g
}

func (g *graph) fail(format string, args ...any) ref {
	g.err = fmt.Errorf(format, args...)
	return refZero
}

func (g *graph) intern(n node) ref {
	r, ok := g.known[n]
	if !ok {
		r = ref(len(g.nodes))
		g.nodes, g.known[n] = append(g.nodes, n), r
	}
	return r
}

func (g *graph) constant(v float64) ref {
	return g.intern(node{operation: operation{op: opConstant}, number: v, positive: v > 0})
}

func (g *graph) parameter(name string) ref {
	if !slices.Contains(g.params, name) {
		g.params = append(g.params, name)
	}
	return g.intern(node{operation: operation{op: opParameter, a: ref(slices.Index(g.params, name))}})
}

// apply returns the node for a op b, after rewritings that keep its domain.
func (g *graph) apply(o op, a, b ref) ref {
	switch {
	case o == opSub && a == refW && b == refT:
		return refY
	case o == opSub && a == refW && b == refY:
		return refT
	case o == opAdd && a == refZero, o == opMul && a == refOne:
		return b
	case (o == opAdd || o == opSub) && b == refZero, (o == opMul || o == opDiv || o == opPow) && b == refOne:
		return a
	}
	return g.operate(operation{op: o, a: a, b: b})
}

func (g *graph) operate(o operation) ref {
	a, b, c := g.nodes[o.a], g.nodes[o.b], g.nodes[o.c]
	n := node{operation: o, stage: max(a.stage, b.stage, c.stage), inputs: a.inputs | b.inputs | c.inputs}
	switch o.op {
	case opAdd, opMul, opDiv, opMin:
		n.positive = a.positive && b.positive
	case opPow, opSqrt:
		n.positive = a.positive
	case opExp:
		n.positive = true
	}
	return g.intern(n)
}
