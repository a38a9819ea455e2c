package account

import (
	"fmt"
	"slices"

	"publicgood/internal/numeric"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// election tells of a choice among projects. Its voters get no bills.
type election struct{}

// Projects returns what became of each project of an election. Any other result has none.
func Projects(r *result.Result) []result.Project {
	if r.Election == nil {
		return nil
	}
	return r.Election.Projects
}

// Funding sums up what an election buys.
type Funding struct {
	Funded int     // how many projects get any money
	InPart int     // how many of those get less than their cost
	Left   float64 // what is not spent of the budget
}

// FundingOf adds up the projects of r, which must have an Election.
func FundingOf(r *result.Result) Funding {
	var f Funding
	for _, p := range r.Election.Projects {
		if isFunded(p) {
			f.Funded++
		}
		if isFundedInPart(p) {
			f.InPart++
		}
	}
	// Whole projects add up exactly but for rounding. Parts of projects are only as exact as the search that found them.
	noise := numeric.AnswerNoise
	if f.InPart > 0 {
		noise = relativeNoise(r)
	}
	if left := r.Election.Budget - r.Election.Cost; left > noise*r.Election.Budget {
		f.Left = left
	}
	return f
}

func isFunded(p result.Project) bool          { return p.Funded > 0 }
func isPublishedWinner(p result.Project) bool { return p.Published != nil && *p.Published }
func isFundedInPart(p result.Project) bool    { return p.Funded > 0 && p.Funded < p.Cost }

func (election) when(r *result.Result) string { return after(r.Rounds, "round") }
func (election) fateOfDropped() string        { return "had no part in the count" }
func (election) noAnswer() string             { return "The count had no result" }

// decision says how many projects to fund, what they cost, and what is left.
func (election) decision(r *result.Result) string {
	words, e, funding := WordsOf(r), r.Election, FundingOf(r)
	switch {
	case funding.Funded == 0:
		return fmt.Sprintf("Fund no project, which leaves the whole budget of %s.", words.Money(e.Budget))
	case funding.Left == 0:
		return fmt.Sprintf("Fund %s, for the whole budget of %s.", countFunded(r), words.Money(e.Budget))
	}
	return fmt.Sprintf("Fund %s, for %s, which leaves %s of the budget.",
		countFunded(r), words.Money(e.Cost), words.Money(funding.Left))
}

// countFunded writes "3 of 8 projects", or "3 of 8 projects (2 in part)".
func countFunded(r *result.Result) string {
	funding := FundingOf(r)
	count := display.Integer(funding.Funded) + " of " + display.Counted(len(r.Election.Projects), "project")
	if funding.InPart > 0 {
		return qualified(count, display.Integer(funding.InPart)+" in part")
	}
	return count
}

func (election) findings(r *result.Result) []Remark {
	if !Decided(r) {
		return nil
	}
	var all remarkList
	all.add("Voters", slices.Concat(unserved(r), votersMoney(r))...)
	all.add("Tie", ties(r)...)
	all.add("Published", published(r)...)
	return all
}

// unserved says how many voters get nothing that they supported.
func unserved(r *result.Result) []string {
	switch e := r.Election; {
	case e.Voters == 0:
		return []string{"No ballot was counted."}
	case e.Unserved == 0:
		return []string{fmt.Sprintf("Of %s, each supported a project that is funded.", display.Counted(e.Voters, "voter"))}
	default:
		return []string{fmt.Sprintf("%s of %s (%s) supported no project that is funded.",
			display.Integer(e.Unserved), display.Counted(e.Voters, "voter"), Percent(PartUnserved(r)))}
	}
}

// PartUnserved returns the part of an election's voters who get nothing that they supported.
func PartUnserved(r *result.Result) float64 {
	return float64(r.Election.Unserved) / float64(max(r.Election.Voters, 1))
}

// votersMoney says with how much money each voter started, under a rule that gives them any.
func votersMoney(r *result.Result) []string {
	words, e := WordsOf(r), r.Election
	if e.Endowment == nil || e.Voters == 0 {
		return nil
	}
	sentence := "In the count, each voter had " + words.Money(*e.Endowment) + " to spend."
	switch equalPart := e.Budget / float64(e.Voters); {
	case e.CompletionSteps > 0 && *e.Endowment > equalPart:
		return []string{sentence, fmt.Sprintf("The rule raised that above an equal part, %s, to use more of the budget.",
			words.Money(equalPart))}
	case words.Money(*e.Endowment) != words.Money(equalPart) && *e.Endowment < equalPart:
		return []string{sentence, fmt.Sprintf("That is less than an equal part, %s, because the rule rounds it down before it raises it in steps.",
			words.Money(equalPart))}
	}
	return []string{sentence}
}

// ties returns a sentence for each tie that decided what is funded.
func ties(r *result.Result) (sentences []string) {
	causes := map[result.TieBreak]string{
		result.LowerCost: "it costs less", result.HigherScore: "its score is higher", result.ListOrder: "it is listed first",
	}
	winners := r.Election.Winners()
	for _, tie := range r.Election.Ties {
		names := projectNames(tie.Projects)
		if len(names) < 2 {
			continue
		}
		sentence := fmt.Sprintf("A tie between %s decided what is funded", display.Series(names))
		if cause, known := causes[tie.BrokenBy]; known {
			loser := 1 + max(slices.IndexFunc(tie.Projects[1:], func(name string) bool { return !slices.Contains(winners, name) }), 0)
			sentence += fmt.Sprintf(": %s went before %s, as %s", names[0], names[loser], cause)
		}
		sentences = append(sentences, sentence+".")
	}
	return sentences
}

// projectNames quotes the names of projects for a sentence, in which a name such as 16 would pass for a figure.
func projectNames(names []string) []string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = `"` + display.ShortName(name) + `"`
	}
	return quoted
}

// published says whether the funded projects are the winners that the scenario's file lists, if it lists any.
func published(r *result.Result) []string {
	if !hasPublished(r) {
		return nil
	}
	var onlyOurs, onlyTheirs []string
	for _, p := range r.Election.Projects {
		switch won := isPublishedWinner(p); {
		case isFunded(p) && !won:
			onlyOurs = append(onlyOurs, p.Name)
		case won && !isFunded(p):
			onlyTheirs = append(onlyTheirs, p.Name)
		}
	}
	if onlyOurs == nil && onlyTheirs == nil {
		return []string{"The funded projects are the winners that the file publishes."}
	}
	list := func(names []string, what string) []string {
		if len(names) == 0 {
			return nil
		}
		return []string{fmt.Sprintf("%s %s: %s.", what, display.Counted(len(names), "project"), display.NameList(names))}
	}
	return slices.Concat([]string{"The funded projects differ from the winners that the file publishes."},
		list(onlyOurs, "Only this count funds"), list(onlyTheirs, "Only the file funds"))
}

// hasPublished reports whether the scenario's file lists the winners of its election.
func hasPublished(r *result.Result) bool {
	return slices.ContainsFunc(Projects(r), func(p result.Project) bool { return p.Published != nil })
}

func (election) sections(r *result.Result, _ int) []Section {
	if !Decided(r) {
		return nil
	}
	return slices.Concat(sectionOf("funded", "What is funded", winners(r)), sectionOf("unfunded", "What is not funded, and why", losers(r)))
}

// publicSections has all the sections, since they hold only sums over the voters.
func (e election) publicSections(r *result.Result, limit int) []Section { return e.sections(r, limit) }

func (election) announce(r *result.Result, p *Public) {
	if !p.Decided {
		return
	}
	words, e, funding := WordsOf(r), r.Election, FundingOf(r)
	p.Decision = "The group will fund " + countFunded(r)
	if funding.Funded == 0 {
		p.Decision = "The group will fund no project"
	}
	p.Money = []Fact{{"Budget", words.Money(e.Budget)}, {"Spent", words.Money(e.Cost)}, {"Left", words.Money(funding.Left)}}
	p.Details = slices.Concat(unserved(r), ties(r))
	p.Rule = append(p.Rule, votersMoney(r)...)
}
