package account

import (
	"cmp"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// projectField is a column of a table of projects.
type projectField = tabular.Field[result.Project]

// winners returns the table of the funded projects, in the order in which they were bought, or nil if there are none.
func winners(r *result.Result) *tabular.Table {
	projects := byScore(r, isFunded)
	if len(projects) == 0 {
		return nil
	}
	slices.SortStableFunc(projects, func(a, b result.Project) int { return cmp.Compare(a.Order, b.Order) })
	fields := projectFields(r, "Funded")
	var costs numeric.Sum
	for _, p := range projects {
		costs.Add(p.Cost)
	}
	total := tabular.Row{Role: tabular.Total, Cells: []tabular.Cell{tabular.Text("Total"), {}, tabular.Number(costs.Value())}}
	if FundingOf(r).InPart > 0 {
		fields = append(fields, projectField{
			Column: tabular.Column{Heading: WordsOf(r).InMoney("Gets"), Format: projectMoney(r, funded).Format},
			Cell:   func(p result.Project) tabular.Cell { return tabular.Number(p.Funded) },
		})
		total.Cells = append(total.Cells, tabular.Number(r.Election.Cost))
	}
	t := notedTable(projects, fields, func(p result.Project) string {
		if r.Election.Endowment != nil && p.Order > 0 && p.Price == nil {
			return "It was added by its score, from the rest of the budget."
		}
		return ""
	}).EndingWith(total)
	t.Legend = []string{"A score is the sum of the points that the voters gave. A plain tick is one point."}
	return &t
}

// losers returns the table of the projects that get nothing, each with the reason, or nil if there are none.
func losers(r *result.Result) *tabular.Table {
	projects := byScore(r, func(p result.Project) bool { return !isFunded(p) })
	if len(projects) == 0 {
		return nil
	}
	fields := projectFields(r, "Not funded")
	var legend []string
	if slices.ContainsFunc(projects, func(p result.Project) bool { return !math.IsNaN(EffectiveSupport(p)) }) {
		fields = append(fields, projectField{
			Column: tabular.Column{Heading: "Support", Format: percentShort, Missing: dash},
			Cell:   func(p result.Project) tabular.Cell { return tabular.Number(EffectiveSupport(p)) },
		})
		legend = []string{"Support says how near a project came to winning. It is the greatest part of its cost that its " +
			"supporters could raise in competition with a winner, or from the money that they had left at the end."}
	}
	t := notedTable(projects, fields, func(p result.Project) string { return WhyLost(r, p) })
	t.Legend = legend
	return &t
}

// EffectiveSupport returns the effective support of a project that lost under equal shares, and otherwise NaN.
func EffectiveSupport(p result.Project) float64 {
	if p.Loss == nil || p.Loss.Backing == nil {
		return math.NaN()
	}
	return p.Loss.Backing.EffectiveSupport
}

// byScore returns the projects that meet a condition, by falling score and otherwise in the scenario's order.
func byScore(r *result.Result, meets func(result.Project) bool) []result.Project {
	projects := slices.DeleteFunc(slices.Clone(Projects(r)), func(p result.Project) bool { return !meets(p) })
	slices.SortStableFunc(projects, func(a, b result.Project) int { return cmp.Compare(b.Score, a.Score) })
	return projects
}

// projectFields returns the columns that open every table of projects: the project, its score and its cost.
func projectFields(r *result.Result, heading string) []projectField {
	const labelWidth = 56 // the most that leaves room for three figures on a line
	return []projectField{
		{
			Column: tabular.Column{Heading: heading, Type: tabular.Labels, Width: labelWidth},
			Cell:   func(p result.Project) tabular.Cell { return tabular.Name(labelOf(p)) },
		},
		tabular.NewField("Score", tabular.Figures, func(p result.Project) tabular.Cell { return tabular.Number(p.Score) }),
		{
			Column: tabular.Column{Heading: WordsOf(r).InMoney("Cost"), Format: projectMoney(r, realCost).Format, Missing: dash},
			Cell:   func(p result.Project) tabular.Cell { return tabular.Number(realCost(p)) },
		},
	}
}

// labelOf returns a project's name, followed by its title if it has one.
func labelOf(p result.Project) string {
	if p.Title == "" || p.Title == p.Name {
		return p.Name
	}
	return p.Name + ": " + p.Title
}

// realCost returns a project's cost, or NaN if that figure only marks the project as withdrawn.
func realCost(p result.Project) float64 {
	if (economy.Project{Cost: p.Cost}).Withdrawn() {
		return math.NaN()
	}
	return p.Cost
}

func funded(p result.Project) float64 { return p.Funded }

// projectMoney returns the notation for one amount of each project. It has no decimals if all amounts are whole.
func projectMoney(r *result.Result, amount func(result.Project) float64) display.Notation {
	var amounts []float64
	for _, p := range Projects(r) {
		amounts = append(amounts, amount(p))
	}
	return wholeOrMoney(WordsOf(r), amounts)
}

// wholeOrMoney returns the notation for a column of these amounts, of which any may be NaN.
func wholeOrMoney(words Words, amounts []float64) display.Notation {
	least, areWhole := math.Inf(1), true
	for _, v := range amounts {
		if v > 0 {
			least, areWhole = min(least, v), areWhole && v == math.Trunc(v)
		}
	}
	if areWhole {
		return display.Decimals(0)
	}
	const finest = 0.01 // a smaller amount does not give all the others more decimals, unless they are small too
	top := slices.MaxFunc(amounts, cmp.Compare)
	return words.MoneyNotation(max(least, finest*top))
}

// notedTable returns a table with a row for each project, and a note below each row for which note returns one.
func notedTable(projects []result.Project, fields []projectField, note func(result.Project) string) tabular.Table {
	t := tabular.Of(slices.Values(projects), fields)
	rows := t.Rows
	t.Titled = true
	t.Rows = func(yield func(tabular.Row) bool) {
		i := 0
		for row := range rows {
			row.Note = note(projects[i])
			if i++; !yield(row) {
				return
			}
		}
	}
	return t
}
