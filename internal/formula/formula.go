// Package formula compiles a preference or a cost that is typed as a formula. It
// evaluates the formula with its exact slopes, integrates it, and proves what its
// structure allows.
//
// A utility is written in the level x, the contribution t, the endowment w, what
// is kept y = w − t, and parameters of any other name. Every other formula is a
// curve: it has one variable, which this package calls x even where it is a price.
package formula

import "slices"

// Role says what a formula stands for. It is also the key under which a scenario has it.
type Role string

// The roles. A Demand is written in the price p, and the others in the level x.
const (
	Utility         Role = "utility"
	Benefit         Role = "benefit"
	MarginalBenefit Role = "marginal_benefit"
	Demand          Role = "demand"
	Cost            Role = "cost"
	MarginalCost    Role = "marginal_cost"
)

// Formula is a compiled formula. It never changes, and is safe for concurrent use.
type Formula struct {
	role          Role
	params        []string
	aliases       []string
	usesEndowment bool

	// nodes compute the formula and its slopes. Each follows its operands.
	nodes         []node
	value, dx, dt ref
	paramNodes    []ref
	thresholds    []threshold
	kinks         []operation // each min and max that depends on a variable
	inverse       inverse     // of a utility's slope in t, or of a demand
	kinkInverses  []inverse   // of the difference between a kink's two sides, in t or y

	// code lists the operations by how often their operands change.
	code [stages][]instruction
	// valueCode is the start of code[perLevel], which is enough for a curve's value.
	valueCode []instruction
}

// Parse compiles a formula. Those of its Aliases that are among given are read as
// parameters. Its error says what is wrong and where.
func Parse(role Role, text string, given ...string) (*Formula, error) {
	eq, err := parse(text)
	if err != nil {
		return nil, err
	}
	g := newGraph()
	s := &scope{graph: g, equation: eq, given: given}
	if s.role, err = role.roleOf(eq.left); err != nil {
		return nil, err
	}
	f := &Formula{role: s.role, value: eq.right.lower(s)}
	if s.role != role { // past what a demand wants for free, more is worth 0
		f.value = g.apply(opMax, refZero, f.value)
	}
	if g.err != nil {
		return nil, g.err
	}
	f.dx, f.dt = g.slope(f.value, refX), g.slope(f.value, refT)
	evaluated := len(g.nodes)
	f.thresholds = g.thresholds(f.value)
	if role == Utility {
		f.inverse, f.kinkInverses = g.invertSlope(f.value), g.invertKinks(f.value)
	} else if s.role == Demand {
		f.inverse = g.invert(f.value, perLevel)
	}
	f.params, f.aliases, f.usesEndowment, f.nodes = g.params, s.aliases, s.usesEndowment, g.nodes
	for i, n := range f.nodes {
		if i >= evaluated && n.stage == perPoint { // only a step towards an inverse or a threshold
			f.nodes[i] = f.nodes[refZero]
			continue
		}
		if n.op == opParameter {
			f.paramNodes = append(f.paramNodes, ref(i))
		} else if n.op > opParameter {
			f.code[n.stage] = append(f.code[n.stage], instruction{n.operation, ref(i)})
		}
		if ref(i) == f.value {
			f.valueCode = f.code[perLevel]
		}
		if (n.op == opMin || n.op == opMax) && n.stage != perAgent {
			f.kinks = append(f.kinks, n.operation)
		}
	}
	return f, nil
}

// Role returns the role that Parse was given, but MarginalBenefit for a demand such as P = 8 - Q/5.
func (f *Formula) Role() Role { return f.role }

// Parameters returns the names of the parameters, in order of first use.
func (f *Formula) Parameters() []string { return slices.Clone(f.params) }

// Aliases returns the names, such as Q for x, that have a meaning only because
// no parameter of that name was given.
func (f *Formula) Aliases() []string { return slices.Clone(f.aliases) }

// Varies reports whether the formula depends on any of its variables.
func (f *Formula) Varies() bool { return f.nodes[f.value].stage != perAgent }

// UsesEndowment reports whether the formula names w.
func (f *Formula) UsesEndowment() bool { return f.usesEndowment }

// UsesMoney reports whether the formula depends on t or y.
func (f *Formula) UsesMoney() bool { return f.nodes[f.value].stage == perPoint }

// LinearInMoney reports whether the slope in t is the same everywhere.
func (f *Formula) LinearInMoney() bool { return f.nodes[f.dt].stage == perAgent }
