package page

import (
	"publicgood/internal/report/account"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// showElection adds the projects of an election. Its page holds no voter's own figure, and so needs no warning.
func (p *resultPage) showElection(r *result.Result, _ []result.Round) {
	p.Private, p.Assumption = nil, "The result rests on the ballots as they were cast."
	p.Sections = illustrated(account.Sections(r, listedRows), nil)
	if !p.Decided {
		return
	}
	words, e, funding := account.WordsOf(r), r.Election, account.FundingOf(r)
	p.Headlines = []headline{
		{"Projects funded", display.Integer(funding.Funded), "of " + display.Integer(len(e.Projects))},
		{"Spent", words.Money(e.Cost), "of " + words.Money(e.Budget)},
		{"Left", words.Money(funding.Left), "of the budget"},
		{"Voters who get nothing", display.Integer(e.Unserved), "of " + display.Integer(e.Voters)},
	}
}

// compareElections adds the words and the charts of rules for projects.
func (p *comparisonPage) compareElections(c *account.Comparison) {
	p.Private, p.Title = nil, "What each rule would fund, and how many voters would get nothing"
	p.Lead = []string{"The same ballots are counted by each rule in turn."}
	p.Files = "compare.csv has each rule's figures, and projects.csv every project's."
	p.addBarChart(c, "Voters who get nothing that they supported", "Voters",
		func(r *result.Result) *float64 { return new(float64(r.Election.Unserved)) })
	p.addBarChart(c, "Projects that get any money", "Projects",
		func(r *result.Result) *float64 { return new(float64(account.FundingOf(r).Funded)) })
}
