package play

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/split"
)

// An outcome turns the moves of one period into a level, and writes each member's bill. The bills add up to the level's
// cost, less the parts of any absent members who pay.
type outcome func(d *search.Dialogue, period economy.Period, bills []float64) (level float64)

var outcomes = map[economy.Outcome]outcome{
	economy.Voluntary:     byGifts,
	economy.Vote:          byMedian,
	economy.GrovesLedyard: byGrovesLedyard,
}

// byGifts buys the most that the gifts pay for, and splits the cost in proportion to them. So unspent money is returned.
func byGifts(d *search.Dialogue, period economy.Period, bills []float64) float64 {
	level := d.Cost.Affordable(period.Total)
	spent := 0.0 // the part of each gift
	if period.Total > 0 {
		spent = d.Cost.At(level) / period.Total
	}
	if numeric.Within(spent, 1, numeric.Resolution) { // so that a gift of 14 is billed as exactly 14
		spent = 1
	}
	for i, gift := range period.Moves {
		bills[i] = spent * gift
	}
	return level
}

// byMedian buys the greatest level that the required majority names or exceeds, and splits the cost by the cost shares.
func byMedian(d *search.Dialogue, period economy.Period, bills []float64) float64 {
	votes := d.Votes
	if votes == nil {
		votes = slices.Repeat([]float64{1}, period.Members)
	}
	level := d.Majority.Level(period.Moves, votes)
	cost := d.Cost.At(level)
	for i := range bills {
		bills[i] = d.CostShare(i) * period.PartPerShare * cost
	}
	return level
}

// byGrovesLedyard buys the sum of the moves. Each member pays its part of the cost, and for its economy.Deviation.
func byGrovesLedyard(d *search.Dialogue, period economy.Period, bills []float64) float64 {
	level := numeric.Clamp(period.Total, 0, d.Terms.Top())
	cost := d.Cost.At(level)
	n := float64(period.Members)
	differByRoundingOnly := math.Sqrt(period.Spread/n) <= numeric.AnswerNoise*math.Abs(period.Total/n)
	for i, move := range period.Moves {
		bills[i] = d.CostShare(i) * period.PartPerShare * cost
		if !differByRoundingOnly {
			bills[i] += period.Deviation(d.Terms.Penalty, move).At(move)
		}
	}
	split.ScaleToCost(bills, cost) // the charges add up to 0 only up to rounding, which shows where the cost is 0
	return level
}

// sumUp returns the sum of the moves, and the sum of their squared distances from their mean.
func sumUp(moves []float64) (total, spread float64) {
	var sum, squares numeric.Sum
	for _, move := range moves {
		sum.Add(move)
	}
	mean := sum.Value() / float64(len(moves))
	for _, move := range moves {
		squares.Add((move - mean) * (move - mean))
	}
	return sum.Value(), squares.Value()
}
