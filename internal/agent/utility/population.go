package utility

import (
	"sync/atomic"

	"publicgood/internal/economy"
)

// Population is the preferences of the agents that one host serves, at 16
// bytes an agent and 8 a parameter. Its preferences never change, and it is
// safe for concurrent use.
type Population struct {
	kinds   []*kind
	members []member
	params  []float64

	lastCost atomic.Pointer[economy.Cost] // spares every round the parsing of a formula
}

type member struct {
	endowment  float64
	kind       uint32 // an index into kinds
	firstParam uint32 // an index into params
}

// Len returns the number of agents.
func (p *Population) Len() int { return len(p.members) }

func (p *Population) addKind(k *kind) uint32 {
	p.kinds = append(p.kinds, k)
	return uint32(len(p.kinds) - 1)
}

func (p *Population) paramsOf(m member) []float64 {
	return p.params[m.firstParam:][:len(p.kinds[m.kind].params)]
}

func (p *Population) costOn(terms economy.Terms) (*economy.Cost, error) {
	if cost := p.lastCost.Load(); cost != nil && cost.IsOf(terms) {
		return cost, nil
	}
	cost, err := economy.NewCost(terms)
	p.lastCost.Store(cost)
	return cost, err
}
