package utility

import "publicgood/internal/economy"

// setting is what all the agents have in common in one call of a Population's method. Forms only read it.
type setting struct {
	terms economy.Terms
	top   float64 // the highest level allowed: terms.Top()
	whole bool    // levels are whole numbers or options: terms.Whole()
	// cardinal is true if the outcome adds up utilities, and so needs them to be concave.
	// The other outcomes use only how a utility ranks allocations, and need it to be quasi-concave.
	cardinal bool
	// floor is the least contribution that an answer may name. A question
	// may set a finite one where terms.Floor is −∞.
	floor float64
}

// newSetting returns the setting for some terms, with the terms' own floor.
func newSetting(terms economy.Terms) setting {
	return setting{
		terms:    terms,
		top:      terms.Top(),
		whole:    terms.Whole(),
		cardinal: terms.Outcome == economy.Welfare,
		floor:    terms.Floor,
	}
}

// hasOptions reports whether the levels stand for named options, and not for amounts of the good.
func (s *setting) hasOptions() bool { return len(s.terms.Options) > 0 }

// comparesAllLevels reports whether the levels are whole and so few that the planner can
// compare them all. Only then may a formula value a further unit above the one before.
func (s *setting) comparesAllLevels() bool { return s.whole && s.top <= economy.MaxRisesUntil }

// ordinalOutcome returns the outcome to suggest to a user whose utility is not concave. Both candidates need only a
// quasi-concave utility. It is lindahl, unless the good has options or a fixed cost: lindahl refuses a member with a
// utility there, so it is voluntary.
func (s *setting) ordinalOutcome() economy.Outcome {
	if s.hasOptions() || s.terms.FixedCost > 0 {
		return economy.Voluntary
	}
	return economy.Lindahl
}
