package economy

import "publicgood/internal/formula"

// Statement is the way in which a member states its preference. It is also the
// key under which a scenario has it.
type Statement string

// The ways to state a preference. All but Utility are in money.
const (
	ByUtility         Statement = "utility"
	ByBenefit         Statement = "benefit"
	ByMarginalBenefit Statement = "marginal_benefit"
	ByDemand          Statement = "demand"
)

// Statements lists every Statement.
func Statements() []Statement { return []Statement{ByUtility, ByBenefit, ByMarginalBenefit, ByDemand} }

// Preference is what a member says that it wants, as a scenario hands it to the
// member's host. No message carries one. It is one of:
//
//   - a family or a formula in Text, with its parameters' Names and Values;
//   - a list for 1, 2, … units in Values alone;
//   - a benefit for each option, with the options' Names and the Values.
type Preference struct {
	Statement Statement
	Text      string
	Names     []string
	Values    []float64
	Letters   formula.Letters // in which a formula is written
}
