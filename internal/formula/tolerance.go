package formula

import "publicgood/internal/numeric"

// These are the tolerances that several files share. All are relative.
const (
	// oneRounding is the largest error of one arithmetic operation.
	oneRounding = numeric.Epsilon / 2

	// fewRoundings is the error of a figure that took up to eight operations. It lets
	// the exponents r·(1/r) and 0.3 + 0.7 count as 1, for example.
	fewRoundings = 8 * oneRounding

	// targetAccuracy is the error that an integral, a difference or a limit aims for. It is a tenth of
	// numeric.AnswerNoise, so an answer that combines several such figures stays within that tolerance.
	targetAccuracy = numeric.AnswerNoise / 10

	// extrapolationError allows for a figure that is fitted to a few values of a curve near 0. The fit
	// subtracts or divides values that may be close, which can cost about seven of the sixteen digits.
	extrapolationError = 1e-9
)

// These bounds stand in for the ends of the range from 0 to +∞ in an integral. They lie far
// beyond any real level or price, and leave a hundred powers of ten for a formula's own factors.
const (
	leastX    = 1e-200
	greatestX = 1e100
)
