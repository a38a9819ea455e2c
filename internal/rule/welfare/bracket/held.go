package bracket

import (
	"math"

	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// maxFreshStarts is how many held levels may each give guesses another chance.
const maxFreshStarts = 8

// heldLevel is the slow and sure way to narrow a box that spans many decades,
// where a grid may miss the thin strip of prices at which cuts bite. It holds
// one level and closes in on the price that pays for it, which in the end must
// show on which side of that level the optimum lies.
type heldLevel struct {
	level  float64 // 0 while none is held
	prices axis    // for that level alone
	count  int     // of levels held so far
}

func (s *heldLevel) active() bool { return s.level > 0 }

func (s *heldLevel) transcribe(c *search.Codec, b *box) {
	c.Floats(&s.level)
	c.Count(&s.count, maxSearchRounds)
	c.Require(s.level >= 0 && s.level <= b[level].most, "holds a level out of range")
	if s.active() {
		s.prices.least, s.prices.most = b[price].least, b[price].most
		s.prices.transcribe(c)
	}
}

// start picks a level. The lower end of its bracket often stands for 0, so the
// first ones stay near the upper end, and later ones go deeper. Every other
// one stays below a level that the agents are known to be able to afford.
func (s *heldLevel) start(b *box, affordable float64) {
	s.count++
	levels := &b[level]
	s.level = max(levels.hi/math.Exp(min(levels.width()/2, math.Ldexp(1, s.count))), levels.lo)
	switch {
	case levels.atEnd(levels.guess) && (s.count%2 == 0 || levels.width() < 1):
		s.level = levels.guess
	case s.count%2 == 1 && affordable/2 > levels.lo:
		s.level = min(s.level, affordable/2)
	}
	s.prices = b[price]
	s.prices.spread = min(s.prices.width()/2, 2) + finestSpread
}

// learn takes the samples at the level, which have already cut the box, and
// may let the level go. It then leaves new guesses in the box.
func (s *heldLevel) learn(b *box, fresh []sample) {
	levels, prices := &b[level], &s.prices
	prices.bound(1, b[price].lo)
	prices.bound(-1, b[price].hi)
	for _, found := range fresh {
		if found.excess[price] >= 0 {
			prices.bound(1, found.at[price])
		}
		if found.excess[price] <= 0 {
			prices.bound(-1, found.at[price])
		}
	}
	if prices.width() <= 16*prices.spread {
		prices.section(0)
	} else {
		prices.guess, prices.spread = numeric.Clamp(prices.guess, prices.lo, prices.hi), 4*prices.spread
	}

	levels.guess = numeric.Clamp(s.level, levels.lo, levels.hi)
	b[price].guess = numeric.Clamp(b[price].guess, b[price].lo, b[price].hi)
	undecided := min(search.Distance(levels.lo, s.level), search.Distance(s.level, levels.hi))
	decided := undecided <= min(levels.width()/4, 1) && prices.width() <= 1
	// The first levels give guesses another chance before they are through.
	if !decided && prices.width() > max(math.Pow(100, -float64(s.count)), 2*numeric.Resolution) {
		return
	}
	s.level = 0
	if prices.lo < prices.most {
		b[price].guess = numeric.Clamp(prices.guess, b[price].lo, b[price].hi)
	}
	for i := range b {
		b[i].spread = min(b[i].width()/4, 0.5) + finestSpread
	}
}
