package account

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/text"
)

// A Statement is what one member is told: the public facts, its own amount, and nothing of any other member.
// It holds no gain or worth either, since the statement may be shown to a bank or a tenant.
type Statement struct {
	Public
	Member string

	Heading string // such as "Amount due"
	Amount  string
	Working []Item   // the parts that add up to the amount; the last item is their sum
	Basis   string   // why the member's part of the cost is what it is
	Notice  []string // the organiser's own text, by line
}

// An Item is one row in the working of an amount.
type Item struct {
	Name, Detail, Amount string
}

// mostContests is the number of counts that fit on a statement's one page, which is all those of four options.
const mostContests = 7

// StatementOf returns the statement of the member at an index of r's agents. r must send bills.
func StatementOf(r *result.Result, member int) Statement {
	money, amount := payable(r), r.Agents.Billed(member)
	if r.Agents.Dues == nil {
		amount -= r.FromFund()(member)
	}
	s := Statement{
		Public: PublicOf(r), Member: text.Printable(r.Agents.Names.At(member)),
		Heading: "Amount due", Amount: money(math.Abs(amount)),
	}
	if amount < 0 {
		s.Heading = "Amount to be paid to you"
	}
	if r.Cost > 0 || r.Agents.Paid(member) != 0 {
		s.Working = append(working(r, member), Item{Name: "Total", Amount: money(amount)})
		s.Basis = basis(r, member)
	}
	s.Turnout = append(s.Turnout, ownTurnout(r, member)...)
	if len(s.Contests) > mostContests {
		s.Contests = decisiveContest(s.Contests, r.Option)
	}
	for line := range strings.Lines(r.Settings.Notice) {
		s.Notice = append(s.Notice, text.Printable(strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", " ")))
	}
	return s
}

// working lists the parts of a member's amount. Each is rounded for the reader, so a last item has
// any cents that it takes to make them add up to the amount due.
func working(r *result.Result, member int) []Item {
	money, decimals, a := payable(r), r.Decimals(), r.Agents.At(member)
	var items []Item
	var sum float64
	add := func(name, detail string, amount float64) {
		items = append(items, Item{name, detail, money(amount)})
		sum += decimals.Round(amount)
	}
	adjustment := adjustmentOf(r, a)
	add("Your part of the cost", describePart(r, a), a.Contribution-adjustment)
	if adjustment != 0 {
		add("Adjustment for your move", "by how far your move was from the others' moves", adjustment)
	}
	if a.Tax != nil && *a.Tax > moneyNoise(r, 0) {
		add("Extra charge", "what your answer cost the others, by changing the decision", *a.Tax)
	}
	if fromFund := r.FromFund()(member); fromFund > 0 {
		add("Paid from the fund", display.Figure(100*fromFund/a.Contribution)+"% of every member's part", -fromFund)
	}
	if a.Due != nil && decimals.Round(*a.Due-sum) != 0 {
		add("Rounding", "so that all members' amounts add up exactly", *a.Due-sum)
	}
	return items
}

// adjustmentOf returns what a game with a penalty adds to a member's fixed part of the cost. It is 0 under any other rule.
func adjustmentOf(r *result.Result, a result.Agent) float64 {
	if r.Outcome != economy.GrovesLedyard {
		return 0
	}
	part := 1 / float64(r.Agents.Len())
	if a.CostShare != nil {
		shares, _ := numeric.SumBySign(r.Agents.CostShares)
		part = *a.CostShare / shares
	}
	if adjustment := a.Contribution - part*r.Cost; math.Abs(adjustment) > moneyNoise(r, a.Contribution) {
		return adjustment
	}
	return 0
}

// describePart says what part of the cost a member bears, as in "85 of 1,920 shares of 48,000.00 EUR".
func describePart(r *result.Result, a result.Agent) string {
	used, _ := rule.Find(r.Outcome, r.Method)
	cost := payable(r)(r.Cost)
	switch {
	case a.CostShare != nil:
		shares, _ := numeric.SumBySign(r.Agents.CostShares)
		return fmt.Sprintf("%s × %s of %s shares", cost, display.Figure(*a.CostShare), display.Figure(shares))
	case used.UsesCostShares:
		return fmt.Sprintf("%s, split equally among %s", cost, display.Counted(r.Agents.Len(), "member"))
	case a.Contribution < 0:
		return "which is below zero, so you receive money"
	case r.Cost > 0:
		return fmt.Sprintf("%s%% of %s", display.Figure(100*a.Contribution/r.Cost), cost)
	}
	return ""
}

// basis says how the rule sets a member's part of the cost, or why an absent member pays too.
func basis(r *result.Result, member int) string {
	if isAbsent(r, member) {
		return "You gave no answer, and pay by your fixed share all the same."
	}
	used, _ := rule.Find(r.Outcome, r.Method)
	return used.ForMembers.Part
}

// isAbsent reports whether the scenario marks a member as absent.
func isAbsent(r *result.Result, member int) bool {
	return slices.Contains(r.Absent, r.Agents.Names.At(member))
}

// ownTurnout says whether a member took part, and with how many votes. It never says how the member voted.
func ownTurnout(r *result.Result, member int) []Fact {
	switch votes := r.Agents.Votes.At(member); {
	case isAbsent(r, member):
		return []Fact{{"You", "did not take part"}}
	case !math.IsNaN(votes):
		return []Fact{{"Your votes", display.Figure(votes)}}
	}
	return nil
}

// decisiveContest returns only the count of the chosen option against doing nothing or, if none is chosen, that of
// the option that came nearest.
func decisiveContest(contests []Contest, chosen string) []Contest {
	if i := slices.IndexFunc(contests, func(c Contest) bool { return c.Option == chosen }); i >= 0 {
		return contests[i : i+1]
	}
	if nearest, found := nearestContest(contests); found {
		return []Contest{nearest}
	}
	return nil
}
