package simulate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

// namedLiars is how many liars a result lists.
const namedLiars = 10

// liars returns the billed agents that answered by their claims, in roster order.
func (p *Parties) liars(bills []*result.Agent) (members []int) {
	for _, group := range p.groups {
		for position := range group.Len() {
			if group.Lies(position) && bills[group.Member(position)] != nil {
				members = append(members, group.Member(position))
			}
		}
	}
	slices.Sort(members)
	return members
}

// addLie conducts the honest run, and compares the result with it.
func (r *Runner) addLie(ctx context.Context, p *Parties, ended *result.Result, liars []int) error {
	honestly, err := p.honest()
	if err != nil {
		return fmt.Errorf("the true preferences cannot take part: %w", err)
	}
	honest := r.decide(ctx, honestly)
	if !honest.Status.Solved() {
		return fmt.Errorf("the honest run ended as %s", honest.Status)
	}
	if !slices.Equal(honest.Dropped, ended.Dropped) {
		return errors.New("the honest run dropped other agents")
	}
	bills, honestBills := p.billsOf(ended), p.billsOf(honest)
	honestly.addGains(honest, honestBills, Gains)

	lie := &result.Lie{HonestLevel: honest.Level, Count: len(liars)}
	var gained, others economy.Sum
	for member, bill := range bills {
		if bill == nil {
			continue
		}
		change := math.NaN()
		if bill.Gain != nil && honestBills[member].Gain != nil {
			change = *bill.Gain - *honestBills[member].Gain
		}
		if _, lies := slices.BinarySearch(liars, member); !lies {
			others.Add(change)
			continue
		}
		gained.Add(change)
		if len(lie.Liars) < namedLiars {
			lie.Liars = append(lie.Liars, result.Liar{Name: bill.Name, Gained: finite(change)})
		}
	}
	lie.Gained, lie.Others = finite(gained.Value()), finite(others.Value())
	ended.Lie = lie
	return nil
}
