package ruletest

import (
	"math"
	"math/rand/v2"
)

// Random draws test economies.
type Random struct{ *rand.Rand }

// NewRandom returns the same draws for the same seed.
func NewRandom(seed int) Random { return Random{rand.New(rand.NewPCG(uint64(seed), 0))} }

// Between draws a number evenly from lo to hi.
func (d Random) Between(lo, hi float64) float64 { return lo + (hi-lo)*d.Float64() }

// Decades draws a number from 10^lo to 10^hi, evenly in its logarithm.
func (d Random) Decades(lo, hi float64) float64 { return math.Pow(10, d.Between(lo, hi)) }

// Count draws a whole number from 1 to most, evenly in its logarithm.
func (d Random) Count(most int) int { return int(d.Decades(0, math.Log10(float64(most+1)))) }

// OneIn is true with probability 1/n.
func (d Random) OneIn(n int) bool { return d.IntN(n) == 0 }

var families = []string{"log", "cobb-douglas", "ces", "quadratic"}

// Scales are the units of an economy's figures.
type Scales struct {
	Money, Level, Utility float64
	Size                  int
}

// SmoothAgent is strictly concave, and weighted so that money is worth about
// utility/money to it whatever its family.
func (d Random) SmoothAgent(family string, s Scales) Agent {
	g := Agent{Utility: family, Endowment: s.Money * d.Decades(-0.5, 0.5), A: d.Between(0.1, 0.45), B: d.Between(0.2, 0.5)}
	switch family {
	case "ces":
		g.C = []float64{-3, -1, -0.4, 0.3, 0.6}[d.IntN(5)]
		g.A *= math.Pow(s.Money/s.Level, g.C)
	case "quadratic":
		g.A, g.B = d.Between(0.5, 3)*s.Money/s.Level, d.Between(0.5, 3)*s.Money/s.Level/s.Level
		g.C, g.D = d.Between(0.5, 1.5), d.Between(0.05, 0.5)/s.Money
	}
	_, _, uy := g.at(s.Level/3, 0)
	g.Weight = s.Utility / s.Money / uy * d.Decades(-0.3, 0.3)
	return g
}

// Community draws agents of one family or of all, with a level near s.level.
func (d Random) Community(s Scales, draw func(family string, s Scales) Agent) Community {
	e := Community{Terms: WelfareTerms(s.Level*d.Decades(0, 2), AnyTransfer)}
	e.Terms.UnitCost = float64(s.Size) * s.Money / s.Level
	if d.OneIn(2) {
		e.Terms.Floor = 0
	}
	family, mixed := families[d.IntN(len(families))], d.OneIn(4)
	for range s.Size {
		if mixed {
			family = families[d.IntN(len(families))]
		}
		e.Agents = append(e.Agents, draw(family, s))
	}
	return e
}

// Smooth draws an economy of strictly concave agents, in everyday units.
func (d Random) Smooth(size int) Community {
	return d.Community(Scales{Money: d.Decades(0, 5), Level: d.Decades(0, 4), Utility: d.Decades(-1, 3), Size: size}, d.SmoothAgent)
}

// Awkward draws an economy of any scale, with jumps, corners and binding limits.
func (d Random) Awkward() Community {
	s := Scales{Money: d.Decades(-9, 15), Level: d.Decades(-9, 12), Utility: d.Decades(-6, 6), Size: 1 + d.IntN(8)}
	if d.OneIn(8) {
		s.Utility = d.Decades(-85, 85)
	}
	linear, flat, alike, keen := d.OneIn(2), d.OneIn(4), d.OneIn(2), d.Decades(-1.5, 1.5)
	e := d.Community(s, func(family string, s Scales) Agent {
		g := d.SmoothAgent(family, s)
		switch {
		case family == "quadratic":
			if g.A *= keen; d.OneIn(8) {
				g.A = -g.A
			}
			if linear {
				g.D = 0
			}
			if flat {
				g.B = 0
			}
			if alike {
				g.C, g.Weight = 1, s.Utility/s.Money
			}
		case family == "cobb-douglas" && linear:
			g.B = 1 - g.A
		case family == "log" && d.OneIn(4):
			g.A = 0
		case family == "log":
			g.A *= keen * keen
		}
		return g
	})
	switch d.IntN(6) {
	case 0:
		e.Terms.MaxLevel = s.Level * d.Decades(-6, -0.5)
	case 1:
		e.Terms.MaxLevel = s.Level * d.Decades(3, 20)
	case 2:
		e.Terms.Floor = -s.Money * d.Decades(-2, 1)
	}
	return e
}

// Kinked draws an economy of formula agents, whose answers are solved numerically.
func (d Random) Kinked() Community {
	s := Scales{Money: d.Decades(-3, 6), Level: d.Decades(-3, 6), Utility: d.Decades(-2, 2), Size: 1 + d.IntN(4)}
	return d.Community(s, func(family string, s Scales) Agent {
		g := Agent{Utility: bentLogs, Weight: s.Utility, Endowment: s.Money * d.Between(1, 3), A: d.Between(0.2, 2), B: d.Between(0.5, 1)}
		if family == "quadratic" || family == "ces" {
			g.Utility = bentLines
		}
		g.C, g.D = s.Level*d.Between(0.3, 1), g.Endowment*d.Between(0.2, 0.9)
		return g
	})
}

// Lopsided draws an awkward economy whose agents also differ by many decades,
// some of them with nearly straight or nearly square indifference curves.
func (d Random) Lopsided() Community {
	e := d.Awkward()
	for range d.IntN(4) {
		e.Agents = append(e.Agents, e.Agents...)
	}
	for i := range e.Agents {
		g := &e.Agents[i]
		g.Endowment *= d.Decades(-3, 3)
		g.Weight *= d.Decades(-3, 3)
		r := []float64{-8, 0.95}[d.IntN(2)]
		if a := g.B * math.Pow(g.A/g.B, r/g.C); g.Utility == "ces" && d.OneIn(2) && a > 1e-60 && a < 1e60 {
			g.A, g.C = a, r
		}
	}
	return e
}
