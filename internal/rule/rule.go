// Package rule is the table of the rules by which a group can decide. Outside
// this folder, nothing on the planner's side knows a rule or a method by name.
// docs/rules.md says which rule to choose, and each rule's package explains its mathematics.
package rule

import (
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
)

// Rule is an outcome, with one method of finding it.
type Rule struct {
	economy.Procedure

	// Promise is a plain sentence about what the rule gives, and Caveat one about what it does not give.
	Promise, Caveat string
	ForMembers      Description
	// UsesWeights and UsesCostShares say which of the roster's figures matter.
	UsesWeights, UsesCostShares bool
	// UsesVotes says that the members' votes and the required majority matter, and that the quorum counts votes.
	UsesVotes bool
	// Efficient says that no other outcome is better for every member, so the rule can serve as a yardstick.
	Efficient bool
	// AbsentPay says that an absent member pays its cost share. Otherwise it is left out.
	AbsentPay bool

	asks    []economy.Question         // an example of each kind that hosts must be able to answer
	accepts func(search.Problem) error // nil accepts any problem; an error is a clause that follows the rule's name
	solve   search.Script
	proof   func(r *result.Result, ratio func(float64) string) []string
}

// Find returns the rule of an outcome and a method, and whether there is one.
func Find(outcome economy.Outcome, method economy.Method) (Rule, bool) {
	for _, r := range table {
		if r.Outcome == outcome && r.Method == method {
			return r, true
		}
	}
	return Rule{}, false
}

// Procedures lists what a scenario may choose. The first is the default, and the
// first of each outcome has that outcome's default method.
func Procedures() []economy.Procedure {
	var all []economy.Procedure
	for _, r := range table {
		all = append(all, r.Procedure)
	}
	return all
}

// Names lists the outcomes and the methods of the table, each once.
func Names() (outcomes, methods []string) {
	for _, r := range table {
		if !slices.Contains(outcomes, string(r.Outcome)) {
			outcomes = append(outcomes, string(r.Outcome))
		}
		if !slices.Contains(methods, string(r.Method)) {
			methods = append(methods, string(r.Method))
		}
	}
	return outcomes, methods
}

// OutcomesOf lists the outcomes that a method can find.
func OutcomesOf(method economy.Method) (outcomes []string) {
	for _, r := range table {
		if r.Method == method {
			outcomes = append(outcomes, string(r.Outcome))
		}
	}
	return outcomes
}

// WithMajority returns the rule with the Promise that it keeps if a purchase needs this part of the votes,
// which is 0 if the scenario does not say. A simple majority may then prefer something that falls short.
func (r Rule) WithMajority(majority float64) Rule {
	if r.UsesVotes && majority > 0 && r.Method != economy.Play {
		r.Promise = "The cost is split by fixed shares, and nothing is bought without the required majority."
	}
	return r
}

// Needs lists the abilities that a host must have announced to take part under this rule and these
// terms. They cover the features of the terms, and the kinds of question that the rule may ask.
func (r Rule) Needs(terms economy.Terms) []string {
	needs, asks := terms.Needs(), r.asks
	// With a cost that the first release lacked, any rule that solves for one good may need a level's worth.
	if terms.Extra() != nil && r.defaultMethod() == economy.Bracket {
		asks = append(slices.Clip(asks), economy.Valuation{})
	}
	for _, question := range asks {
		for _, need := range messages.QuestionOf(question).Needs() {
			if !slices.Contains(needs, need) {
				needs = append(needs, need)
			}
		}
	}
	return needs
}

// Refusal is the error of a rule that cannot take a problem.
type Refusal struct {
	Rule         string   // such as "outcome vote" or "method subgradient"
	Reason       error    // a clause that follows Rule
	Alternatives []string // the rules that can take the problem, named as Rule is
}

// Cause says why the rule refused, without naming the alternatives.
func (r *Refusal) Cause() string { return r.Rule + " " + r.Reason.Error() }

// Error says why the rule refused, and which rules would not.
func (r *Refusal) Error() string {
	if len(r.Alternatives) == 0 {
		return r.Cause() + "; no other rule can take this scenario either"
	}
	return r.Cause() + "; this scenario suits " + strings.Join(r.Alternatives, ", ")
}

// Unwrap returns the Reason.
func (r *Refusal) Unwrap() error { return r.Reason }

// Check returns a *Refusal if the rule cannot take a problem, and otherwise nil. The refusal lists the
// rules that can. Check needs the problem's Traits, which are known once the hosts have joined.
func (r Rule) Check(p search.Problem) error {
	reason := r.reasonToRefuse(p)
	if reason == nil {
		return nil
	}
	refusal := &Refusal{Rule: r.outcomeName(), Reason: reason}
	if !r.hasDefaultMethod() {
		refusal.Rule = r.methodName()
	}
	for _, other := range table {
		switch {
		case other.defaultMethod() != r.defaultMethod() || other.reasonToRefuse(p) != nil:
		case other.Outcome == r.Outcome:
			refusal.Alternatives = append(refusal.Alternatives, other.methodName())
		case other.hasDefaultMethod():
			refusal.Alternatives = append(refusal.Alternatives, other.outcomeName())
		}
	}
	return refusal
}

// CheckTerms is Check for the time before the hosts have joined, when the Traits, such as how many members state
// their preference in money, are unknown. It refuses a problem only if the rule could take it neither with members
// who all have utilities nor with members who are all in money. So Check would also refuse whatever CheckTerms
// refuses.
func (r Rule) CheckTerms(p search.Problem) error {
	p.Traits = economy.Traits{}
	if r.reasonToRefuse(p) == nil {
		return nil
	}
	p.Traits.InMoney = len(p.Weights)
	return r.Check(p)
}

// reasonToRefuse returns why the rule cannot take a problem, or nil if it can.
func (r Rule) reasonToRefuse(p search.Problem) error {
	if r.accepts == nil {
		return nil
	}
	p.Terms.Outcome = r.Outcome // the problem may have been posed for another rule
	return r.accepts(p)
}

// defaultMethod returns the usual method for the rule's sort of problem: a game, an election, or one good that is solved
// for. Only rules with the same default can take the same scenario.
func (r Rule) defaultMethod() economy.Method {
	if r.Method == economy.Subgradient {
		return economy.Bracket
	}
	return r.Method
}

func (r Rule) hasDefaultMethod() bool { return r.Method == r.defaultMethod() }
func (r Rule) outcomeName() string    { return "outcome " + string(r.Outcome) }
func (r Rule) methodName() string     { return "method " + string(r.Method) }

// Start begins a search for a problem that Check accepts. Given the State of an earlier search,
// it continues that search bit for bit. The problem must then be the same, except that MaxRounds may be higher.
func (r Rule) Start(p search.Problem, state []float64) (*search.Search, error) {
	s, err := r.solve.Start(p, state)
	if err != nil {
		return nil, fmt.Errorf("cannot restore the search: %w", err)
	}
	return s, nil
}

// Proof says in sentences what is known of a result's allocation, and claims no
// more than its status allows. ratio formats a gap or a tolerance for those sentences.
func (r Rule) Proof(res *result.Result, ratio func(float64) string) []string {
	switch {
	case res.Allocation == nil && res.Election == nil:
		return nil
	case res.Status == result.Failed:
		// A bound holds only for concave utilities, and their absence may be the failure.
		return []string{"None: the figures of a failed run prove nothing."}
	case !res.Status.Solved() && res.Allocation != nil && res.Gap == nil:
		return []string{"None: the contributions cover the cost, but the answer is not settled."}
	}
	return r.proof(res, ratio)
}
