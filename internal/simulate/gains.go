package simulate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/numeric"
	"publicgood/internal/result"
)

// Detail says how much a simulation adds to a result. Each includes those before it.
type Detail int

const (
	// Surplus adds the sum of the members' gains, and what a lie gained. If one gain is not
	// finite there is no sum, and the remaining gains may then be left out.
	Surplus Detail = iota
	// Gains adds each member's gain, wherever that is finite.
	Gains
	// Curves adds what the good is worth at other levels, which the page draws.
	Curves
)

// appraise adds to a result the figures that need the members' true preferences: the gains, the curves, and
// the effect of any lie. To find that effect, the Runner repeats the run with honest answers.
func (r *Runner) appraise(ctx context.Context, p *Parties, ended *result.Result, detail Detail) {
	if ended.Game != nil {
		p.addPeriodGains(ended)
		if detail >= Curves && len(ended.Dropped) == 0 { // otherwise no one group played the whole game
			r.addBenchmarks(ctx, p, ended.Game)
		}
	}
	if ended.Allocation == nil || ended.Status == result.Interrupted {
		return
	}
	bills := p.billsOf(ended)
	liars := p.liars(bills)
	if len(liars) > 0 {
		detail = max(detail, Gains)
	}
	p.addGains(ended, bills, detail)
	if detail >= Curves {
		ended.Curves = p.curves(ended.Level, bills)
	}
	if len(liars) > 0 && ended.Status.Solved() {
		if err := r.addLie(ctx, p, ended, liars); err != nil {
			ended.Notes = append(ended.Notes, fmt.Sprintf("What the claims gained is not known, because %v.", err))
		}
	}
}

// bills are a result's agents, with a way to find a member of the roster among them. A member's index in the
// roster and its row in the result differ once an earlier member has been dropped.
type bills struct {
	*result.Agents
	rows []int32 // each member's row, or -1 if it was dropped; nil if nobody was dropped
}

// billsOf matches a result's agents to the roster. Both are in the same order, so one pass is enough.
func (p *Parties) billsOf(r *result.Result) bills {
	b, names := bills{Agents: &r.Agents}, p.Problem.Roster.Names
	if b.Len() == names.Len() {
		return b
	}
	b.rows = slices.Repeat([]int32{-1}, names.Len())
	row := 0
	for member, name := range names.All() {
		if row < b.Len() && b.Names.At(row) == name {
			b.rows[member] = int32(row)
			row++
		}
	}
	return b
}

// rowOf returns a member's index in the result, or false if it was dropped.
func (b bills) rowOf(member int) (row int, billed bool) {
	if b.rows == nil {
		return member, true
	}
	return int(b.rows[member]), b.rows[member] >= 0
}

// addGains stores in r what its members gain at its level after paying their bills, and the sum of those gains.
func (p *Parties) addGains(r *result.Result, bills bills, detail Detail) {
	if bills.Gains = p.gainsAt(r.Level, bills, detail); bills.Gains != nil {
		r.Surplus = finite(sum(bills.Gains))
	}
}

// gainsAt asks each group what its members gain at a level after paying their bills. It returns the gains by row,
// with NaN for one that is not finite, or nil if none is. If only their sum is wanted, it stops after the first
// group with a gain that is not finite.
func (p *Parties) gainsAt(level float64, bills bills, detail Detail) (gains []float64) {
	for _, group := range p.groups {
		payments := make([]float64, group.Len())
		for position := range payments {
			if row, billed := bills.rowOf(group.Member(position)); billed {
				payments[position] = bills.Paid(row)
			}
		}
		complete := true
		for position, gain := range group.Preferences.Gains(p.Problem.Terms, level, payments) {
			row, billed := bills.rowOf(group.Member(position))
			if !billed {
				continue
			}
			if math.IsNaN(gain) {
				complete = false
				continue
			}
			if gains == nil {
				gains = slices.Repeat([]float64{math.NaN()}, len(bills.Contributions))
			}
			gains[row] = gain
		}
		if !complete && detail == Surplus {
			break
		}
	}
	return gains
}

// finite returns a pointer to v, or nil if v is NaN or infinite, which a result cannot hold.
func finite(v float64) *float64 {
	if !numeric.Finite(v) {
		return nil
	}
	return &v
}
