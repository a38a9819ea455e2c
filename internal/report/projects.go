package report

import (
	"io"
	"slices"

	"publicgood/internal/report/account"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// A projectRow is one project of one election's result.
type projectRow struct {
	result.Project
	of *result.Result
}

// projectFields are the columns of projects.csv.
var projectFields = func() []tabular.Field[projectRow] {
	type row = projectRow
	type cell = tabular.Cell
	field := tabular.NewField[row]
	return []tabular.Field[row]{
		field("name", tabular.Labels, func(p row) cell { return tabular.Name(p.Name) }),
		field("title", tabular.Labels, func(p row) cell { return tabular.Name(p.Title) }),
		field("cost", tabular.Money, func(p row) cell { return tabular.Number(p.Cost) }),
		field("score", tabular.Figures, func(p row) cell { return tabular.Number(p.Score) }),
		field("funded", tabular.Money, func(p row) cell { return tabular.Number(p.Funded) }),
		field("order", tabular.Figures, row.orderCell),
		field("price", tabular.Money, func(p row) cell { return tabular.Optional(p.Price) }),
		field("published", tabular.Labels, row.publishedCell),
		field("effective_support", tabular.Fractions, func(p row) cell { return tabular.Number(account.EffectiveSupport(p.Project)) }),
		field("loss", tabular.Labels, row.lossCell),
		field("explanation", tabular.Labels, func(p row) cell { return tabular.Text(account.WhyLost(p.of, p.Project)) }),
	}
}()

func (p projectRow) orderCell() tabular.Cell {
	if p.Order == 0 {
		return tabular.Cell{}
	}
	return tabular.Count(p.Order)
}

func (p projectRow) publishedCell() tabular.Cell {
	if p.Published == nil {
		return tabular.Cell{}
	}
	return tabular.Bool(*p.Published)
}

func (p projectRow) lossCell() tabular.Cell {
	if p.Loss == nil {
		return tabular.Cell{}
	}
	return tabular.Text(p.Loss.Reason)
}

// writeProjectsCSV writes a run's projects.csv, which has only its header if the count was not decided.
func writeProjectsCSV(w io.Writer, r *result.Result) error { return writeProjects(w, projectFields, r) }

// writeProjects writes a row for each project of each of the results that is decided.
func writeProjects(w io.Writer, fields []tabular.Field[projectRow], results ...*result.Result) error {
	var rows []projectRow
	var texts []string
	for _, r := range results {
		if account.Decided(r) {
			texts = append(texts, r.Settings.Words.Currency) // the explanations name it
			for _, p := range account.Projects(r) {
				rows, texts = append(rows, projectRow{p, r}), append(texts, p.Name, p.Title)
			}
		}
	}
	return writeCSVWithNames(w, tabular.Of(slices.Values(rows), fields), slices.Values(texts))
}
