package properties_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// economy is a random problem twice over: as a scenario's text, and as plain
// functions for the brute force.
type economy struct {
	settings []string // lines of the scenario
	members  []member
	money    float64 // the size of a typical sum

	variable func(x float64) float64 // the cost but for its fixed part
	linear   bool                    // that cost is the same for every unit
	fixed    float64
	cap      float64 // 0 for none
	floor    float64
	whole    bool
	options  int
}

type member struct {
	preference
	name          string
	weight, share float64
	endowment     float64 // +Inf for none
	claims        string
	retyped       string // another entry for the same preference
}

// horizon stands in for a missing cap. No finite answer here comes near it.
const horizon = 1e13

func (e *economy) top() float64 {
	switch {
	case e.options > 0:
		return float64(e.options)
	case e.cap == 0:
		return horizon
	case e.whole:
		return math.Floor(e.cap)
	}
	return e.cap
}

func (e *economy) cost(x float64) float64 {
	if x == 0 {
		return 0
	}
	return e.fixed + e.variable(x)
}

// part returns a member's part of the cost under vote and clarke.
func (e *economy) part(m member) float64 {
	return m.share / e.sum(func(_ int, m member) float64 { return m.share })
}

func (e *economy) sum(of func(int, member) float64) (total float64) {
	for i, m := range e.members {
		total += of(i, m)
	}
	return total
}

func (e *economy) has(test func(member) bool) bool { return slices.ContainsFunc(e.members, test) }

func (e *economy) inMoney() bool { return !e.has(func(m member) bool { return !m.inMoney }) }

func (e *economy) quasiLinear() bool { return !e.has(func(m member) bool { return m.benefit == nil }) }

// rises reports whether somebody values a unit above the one before.
func (e *economy) rises() bool {
	return e.options == 0 && e.has(func(m member) bool {
		for x := 2.0; m.benefit != nil && x <= min(e.top(), 30); x++ {
			if m.benefit(x)-m.benefit(x-1) > m.benefit(x-1)-m.benefit(x-2)+1e-9*e.money {
				return true
			}
		}
		return false
	})
}

// lumpy reports whether prices need not exist.
func (e *economy) lumpy() bool { return e.options > 0 || e.fixed > 0 || e.rises() }

func (e *economy) String() string {
	lines := append(slices.Clone(e.settings), "agents:")
	for _, m := range e.members {
		fields := []string{"name: " + m.name, m.text}
		if !math.IsInf(m.endowment, 1) {
			fields = append(fields, fmt.Sprint("endowment: ", m.endowment))
		}
		if m.weight != 1 {
			fields = append(fields, fmt.Sprint("weight: ", m.weight))
		}
		if m.share != 1 {
			fields = append(fields, fmt.Sprint("cost_share: ", m.share))
		}
		if m.claims != "" {
			fields = append(fields, "claims: {"+m.claims+"}")
		}
		lines = append(lines, "- {"+strings.Join(fields, ", ")+"}")
	}
	return strings.Join(lines, "\n") + "\n"
}

// generator draws an economy. Half of them have small whole numbers, which make ties.
type generator struct {
	*rand.Rand
	*economy
	round bool
}

func newGenerator(seed uint64, stream string) generator {
	var key [32]byte
	copy(key[:], fmt.Sprint(seed, stream))
	g := generator{Rand: rand.New(rand.NewChaCha8(key)), economy: &economy{floor: math.Inf(-1)}}
	g.round, g.money = g.chance(0.5), []float64{1, 1, 1, 0.01, 1000}[g.IntN(5)]
	return g
}

func (g generator) chance(p float64) bool { return g.Float64() < p }

func (g generator) number(least, most int) float64 {
	if g.round {
		return float64(least + g.IntN(most-least+1))
	}
	return float64(100*least+g.IntN(100*(most-least)+1)) / 100
}

// amount returns a sum of money, with few digits.
func (g generator) amount(least, most int) float64 {
	return math.Round(g.number(least, most)*g.money*1e4) / 1e4
}

func (g generator) set(format string, args ...any) {
	g.settings = append(g.settings, fmt.Sprintf(format, args...))
}

// anyEconomy draws a good and members, of whom the part inMoney of all rosters are in money alone.
func (g generator) anyEconomy(inMoney float64) {
	if g.chance(0.12) {
		g.drawOptions()
	} else {
		g.drawCost()
	}
	if g.chance(0.25) {
		g.floor = 0 - float64(g.IntN(2))*g.amount(1, 20)
		g.set("min_contribution: %v", g.floor)
	}
	withUtility := 0.0
	if g.options == 0 && !g.chance(inMoney) {
		withUtility = []float64{0.5, 1}[g.IntN(2)]
	}
	budgeted, weighted, shared := g.chance(0.25), g.chance(0.2), g.chance(0.3)
	for i := range 1 + g.IntN(5) {
		m := newMember(i)
		switch {
		case i > 0 && g.chance(0.15):
			m.preference, m.endowment = g.members[i-1].preference, g.members[i-1].endowment
		case g.chance(withUtility):
			m.endowment = g.amount(20, 200)
			m.preference = g.anyUtility(m.endowment)
		default:
			m.preference = g.anyInMoney()
			if budgeted && g.chance(0.7) {
				m.endowment = g.amount(1, 60)
			}
		}
		if weighted {
			m.weight = g.number(1, 3)
		}
		if shared {
			m.share = g.number(1, 4)
		}
		g.members = append(g.members, m)
	}
}

func newMember(i int) member {
	return member{name: []string{"ed", "bo", "di", "ada", "cy"}[i], weight: 1, share: 1, endowment: math.Inf(1)}
}

func (g generator) drawOptions() {
	g.options, g.whole = 1+g.IntN(4), true
	costs, listed := []float64{0}, []string(nil)
	for k := range g.options {
		costs = append(costs, g.amount(0, 30))
		if g.chance(0.15) {
			costs[k+1] = 0
		}
		listed = append(listed, fmt.Sprintf("{name: o%d, cost: %v}", k+1, costs[k+1]))
	}
	g.variable = func(x float64) float64 { return costs[int(x)] }
	g.set("options: [%s]", strings.Join(listed, ", "))
}

func (g generator) drawCost() {
	c, d, k := g.amount(1, 12), g.amount(1, 3), g.number(1, 6)
	switch g.IntN(12) {
	case 0:
		g.unitCost(0)
	case 1:
		g.set("marginal_cost: %v + %v*Q", c, d)
		g.variable = func(x float64) float64 { return c*x + d*x*x/2 }
	case 2:
		g.set("marginal_cost: %v*x", d)
		g.variable = func(x float64) float64 { return d * x * x / 2 }
	case 3:
		g.set("cost: %v*x + %v*x^1.5", c, d)
		g.variable = func(x float64) float64 { return c*x + d*math.Pow(x, 1.5) }
	case 4:
		g.set("cost: %v*x + %v*max(0, x - %v)", d, c, k)
		g.variable = func(x float64) float64 { return d*x + c*max(0, x-k) }
	default:
		g.unitCost(c)
	}
	if g.chance(0.2) {
		g.fixed = g.amount(1, 40)
		g.set("fixed_cost: %v", g.fixed)
	}
	g.whole = g.chance(0.35)
	if g.whole {
		g.set("levels: whole")
	}
	if g.chance(0.55) {
		g.cap = []float64{g.number(1, 8), 100}[g.IntN(2)]
		g.set("max_level: %v", g.cap)
	}
}

func (g generator) unitCost(c float64) {
	g.set("unit_cost: %v", c)
	g.variable, g.linear = func(x float64) float64 { return c * x }, true
}

// quadraticEconomy draws members who may oppose the good, and to whom money may grow dearer.
func (g generator) quadraticEconomy() {
	g.cap = 100
	g.set("max_level: 100")
	g.unitCost(g.amount(1, 4))
	for i := range 2 + g.IntN(3) {
		m := newMember(i)
		m.endowment = g.amount(50, 200)
		m.preference = g.quadratic()
		g.members = append(g.members, m)
	}
}
