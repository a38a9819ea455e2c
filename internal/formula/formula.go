package formula

import "slices"

// Role says what a formula stands for. It is also the key under which a scenario has the formula.
type Role string

// The roles. A Demand is written in the price p, a Move in parameters alone, and the others in the level x.
const (
	Utility         Role = "utility"
	Benefit         Role = "benefit"
	MarginalBenefit Role = "marginal_benefit"
	Demand          Role = "demand"
	Cost            Role = "cost"
	MarginalCost    Role = "marginal_cost"
	Move            Role = "plays"
)

// isTotal reports whether a curve gives a total, whose derivative is the marginal benefit or cost.
func (r Role) isTotal() bool { return r == Benefit || r == Cost }

// isCost reports whether a curve describes the cost of the good, rather than a preference.
func (r Role) isCost() bool { return r == Cost || r == MarginalCost }

// Formula is a compiled formula. It never changes, and is safe for concurrent use.
type Formula struct {
	role          Role
	params        []string
	aliases       []string
	usesEndowment bool

	// nodes is the expression graph. Each node comes after its operands.
	nodes         []node
	value, dx, dt ref   // the formula itself, and its derivatives in x and t
	paramNodes    []ref // in the order of params

	thresholds   []threshold // the parts that may give the formula a Subsistence
	kinks        []operation // each min and max that depends on a variable
	inverse      inverse     // of a utility's derivative in t, or of a demand
	kinkInverses []inverse   // of the difference between a kink's two sides, in t or y

	// code has the instructions of each stage.
	code [stageCount][]instruction
	// valueCode is the start of code[perLevel]. It computes a curve's value without the derivative.
	valueCode []instruction
}

// Role returns the role that Parse was given, with one exception: a demand that
// is solved for the price, such as P = 8 - Q/5, is a MarginalBenefit.
func (f *Formula) Role() Role { return f.role }

// Parameters returns the names of the parameters, in order of first use.
func (f *Formula) Parameters() []string { return slices.Clone(f.params) }

// Aliases returns the names that took a built-in meaning only because no parameter
// of that name was given. Examples are Q for the level x, and the e of e^x.
func (f *Formula) Aliases() []string { return slices.Clone(f.aliases) }

// Varies reports whether the formula depends on any of its variables. A node of the stage perAgent depends only on
// constants, parameters and the endowment.
func (f *Formula) Varies() bool { return f.nodes[f.value].stage != perAgent }

// UsesEndowment reports whether the formula names the endowment w.
func (f *Formula) UsesEndowment() bool { return f.usesEndowment }

// UsesMoney reports whether the formula depends on the contribution t or the money kept y. Those are the nodes of the
// stage perPoint.
func (f *Formula) UsesMoney() bool { return f.nodes[f.value].stage == perPoint }

// LinearInMoney reports whether the derivative in the contribution t is the same at every x and t. A caller can then
// find the best contribution without a search.
func (f *Formula) LinearInMoney() bool { return f.nodes[f.dt].stage == perAgent }
