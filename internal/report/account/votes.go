package account

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/numeric"
	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/rule/solve/majority"
)

// half is the part of the votes that a simple majority must exceed.
const half = 0.5

// A Contest is one of a result's counts of votes, with the words that explain it.
type Contest struct {
	result.Count
	Name      string  // such as "slate rather than nothing"; it is safe to print
	Verdict   string  // such as "passed" or "tied"
	Needed    float64 // the part of the votes for and against that the option must reach
	Won       bool    // the option passed against doing nothing, or beat the other option
	IsPassing bool    // the option meets doing nothing, and not another option
}

// IsVote reports whether the result's rule counts the members' votes.
func IsVote(r *result.Result) bool {
	used, _ := rule.Find(r.Outcome, r.Method)
	return used.UsesVotes
}

// PartFor returns the votes for the option as a part of those for and against, or NaN if there are none.
func (c Contest) PartFor() float64 { return c.For / (c.For + c.Against) }

// Contests returns the counts of a vote on options: first each option against doing nothing, and then the winner
// against each other option. Any other result has none.
func Contests(r *result.Result) []Contest {
	required := majority.Required(r.Settings.Majority)
	passed := map[string]bool{}
	var all []Contest
	for i, count := range r.Counts {
		// The position tells the two kinds of count apart, since an option may itself be called "none".
		c := Contest{Count: count, Needed: half, IsPassing: i < len(r.Settings.Terms.Options)}
		versus := display.ShortName(c.Versus)
		c.Won, c.Verdict = headToHead(count)
		switch {
		case c.IsPassing && required > 0:
			versus, c.Won, c.Verdict = "nothing", required.Carries(c.For, c.Against), "passed"
			c.Needed, passed[c.Option] = required.Part(), c.Won
			if !c.Won {
				c.Verdict = "did not pass"
			}
		case c.IsPassing:
			versus = "nothing"
		case required > 0 && !passed[c.Versus] && !c.Won: // else a reader would wonder why the loser is bought
			c.Verdict += ", but " + versus + " did not pass"
		}
		c.Name = display.ShortName(c.Option) + " rather than " + versus
		all = append(all, c)
	}
	return all
}

// headToHead reports whether an option has more votes for it than against it, and says so in a word.
func headToHead(c result.Count) (won bool, verdict string) {
	switch {
	case majority.Exceeds(c.For, c.Against):
		return true, "won"
	case majority.Exceeds(c.Against, c.For):
		return false, "lost"
	}
	return false, "tied"
}

// votes returns the table of a vote's counts, or nil if the result has none.
func votes(r *result.Result) *tabular.Table {
	contests := Contests(r)
	if len(contests) == 0 {
		return nil
	}
	type cell = tabular.Cell
	field := tabular.NewField[Contest]
	part := field("In favour", tabular.Figures, func(c Contest) cell { return tabular.Number(c.PartFor()) })
	part.Format, part.Missing = Percent, dash
	t := tabular.Of(slices.Values(contests), []tabular.Field[Contest]{
		field("Vote", tabular.Labels, func(c Contest) cell { return tabular.Text(c.Name) }),
		field("Result", tabular.Labels, func(c Contest) cell { return tabular.Text(c.Verdict) }),
		field("For", tabular.Figures, func(c Contest) cell { return tabular.Number(c.For) }),
		field("Against", tabular.Figures, func(c Contest) cell { return tabular.Number(c.Against) }),
		field("Neither", tabular.Figures, func(c Contest) cell { return tabular.Number(c.Neither) }),
		part,
	})
	if r.Settings.Majority > 0 {
		t.Legend = []string{"An option passes with " + majorityInWords(r) + " of the votes for and against."}
	}
	return &t
}

// Percent writes a part of 1 with one decimal, as in 66.7%.
func Percent(part float64) string { return display.Decimals(1).Format(100*part) + "%" }

// majorityInWords says what part of the votes a purchase needs, as in "at least two thirds".
func majorityInWords(r *result.Result) string {
	if r.Settings.Majority <= half {
		return "more than half"
	}
	return "at least " + PartInWords(r.Settings.Majority)
}

// PartInWords writes a majority or a quorum as bylaws do: "two thirds", or else "56%".
func PartInWords(part float64) string {
	for fraction, words := range map[float64]string{
		1.0 / 4: "a quarter", 1.0 / 3: "a third", 1.0 / 2: "half", 2.0 / 3: "two thirds", 3.0 / 4: "three quarters",
	} {
		if numeric.Within(part, fraction, numeric.Resolution) {
			return words
		}
	}
	return display.Figure(100*part) + "%"
}

// turnoutInWords says who took part, as in "21 of 24 members, with 1,700 of 1,920 votes".
func turnoutInWords(t result.Turnout) string {
	words := display.Integer(t.MembersPresent) + " of " + display.Counted(t.Members, "member")
	if hasOneVoteEach(t) {
		return words
	}
	return fmt.Sprintf("%s, with %s of %s", words, display.Figure(t.VotesPresent), countedVotes(t.Votes))
}

// hasOneVoteEach reports whether counting the votes says no more than counting the members.
func hasOneVoteEach(t result.Turnout) bool { return !t.UnequalVotes && t.Votes == float64(t.Members) }

// countedVotes writes "1 vote" or "2.5 votes".
func countedVotes(votes float64) string {
	if votes == 1 {
		return "1 vote"
	}
	return display.Figure(votes) + " votes"
}

// turnout returns a sentence on who took part, unless everybody did with one vote each.
func turnout(r *result.Result) []string {
	if r.Turnout == nil || !hasTurnout(r) {
		return nil
	}
	who := turnoutInWords(*r.Turnout)
	if !hasOneVoteEach(*r.Turnout) {
		who += "," // closes the clause about the votes
	}
	return []string{who + " took part."}
}

// hasTurnout reports whether it is known who took part. A run that was stopped may still have been waiting for members.
func hasTurnout(r *result.Result) bool {
	return Decided(r) || r.Status == result.NotConverged && (r.Turnout != nil || r.Allocation != nil)
}

// absent names the members that the scenario marks as absent.
func absent(r *result.Result) []string {
	if len(r.Absent) == 0 {
		return nil
	}
	return []string{display.Counted(len(r.Absent), "member") + " gave no answer: " + display.NameList(r.Absent)}
}

// VotesCanBeTraced reports whether a result's counts may show who voted how, because the members' votes are unequal.
func VotesCanBeTraced(r *result.Result) bool {
	return len(r.Counts) > 0 && r.Turnout != nil && r.Turnout.UnequalVotes
}

// nearestContest returns the option that did best against doing nothing, if anybody voted for or against one.
func nearestContest(contests []Contest) (Contest, bool) {
	contests = slices.DeleteFunc(slices.Clone(contests), func(c Contest) bool {
		return !c.IsPassing || math.IsNaN(c.PartFor())
	})
	if len(contests) == 0 {
		return Contest{}, false
	}
	return slices.MaxFunc(contests, func(a, b Contest) int { return cmp.Compare(a.PartFor(), b.PartFor()) }), true
}

// votesShort says by how many votes the nearest option failed, after a vote that bought nothing.
func votesShort(r *result.Result) []string {
	nearest, found := nearestContest(Contests(r))
	if !found || r.Level > 0 {
		return nil
	}
	cast := nearest.For + nearest.Against
	sentence := fmt.Sprintf(`The option "%s" came nearest, with %s of the %s for and against.`,
		display.ShortName(nearest.Option), display.Figure(nearest.For), countedVotes(cast))
	required := majority.Required(r.Settings.Majority)
	needed := required.Part() * cast
	if areWhole := nearest.For == math.Trunc(nearest.For) && cast == math.Trunc(cast); areWhole {
		needed = math.Floor(needed)
		if !required.Carries(needed, cast-needed) {
			needed++
		}
	} else if required <= half { // there is no least number above half
		return []string{sentence, fmt.Sprintf("It needed more than %s.", display.Figure(needed))}
	}
	return []string{sentence, fmt.Sprintf("It needed %s, and so fell short by %s.",
		display.Figure(needed), countedVotes(needed-nearest.For))}
}

// shortfall says by how much the nearest option failed when nothing is bought: in money, or under a vote in votes.
func shortfall(r *result.Result) []string {
	if r.Nearest == nil {
		return votesShort(r)
	}
	return []string{fmt.Sprintf(`The option "%s" came nearest. By the members' answers, it costs %s more than it is worth.`,
		display.ShortName(r.Nearest.Option), WordsOf(r).Money(r.Nearest.Amount))}
}
