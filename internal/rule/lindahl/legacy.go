package lindahl

import (
	"math"
	"slices"

	"publicgood/internal/rule/checkpoint"
)

// legacyState is what is still of use in a checkpoint that the first release wrote
// for this rule: its estimate of the level, and the relative error expected of that estimate.
type legacyState struct {
	guess, guessError float64
}

// read goes through every field of such a checkpoint, to validate it, and keeps only the estimate.
func (s *legacyState) read(c *checkpoint.Codec) {
	const endWidth, ends, stakeWidth = 5, 2, 3 // the shapes of the checkpoint's two tables
	var (
		count          int
		flag           bool
		lo, hi, unused float64
		rows           []float64
	)
	c.Count(&count, math.MaxInt32) // the rounds
	c.Flags(&flag)                 // whether the search was concluded
	c.Floats(&unused)              // the floor
	c.Floats(&lo, &hi, &s.guess, &s.guessError)
	c.Require(slices.IsSorted([]float64{0, lo, s.guess, hi}) && s.guessError > 0, "holds a bracket out of order")
	c.Floats(&unused, &unused, &unused)      // the pace of the search
	c.Count(&count, math.MaxInt32)           // the rounds without progress
	c.Flags(&flag)                           // whether prices were seen to rise
	c.Rows(&rows, endWidth, ends)            // a quote and its answer at each end of the bracket
	c.Rows(&rows, stakeWidth, math.MaxInt32) // the stakes
}
