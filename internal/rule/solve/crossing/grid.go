package crossing

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// This file chooses where to ask. A poor choice costs rounds, and nothing else.

// guesser is the estimate of the point, and how far it can be trusted.
type guesser struct {
	guess float64
	miss  float64 // how far off the guess is expected to be
	// A narrow round either tests the guess or divides the bracket. Each guess that
	// fails doubles the rounds of dividing before the next.
	dividing, failures int
	// flat is set while the balance is a step, on which halving asks the least.
	flat bool
}

const (
	// wide is the width from which a round does both.
	wide = 8
	// firstReach bounds the first round, which spares agents extreme quotes that they may find hard to evaluate.
	firstReach = 16
)

// Next returns the places to ask about, in rising order: at most n, or three if n is less.
func (s *Bracket) Next(n int) []float64 {
	lo, hi := s.ends()
	places := slices.DeleteFunc(s.Hints, func(at float64) bool { return !s.inside(at) })
	s.Hints = nil
	switch {
	case s.Whole && hi-lo < float64(n):
		places = nil
		for k := lo; k <= hi; k++ {
			places = append(places, k)
		}
	case n >= wide:
		places = append(places[:min(len(places), n/2)], s.untriedEnds(1)...)
		pairs := 0
		if s.rounds > 0 {
			pairs = (n - len(places)) / 4
		}
		places = append(places, s.aroundGuess(pairs)...)
		places = append(places, s.divide(n-len(places))...)
	case len(places) > 0:
		places = places[:min(len(places), max(n, 3))]
	case s.flat:
		places = s.divide(1)
	case s.dividing > 0:
		places = s.untriedEnds(2)
		places = append(places, s.divide(max(n, 3)-len(places))...)
	default:
		places = s.aroundGuess(1)
	}

	for i, at := range places {
		places[i] = numeric.Clamp(at, lo, hi)
	}
	places = slices.DeleteFunc(places, func(at float64) bool { return !s.inside(at) })
	if len(places) == 0 {
		places = append(s.untriedEnds(0), s.middle())
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// inside reports whether an answer at this place would narrow the bracket.
func (s *Bracket) inside(at float64) bool {
	lo, hi := s.ends()
	return (at > lo || at == lo && s.Lo == nil) && (at < hi || at == hi && s.Hi == nil)
}

func (s *Bracket) middle() float64 {
	lo, hi := s.ends()
	if s.Whole {
		return math.Floor(lo/2 + hi/2)
	}
	return lo/2 + hi/2
}

// untriedEnds returns the ends of the range that still bound the bracket after some
// rounds. Only an answer at the very end can prove that the point lies there.
func (s *Bracket) untriedEnds(rounds int) (ends []float64) {
	if s.Lo == nil && (s.rounds >= rounds || s.Whole) {
		ends = append(ends, s.Least)
	}
	if s.Hi == nil && (s.rounds >= rounds || s.Start == s.Top) {
		ends = append(ends, s.Top)
	}
	return ends
}

// aroundGuess returns pairs of places on both sides of the guess. Several pairs
// run from close enough to end the search out to well beyond the expected miss.
func (s *Bracket) aroundGuess(pairs int) (places []float64) {
	nearest := max(s.Tolerance/8, 0x1p-52)
	if s.Whole {
		nearest = 0.5 / (s.guess + 1)
	}
	furthest := max(min(s.miss, s.width()/4), nearest)
	for k := range pairs {
		distance := furthest
		if pairs > 1 {
			distance = nearest * math.Pow(furthest/nearest, float64(k)/float64(pairs-1))
		}
		places = append(places, s.beyond(s.guess, -distance), s.beyond(s.guess, distance))
	}
	return places
}

// divide returns n places that cut the bracket evenly. One that spans many decades
// is cut more finely near the start, where the point is likelier to be.
func (s *Bracket) divide(n int) []float64 {
	lo, hi := s.ends()
	places := make([]float64, n)
	from, to := math.Asinh(s.distance(s.Start, lo)), math.Asinh(s.distance(s.Start, hi))
	if s.rounds == 0 {
		from, to = max(from, -math.Asinh(firstReach)), min(to, math.Asinh(firstReach))
	}
	for k := range places {
		part := float64(k+1) / float64(n+1)
		places[k] = s.beyond(lo, part*s.width())
		if s.width() > 4 {
			places[k] = s.beyond(s.Start, math.Sinh(from+part*(to-from)))
		}
	}
	return places
}

// aim moves the guess after a round that left this part of the bracket.
func (s *Bracket) aim(left float64) {
	last, lastMiss := s.guess, s.miss
	s.guess = s.estimate()
	// The error of a straight line goes with the square of its span.
	move := math.Abs(s.distance(last, s.guess))
	s.miss = min(move*min(move, 1)/2, s.width()*s.width())

	switch {
	case s.dividing > 0:
		s.dividing--
		s.miss = min(s.width()/8, s.width()*s.width())
	case left > 0.25 && !(s.miss < lastMiss/4 && move > 0) && s.rounds > 1:
		s.dividing = 1 << min(s.failures, 6)
		s.failures++
	}
}

// estimate draws a straight line through the two points nearest to balance, or
// failing that through the ends of the bracket.
func (s *Bracket) estimate() float64 {
	lo, hi := s.ends()
	k, _ := slices.BinarySearchFunc(s.points, hi, func(p Point, at float64) int { return cmp.Compare(p.At, at) })
	best, least := s.beyond(lo, s.width()/2), math.Inf(1)
	for a := max(k-2, 0); a <= k && a+1 < len(s.points); a++ {
		p, q := s.points[a], s.points[a+1]
		at := s.secant(p, q)
		if s.Lo == nil || s.Hi == nil {
			at = numeric.Clamp(at, lo, hi)
		}
		// A line's error grows with the product of the distances to its two points.
		if doubt := math.Abs(s.distance(p.At, at) * s.distance(q.At, at)); at >= lo && at <= hi && doubt < least {
			best, least = at, doubt
		}
	}
	return best
}

// secant returns where a line through two points balances, or NaN. Logarithms
// make power laws straight, and serve wherever both sides are positive.
func (s *Bracket) secant(p, q Point) float64 {
	if economy.Saturated(p.For + p.Against + q.For + q.Against) {
		return math.NaN()
	}
	a, b, logarithmic := p.Net(), q.Net(), min(p.For, p.Against, q.For, q.Against) > 0
	if logarithmic {
		a, b = search.Distance(p.Against, p.For), search.Distance(q.Against, q.For)
	}
	switch part := a / (a - b); {
	case !(a > b):
		return math.NaN()
	case logarithmic && !s.Whole:
		return s.beyond(p.At, numeric.Clamp(part*s.distance(p.At, q.At), -700, 700))
	case logarithmic:
		return (p.At+1)*math.Exp(part*s.distance(p.At, q.At)) - 1
	default:
		return p.At + part*(q.At-p.At)
	}
}

// roundest returns the number from lo to hi that has the fewest digits.
func roundest(lo, hi float64) float64 {
	for digits := range 17 {
		if v, _ := strconv.ParseFloat(strconv.FormatFloat(lo/2+hi/2, 'e', digits, 64), 64); v >= lo && v <= hi {
			return v
		}
	}
	return hi
}
