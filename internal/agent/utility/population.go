package utility

import (
	"sync/atomic"

	"publicgood/internal/economy"
)

// Population is the preferences of the agents that one host serves, at 8 bytes
// a figure, and 8 more an agent if they are of several kinds. Its preferences
// never change, and it is safe for concurrent use.
type Population struct {
	agents  int
	kinds   []*kind
	figures []float64 // by agent: its endowment, and then its parameters
	places  []place   // by agent; nil while there is one kind

	lastCost atomic.Pointer[economy.Cost] // spares every round the parsing of a formula
}

// place is an agent's index into kinds, and that of its first figure.
type place struct{ kind, first uint32 }

// member is an agent as it was stated.
type member struct {
	kind    *kind
	figures []float64
}

func (m member) endowment() float64 { return m.figures[0] }
func (m member) params() []float64  { return m.figures[1:] }

// Len returns the number of agents.
func (p *Population) Len() int { return p.agents }

func (p *Population) placeOf(i int) place {
	if p.places == nil {
		return place{0, uint32(i * (1 + len(p.kinds[0].params)))}
	}
	return p.places[i]
}

func (p *Population) member(i int) member {
	at := p.placeOf(i)
	k := p.kinds[at.kind]
	return member{k, p.figures[at.first:][:1+len(k.params)]}
}

func (p *Population) costOn(terms economy.Terms) (*economy.Cost, error) {
	if cost := p.lastCost.Load(); cost != nil && cost.IsOf(terms) {
		return cost, nil
	}
	cost, err := economy.NewCost(terms)
	p.lastCost.Store(cost)
	return cost, err
}
