package scenario

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

const maxOptions = 100

var (
	// costKeys are the ways to give the cost, of which a scenario has at most one.
	costKeys   = []string{"unit_cost", "cost", "marginal_cost", "options"}
	levelKeys  = []string{"levels", "max_level"}
	termKeys   = slices.Concat(levelKeys, costKeys, []string{"fixed_cost", "min_contribution", "outcome"})
	optionKeys = []string{"name", "cost"}
)

// terms reads all the public terms but the outcome.
func (r *reader) terms(top fields) economy.Terms {
	if given := top.among(costKeys...); len(given) > 1 {
		r.failf(given[1].line, "%s cannot stand beside %s, since both give the cost; keep one", given[1].name, given[0].name)
	}
	t := economy.Terms{
		MaxLevel: r.number(top.get("max_level"), positive, 0),
		Floor:    r.number(top.get("min_contribution"), notPositive, math.Inf(-1)),
		Good: economy.Good{
			Cost:         r.formula(top.get("cost")),
			MarginalCost: r.formula(top.get("marginal_cost")),
			FixedCost:    r.number(top.get("fixed_cost"), notNegative, 0),
			Options:      r.options(top.get("options")),
		},
	}
	if t.ByUnitCost() {
		t.UnitCost = r.number(top.get("unit_cost"), notNegative, 1)
	}
	if choice(r, top.get("levels"), "any", economy.WholeLevels) == economy.WholeLevels {
		t.Levels = economy.WholeLevels
	}

	switch given := top.among(levelKeys...); {
	case len(t.Options) > 0 && len(given) > 0:
		r.failf(given[0].line, "%s cannot stand beside options, of which one or none is bought; delete it", given[0].name)
	case t.Whole() && t.Top() < 1:
		r.refuse(top.get("max_level"), "at least 1 where levels are whole")
	}
	for _, f := range top.among("cost", "marginal_cost") {
		if _, err := economy.NewCost(t); err != nil {
			r.failf(f.line, "%v", err)
		}
	}
	return t
}

func (r *reader) options(f field) []economy.Option {
	switch {
	case !f.given():
		return nil
	case f.node.Kind != yaml.SequenceNode || len(f.node.Content) == 0:
		r.refuse(f, "a list of at least one option", "write each as `- {name: patch, cost: 4000}`")
		return nil
	case len(f.node.Content) > maxOptions:
		r.failf(f.line, "options has more than the limit of %d", maxOptions)
		return nil
	}
	var options []economy.Option
	for _, item := range f.node.Content {
		m := r.mapping(field{name: "an option", line: item.Line, node: resolve(item)}, "")
		name := r.name(m.get("name"), "")
		if name != "" {
			r.subject = subject{"option", name}
		}
		r.allow(m, optionKeys...)
		if name == "" || !m.get("cost").given() {
			r.failf(item.Line, "an option needs a name and a cost")
		}
		if first := slices.Index(optionNames(options), name); first >= 0 {
			r.failf(m.get("name").line, "name is a duplicate; the first is at %s", r.at(f.node.Content[first].Line))
		}
		options = append(options, economy.Option{Name: name, Cost: r.number(m.get("cost"), notNegative, 0)})
		r.subject = subject{}
	}
	return options
}

func optionNames(options []economy.Option) []string {
	var names []string
	for _, option := range options {
		names = append(names, option.Name)
	}
	return names
}

// Disagreements has a sentence for each public term that the file gives, and that
// the planner has otherwise. The planner's terms are the ones that count.
func (s *Scenario) Disagreements(planner economy.Terms) []string {
	var sentences []string
	ours, theirs := byKey[json.RawMessage](s.Terms), byKey[json.RawMessage](planner)
	show := func(value json.RawMessage) string {
		if value == nil {
			return "none"
		}
		return string(value)
	}
	for _, f := range s.top.among(termKeys...) {
		if a, b := show(ours[f.key]), show(theirs[f.key]); a != b {
			sentences = append(sentences, text.Escape(fmt.Sprintf("%s: %s is %.200s, but the planner has %.200s", s.at(f.line), f.key, a, b)))
		}
	}
	return sentences
}

// byKey returns the fields that terms or words have in JSON, whose keys are a scenario's.
func byKey[T any](value any) map[string]T {
	encoded, _ := json.Marshal(value) // its numbers are finite
	keyed := map[string]T{}
	_ = json.Unmarshal(encoded, &keyed)
	return keyed
}
