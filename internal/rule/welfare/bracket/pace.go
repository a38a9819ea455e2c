package bracket

import (
	"math"

	"publicgood/internal/rule/checkpoint"
	"publicgood/internal/rule/solve/crossing"
)

// maxStalls is the most rounds in a row that may pass without progress.
const maxStalls = 30

// pace holds the size of a search's grids, and watches how fast the search closes in. A round makes progress
// if it halves the area of the box, or halves the least spacing between the quotes that an estimate has rested on.
type pace struct {
	quotes   int // in one round
	side     int // points for each unknown, when both are sought
	patience int // rounds without progress before guesses are abandoned

	area, leastSpacing float64 // when each was last halved
	spacing            float64 // the last round's
	stalls             int     // rounds since the last progress
}

// newPace returns the pace for a roster of this size. Its grid is 8 by 8, 3 by 3 or 2 by 2: as many
// quotes as any search asks of such a roster, but at least two for each unknown.
func newPace(agents int) pace {
	quotes := crossing.PointsPerRound(agents)
	p := pace{
		quotes: quotes, side: max(int(math.Sqrt(float64(quotes))), 2), patience: 2,
		area: math.MaxFloat64, leastSpacing: math.MaxFloat64, spacing: 1,
	}
	if p.side == 2 {
		p.patience++ // so small a grid misses the optimum more often, even with a good guess
	}
	return p
}

// transcribe writes the progress so far to a checkpoint, or reads it from one. The grid's size is not stored.
func (p *pace) transcribe(c *checkpoint.Codec) {
	c.Floats(&p.area, &p.leastSpacing, &p.spacing)
	c.Count(&p.stalls, maxStalls)
	c.Require(min(p.area, p.leastSpacing, p.spacing) > 0, "holds a step that is not positive")
}

// record notes the area of the box after a round, and the spacing of the quotes around the new estimate.
// It counts the round as a stall unless one of them has halved, and returns the ratio of the spacing to the last one.
func (p *pace) record(area, spacing float64) (shrink float64) {
	spacing = max(spacing, finestSpread)
	p.stalls++
	if area <= p.area/2 {
		p.area, p.stalls = area, 0
	}
	if spacing <= p.leastSpacing/2 {
		p.leastSpacing, p.stalls = spacing, 0
	}
	shrink, p.spacing = spacing/p.spacing, spacing
	return shrink
}

// guessesFailed reports whether guesses have made no progress for so long that a surer way should take over.
func (p *pace) guessesFailed() bool { return p.stalls >= p.patience }

// stuck reports whether even the surer ways have stopped making progress.
func (p *pace) stuck() bool { return p.stalls >= maxStalls }

// points returns how many points to quote for one unknown, where n would
// be usual. Once guesses have failed it is at least 3, which covering a bracket needs.
func (p *pace) points(n int) int {
	if p.guessesFailed() {
		return max(n, 3)
	}
	return n
}
