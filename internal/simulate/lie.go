package simulate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/agent"
	"publicgood/internal/numeric"
	"publicgood/internal/result"
)

// namedLiars is how many liars a result lists.
const namedLiars = 10

// liars returns the rows of the billed agents that answered by their claims, in roster order.
func (p *Parties) liars(bills bills) (rows []int) {
	for _, group := range p.groups {
		for position := range group.Len() {
			if row, billed := bills.rowOf(group.Member(position)); billed && group.Preferences.Lies(position) {
				rows = append(rows, row)
			}
		}
	}
	slices.Sort(rows)
	return rows
}

// addLie repeats the run with every member's true preference, and records in ended how the lie changed the
// level, and what the members gained by it. liars are rows of ended, in rising order. An error is a clause
// that says why the two runs cannot be compared.
func (r *Runner) addLie(ctx context.Context, p *Parties, ended *result.Result, liars []int) error {
	honestParties, err := p.honest()
	if err != nil {
		return fmt.Errorf("the true preferences cannot take part: %w", err)
	}
	honest := r.decide(ctx, honestParties)
	if !honest.Status.Solved() {
		return fmt.Errorf("the honest run ended as %s", honest.Status)
	}
	if !slices.Equal(honest.Dropped, ended.Dropped) {
		return errors.New("the honest run dropped other agents")
	}
	honestParties.addGains(honest, p.billsOf(honest), Gains)

	changes := p.measureEach(p.billsOf(ended), func(truth *agent.Preferences, position, row int) float64 {
		return truth.Change(position, p.Problem.Terms,
			honest.Level, honest.Agents.Paid(row), ended.Level, ended.Agents.Paid(row))
	})

	lie := &result.Lie{HonestLevel: honest.Level, Count: len(liars), Honest: honest}
	var gained, others numeric.Sum
	for row, name := range ended.Agents.Names.All() {
		if _, lies := slices.BinarySearch(liars, row); !lies {
			others.Add(changes[row])
			changes[row] = math.NaN()
			continue
		}
		gained.Add(changes[row])
		if len(lie.Liars) < namedLiars {
			lie.Liars = append(lie.Liars, result.Liar{Name: name, Gained: finite(changes[row])})
		}
	}
	lie.Gained, lie.Others = finite(gained.Value()), finite(others.Value())
	ended.Lie, ended.Agents.LieGains = lie, changes
	return nil
}
