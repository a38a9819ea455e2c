package formula

import (
	"fmt"
	"slices"
)

// ref is the index of a node in the expression graph, and of the node's value in an Evaluator.
type ref int32

// Every graph begins with these nodes.
const (
	refZero ref = iota // the constant 0
	refOne             // the constant 1
	refW               // the endowment
	refX               // the level, or a demand's price
	refT               // the contribution
	refY               // the money kept; it is an input because computing w − t would lose the digits of a small y
)

// opcode says what a node computes.
type opcode uint8

const (
	// The leaves have no operands.
	opInput opcode = iota
	opConstant
	opParameter // its field a holds its position among the parameters

	// A formula can contain these.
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

	// Only the derivative of a min or a max contains these.
	opFirstNonzero // a, or b where a is 0
	opIfNegative   // a where c is negative, and otherwise b
)

// isLeaf reports whether a node with this opcode is given a value, rather than computed from operands.
func (o opcode) isLeaf() bool { return o <= opParameter }

// isArithmetic reports whether the opcode is one of +, −, × and ÷.
func (o opcode) isArithmetic() bool { return o >= opAdd && o <= opDiv }

// isKink reports whether the opcode is min or max, whose slope jumps where the two operands cross.
func (o opcode) isKink() bool { return o == opMin || o == opMax }

// stage says how often a node's value changes. A search tries many contributions at
// each level and many levels for each agent, so the earlier stages are rerun less often.
type stage uint8

const (
	perAgent stage = iota // depends only on constants, parameters and the endowment
	perLevel              // also depends on x
	perPoint              // depends on t or y
	stageCount
)

// operation is an opcode and its operands. Unused operands are refZero.
type operation struct {
	op      opcode
	a, b, c ref
}

// node is one subexpression of a formula, with what is known about it at compile time.
type node struct {
	operation
	number   float64 // the value of a constant
	stage    stage
	inputs   uint8 // the variables that the node depends on, as the bits 1<<refX, 1<<refT and 1<<refY
	positive bool  // the node is above 0 at every point, whatever the parameters
}

// dependsOnlyOn reports whether the node depends on the given variable and on no other.
func (n *node) dependsOnlyOn(variable ref) bool { return n.inputs == 1<<variable }

// graph builds an expression graph. It stores equal nodes once, so a formula
// and its derivatives compute their common subexpressions only once.
type graph struct {
	nodes       []node
	index       map[node]ref // finds a node that is already stored
	derivatives map[partial]ref
	params      []string
	err         error // the last error of lowering
}

// newGraph returns a graph that has only the nodes refZero to refY.
func newGraph() *graph {
	g := &graph{index: make(map[node]ref), derivatives: make(map[partial]ref)}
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

// fail records an error and returns a placeholder node, so that lowering need not check for errors at every call.
func (g *graph) fail(format string, args ...any) ref {
	g.err = fmt.Errorf(format, args...)
	return refZero
}

// intern returns the ref of a node, and first adds the node to the graph unless an equal one is there.
func (g *graph) intern(n node) ref {
	r, ok := g.index[n]
	if !ok {
		r = ref(len(g.nodes))
		g.nodes, g.index[n] = append(g.nodes, n), r
	}
	return r
}

// constant returns the node for the number v.
func (g *graph) constant(v float64) ref {
	return g.intern(node{operation: operation{op: opConstant}, number: v, positive: v > 0})
}

// parameter returns the node for a named parameter, and registers the name on its first use.
func (g *graph) parameter(name string) ref {
	if !slices.Contains(g.params, name) {
		g.params = append(g.params, name)
	}
	return g.intern(node{operation: operation{op: opParameter, a: ref(slices.Index(g.params, name))}})
}

// apply returns the node for "a op b", simplified where an identity allows: w − t is y, and a + 0 is a.
// It does not simplify 0·a to 0, since the product must stay undefined wherever a is undefined.
func (g *graph) apply(op opcode, a, b ref) ref {
	aIsNeutral := (op == opAdd && a == refZero) || (op == opMul && a == refOne)
	addsZero := (op == opAdd || op == opSub) && b == refZero
	scalesByOne := (op == opMul || op == opDiv || op == opPow) && b == refOne
	switch {
	case op == opSub && a == refW && b == refT:
		return refY
	case op == opSub && a == refW && b == refY:
		return refT
	case aIsNeutral:
		return b
	case addsZero || scalesByOne:
		return a
	}
	return g.nodeFor(operation{op: op, a: a, b: b})
}

// applyUnary returns the node for the log, exp or square root of a.
func (g *graph) applyUnary(op opcode, a ref) ref { return g.nodeFor(operation{op: op, a: a}) }

// negate returns the node for −a.
func (g *graph) negate(a ref) ref { return g.apply(opSub, refZero, a) }

// nodeFor returns the node for an operation, without simplifying it. It infers from the operands the node's stage
// (how often its value changes), the variables that it depends on, and whether it is always positive.
func (g *graph) nodeFor(o operation) ref {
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

// substitute returns the node for f with its variables replaced. replacements must have an entry for
// each variable that f depends on. substitute adds its results to the map, to visit each node only once.
func (g *graph) substitute(f ref, replacements map[ref]ref) ref {
	n := g.nodes[f]
	if n.stage == perAgent {
		return f
	}
	if _, ok := replacements[f]; !ok {
		replacements[f] = g.apply(n.op, g.substitute(n.a, replacements), g.substitute(n.b, replacements))
	}
	return replacements[f]
}
