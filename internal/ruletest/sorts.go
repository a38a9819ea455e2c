package ruletest

import (
	"fmt"
	"math"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
)

// Sort is a sort of random economy: what the good is like, and how the members state their preferences.
type Sort struct{ Good, Members string }

func (s Sort) String() string { return s.Good + "/" + s.Members }

// Sorts returns every pairing of a good with members who can state a preference for it.
func Sorts() (sorts []Sort) {
	for _, good := range []string{"smooth", "whole", "formula", "fixed", "options", "rising"} {
		for _, members := range []string{"money", "skewed", "weighted", "utilities", "mixed"} {
			needsMoney := good == "options" || good == "rising"
			if hasUtilities := members == "utilities" || members == "mixed"; !needsMoney || !hasUtilities {
				sorts = append(sorts, Sort{good, members})
			}
		}
	}
	return sorts
}

// Group draws a group of one sort, with so many members that each drawn one stands for several copies. Its scales
// span six decades. Half of the groups have no cap, and half allow no transfers. Values that rise do so only up to
// level 200, because every level up to the last rise must be asked about.
func (d Random) Group(outcome economy.Outcome, sort Sort, members, copies int) Group {
	s := Scales{Money: d.Decades(-1, 5), Level: d.Decades(-1, 5), Utility: 1, Size: members * copies}
	switch sort.Good {
	case "whole":
		s.Level = d.Decades(0.5, 6)
	case "rising":
		s.Level = d.Decades(0.5, 2)
	}
	g := Group{Terms: d.terms(sort.Good, s), Copies: copies}
	g.Terms.Outcome = outcome
	if outcome == economy.Voluntary { // a member must find the good worth its whole cost, or nobody gives
		s.Money *= float64(s.Size)
	}
	form, oneForm := d.IntN(60), d.OneIn(2)
	for i := range members {
		if !oneForm {
			form = d.IntN(60)
		}
		spec, weight := d.inMoney(sort.Good, form, s), 1.0
		switch {
		case sort.Members == "skewed":
			scaled := s
			scaled.Money *= math.Exp(2*d.NormFloat64() - 2) // log-normal with a mean of 1
			spec = d.inMoney(sort.Good, form, scaled)
		case sort.Members == "weighted":
			spec.Endowment, weight = s.Money*d.Decades(-0.5, 0.5), d.Decades(-0.3, 0.3)
		case sort.Members == "utilities", sort.Members == "mixed" && i%2 == 0:
			s.Utility = s.Money // so that money is worth about as much as to a member in money
			agent := d.SmoothAgent(families[form%len(families)], s)
			spec, weight = agent.spec(), agent.Weight
		}
		g.Specs, g.Weights = append(g.Specs, spec), append(g.Weights, weight)
	}
	return g
}

// terms draws the terms of a good whose typical level costs each member about half of the typical sum of money.
func (d Random) terms(good string, s Scales) economy.Terms {
	cost := float64(s.Size) * s.Money * d.Between(0.2, 0.8)
	t := economy.Terms{UnitCost: cost / s.Level, Floor: AnyTransfer}
	if d.OneIn(2) {
		t.Floor = 0
	}
	if d.OneIn(2) {
		t.MaxLevel = math.Ceil(s.Level * d.Decades(-0.3, 2))
	}
	switch good {
	case "whole":
		t.Good = Whole
	case "rising":
		t.Good, t.MaxLevel = Whole, math.Ceil(2*s.Level)
	case "fixed":
		t.FixedCost = cost * d.Between(0.05, 0.5)
	case "options":
		t.Good = Options(cost*d.Float64(), cost*d.Float64(), cost*d.Float64())
		t.UnitCost, t.MaxLevel = 0, 0
	case "formula":
		t.Cost = fmt.Sprintf([]string{
			"%g*(x/%g)^2", "%[1]g*x/%[2]g + %[1]g*(x/%[2]g)^1.5", "%[1]g*x/%[2]g/2 + %[1]g*max(0, x/%[2]g - 0.5)",
		}[d.IntN(3)], cost, s.Level)
		t.UnitCost = 0
	}
	return t
}

// inMoney draws a member in money, to whom the typical level is worth about the typical sum. The number form picks
// its formula: smooth, sated at some level, or with a kink.
func (d Random) inMoney(good string, form int, s Scales) utility.Spec {
	worth, level := s.Money*d.Between(0.5, 2), s.Level*d.Between(0.5, 2)
	formulas := []string{"a*sqrt(x/b)", "a*ln(1 + x/b)", "2*a*x/(x + b)", "a*min(x/b, 1)", "a*(1 - max(0, 1 - x/b)^2)"}
	switch good {
	case "options":
		return ByOption(worth*d.Float64(), worth*d.Float64(), worth*d.Float64())
	case "rising":
		formulas = []string{"2*a*x^2/(x^2 + b^2)", "a*min(x/b, 1)^2"}
	}
	spec := Benefit(formulas[form%len(formulas)])
	spec.Names, spec.Values = []string{"a", "b"}, []float64{worth, level}
	return spec
}
