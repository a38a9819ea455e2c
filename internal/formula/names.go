package formula

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// scope is the state of lowering one equation: the graph under construction, and what the names mean.
type scope struct {
	*graph
	*equation
	role    Role
	letters Letters
	given   []string // the names for which the scenario has values

	// Lowering records these for the Formula.
	aliases       []string
	usesEndowment bool
}

// variables returns the names that a role reserves, each with the input node that it stands for.
func (r Role) variables() map[string]ref {
	switch r {
	case Utility:
		return map[string]ref{"x": refX, "t": refT, "w": refW, "y": refY}
	case Demand:
		return map[string]ref{"p": refX, "w": refW}
	case Move:
		return map[string]ref{"w": refW}
	default:
		return map[string]ref{"x": refX, "w": refW}
	}
}

// resolve returns the node for a name: a variable if the role reserves the name, and otherwise a parameter.
// Another spelling of a variable, such as X or Q for x, is an alias. An alias means the variable
// unless the scenario gives the alias a value.
func (s *scope) resolve(name string) ref {
	standard, isAlias := s.meaning(name)
	variable, isReserved := s.role.variables()[standard]
	switch {
	case !isReserved && name == s.letters.Money:
		return s.fail("letters makes %s the money that is kept, which only a utility may name; the level is %s",
			name, s.letters.ForLevel())
	case !isReserved && name == s.letters.Level:
		return s.fail("letters makes %s the level, and a demand gives the level at the price p. "+
			"A price that depends on the level belongs under %s", name, MarginalBenefit)
	case !isReserved, isAlias && slices.Contains(s.given, name):
		return s.parameter(name)
	case isAlias:
		s.noteAlias(name)
	}
	s.usesEndowment = s.usesEndowment || variable == refW
	return variable
}

// meaning returns the standard name of the variable that a name may stand for, and whether the name is only an alias
// of it. It returns "" for a standard name or an alias that the scenario's letters have replaced.
func (s *scope) meaning(name string) (standard string, isAlias bool) {
	switch name {
	case s.letters.Level:
		return "x", false
	case s.letters.Money:
		return "y", false
	}
	standard = s.standardSpelling(name)
	if isReplaced := (standard == "x" && s.letters.Level != "") || (standard == "y" && s.letters.Money != ""); isReplaced {
		return "", false
	}
	return standard, standard != name
}

// standardSpelling returns the spelling under which a name is looked up among the variables. That is
// the name in lower case, and x for the quantity Q of textbooks. A formula that has both X and x means
// two things by them, so there X keeps its capital. The price is an exception: P beside p is still p.
func (s *scope) standardSpelling(name string) string {
	switch lowerCase := strings.ToLower(name); {
	case lowerCase == "q":
		return "x"
	case lowerCase != "p" && slices.Contains(s.names, lowerCase):
		return name
	default:
		return lowerCase
	}
}

// noteAlias records, for Formula.Aliases, that a name took a built-in meaning because it was given no value.
func (s *scope) noteAlias(name string) {
	if !slices.Contains(s.aliases, name) {
		s.aliases = append(s.aliases, name)
	}
}

// These match the usual names on the left of an equation, in capitals and with any index, as in MB_1.
var (
	marginalName = regexp.MustCompile(`^(M[A-Z]{1,3}|P[DS]?|PRICE|MARGINAL.*|.*')(_.*|\d*)$`) // MB, MC, P, U'
	totalName    = regexp.MustCompile(`^(T?[BCUV]|BENEFIT|COST)(_.*|\d*)$`)                   // B, TC, U
	levelName    = regexp.MustCompile(`^(QD?|X)(_.*|\d*)$`)                                   // Q, QD, X
)

// reconcile checks the name on the left of an equation against the role r under which the equation
// was given, and returns the role in which to read it. A left side that implies another role is
// an error, such as "MB = 90 - Q" given as a benefit. The exception is a demand that is solved
// for the price, such as "P = 8 - Q/5", which is read as a marginal benefit.
func (r Role) reconcile(left string) (Role, error) {
	total, marginal := Benefit, MarginalBenefit
	if r.isCost() {
		total, marginal = Cost, MarginalCost
	}
	implied := r
	switch name := strings.ToUpper(left); {
	case r == Move:
	case marginalName.MatchString(name):
		implied = marginal
	case totalName.MatchString(name) && r != Utility:
		implied = total
	case levelName.MatchString(name) && r.isCost():
		return r, fmt.Errorf("it gives the level %s: solve it for the price, and write that under %s", left, MarginalCost)
	case levelName.MatchString(name):
		implied = Demand
	}
	isInverseDemand := r == Demand && implied == MarginalBenefit
	if implied != r && !isInverseDemand {
		return r, fmt.Errorf("a formula for %s belongs under %s", left, implied)
	}
	return implied, nil
}
