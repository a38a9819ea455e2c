package account

import (
	"fmt"

	"publicgood/internal/result"
	"publicgood/internal/text"
)

// oneGood tells of a run that solves for the level of one good.
type oneGood struct{}

func (oneGood) when(r *result.Result) string { return after(r.Rounds, "round") }
func (oneGood) fateOfDropped() string        { return "had no part in the result" }
func (oneGood) noAnswer() string             { return "No answer was found" }

// decision says what to provide, and at what cost.
func (oneGood) decision(r *result.Result) string {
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

func (oneGood) findings(r *result.Result) []Remark {
	var all remarkList
	words := WordsOf(r)
	switch {
	case Decided(r):
		all.add("Nearest", shortfall(r)...)
		all.add("Fund", fund(r, words)...)
		all.add("Limit", limits(r)...)
		all.add("Tie", append(levelTie(r), splitTie(r)...)...)
		all.add("Gain", gains(r)...)
		all.add("Tax", taxes(r, words)...)
		all.add("Lie", lie(r)...)
	case r.Allocation == nil:
		all.add("Bills", "None were sent, and no feasible allocation was found.")
	default:
		all.add("Bills", "None were sent.", fmt.Sprintf("The best feasible allocation found has %s, at a cost of %s.",
			words.Quantity(r.Level, r.Option), words.Money(r.Cost)))
	}
	return all
}

func (oneGood) sections(r *result.Result, _ int) []Section {
	return sectionOf("votes", "The votes", votes(r))
}

// publicSections has nothing to add, because Public has the counts of a vote.
func (oneGood) publicSections(*result.Result, int) []Section { return nil }

func (oneGood) announce(r *result.Result, p *Public) {
	switch {
	case !p.Decided:
		p.Details = []string{nobodyPays}
		return
	case r.Level == 0:
		p.Decision, p.Details = "The group will buy nothing", votesShort(r)
	case r.Option != "":
		p.Decision, p.Money = fmt.Sprintf("The group has chosen “%s”", text.Printable(r.Option)), moneyFacts(r)
	default:
		p.Decision, p.Money = "The group will buy "+purchase(r), moneyFacts(r)
	}
	p.Details = append(p.Details, sharedWithoutDropped(r)...)
	if r.LevelOpen {
		p.Details = append(p.Details, "Another choice was tied with this one.")
	}
}
