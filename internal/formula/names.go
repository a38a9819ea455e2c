package formula

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// scope gives the names in one formula their meaning.
type scope struct {
	*graph
	*equation
	role  Role
	given []string

	aliases       []string
	usesEndowment bool
}

// variables returns the names that a role reserves.
func (r Role) variables() map[string]ref {
	switch r {
	case Utility:
		return map[string]ref{"x": refX, "t": refT, "w": refW, "y": refY}
	case Demand:
		return map[string]ref{"p": refX, "w": refW}
	default:
		return map[string]ref{"x": refX, "w": refW}
	}
}

// resolve returns the node for a name.
func (s *scope) resolve(name string) ref {
	meaning := strings.ToLower(name)
	switch {
	case meaning == "q":
		meaning = "x"
	case meaning != name && meaning != "p" && slices.Contains(s.names, meaning):
		return s.parameter(name) // beside x, X is something else
	}
	variable, ok := s.role.variables()[meaning]
	if !ok || (meaning != name && slices.Contains(s.given, name)) {
		return s.parameter(name)
	}
	if meaning != name {
		s.noteAlias(name)
	}
	s.usesEndowment = s.usesEndowment || variable == refW
	return variable
}

// noteAlias notes a name that took a meaning of its own, since no parameter was given for it.
func (s *scope) noteAlias(name string) {
	if !slices.Contains(s.aliases, name) {
		s.aliases = append(s.aliases, name)
	}
}

// The usual names on the left of an equation, in capitals and with any index.
var (
	marginalName = regexp.MustCompile(`^(M[A-Z]{1,3}|P[DS]?|PRICE|MARGINAL.*|.*')(_.*|\d*)$`)
	totalName    = regexp.MustCompile(`^(T?[BCUV]|BENEFIT|COST)(_.*|\d*)$`)
	levelName    = regexp.MustCompile(`^(QD?|X)(_.*|\d*)$`)
)

// roleOf returns the role in which to read an equation that was given for r. A price
// in terms of the level, given as a demand, is a marginal benefit. Any other left
// side that says something else than r does is a mistake.
func (r Role) roleOf(left string) (Role, error) {
	total, marginal := Benefit, MarginalBenefit
	if r == Cost || r == MarginalCost {
		total, marginal = Cost, MarginalCost
	}
	said := r
	switch name := strings.ToUpper(left); {
	case marginalName.MatchString(name):
		said = marginal
	case totalName.MatchString(name) && r != Utility:
		said = total
	case levelName.MatchString(name) && total == Cost:
		return r, fmt.Errorf("it gives the level %s: solve it for the price, and write that under %s", left, MarginalCost)
	case levelName.MatchString(name):
		said = Demand
	}
	if said != r && (r != Demand || said != MarginalBenefit) {
		return r, fmt.Errorf("a formula for %s belongs under %s", left, said)
	}
	return said, nil
}
