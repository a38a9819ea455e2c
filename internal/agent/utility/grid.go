package utility

import (
	"math"

	"publicgood/internal/economy"
)

// inset is a factor just below 1. It keeps a survey's grid inside the domain, and off round numbers.
const inset = 1 - 1e-4/math.Pi

// These say how close the grid comes to each edge of the domain, as a part of the scale there. It
// comes closest to x = 0 and y = 0, since logarithms and powers change their shape fastest near 0.
const (
	closestToZero = 1e-8 // for the level, and for the money kept
	leastPayment  = 1e-6 // a utility is seldom singular at t = 0
	leastTransfer = 1e-3 // the segment from here to leastPayment covers the rest

)

// coordinates returns unsorted grid coordinates between bottom and top. Some are evenly spaced up
// to top. The others fall geometrically from the lowest of those to bottom, and cover the small scales.
func (v *survey) coordinates(bottom, top float64) []float64 {
	const mostCount = 40 // bounds the work on a range of very many decades
	evenCount, perDecade := 8, 1.5
	if v.formula == nil { // each evaluation of a model costs a message, so use half as many
		evenCount, perDecade = 4, 0.7
	}
	var values []float64
	for i := range evenCount {
		values = append(values, top*inset*float64(i+1)/float64(evenCount))
	}
	logLowest := math.Log(values[0])
	logSpan := logLowest - math.Log(bottom)
	count := min(math.Ceil(perDecade*logSpan/math.Ln10), mostCount)
	for i := 1.0; i <= count; i++ {
		values = append(values, math.Exp(logLowest-logSpan*i/count))
	}
	return values
}

// gridLevels returns the levels at which to sample a utility for faults. One range runs from just above the least
// level at which the utility is defined to the typical level, which is about what the agent could pay for alone. A
// second runs from there to the cap, which may be many powers of ten higher.
func (v *survey) gridLevels() []float64 {
	typical := v.typicalLevel()
	levels := v.coordinates(closestToZero*typical, typical)
	if most := v.top - v.subsistence.Level; typical < most {
		levels = append(levels, v.coordinates(typical, most)...)
	}
	for i := range levels {
		levels[i] += v.subsistence.Level
	}
	return levels
}

// gridPayments returns the contributions to survey between 0 and the endowment. They are dense near both ends, since
// logarithms and powers of the payment or of the money kept change their shape fastest near 0.
func (v *survey) gridPayments() []float64 {
	w := v.endowment
	payments := v.coordinates(leastPayment*w, w/2)
	for _, y := range v.coordinates(closestToZero*w, w/2) {
		payments = append(payments, w-y)
	}
	return payments
}

// gridTransfers returns the negative contributions to survey: one range for transfers of up to twice the endowment,
// and a second from there to the floor. It adds one small positive payment, so that a kink at t = 0 is tested too. If
// the floor is far away or absent, the second range ends where the money at stake would be lost in rounding.
func (v *survey) gridTransfers() []float64 {
	moneyAtStake := max(v.endowment, v.terms.UnitCost*v.top)
	largest := min(-v.floor, farthestTransfer*moneyAtStake, economy.Huge)
	moderate := min(largest, 2*v.endowment)
	transfers := v.coordinates(leastTransfer*moderate, moderate)
	if moderate < largest {
		transfers = append(transfers, v.coordinates(moderate, largest)...)
	}
	for i := range transfers {
		transfers[i] = -transfers[i]
	}
	return append(transfers, leastPayment*v.endowment)
}
