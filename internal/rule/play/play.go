// Package play runs a repeated game. In each period every member makes one move, by a behaviour that
// only its host knows, and the outcome turns the moves into a level and bills. Nothing is solved for or proved.
package play

import (
	"errors"
	"fmt"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/result"
	"publicgood/internal/rule/checkpoint"
	"publicgood/internal/rule/search"
)

// Accepts refuses a problem in which the outcome could not turn the moves into a level and bills.
func Accepts(p search.Problem) error {
	switch outcome := p.Terms.Outcome; {
	case outcome == economy.Voluntary:
		return nil
	case p.TotalCostShares() == 0:
		return search.ErrNoCostShares
	case outcome == economy.GrovesLedyard:
		return acceptsGrovesLedyard(p)
	case len(p.Terms.Options) > 1:
		return errors.New("takes at most one option in a game, since options have no order and so no median")
	}
	return nil
}

func acceptsGrovesLedyard(p search.Problem) error {
	cost, err := economy.NewCost(p.Terms)
	switch {
	case err != nil:
		return err
	case len(p.Weights) < 3:
		return fmt.Errorf("needs at least three members (got %d), since each bill uses the spread of the others' moves", len(p.Weights))
	case p.Terms.Penalty == 0:
		return errors.New("needs a `penalty` above 0, which is the price of moving differently from the others")
	case p.Terms.Whole():
		return errors.New("needs a good that can be bought in any amount, and so neither whole `levels` nor `options`")
	case cost.Fixed() > 0:
		return errors.New("needs a cost that starts at 0, and so no `fixed_cost`")
	case numeric.Finite(p.Terms.Floor):
		return errors.New("cannot keep to a `min_contribution`, since it may pay a member who moves as the others do")
	}
	return nil
}

// Solve plays the periods, and returns the last one's level and bills.
func Solve(d *search.Dialogue) search.Solution {
	s := d.Run(checkpoint.Game, newGame(d))
	// A host keeps a gift within its member's endowment, but only a review shows whether a member can pay any other bill.
	someHaveEndowments := !d.InMoney() || d.Traits.Budgeted > 0
	if s.Converged && d.Terms.Outcome != economy.Voluntary && someHaveEndowments {
		d.Review(&s, nil)
	}
	return s
}

// Proof returns the sentence that says how little a game's result claims.
func Proof(*result.Result, func(float64) string) []string {
	return []string{"None: this is how the members played, and it need not be an equilibrium or the best level."}
}
