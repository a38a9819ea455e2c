package ruletest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/rule/search"
)

// Rounding is the relative error allowed in figures that should be exact.
const Rounding = 1e-12

// Wealth returns the sum of the endowments.
func (e Community) Wealth() (sum float64) {
	for _, g := range e.Agents {
		sum += g.Endowment
	}
	return sum
}

func (e Community) welfare(s search.Solution) (sum, size float64) {
	for i, g := range e.Agents {
		u, ux, uy := g.at(s.Level, s.Contributions[i])
		sum += g.Weight * u
		size += g.Weight * (math.Abs(u) + math.Abs(ux*s.Level) + math.Abs(uy)*(g.Endowment+math.Abs(s.Contributions[i])))
	}
	return sum, size
}

// JudgeFeasible checks what must hold of every allocation, optimal or not.
func (e Community) JudgeFeasible(s search.Solution) error {
	if !s.Feasible {
		return errors.New("there is no allocation: " + s.Advice)
	}
	c := cmp.Or(s.Certificate, new(search.Certificate))
	for _, v := range slices.Concat([]float64{s.Level, c.Price, c.Welfare, c.Gap}, s.Contributions, s.Shares, s.Charges) {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("a figure is %v", v)
		}
	}
	var paid, turnover float64
	for i, t := range s.Contributions {
		if t < e.Terms.Floor || t > e.Agents[i].Endowment*(1+1e-15) {
			return fmt.Errorf("agent %d pays %g of its %g", i, t, e.Agents[i].Endowment)
		}
		paid, turnover = paid+t, turnover+math.Abs(t)
	}
	if cost := e.Terms.UnitCost * s.Level; s.Level < 0 || s.Level > e.Terms.MaxLevel || math.Abs(paid-cost) > Rounding*turnover {
		return fmt.Errorf("level %g costs %g, and %g is paid", s.Level, cost, paid)
	}
	return nil
}

// interval is the range of a slope over a neighbourhood.
type interval struct{ lo, hi float64 }

func (r *interval) add(v float64) { r.lo, r.hi = min(r.lo, v), max(r.hi, v) }

// slopes returns the ranges of agent i's slopes within the tolerance of its
// allocation, opened out where a limit holds it back.
func (e Community) slopes(s search.Solution, i int, tolerance float64) (ux, uy interval) {
	g, t := e.Agents[i], s.Contributions[i]
	dt := tolerance*e.Terms.UnitCost*s.Level + 1e-13*(e.Wealth()+math.Abs(t))
	ux, uy = interval{math.Inf(1), math.Inf(-1)}, interval{math.Inf(1), math.Inf(-1)}
	for _, x := range []float64{s.Level * (1 - tolerance), s.Level * (1 + tolerance)} {
		for _, t := range []float64{t - dt, t + dt} {
			_, dx, dy := g.at(x, t)
			ux.add(dx)
			uy.add(dy)
		}
	}
	if t-dt <= e.Terms.Floor {
		uy.lo = math.Inf(-1)
	}
	if t+dt >= g.Endowment {
		uy.hi = math.Inf(1)
	}
	if s.Level == 0 {
		ux.hi = math.Inf(1)
	}
	if s.Level == 0 && t+dt >= g.Endowment {
		ux.lo = min(ux.lo, 0) // at the origin a slope depends on the way there
	}
	if s.Level == e.Terms.MaxLevel || tolerance > 1e-6 && s.Level >= e.Terms.MaxLevel*(1-tolerance) {
		ux.lo = math.Inf(-1)
	}
	return ux, uy
}

// Judge checks the conditions of the welfare optimum: every agent is at its best
// at the reported prices, and the shares add up to 1.
func (e Community) Judge(s search.Solution, tolerance float64) error {
	if !s.Converged {
		return errors.New("not converged: " + s.Advice)
	}
	if err := e.JudgeFeasible(s); err != nil {
		return err
	}
	unit := e.Terms.UnitCost * s.Certificate.Price
	var shares, spread, charges, turnover float64
	for _, share := range s.Shares {
		shares, spread = shares+share, spread+math.Abs(share)
	}
	for i, g := range e.Agents {
		ux, uy := e.slopes(s, i, tolerance)
		if q := s.Certificate.Price / g.Weight; q < uy.lo*(1-tolerance) || q > uy.hi*(1+tolerance) {
			return fmt.Errorf("money is worth %g to %g to agent %d, at a price of %g", uy.lo, uy.hi, i, q)
		}
		if p, slack := s.Shares[i]*unit/g.Weight, tolerance*spread*unit/g.Weight; p < ux.lo-slack || p > ux.hi+slack {
			return fmt.Errorf("the good is worth %g to %g to agent %d, at a price of %g", ux.lo, ux.hi, i, p)
		}
		charge := s.Shares[i]*unit*s.Level - s.Certificate.Price*s.Contributions[i]
		size := spread*unit*s.Level + s.Certificate.Price*math.Abs(s.Contributions[i])
		if math.Abs(charge-s.Charges[i]) > Rounding*size {
			return fmt.Errorf("agent %d is charged %g, want %g", i, s.Charges[i], charge)
		}
		charges, turnover = charges+charge, turnover+size
	}
	if math.Abs(shares-1) > Rounding*spread || math.Abs(charges) > Rounding*turnover {
		return fmt.Errorf("shares add up to %g and charges to %g", shares, charges)
	}
	return nil
}

// JudgeLindahl checks that each agent would buy the level at its own price.
func (e Community) JudgeLindahl(s search.Solution, tolerance float64) error {
	if !s.Converged {
		return errors.New("not converged: " + s.Advice)
	}
	if err := e.JudgeFeasible(s); err != nil {
		return err
	}
	c := e.Terms.UnitCost
	for i, g := range e.Agents {
		t, own := s.Contributions[i], s.Shares[i]*c
		if math.Abs(own*s.Level-t) > Rounding*(math.Abs(t)+c*s.Level) || s.Charges[i] != 0 {
			return fmt.Errorf("agent %d has share %g and charge %g, and pays %g", i, s.Shares[i], s.Charges[i], t)
		}
		ux, uy := e.slopes(s, i, tolerance)
		if math.IsInf(uy.lo, -1) {
			ux, uy.lo = interval{ux.lo, math.Inf(1)}, uy.hi // the floor holds its price up
		}
		slack := tolerance * (c + math.Abs(own))
		gain := interval{math.Inf(1), math.Inf(-1)} // from one more unit at that price
		for _, p := range []float64{own - slack, own + slack} {
			for _, dy := range []float64{max(uy.lo, -1e300), min(uy.hi, 1e300)} {
				gain.add(ux.lo - p*dy)
				gain.add(ux.hi - p*dy)
			}
		}
		if gain.lo > 0 || gain.hi < 0 {
			return fmt.Errorf("agent %d (%s) gains %g to %g from one more unit at price %g", i, g.Utility, gain.lo, gain.hi, own)
		}
	}
	return nil
}

// JudgeGap checks the reported welfare and gap against a verified optimum.
func (e Community) JudgeGap(s, optimum search.Solution) error {
	got, size := e.welfare(s)
	best, bestSize := e.welfare(optimum)
	slack := Rounding * (size + bestSize)
	x := s.Level
	if x == 0 {
		x = e.Terms.MaxLevel
	}
	scale := s.Certificate.Price * e.Terms.UnitCost * x
	if s.Certificate.Price == 0 {
		scale = max(math.Abs(s.Certificate.Welfare), 1)
	}
	if gap := s.Certificate.Gap * scale; s.Certificate.Welfare > got+slack || best > s.Certificate.Welfare+gap*(1+Rounding)+slack {
		return fmt.Errorf("welfare is reported as %g with a gap of %g, but is %g against an optimum of %g", s.Certificate.Welfare, gap, got, best)
	}
	return nil
}
