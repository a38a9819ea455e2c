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
	// Surplus is the sum of the gains, and what a lie gained. If one gain is not
	// finite there is no sum, and so the other gains may be left out.
	Surplus Detail = iota
	// Gains are all the agents' own.
	Gains
	// Curves are for the page.
	Curves
)

// appraise adds to a result what takes the members' true preferences to know.
func (r *Runner) appraise(ctx context.Context, p *Parties, ended *result.Result, detail Detail) {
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

// bills are a result's agents, found by their index in the roster.
type bills struct {
	*result.Agents
	rows []int32 // by member, with -1 for the dropped; nil if there are none
}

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

func (p *Parties) addGains(r *result.Result, bills bills, detail Detail) {
	for _, group := range p.groups {
		payments := make([]float64, group.Len())
		for position := range payments {
			if row, billed := bills.rowOf(group.Member(position)); billed {
				payments[position] = bills.Paid(row)
			}
		}
		complete := true
		for position, gain := range group.Preferences.Gains(p.Problem.Terms, r.Level, payments) {
			switch row, billed := bills.rowOf(group.Member(position)); {
			case !billed:
			case math.IsNaN(gain):
				complete = false
			default:
				if bills.Gains == nil {
					bills.Gains = slices.Repeat([]float64{math.NaN()}, bills.Len())
				}
				bills.Gains[row] = gain
			}
		}
		if !complete && detail == Surplus {
			return
		}
	}
	var surplus numeric.Sum
	for row := range bills.Len() {
		surplus.Add(bills.Gains.At(row))
	}
	r.Surplus = finite(surplus.Value())
}

// finite returns nil for a figure that a result cannot hold.
func finite(v float64) *float64 {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
}
