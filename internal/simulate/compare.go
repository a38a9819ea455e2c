package simulate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

// A Comparison is the study of one scenario under several outcomes.
type Comparison struct {
	*Study
	// Method is that of the rules' family: Play for games, Count for elections, and otherwise the default method.
	Method economy.Method
	// Outcomes has the outcome of each run that gets a row. One more run may follow, which only gives the best surplus.
	Outcomes []economy.Outcome
}

// Outcomes returns the outcomes with these names, each once.
func Outcomes(names []string) ([]economy.Outcome, error) {
	known, _ := rule.Names()
	var outcomes []economy.Outcome
	for _, name := range names {
		if !slices.Contains(known, name) {
			if near := spelling.Nearest(name, known); near != "" {
				return nil, fmt.Errorf("there is no outcome %s; did you mean %s?", text.Quote(name), near)
			}
			return nil, fmt.Errorf("there is no outcome %s, only %s", text.Quote(name), text.QuoteAll(known))
		}
		if !slices.Contains(outcomes, economy.Outcome(name)) {
			outcomes = append(outcomes, economy.Outcome(name))
		}
	}
	return outcomes, nil
}

// Compare returns the study with a run for each of the outcomes, or if there are none, for each outcome of the
// scenario's family. The first rule that can solve the scenario for one good gives the best surplus to compare with,
// so the study ends with a run for that rule if it has none yet. An error means bad input: an outcome is of
// another family, or no rule of the family can take the scenario.
func Compare(path string, overrides []scenario.Override, outcomes []economy.Outcome) (*Comparison, error) {
	s, err := newStudy(path, overrides)
	if err != nil {
		return nil, err
	}
	family, err := s.family()
	if err != nil {
		return nil, err
	}
	runs, err := family.choose(outcomes)
	if err != nil {
		return nil, err
	}
	c := &Comparison{Study: s, Method: family[0].Method}
	for _, p := range runs {
		c.Outcomes = append(c.Outcomes, p.Outcome)
	}
	first, one, err := s.firstToTake(family)
	if err != nil {
		return nil, err
	}
	s.describe(one)

	switch c.Method {
	case economy.Count: // ballots give no surplus
	case economy.Play: // members without a preference can play, though nothing can be solved for them
		if solver, _, err := s.firstToTake(familyOf(economy.Bracket)); err == nil {
			runs = append(runs, solver)
		}
	default:
		if !slices.Contains(runs, first) {
			runs = append(runs, first)
		}
	}
	s.Len = len(runs)
	s.Load = func(i int) (*scenario.Scenario, error) { return s.under(runs[i]) }
	s.measuredBy(&atHighestLevel{})
	return c, nil
}

// A family is the rules that can be set side by side, one for each outcome, in the order of the table.
type family []economy.Procedure

// familyOf returns the games, the rules for projects, or for any other method the rules that solve for one good.
func familyOf(method economy.Method) family {
	if method != economy.Play && method != economy.Count {
		method = economy.Bracket
	}
	return slices.DeleteFunc(rule.Procedures(), func(p economy.Procedure) bool { return p.Method != method })
}

// family returns the family that the scenario asks for. It reads the scenario without the table of rules,
// because a comparison replaces the scenario's own outcome, which therefore need not go with its method.
func (s *Study) family() (family, error) {
	options := s.options
	options.View, options.Procedures = scenario.Public, nil
	stated, err := s.file.Load(options)
	if err != nil {
		return nil, err
	}
	method := stated.Method
	for _, p := range rule.Procedures() {
		if p.Outcome == stated.Terms.Outcome {
			method = cmp.Or(method, p.Method)
		}
	}
	return familyOf(method), nil
}

// choose returns the family's rule for each of the outcomes, or the whole family if there are none.
func (f family) choose(outcomes []economy.Outcome) (chosen family, _ error) {
	if len(outcomes) == 0 {
		return slices.Clone(f), nil
	}
	var own []string
	for _, p := range f {
		own = append(own, string(p.Outcome))
	}
	for _, outcome := range outcomes {
		at := slices.Index(own, string(outcome))
		if at < 0 {
			return nil, fmt.Errorf("the outcome %s cannot be compared on this scenario, only %s",
				text.Quote(string(outcome)), text.QuoteAll(own))
		}
		chosen = append(chosen, f[at])
	}
	return chosen, nil
}

// firstToTake returns the first rule of a family that can take the scenario, and the scenario under that rule.
// If none can, it returns the first one's refusal.
func (s *Study) firstToTake(f family) (economy.Procedure, *scenario.Scenario, error) {
	var first error
	for _, p := range f {
		one, err := s.under(p)
		if err == nil {
			_, err = NewParties(one, s.Catalog, 0)
		}
		if err == nil {
			return p, one, nil
		}
		first = cmp.Or(first, err)
	}
	return economy.Procedure{}, nil, first
}

// under loads the scenario with another rule. A scenario that solves for one good keeps its own method
// wherever that can find the rule's outcome.
func (s *Study) under(p economy.Procedure) (*scenario.Scenario, error) {
	outcome := "outcome=" + string(p.Outcome)
	if p.Method == economy.Bracket {
		one, err := s.with(outcome)
		if isGame := err == nil && one.Terms.IsGame(); !isGame && !errors.Is(err, scenario.ErrProcedure) {
			return one, err
		}
	}
	return s.with(outcome, "method="+string(p.Method))
}
