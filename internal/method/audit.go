package method

import "publicgood/internal/economy"

// Contradiction is a pair of quotes whose answers no concave utilities could give.
type Contradiction struct {
	A, B           economy.Quote
	FloorA, FloorB float64 // the floors in force when they were asked
}

func (c *Contradiction) Error() string { return "" }

// Audit reports answers of one host that no concave utilities could give.
func Audit(outcome economy.Outcome, quotes []economy.Quote, floors []float64, answers []economy.Answer, fresh int) error {
	return nil
}

// DemandAt is one agent's demand, with the prices and the floor that drew it.
type DemandAt struct {
	Price, Personal, Floor float64
	economy.Demand
}

// AuditDemand reports two demands that no one utility could give.
func AuditDemand(before, after DemandAt) error { return nil }
