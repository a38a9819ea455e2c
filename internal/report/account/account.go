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
func Decided(r *result.Result) bool {
	return r.Status.Solved() && (r.Allocation != nil || r.Election != nil)
}

// SendsBills reports whether r asks its members to pay. An election does not, even if it is Decided.
func SendsBills(r *result.Result) bool { return r.Status.Solved() && r.Allocation != nil }

// verdict returns one sentence that says what is bought, or else how the run ended.
func verdict(r *result.Result) string {
	if Decided(r) {
		return tellerOf(r).decision(r)
	}
	if lacksQuorum(r) {
		return "Nothing was decided, because too few members took part."
	}
	when := tellerOf(r).when(r)
	switch r.Status {
	case result.NotConverged:
		return fmt.Sprintf("%s %s.", tellerOf(r).noAnswer(), when)
	case result.TimedOut:
		return fmt.Sprintf("Stopped %s, because agents stayed silent.", when)
	case result.Interrupted:
		return fmt.Sprintf("Stopped by a signal %s.", when)
	default:
		return fmt.Sprintf("The run failed %s.", when)
	}
}

// after says how far a run got, as in "after 3 rounds" or "before the first round".
func after(count int, noun string) string {
	if count == 0 {
		return "before the first " + noun
	}
	return "after " + display.Counted(count, noun)
}

// remarks lists all that qualifies the verdict, in the order in which a report shows it: what went
// wrong, what the answer means for the members, and the run's notes.
func remarks(r *result.Result) []Remark {
	var all remarkList
	if r.Reason != "" {
		all.add("Reason", text.Printable(r.Reason))
	}
	all.add("Turnout", turnout(r)...)
	all.add("Absent", absent(r)...)
	all.add("Missing", nameAgents(r.Missing, "did not answer")...)
	all.add("Dropped", dropped(r)...)
	all.add("Unbilled", nameAgents(r.Unbilled, "yet to acknowledge the bill")...)
	all = append(all, tellerOf(r).findings(r)...)
	for _, note := range notes(r) {
		all.add("Note", note)
	}
	return all
}

// A remarkList gathers remarks.
type remarkList []Remark

// add appends a remark, unless it has no sentence.
func (l *remarkList) add(label string, sentences ...string) {
	if len(sentences) > 0 {
		*l = append(*l, Remark{label, sentences})
	}
}
