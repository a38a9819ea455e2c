package page

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"publicgood/internal/report/account"
	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// resultPage is what result.html shows.
type resultPage struct {
	heading
	Run       string
	Decided   bool
	Headlines []headline
	Sections  []section
	Figures   []figure // these follow the sections

	opening                string // the pattern of the sentence that names the rule
	BillsTitle, ProofTitle string
	Assumption             string // what the result takes on trust

	Bills        *tabular.Table
	Everyone     *tabular.Table // set when Bills is abridged and the roster is not huge
	Distribution *figure
	Benefits     *figure
	Options      *tabular.Table
	Exchanges    []figure

	Proof       []string
	Margins     *tabular.Table
	Convergence *figure
	Particulars []account.Fact
}

// A headline is a figure in large type, with a few words on what it means.
type headline struct {
	Name, Value, Meaning string
}

// WriteResult writes the page of one run.
func WriteResult(w io.Writer, r *result.Result, trace []result.Round) error {
	told := account.Of(r)
	p := resultPage{
		heading: heading{
			Class: string(r.Status), Badge: strings.ReplaceAll(string(r.Status), "_", " "), Scenario: r.Scenario,
			Private: warnOrganiser(r), Title: told.Verdict, Remarks: account.ForOthers(told.Remarks),
		},
		Run: r.Run, Decided: account.Decided(r), Proof: told.Proof, Particulars: particulars(r),
		BillsTitle: "Who pays what", ProofTitle: "The proof", opening: "Decided by the %s rule.",
	}
	layouts[account.SubjectOf(r.Method)].result(&p, r, trace)
	if len(told.Rule) > 0 {
		p.Lead = append([]string{fmt.Sprintf(p.opening, r.Outcome)}, told.Rule...)
	}
	if !p.Decided {
		p.BillsTitle, p.ProofTitle = "Who would pay what (not billed)", "How far the run got"
	}
	if r.Allocation != nil && r.Agents.Len() > 0 {
		members := account.Select(&r.Agents, listedAgents)
		p.Bills, p.Margins = account.Bills(r, members), account.Margins(r, members)
		if members.Abridged {
			p.Distribution = distribution(r.Agents.Contributions, account.WordsOf(r))
		}
		if members.Abridged && r.Agents.Len() <= foldedAgents {
			p.Everyone = account.Bills(r, account.Select(&r.Agents, foldedAgents))
		}
	}
	return write(w, "result.html", p)
}

// showGood adds the figures of a run that solves for one good.
func (p *resultPage) showGood(r *result.Result, trace []result.Round) {
	p.Assumption = "The result rests on the members' own answers, and assumes that they are honest."
	p.Sections = illustrated(account.Sections(r, listedRows), votesFigure(r))
	p.Exchanges, p.Convergence = exchanges(r, trace), convergence(trace, r.Tolerance)
	if p.Decided { // otherwise large figures would pass for a decision
		p.Headlines = headlines(r)
	}
	if p.Decided && !isVoteOnOptions(r) { // the option of the greatest surplus need not win a vote
		p.Benefits, p.Options = benefits(r)
	}
}

// warnOrganiser says why the page is not for the members, and what to send them instead.
func warnOrganiser(r *result.Result) []string {
	sentences := []string{privateWarning, "Send the members public.html, and each one its own statement."}
	if account.VotesCanBeTraced(r) {
		sentences = append(sentences,
			"The members have unequal votes, so the counts on those pages can show who voted how.")
	}
	return sentences
}

// headlines returns the large figures at the top of a decided run's page.
func headlines(r *result.Result) []headline {
	words, totals := account.WordsOf(r), account.TotalsOf(r)
	bought := headline{"Bought", display.Figure(r.Level), cmp.Or(words.Unit, "units of the good")}
	if terms := r.Settings.Terms; len(terms.Options) > 0 {
		bought.Value = display.ShortName(cmp.Or(r.Option, "nothing"))
		bought.Meaning = "of " + display.Counted(len(terms.Options), "option")
	}
	cost := headline{"Cost", words.Money(r.Cost), "paid by the members"}
	roster := r.TurnoutOrHeadcount().Members // with those who were dropped or absent
	payers := headline{"Members who pay", display.Integer(totals.Payers), "of " + display.Integer(roster)}
	if r.SpendsFund() {
		cost.Meaning, payers.Name = "of which the fund pays "+words.Money(*r.FundUsed), "Members who share the cost"
	}
	all := []headline{bought, cost, payers}
	if r.Surplus != nil {
		all = append(all, headline{"Gain", words.Money(*r.Surplus), "in all, after paying"})
	}
	return all
}

// particulars returns the facts about the search that end the page.
func particulars(r *result.Result) []account.Fact {
	var date []account.Fact
	if !r.Date.IsZero() {
		date = []account.Fact{{Name: "Date", Value: r.Date.Format(display.DateAndTime)}}
	}
	return slices.Concat(date, []account.Fact{
		{Name: "Outcome", Value: string(r.Outcome)},
		{Name: "Method", Value: string(r.Method)},
		{Name: "Tolerance", Value: display.Ratio(r.Tolerance)},
		{Name: "Rounds", Value: display.Integer(r.Rounds)},
		{Name: "Hosts", Value: display.Integer(r.Hosts)},
		{Name: "Messages", Value: display.Integer(r.Messages.Total())},
	}, account.Optimum(r))
}
