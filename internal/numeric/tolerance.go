package numeric

// These relative tolerances form a ladder. Each allows for the errors below it,
// and for one more source of error. A comparison uses the lowest rung that covers
// the way in which its figures were computed.
const (
	// Epsilon is the distance from 1 to the next float64. One arithmetic
	// operation rounds its result by at most half of it.
	Epsilon = 0x1p-52

	// Resolution allows for a short calculation, with some fifty roundings. Two
	// levels, prices or sums that are closer than this count as the same number.
	Resolution = 1e-14

	// AnswerNoise allows for a figure that an agent found by a numerical search or by
	// integration, which loses about two more digits than a closed form does.
	AnswerNoise = 1e-12

	// SumNoise allows for a sum of many agents' answers, in which payments and
	// transfers may cancel and leave up to three digits fewer than the answers had.
	SumNoise = 1e-9

	// NegligibleMoney is the part of all the money in a problem below which an amount is not
	// told apart from rounding. Sums of money are good to about Epsilon of that total, so a
	// smaller amount cannot be known to the nine digits that the default tolerance asks for.
	NegligibleMoney = 1e-7

	// SearchSlack allows for a figure computed from a level or a price that the planner
	// searched for. The search stops within 1e-9 by default, and a steep curve
	// can magnify that error a thousand times.
	SearchSlack = 1e-6
)

// Magnification is the most by which a smooth curve is taken to enlarge a relative error.
// A difference that is more than this many times the error is real, such as a jump at a kink.
const Magnification = 1e3

// These magnitudes stand in for 0 where 0 itself has no answer.
const (
	// SmallestNormal is the least positive float64 that still has all its digits.
	SmallestNormal = 0x1p-1022

	// NearUnderflow is so close to SmallestNormal that a product with a tolerance would lose
	// digits. A positive figure below it is treated as one that has underflowed.
	NearUnderflow = 1e-290

	// LeastLevel stands for the first little bit of the good. Slopes such as that of
	// ln(x) have no value at level 0, but here they are finite, and so are their squares.
	LeastLevel = 1e-100
)
