package utility

import (
	"math"

	"publicgood/internal/numeric"
)

// These relative tolerances allow for rounding inside one agent's calculation, so they lie
// below numeric.Resolution. Each is twice the one before, and so covers that one's error.
const (
	// closedWidth is the width at which a root's bracket is closed: two to four adjacent numbers.
	closedWidth = 2 * numeric.Epsilon
	// inputRounding allows for figures that took a few operations to get, such
	// as the sum of two typed decimals, y = w − t, or the place of a kink.
	inputRounding = 4 * numeric.Epsilon
	// balanceRounding allows for the two sides of an equation, each computed from such figures.
	balanceRounding = 8 * numeric.Epsilon
	// utilityRounding allows for the difference of two utilities, at a root that was itself searched for.
	utilityRounding = 16 * numeric.Epsilon
)

// farthestTransfer limits how far below 0 a contribution is followed when there is no floor. It is a
// multiple of the money at stake, which would be lost in the rounding of any much larger transfer.
const farthestTransfer = 1e15

// excessBeyondNoise returns gain − loss, or 0 if the noise of a numerical answer could explain that difference. An
// agent is then indifferent between the two. An infinite loss is never put down to noise, since its allowance would
// be infinite too.
func excessBeyondNoise(gain, loss float64) float64 {
	excess := gain - loss
	if math.Abs(excess) <= numeric.AnswerNoise*math.Abs(loss) && !math.IsInf(loss, 0) {
		return 0
	}
	return excess
}

// clearlyExceeds reports whether a is above b by more than the error of the planner's search could explain.
func clearlyExceeds(a, b float64) bool { return a > b+numeric.SearchSlack*math.Abs(b) }
