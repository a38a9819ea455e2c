// Package formula compiles a utility that is typed as a formula. It evaluates
// the formula with its exact slopes, and proves what its structure allows.
//
// A formula is written in the level x, the contribution t, the endowment w,
// what is kept y = w − t, and parameters of any other name.
package formula

import "slices"

// Formula is a compiled formula. It never changes, and is safe for concurrent use.
type Formula struct {
	params []string

	// nodes compute the formula and its slopes. Each follows its operands.
	nodes         []node
	value, dx, dt ref
	thresholds    []threshold

	// code lists the operations by how often their operands change.
	code [stages][]instruction
}

// Parse compiles a formula. Its error says what is wrong and where.
func Parse(text string) (*Formula, error) {
	tree, err := parse(text)
	if err != nil {
		return nil, err
	}
	g := newGraph()
	f := &Formula{value: tree.lower(g)}
	if g.err != nil {
		return nil, g.err
	}
	f.dx, f.dt = g.slope(f.value, refX), g.slope(f.value, refT)
	f.thresholds = g.thresholds(f.value)
	f.params, f.nodes = g.params, g.nodes
	for i, n := range f.nodes {
		if n.op > opParameter {
			f.code[n.stage] = append(f.code[n.stage], instruction{n.operation, ref(i)})
		}
	}
	return f, nil
}

// Parameters returns the names of the parameters, in order of first use.
func (f *Formula) Parameters() []string { return slices.Clone(f.params) }

// Varies reports whether the formula depends on any of x, t and y.
func (f *Formula) Varies() bool { return f.nodes[f.value].stage != perAgent }
