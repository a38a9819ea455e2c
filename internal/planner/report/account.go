package report

import (
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

// An account tells a result in words, for the summary and the page alike.
// Users' text in it has been through Text.
type account struct {
	Verdict string   // one sentence
	Remarks []remark // what qualifies the verdict
	Proof   []string // sentences; none without an allocation
}

// A remark is a few sentences under a one-word label.
type remark struct {
	Label     string
	Sentences []string
}

func accountOf(r *result.Result) account {
	return account{Verdict: verdict(r), Remarks: remarks(r), Proof: proof(r)}
}

func verdict(r *result.Result) string {
	if r.Status.Solved() && r.Allocation != nil {
		return decision(r)
	}
	when := "after " + counted(r.Rounds, "round")
	if r.Rounds == 0 {
		when = "before the first round"
	}
	switch r.Status {
	case result.NotConverged:
		return fmt.Sprintf("No answer within the tolerance %s.", when)
	case result.TimedOut:
		return fmt.Sprintf("Stopped %s, because agents stayed silent.", when)
	case result.Interrupted:
		return fmt.Sprintf("Stopped by a signal %s.", when)
	default:
		return fmt.Sprintf("The run failed %s.", when)
	}
}

func decision(r *result.Result) string {
	sentence := fmt.Sprintf("Provide a level of %s, at a cost of %s", figure(r.Level), figure(r.Cost))
	if r.Level == 0 {
		sentence = "Provide none of the good (level 0): it is not worth its cost"
	}
	if r.Status == result.Partial {
		sentence += ", for the agents who remain"
	}
	return sentence + "."
}

func remarks(r *result.Result) []remark {
	var all []remark
	add := func(label string, sentences ...string) { all = append(all, remark{label, sentences}) }
	addNames := func(label string, names []string, fate string) {
		if len(names) > 0 {
			add(label, fmt.Sprintf("%s %s: %s", counted(len(names), "agent"), fate, nameList(names)))
		}
	}

	if r.Reason != "" {
		add("Reason", text.Printable(r.Reason))
	}
	addNames("Missing", r.Missing, "did not answer")
	addNames("Dropped", r.Dropped, "fell silent and had no part in the result")
	addNames("Unbilled", r.Unbilled, "yet to acknowledge the bill")
	switch {
	case r.Status.Solved():
	case r.Allocation == nil:
		add("Bills", "None were sent, and no feasible allocation was found.")
	default:
		add("Bills", "None were sent.", fmt.Sprintf("The best feasible allocation found has a level of %s, at a cost of %s.",
			figure(r.Level), figure(r.Cost)))
	}
	if r.Allocation != nil && r.SplitOpen {
		add("Split", "The split is open: other ways to divide this cost are just as good.",
			"To have each agent pay what the good is worth to it, use --outcome lindahl.")
	}
	for _, note := range r.Notes {
		add("Note", text.Printable(note))
	}
	return all
}

// proof says what is known of the allocation's quality, and claims no more
// than the status allows.
func proof(r *result.Result) []string {
	switch {
	case r.Allocation == nil:
		return nil
	case r.Status == result.Failed:
		// A bound holds only for concave utilities, and their absence may be the failure.
		return []string{"None: the figures of a failed run prove nothing."}
	case r.Outcome == economy.Lindahl && r.Status.Solved():
		return lindahlProof(r)
	case r.Gap == nil:
		return []string{"None: the contributions cover the cost, but the level is not settled."}
	}

	scale := "the cost"
	switch {
	case r.Price != nil && *r.Price == 0:
		scale = "the size of the welfare"
	case r.Level == 0:
		scale = "the money at stake"
	}
	bound := fmt.Sprintf("No other level or split is better by more than %s times %s (the gap).", ratio(*r.Gap), scale)
	if r.Method == economy.Subgradient {
		bound = fmt.Sprintf("The welfare lost is estimated at %s times %s (the gap); the bracket method proves a bound.", ratio(*r.Gap), scale)
	} else if *r.Gap < roundedZero {
		bound = fmt.Sprintf("No other level or split is better, to within rounding (the gap is %s).", ratio(*r.Gap))
	}
	if !r.Status.Solved() {
		return []string{bound, fmt.Sprintf("The level and the contributions are not settled to the tolerance of %s.", ratio(r.Tolerance))}
	}
	settled := "The level and the contributions are"
	if r.SplitOpen {
		settled = "The level is"
	}
	return []string{bound, fmt.Sprintf("%s settled to a tolerance of %s.", settled, ratio(r.Tolerance))}
}

func lindahlProof(r *result.Result) []string {
	if r.Level == 0 {
		return []string{"What the agents would pay for a first unit adds up to no more than its cost."}
	}
	sentences := []string{
		"The payments cover the cost, and nobody pays more for a unit than it is worth.",
		"So nobody is worse off than without the good.",
	}
	// The floor is never positive, so it can bind only on an agent that pays nothing.
	if slices.ContainsFunc(r.Agents, func(a result.Agent) bool { return a.Contribution <= 0 }) {
		sentences = append(sentences, "The exception is an agent whom the good harms, if its compensation is limited.")
	}
	return sentences
}
