package scenario

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
	"publicgood/internal/text"
)

// maxOptions is the most options that a scenario may list.
const maxOptions = 100

// terms reads the public terms from the top level of a scenario: what the good costs, which levels can be bought,
// and the least contribution. It refuses terms that contradict each other, such as two ways to give the cost.
func (r *reader) terms(top fields, outcome economy.Outcome, letters formula.Letters) economy.Terms {
	if costs := top.among(costKeys...); len(costs) > 1 {
		r.failf(costs[1].at, "%s cannot stand beside %s, since both give the cost; keep one", costs[1].name, costs[0].name)
	}
	t := economy.Terms{
		Outcome:  outcome,
		MaxLevel: r.number(top.get("max_level"), positive, 0),
		Floor:    r.number(top.get("min_contribution"), notPositive, math.Inf(-1)),
		Good: economy.Good{
			Cost:         r.costFormula(top.get("cost"), letters),
			MarginalCost: r.costFormula(top.get("marginal_cost"), letters),
			FixedCost:    r.number(top.get("fixed_cost"), notNegative, 0),
			Options:      r.optionList(top.get("options")),
		},
	}
	if t.ByUnitCost() {
		t.UnitCost = r.number(top.get("unit_cost"), notNegative, 1)
	}
	if readChoice(r, top.get("levels"), "any", economy.WholeLevels) == economy.WholeLevels {
		t.Levels = economy.WholeLevels
	}

	switch limits := top.among(levelKeys...); {
	case len(t.Options) > 0 && len(limits) > 0:
		r.failf(limits[0].at, "%s cannot stand beside options, of which one or none is bought; delete it", limits[0].name)
	case t.Whole() && t.Top() < 1:
		r.refuse(top.get("max_level"), "at least 1 where levels are whole")
	}
	for _, f := range top.among("cost", "marginal_cost") {
		switch _, err := economy.NewCost(t); {
		case err != nil && letters.ForLevel() != "x":
			r.failf(f.at, "%v (x stands for the level %s here)", err, letters.Level)
		case err != nil:
			r.failf(f.at, "%v", err)
		}
	}
	return t
}

// optionList reads the scenario's options, each of which needs a cost and a name of its own.
// It returns nil if the field is left out.
func (r *reader) optionList(f field) []economy.Option {
	switch {
	case !f.given():
		return nil
	case f.node.Kind != yaml.SequenceNode || len(f.node.Content) == 0:
		r.refuse(f, "a list of at least one option", "write each as `- {name: patch, cost: 4000}`")
		return nil
	case len(f.node.Content) > maxOptions:
		r.failf(f.at, "options has more than the limit of %d", maxOptions)
		return nil
	}
	var options []economy.Option
	for _, item := range f.node.Content {
		m := r.mapping(itemField("an option", item), "")
		name := r.name(m.get("name"), "")
		if name != "" {
			r.subject = subject{"option", name}
		}
		r.refuseUnknownKeys(m, optionKeys)
		if name == "" || !m.has("cost") {
			r.failf(locationOf(item), "an option needs a name and a cost")
		}
		if earlier := slices.Index(optionNames(options), name); earlier >= 0 {
			r.failf(m.get("name").at, "name is a duplicate; the first is at %s",
				r.describeLocation(locationOf(f.node.Content[earlier])))
		}
		options = append(options, economy.Option{Name: name, Cost: r.number(m.get("cost"), notNegative, 0)})
		r.subject = subject{}
	}
	return options
}

// optionNames returns the name of each option, or nil if there are no options.
func optionNames(options []economy.Option) []string {
	var names []string
	for _, option := range options {
		names = append(names, option.Name)
	}
	return names
}

// Disagreements returns a sentence for each public term that this scenario states, and that differs from the
// planner's. A host shows the sentences as warnings, because the planner's terms are the ones that count.
func (s *Scenario) Disagreements(planner economy.Terms) []string {
	ownTerms, plannerTerms := termsByKey[json.RawMessage](s.Terms), termsByKey[json.RawMessage](planner)
	show := func(value json.RawMessage) string {
		if value == nil {
			return "none"
		}
		return string(value)
	}
	var sentences []string
	for _, f := range s.givenSettings.among(termKeys...) {
		if isOfGame := f.key == "periods" || f.key == "penalty"; isOfGame && ownTerms[f.key] == nil {
			continue // This file's own method or outcome has no use for the key, so its terms lack the value.
		}
		if ours, theirs := show(ownTerms[f.key]), show(plannerTerms[f.key]); ours != theirs {
			sentence := fmt.Sprintf("%s: %s is %.200s, but the planner has %.200s",
				s.origin.describeLocation(f.at), f.key, ours, theirs)
			sentences = append(sentences, text.Escape(sentence))
		}
	}
	return sentences
}

// termsByKey returns the terms that are set, under the keys that a scenario has for them. The terms' JSON encoding
// has exactly those keys, so a new term needs no change here.
func termsByKey[T any](terms economy.Terms) map[string]T {
	encoded, _ := json.Marshal(terms) // Encoding fails only for a number that is not finite, and it writes none.
	byKey := map[string]T{}
	_ = json.Unmarshal(encoded, &byKey)
	return byKey
}
