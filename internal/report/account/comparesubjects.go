package account

import (
	"fmt"
	"slices"

	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// ruleField is a column of the table with a row for each rule.
type ruleField = tabular.Field[*result.Result]

// A comparer words the parts of a comparison that depend on the subject.
type comparer interface {
	// ruleColumns returns the columns in which Rules shows a rule's answer, and their legend.
	ruleColumns(c *Comparison) ([]ruleField, []string)
	// topics lists what may qualify a rule's answer.
	topics() []topic
}

// A topic is a label, and the function that gives a result's sentences under it.
type topic struct {
	label string
	of    func(*result.Result) []string
}

func (oneGood) ruleColumns(c *Comparison) ([]ruleField, []string) {
	return c.ruleFields(), c.rulesLegend()
}

func (oneGood) topics() []topic {
	return []topic{{"Limit", limits}, {"Tie", levelTie}, {"Lie", lie}}
}

// ruleColumns shows each game's last period, and whether play had settled by then.
func (game) ruleColumns(c *Comparison) ([]ruleField, []string) {
	settled := ruleField{Column: tabular.Column{Heading: "Settled", Missing: dash}, Cell: func(r *result.Result) tabular.Cell {
		switch {
		case len(Periods(r)) < 2 || r.Periods[len(r.Periods)-1].Reused:
			return tabular.Cell{}
		case r.Settled:
			return tabular.Text("yes")
		}
		return tabular.Text("no")
	}}
	legend := []string{"The figures are those of each game's last period. Where play has not settled, another period may differ."}
	legend = append(legend, ExplainSurplus(WordsOf(c.Any()), c.Reference())...)
	return append(c.ruleFields(), settled), append(legend, c.explainBestOfGames()...)
}

func (game) topics() []topic { return []topic{{"Lie", lie}} }

// explainBestOfGames says what the games are measured against, or why they are not.
func (c *Comparison) explainBestOfGames() []string {
	switch solved := c.Solved(); {
	case c.Stopped:
		return nil
	case solved == nil:
		return []string{"The best is not known, because no rule could solve for it with these members."}
	case !c.hasOneGroup():
		return []string{"The best is not known, because the runs did not end with the same members."}
	case slices.ContainsFunc(c.measured, func(r *result.Result) bool { return ComparableSurplus(r) == nil }):
		return []string{"The best is not known, because some member's gain is not."}
	case c.best() > 0:
		return []string{fmt.Sprintf("The best is the greatest surplus of these games and of the rule %s, "+
			"which solves for the level from the members' preferences.", solved.Outcome)}
	}
	return nil
}

// ruleColumns shows what each rule spends, and how many voters it leaves without any of their projects.
func (election) ruleColumns(c *Comparison) ([]ruleField, []string) {
	words := WordsOf(c.Any())
	var amounts []float64
	for _, r := range c.Decided() {
		amounts = append(amounts, r.Election.Cost, FundingOf(r).Left)
	}
	money, whole := wholeOrMoney(words, amounts).Format, display.Decimals(0).Format
	column := func(heading string, format func(float64) string, of func(*result.Result) float64) ruleField {
		return ruleField{
			Column: tabular.Column{Heading: heading, Format: format},
			Cell:   func(r *result.Result) tabular.Cell { return tabular.Number(of(r)) },
		}
	}
	return []ruleField{
			column("Funded", whole, func(r *result.Result) float64 { return float64(FundingOf(r).Funded) }),
			column("In part", whole, func(r *result.Result) float64 { return float64(FundingOf(r).InPart) }),
			column(words.InMoney("Spent"), money, func(r *result.Result) float64 { return r.Election.Cost }),
			column(words.InMoney("Left"), money, func(r *result.Result) float64 { return FundingOf(r).Left }),
			column("Voters with nothing", whole, func(r *result.Result) float64 { return float64(r.Election.Unserved) }),
			column("Of all", Percent, PartUnserved),
		}, []string{
			"Funded counts the projects that get any money, and In part those of them that get less than their cost.",
			"A voter with nothing supported no project that gets any money.",
		}
}

func (election) topics() []topic {
	verdictOnPublished := func(r *result.Result) []string { // the table of projects shows the differences
		sentences := published(r)
		return sentences[:min(len(sentences), 1)]
	}
	return []topic{{"Tie", ties}, {"Published", verdictOnPublished}}
}

// Projects returns the table of which rule funds which project, or nil if no election was decided. The projects
// that no rule funds, and that are not published winners either, share its last row.
func (c *Comparison) Projects() *tabular.Table {
	decided := c.Decided()
	if len(decided) == 0 || decided[0].Election == nil {
		return nil
	}
	first := decided[0]
	fields, indexOf := projectFields(first, "Project"), map[string]int{}
	fields[0].Width = display.NameWidth
	for j, p := range Projects(first) {
		indexOf[p.Name] = j
	}
	for _, r := range decided {
		fields = append(fields, projectField{
			Column: tabular.Column{Heading: string(r.Outcome), Format: percentShort, Missing: dash},
			Cell:   func(p result.Project) tabular.Cell { return fundedCell(Projects(r)[indexOf[p.Name]]) },
		})
	}
	if hasPublished(first) {
		fields = append(fields, projectField{
			Column: tabular.Column{Heading: "File", Missing: dash},
			Cell:   func(p result.Project) tabular.Cell { return yesOrEmpty(isPublishedWinner(p)) },
		})
	}
	listed := byScore(first, func(p result.Project) bool {
		funds := func(r *result.Result) bool { return isFunded(Projects(r)[indexOf[p.Name]]) }
		return isPublishedWinner(p) || slices.ContainsFunc(decided, funds)
	})
	t := tabular.Of(slices.Values(listed), fields)
	t.Titled = true
	if others := len(Projects(first)) - len(listed); others > 0 {
		t = t.EndingWith(tabular.Row{
			Role: tabular.Omitted, Cells: []tabular.Cell{tabular.Text(display.Counted(others, "other"))},
			Message: "funded by none of these rules",
		})
	}
	t.Legend = []string{"Under each rule, yes is full funding, a percentage is part of the cost, and a dash is nothing."}
	if slices.ContainsFunc(decided, func(r *result.Result) bool { return !slices.Equal(r.Dropped, first.Dropped) }) {
		t.Legend = append(t.Legend, fmt.Sprintf("The scores are those under %s. The rules did not all count the same voters.", first.Outcome))
	}
	if hasPublished(first) {
		t.Legend = append(t.Legend, "File shows the winners that the file publishes.")
	}
	return &t
}

// fundedCell says whether a project is funded, or what part of it is.
func fundedCell(p result.Project) tabular.Cell {
	if isFundedInPart(p) {
		return tabular.Number(p.Funded / p.Cost)
	}
	return yesOrEmpty(isFunded(p))
}

func yesOrEmpty(is bool) tabular.Cell {
	if is {
		return tabular.Text("yes")
	}
	return tabular.Cell{}
}
