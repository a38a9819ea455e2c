package account

import (
	"cmp"
	"fmt"

	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/rule/solve/majority"
	"publicgood/internal/text"
)

// Public is what every member may know of a result, in words for someone who has never heard of this product.
// It names no member and holds no member's figure. So it takes nothing from the result's notes or its reason, and
// leaves out the sum of the taxes, which is often one member's.
type Public struct {
	Subject string // what was decided on
	Date    string // such as "14 March 2026", or empty if the result has none
	Record  string // the run's identifier, which must not pass for a payment's reference

	Decided  bool
	Billed   bool     // the members have amounts to pay, which voters do not
	Decision string   // a few words for a heading, such as "The group will buy 20 lamps"
	Details  []string // sentences that follow the decision
	Money    []Fact   // the cost, and how a fund shares in it

	Rule     []string // how the decision was made
	Turnout  []Fact
	Contests []Contest
}

// PublicOf returns what every member may know of a result.
func PublicOf(r *result.Result) Public {
	p := Public{
		Subject: text.Printable(cmp.Or(r.Settings.Words.Good, r.Scenario)), Record: text.Printable(r.Run),
		Decided: Decided(r), Billed: SendsBills(r),
		Rule: describeRule(r), Turnout: turnoutFacts(r), Contests: Contests(r),
	}
	if !r.Date.IsZero() {
		p.Date = r.Date.Format("2 January 2006")
	}
	tellerOf(r).announce(r, &p)
	if !p.Decided {
		p.Decision = "No decision was reached"
		if lacksQuorum(r) {
			p.Details = append([]string{"Too few took part."}, p.Details...)
		} else { // the reason may name members, so it is not given here
			p.Details = append(p.Details, "The organiser can tell you why.")
		}
	}
	return p
}

// nobodyPays tells the members of a run that sends no bills.
const nobodyPays = "Nobody is asked to pay anything."

// sharedWithoutDropped says that the dropped members have no part in the cost, if there are any and there is a cost.
func sharedWithoutDropped(r *result.Result) []string {
	if len(r.Dropped) == 0 || r.Cost <= 0 {
		return nil
	}
	return []string{fmt.Sprintf("The cost is shared without %s who stopped answering.",
		display.Counted(len(r.Dropped), "member"))}
}

// purchase writes the amount that is bought, as in "20 lamps". Unlike Words.Quantity, it never speaks of a level.
func purchase(r *result.Result) string {
	words := WordsOf(r)
	words.Unit = cmp.Or(words.Unit, "units")
	quantity, _ := words.quantityInUnits(r.Level)
	return quantity
}

// moneyFacts returns the cost. If the scenario has a fund, they also say what the fund pays and what is left to pay.
func moneyFacts(r *result.Result) []Fact {
	money := payable(r)
	facts := []Fact{{"Cost", money(r.Cost)}}
	if r.FundUsed == nil {
		return facts
	}
	facts = append(facts, Fact{"Paid from the fund", money(*r.FundUsed)})
	if beyond := fundBeyondCost(r); beyond > 0 {
		return append(facts, Fact{"Of that, paid out to members", money(beyond)})
	}
	return append(facts, Fact{"Left for the members", money(r.Cost - *r.FundUsed)})
}

// payable returns the function that writes a result's amounts for members: with all their cents if it has amounts due.
func payable(r *result.Result) func(float64) string {
	words, decimals := WordsOf(r), r.Decimals()
	if r.Agents.Dues == nil {
		return words.Money
	}
	return func(v float64) string { return words.withCurrency(dueNotation(r).Format(decimals.Round(v))) }
}

// describeRule says how the rule decides, without naming it.
func describeRule(r *result.Result) []string {
	used, found := rule.Find(r.Outcome, r.Method)
	if !found {
		return nil
	}
	sentences := []string{used.ForMembers.Decision}
	if r.Agents.Weights != nil {
		sentences = append(sentences, "In that total, some members count for more than others.")
	}
	if IsVote(r) {
		sentences = append(sentences, describeVoting(r))
	}
	return sentences
}

// describeVoting says what it takes to win a vote on these terms.
func describeVoting(r *result.Result) string {
	switch {
	case len(r.Settings.Terms.Options) == 0:
		return "The group buys the greatest amount that " + majorityInWords(r) + " of the votes present support."
	case r.Settings.Majority > 0:
		return "Each option is first compared with doing nothing. To pass, it needs " + majorityInWords(r) +
			" of the votes for and against. If several pass, the one that loses to none of the others is chosen."
	}
	return "The choices, which include doing nothing, are voted on in pairs. The one that loses to no other is chosen."
}

// turnoutFacts says how many took part and, if anybody did not, how many had to.
func turnoutFacts(r *result.Result) []Fact {
	if !hasTurnout(r) {
		return nil
	}
	t := r.TurnoutOrHeadcount()
	facts := []Fact{{"Took part", turnoutInWords(t)}}
	if quorum := r.Settings.Quorum; quorum > 0 && t.MembersPresent < t.Members {
		ofWhat := " of the members"
		if IsVote(r) {
			ofWhat = " of all votes"
		}
		facts = append(facts, Fact{"Had to take part", "at least " + PartInWords(quorum) + ofWhat})
	}
	return facts
}

// lacksQuorum reports whether a run ended because too few members were present.
func lacksQuorum(r *result.Result) bool {
	if r.Turnout == nil || !hasTurnout(r) {
		return false
	}
	return !majority.Reaches(r.Turnout.VotesPresent, r.Settings.Quorum*r.Turnout.Votes)
}

// dueNotation writes an amount with exactly the decimals of a result's currency.
func dueNotation(r *result.Result) display.Notation { return display.Decimals(int(r.Decimals())) }
