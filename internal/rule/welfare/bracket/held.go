package bracket

import (
	"math"

	"publicgood/internal/numeric"
	"publicgood/internal/rule/checkpoint"
)

// maxFreshStarts is how many times the end of a held level resets the count of rounds without
// progress. After that the count runs on, so that a search which gets nowhere does end.
const maxFreshStarts = 8

// heldLevel is the slow but sure way to narrow a box that spans many orders of magnitude. In such a box a grid may
// miss the thin range of prices whose cuts bound the level. So the search holds one level fixed, and closes in on
// the price that pays for it. The answers at that price must show on which side of the level the optimum lies.
type heldLevel struct {
	level  float64 // 0 while none is held
	prices axis    // for that level alone
	count  int     // of levels held so far
}

// active reports whether a level is being held.
func (s *heldLevel) active() bool { return s.level > 0 }

// transcribe writes the held level to a checkpoint, or reads it from one.
func (s *heldLevel) transcribe(c *checkpoint.Codec, b *box) {
	c.Floats(&s.level)
	c.Count(&s.count, maxSearchRounds)
	c.Require(s.level >= 0 && s.level <= b[level].most, "holds a level out of range")
	if s.active() {
		s.prices.least, s.prices.most = b[price].least, b[price].most
		s.prices.transcribe(c)
	}
}

// start picks a level to hold fixed while the search finds the price that pays for it, which shows on which side of
// that level the optimum lies. The lower end of the level's bracket often stands for 0, so the first levels lie near
// the upper end, and each later one lies twice as far below it, down to the bracket's middle. The picks alternate
// between two special cases: an even one tries a guess that lies at an end of the range, and an odd one stays below
// half of the highest level that the agents are known to be able to afford.
func (s *heldLevel) start(b *box, affordable float64) {
	s.count++
	levels := &b[level]
	s.level = max(levels.hi/math.Exp(min(levels.width()/2, math.Ldexp(1, s.count))), levels.lo)
	switch {
	case levels.atEnd(levels.guess) && (s.count%2 == 0 || levels.width() < linearDistance):
		s.level = levels.guess
	case s.count%2 == 1 && affordable/2 > levels.lo:
		s.level = min(s.level, affordable/2)
	}
	s.prices = b[price]
	s.prices.spread = min(s.prices.width()/2, 2) + finestSpread
}

// learn takes one round's samples at the held level, which have already cut the box. It narrows the bracket on the
// price that pays for that level, and releases the level once the answers have narrowed the level's bracket or found
// that price closely enough.
func (s *heldLevel) learn(b *box, fresh []sample) {
	s.narrowPrices(b, fresh)
	b[level].guess = numeric.Clamp(s.level, b[level].lo, b[level].hi)
	b[price].guess = numeric.Clamp(b[price].guess, b[price].lo, b[price].hi)
	if s.finished(&b[level]) {
		s.release(b)
	}
}

// narrowPrices narrows the held level's bracket on the price, by the box and by whether each sample pays too
// little or too much. The next points cover that bracket if it is narrow enough, and otherwise reach further out.
func (s *heldLevel) narrowPrices(b *box, fresh []sample) {
	const (
		coverable = 16 // a bracket of at most this many spreads is covered whole
		widening  = 4  // otherwise the spread grows by this factor
	)
	prices := &s.prices
	prices.narrow(lowerBound, b[price].lo)
	prices.narrow(upperBound, b[price].hi)
	for _, found := range fresh {
		if found.excess[price] >= 0 {
			prices.narrow(lowerBound, found.at[price])
		}
		if found.excess[price] <= 0 {
			prices.narrow(upperBound, found.at[price])
		}
	}
	if prices.width() <= coverable*prices.spread {
		const firstAttempt = 0
		prices.coverBracket(firstAttempt)
	} else {
		prices.guess, prices.spread = numeric.Clamp(prices.guess, prices.lo, prices.hi), widening*prices.spread
	}
}

// finished reports whether to stop holding the level. That is so if an end of the level's bracket has come near
// it and its price is roughly known. It is also so if the price is known to two digits for each level held
// so far: early levels give up soon, because ordinary guesses may work again, and later ones persist.
func (s *heldLevel) finished(levels *axis) bool {
	toNearerEnd := min(numeric.LogDistance(levels.lo, s.level), numeric.LogDistance(s.level, levels.hi))
	decided := toNearerEnd <= min(levels.width()/4, linearDistance) && s.prices.width() <= linearDistance
	return decided || s.prices.width() <= max(math.Pow(100, -float64(s.count)), 2*numeric.Resolution)
}

// release stops holding the level, and aims the next ordinary grid, with a moderate
// spread, at the price that was found. It keeps the old guess if no price pays for the level.
func (s *heldLevel) release(b *box) {
	s.level = 0
	if s.prices.lo < s.prices.most {
		b[price].guess = numeric.Clamp(s.prices.guess, b[price].lo, b[price].hi)
	}
	for i := range b {
		b[i].spread = min(b[i].width()/4, 0.5) + finestSpread
	}
}
