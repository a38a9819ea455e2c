// Package crossing closes in on the least point of a range at which no more is wanted.
// It is the search behind every rule that has one unknown at a time. It assumes no
// scale and no smoothness: guesses speed it up, and only answers narrow its bracket.
package crossing

import (
	"cmp"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// Point is a place that has been asked about.
type Point struct {
	At float64
	// Balance is what speaks for going higher, and against it.
	search.Balance
}

// Range says where and how finely to look.
type Range struct {
	Least, Top float64 // positive, except that a whole Least may be 0
	Whole      bool
	Start      float64 // where to look first
	Tolerance  float64 // relative
	Noise      float64 // the part of a balance that may be rounding
}

// Bracket narrows around the point that is sought. Call Next and Learn in turn until Done.
type Bracket struct {
	Range
	// Lo is the highest point known to want more, and Hi the next above it. Either may be nil.
	Lo, Hi *Point
	// Hints are asked about in the next round, if they lie inside the bracket.
	Hints []float64

	points []Point // in rising order
	rounds int
	guesser
}

// New returns a search that knows nothing yet.
func New(r Range) *Bracket {
	r.Start = numeric.Clamp(r.Start, r.Least, r.Top)
	s := &Bracket{Range: r}
	s.guess, s.miss = r.Start, 2
	return s
}

// Width returns how many points a round should ask about. Rounds are dear and
// points cheap for a small roster; for a large one each is a pass over all the agents.
func Width(agents int) int {
	switch {
	case agents <= 1000:
		return economy.MaxQuotes
	case agents < 50_000:
		return 9
	}
	return 2
}

// Sign is 1 if more is wanted at p, −1 if less, and 0 if rounding hides which.
func (r Range) Sign(p Point) int {
	if numeric.Within(p.For, p.Against, r.Noise) && !economy.Saturated(p.For) {
		return 0
	}
	return cmp.Compare(p.For, p.Against)
}

// Points returns all that is known, in rising order. The caller must not modify it.
func (s *Bracket) Points() []Point { return s.points }

// Learn takes the answers to a round.
func (s *Bracket) Learn(points []Point) {
	before := s.width()
	lo, hi := s.ends()
	lastLo, lastHi := s.Lo, s.Hi
	s.points = slices.Concat(s.points, points)
	slices.SortStableFunc(s.points, func(a, b Point) int { return cmp.Compare(a.At, b.At) })
	s.points = slices.CompactFunc(s.points, func(a, b Point) bool { return a.At == b.At })
	s.Lo, s.Hi = nil, nil
	for k := range s.points {
		switch p := &s.points[k]; {
		case p.At < lo || p.At > hi || s.Hi != nil:
		case s.Sign(*p) > 0:
			s.Lo = p
		default:
			s.Hi = p
		}
	}
	s.rounds++
	s.flat = s.Lo != nil && s.Hi != nil && (movedAlike(lastLo, s.Lo) || movedAlike(lastHi, s.Hi))
	s.aim(s.width() / before)
}

// movedAlike reports whether an end of the bracket moved without its balance changing.
func movedAlike(before, now *Point) bool {
	return before != nil && before.At != now.At && numeric.Within(before.For*now.Against, now.For*before.Against, numeric.Resolution)
}

// Done reports whether the bracket has closed, or lies at an end of the range.
func (s *Bracket) Done() bool {
	switch lo, hi := s.ends(); {
	case s.Lo == nil || s.Hi == nil:
		return s.rounds > 0 && lo == hi
	case s.Whole:
		return hi-lo <= 1
	default:
		return numeric.Within(lo, hi, max(s.Tolerance/2, 0x1p-51))
	}
}

func (s *Bracket) ends() (lo, hi float64) {
	lo, hi = s.Least, s.Top
	if s.Lo != nil {
		lo = s.Lo.At
	}
	if s.Hi != nil {
		hi = s.Hi.At
	}
	return lo, hi
}

func (s *Bracket) width() float64 { return s.distance(s.ends()) }

// distance is logarithmic. Whole numbers are moved up by one, to make room for 0.
func (r Range) distance(from, to float64) float64 {
	if r.Whole {
		from, to = from+1, to+1
	}
	if d := math.Log1p((to - from) / from); math.Abs(d) < 1 {
		return d
	}
	return search.Distance(from, to)
}

// beyond undoes distance.
func (r Range) beyond(from, distance float64) float64 {
	switch {
	case r.Whole:
		return math.Round(from + (from+1)*math.Expm1(distance))
	case math.Abs(distance) < 1:
		return from + from*math.Expm1(distance)
	}
	return from * math.Exp(distance/2) * math.Exp(distance/2) // in one step it might overflow
}

// Weights returns those of Lo and Hi in the mix at which a figure that is lo at
// one and hi at the other is 0. They are kept apart, as one may be far below the other's rounding.
func Weights(lo, hi float64) (ofLo, ofHi float64) {
	switch {
	case hi >= 0:
		return 0, 1
	case lo <= 0:
		return 1, 0
	}
	return -hi / (lo - hi), lo / (lo - hi)
}

// Mix returns the mix of the members' values on the two sides of a kink that comes
// nearest to adding up to total. It may overwrite both. Values fall to 0 before any
// falls below it, so that nobody is paid for a harm that only further units would do.
func Mix(left, right []float64, total float64) []float64 {
	excess := func(values []float64) float64 {
		positive, negative := search.Sides(values)
		return positive - negative - total
	}
	middle := make([]float64, len(left))
	for i := range middle {
		middle[i] = numeric.Clamp(0, right[i], left[i])
	}
	if excess(middle) > 0 {
		left = middle
	} else {
		right = middle
	}
	ofLeft, ofRight := Weights(excess(left), excess(right))
	for i := range left {
		left[i] = ofLeft*left[i] + ofRight*right[i]
	}
	return left
}

// Root returns the best estimate of the point. Where the balance jumps across the
// bracket, that is its roundest number, since people put kinks at round numbers.
func (s *Bracket) Root() float64 {
	lo, hi := s.ends()
	switch {
	case s.Lo == nil && s.Hi == nil:
		return s.guess
	case s.Hi == nil:
		return lo
	case s.Lo == nil || s.Whole:
		return hi
	case s.Done() && !numeric.Within(s.Lo.For, s.Lo.Against, 1e3*s.Tolerance) && s.Tolerance <= 1e-6:
		return roundest(lo, hi)
	}
	ofLo, ofHi := Weights(s.Lo.Net(), s.Hi.Net())
	return numeric.Clamp(ofLo*lo+ofHi*hi, lo, hi)
}
