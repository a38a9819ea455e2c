package search

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

// Progress is what the trace records of one round.
type Progress struct {
	Level         float64
	Contributions float64 // their sum
	Imbalance     float64 // between the contributions and the cost; see the function Imbalance

	Count result.CountProgress // of an election, which has none of the other figures

	// These are NaN where unknown or not applicable.
	Price, DualValue, Gap float64

	// Period is the round as a period of a game, and otherwise nil. The next round overwrites its Parts.
	Period *Period
}

// NoProgress returns the progress of a search that knows nothing yet.
func NoProgress() Progress {
	return Progress{Price: math.NaN(), DualValue: math.NaN(), Gap: math.NaN()}
}

// Imbalance returns how far a payment is from a cost, relative to the larger of the two.
func Imbalance(paid, cost float64) float64 {
	cost = economy.Saturate(cost)
	if paid == cost {
		return 0
	}
	return math.Abs(paid-cost) / max(math.Abs(paid), cost)
}

// Show sets what the trace records of the current round.
func (d *Dialogue) Show(p Progress) { d.progress = p }

// ShowSolution makes the trace record a solution whose cost has been split, and which is therefore in balance.
func (d *Dialogue) ShowSolution(s Solution) {
	p := NoProgress()
	p.Level, p.Contributions = s.Level, s.Cost
	if c := s.Certificate; c != nil {
		p.Price, p.Gap = c.Price, c.Gap
	}
	d.Show(p)
}
