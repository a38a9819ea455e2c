package lindahl

import (
	"math"
	"slices"

	"publicgood/internal/rule/search"
)

// legacyState reads the checkpoint that the first release had for this rule. The
// search goes on from its estimate of the level, and needs nothing else of it.
type legacyState struct {
	guess, spread float64
}

func (*legacyState) Tag() float64 { return 1 }

func (r *legacyState) Transcribe(c *search.Codec) {
	var (
		count          int
		flag           bool
		lo, hi, unused float64
		samples        [][5]float64
	)
	c.Count(&count, math.MaxInt32) // rounds
	c.Flags(&flag)                 // concluded
	c.Floats(&unused)              // the floor
	c.Floats(&lo, &hi, &r.guess, &r.spread)
	c.Require(slices.IsSorted([]float64{0, lo, r.guess, hi}) && r.spread > 0, "holds a bracket out of order")
	c.Floats(&unused, &unused, &unused) // the pace
	c.Count(&count, math.MaxInt32)
	c.Flags(&flag) // prices were seen to rise
	search.List(c, &samples, 2, func(s *[5]float64) { c.Floats(&s[0], &s[1], &s[2], &s[3], &s[4]) })
	search.List(c, &samples, math.MaxInt32, func(s *[5]float64) { c.Floats(&s[0], &s[1], &s[2]) }) // the stakes
}
