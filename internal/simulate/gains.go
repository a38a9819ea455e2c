package simulate

import (
	"context"
	"fmt"
	"math"

	"publicgood/internal/economy"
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

// billsOf returns each roster agent's row of a result, or nil for one that was dropped.
func (p *Parties) billsOf(r *result.Result) []*result.Agent {
	bills, rows := make([]*result.Agent, len(p.Problem.Roster.Names)), r.Agents
	for member, name := range p.Problem.Roster.Names {
		if len(rows) > 0 && rows[0].Name == name {
			bills[member], rows = &rows[0], rows[1:]
		}
	}
	return bills
}

// paid returns all that a bill asks for.
func paid(bill *result.Agent) float64 {
	switch {
	case bill == nil:
		return 0
	case bill.Tax == nil:
		return bill.Contribution
	}
	return bill.Contribution + *bill.Tax
}

func (p *Parties) addGains(r *result.Result, bills []*result.Agent, detail Detail) {
	for _, group := range p.groups {
		payments := make([]float64, group.Len())
		for position := range payments {
			payments[position] = paid(bills[group.Member(position)])
		}
		gains, complete := group.Gains(p.Problem.Terms, r.Level, payments), true
		for position := range gains {
			switch bill := bills[group.Member(position)]; {
			case bill == nil:
			case math.IsNaN(gains[position]):
				complete = false
			default:
				bill.Gain = &gains[position]
			}
		}
		if !complete && detail == Surplus {
			return
		}
	}
	var surplus economy.Sum
	for _, bill := range r.Agents {
		if bill.Gain == nil {
			return
		}
		surplus.Add(*bill.Gain)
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
