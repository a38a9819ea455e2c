package formula

import "slices"

// scope gives the names in one formula their meaning.
type scope struct {
	*graph
	role  Role
	given []string

	aliases       []string
	usesEndowment bool
}

func newScope(g *graph, role Role, given []string) *scope {
	return &scope{graph: g, role: role, given: given}
}

// variables returns the names that a role reserves, and the aliases for them.
func (r Role) variables() (reserved, aliases map[string]ref) {
	switch r {
	case Utility:
		return map[string]ref{"x": refX, "t": refT, "w": refW, "y": refY}, map[string]ref{"Q": refX, "q": refX}
	case Demand:
		return map[string]ref{"p": refX, "w": refW}, map[string]ref{"P": refX}
	default:
		return map[string]ref{"x": refX, "w": refW}, map[string]ref{"Q": refX, "q": refX}
	}
}

// resolve returns the node for a name.
func (s *scope) resolve(name string) ref {
	reserved, aliases := s.role.variables()
	variable, ok := reserved[name]
	if !ok {
		if variable, ok = aliases[name]; !ok || slices.Contains(s.given, name) {
			return s.parameter(name)
		}
		if !slices.Contains(s.aliases, name) {
			s.aliases = append(s.aliases, name)
		}
	}
	s.usesEndowment = s.usesEndowment || variable == refW
	return variable
}
