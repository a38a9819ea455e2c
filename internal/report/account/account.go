// Package account puts results into sentences and tables, which the summary, the page and the
// workbook share. Every sentence that it returns is safe to print on a terminal.
package account

import (
	"fmt"

	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/text"
)

// An Account is what the reports say about one result.
type Account struct {
	Verdict string   // one sentence that says what is bought, or why nothing was decided
	Remarks []Remark // what a reader should know before acting on the verdict
	Rule    []string // what the rule promises, and what it does not; empty if nothing was decided
	Proof   []string // what is known about the quality of the answer; empty without an allocation
}

// A Remark is a few sentences under a one-word label.
type Remark struct {
	Label     string
	Sentences []string
}

// Of returns the account of a result. A stored result of a rule that this release does not know gets no Rule
// and no Proof.
func Of(r *result.Result) Account {
	told := Account{Verdict: verdict(r), Remarks: remarks(r)}
	if used, found := rule.Find(r.Outcome, r.Method); found {
		told.Proof = used.Proof(r, display.Ratio)
		if Decided(r) { // an unfinished search keeps no promise
			told.Rule = []string{used.WithMajority(r.Settings.Majority).Promise, used.Caveat}
		}
		if r.Lie != nil {
			told.Proof = append(told.Proof, "That holds for the answers as they were given, and some of them were false.")
		}
	}
	return told
}

// Decided reports whether r has an answer to act on.
func Decided(r *result.Result) bool { return r.Status.Solved() && r.Allocation != nil }

// verdict returns one sentence that says what is bought, or else how the run ended.
func verdict(r *result.Result) string {
	if Decided(r) {
		return decision(r)
	}
	if lacksQuorum(r) {
		return "Nothing was decided, because too few members took part."
	}
	when := "after " + display.Counted(r.Rounds, "round")
	if r.Rounds == 0 {
		when = "before the first round"
	}
	switch r.Status {
	case result.NotConverged:
		return fmt.Sprintf("No answer was found %s.", when)
	case result.TimedOut:
		return fmt.Sprintf("Stopped %s, because agents stayed silent.", when)
	case result.Interrupted:
		return fmt.Sprintf("Stopped by a signal %s.", when)
	default:
		return fmt.Sprintf("The run failed %s.", when)
	}
}

// decision is the verdict of a run that has an answer: what to provide, and at what cost.
func decision(r *result.Result) string {
	words := WordsOf(r)
	bought := qualified(words.Quantity(r.Level, r.Option), words.Good)
	sentence := fmt.Sprintf("Provide %s, at a cost of %s", bought, words.Money(r.Cost))
	if r.Level == 0 {
		sentence = "Provide none of the good (level 0)"
		if words.Good != "" {
			sentence = qualified("Provide nothing", words.Good)
		}
		if isOnlyOptimum(r) { // a vote or gifts can buy nothing even if the good is worth its cost
			sentence += ": it is not worth its cost"
		}
	}
	if r.Status == result.Partial {
		sentence += ", for the agents who remain"
	}
	return sentence + "."
}

// isOnlyOptimum reports whether r's level is proven to be better for the members than every other. That takes a
// bound on the gap, no limit that holds the answer back, no tie, and honest answers.
func isOnlyOptimum(r *result.Result) bool {
	return r.Gap != nil && len(r.Binding) == 0 && !r.LevelOpen && r.Lie == nil
}

// remarks lists all that qualifies the verdict, in the order in which a report shows it: what went
// wrong, what the answer means for the members, and the run's notes.
func remarks(r *result.Result) []Remark {
	var all []Remark
	add := func(label string, sentences ...string) {
		if len(sentences) > 0 {
			all = append(all, Remark{label, sentences})
		}
	}

	if r.Reason != "" {
		add("Reason", text.Printable(r.Reason))
	}
	add("Turnout", turnout(r)...)
	add("Absent", absent(r)...)
	add("Missing", nameAgents(r.Missing, "did not answer")...)
	add("Dropped", dropped(r)...)
	add("Unbilled", nameAgents(r.Unbilled, "yet to acknowledge the bill")...)
	words := WordsOf(r)
	switch {
	case Decided(r):
		add("Nearest", shortfall(r)...)
		add("Fund", fund(r, words)...)
		add("Limit", limits(r)...)
		add("Tie", append(levelTie(r), splitTie(r)...)...)
		add("Gain", gains(r)...)
		add("Tax", taxes(r, words)...)
		add("Lie", lie(r)...)
	case r.Allocation == nil:
		add("Bills", "None were sent, and no feasible allocation was found.")
	default:
		add("Bills", "None were sent.", fmt.Sprintf("The best feasible allocation found has %s, at a cost of %s.",
			words.Quantity(r.Level, r.Option), words.Money(r.Cost)))
	}
	for _, note := range notes(r) {
		add("Note", note)
	}
	return all
}
