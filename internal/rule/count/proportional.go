package count

import "slices"

// A proportional search scales each signal by its bids, as far as the project's cap allows: y ← min(y·G, cap/G).
// It mostly takes many more rounds than an interiorPoint. But it uses no slopes, and so is not misled where they
// jump, as they do at an equilibrium whose budget is exactly the sum of the costs.
type proportional struct {
	caps, current []float64
}

func newProportional(caps []float64) *proportional { return &proportional{caps, slices.Clone(caps)} }

func (p *proportional) signals() []float64 { return p.current }

func (p *proportional) step(bids []float64, _ func(j, k int) float64) bool {
	for j, signal := range p.current {
		p.current[j] = min(signal*bids[j], p.caps[j]/bids[j])
	}
	return true
}
