package utility

import (
	"slices"
	"sync/atomic"

	"publicgood/internal/economy"
)

// Population is the preferences of the agents that one host serves. It takes 8 bytes for each
// figure, and 8 more for each agent if the agents have several families or formulas among
// them. Its preferences never change, and it is safe for concurrent use.
type Population struct {
	agents    int
	templates []*template
	figures   []float64  // by agent: its endowment, and then its parameters
	locations []location // by agent; nil while there is only one template

	lastCost atomic.Pointer[economy.Cost] // the cache of costOn
}

// location says where an agent's preference is stored.
type location struct {
	template    uint32 // an index into the population's templates
	firstFigure uint32 // an index into its figures
}

// record is an agent's preference as it was stated.
type record struct {
	template *template
	figures  []float64 // the endowment, and then the parameters
}

func (r record) endowment() float64 { return r.figures[0] }
func (r record) params() []float64  { return r.figures[1:] }

// Len returns the number of agents.
func (p *Population) Len() int { return p.agents }

// Endowment returns the stated endowment of agent i, or 0 if it has none.
func (p *Population) Endowment(i int) float64 { return p.record(i).endowment() }

// locationOf returns where agent i is stored. With only one template, every
// agent has the same number of figures, so the location is computed.
func (p *Population) locationOf(i int) location {
	if p.locations == nil {
		return location{0, uint32(i * (1 + len(p.templates[0].parameters)))}
	}
	return p.locations[i]
}

// record returns the preference of agent i. Its figures share the population's memory.
func (p *Population) record(i int) record {
	at := p.locationOf(i)
	t := p.templates[at.template]
	return record{t, p.figures[at.firstFigure:][:1+len(t.parameters)]}
}

// samePreference reports whether two agents have the same template, endowment and parameters.
func (p *Population) samePreference(i, j int) bool {
	a, b := p.record(i), p.record(j)
	return a.template == b.template && slices.Equal(a.figures, b.figures)
}

// costOn returns the cost function that the terms describe. It keeps the last
// one, so that a cost formula is not parsed again in every round.
func (p *Population) costOn(terms economy.Terms) (*economy.Cost, error) {
	if cost := p.lastCost.Load(); cost != nil && cost.IsOf(terms) {
		return cost, nil
	}
	cost, err := economy.NewCost(terms)
	p.lastCost.Store(cost)
	return cost, err
}
