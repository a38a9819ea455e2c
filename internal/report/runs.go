package report

import (
	"cmp"
	"io"
	"slices"

	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// WriteRuns lists stored runs in the order given, as a table or a JSON array.
func WriteRuns(w io.Writer, runs []result.Listing, asJSON bool) error {
	if asJSON {
		encoded, err := indented(neverNil(runs))
		if err == nil {
			_, err = w.Write(append(encoded, '\n'))
		}
		return err
	}
	if len(runs) == 0 {
		_, err := io.WriteString(w, "No runs are stored.\n")
		return err
	}
	_, err := io.WriteString(w, listingsTable(runs).Terminal(""))
	return err
}

// listingsTable returns a row for each stored run.
func listingsTable(runs []result.Listing) tabular.Table {
	type run = result.Listing
	type cell = tabular.Cell
	label := func(heading string, of func(run) cell) tabular.Field[run] {
		return tabular.NewField(heading, tabular.Labels, of)
	}
	figure := func(heading string, of func(run) cell) tabular.Field[run] {
		return tabular.Field[run]{Column: tabular.Column{Heading: heading, Missing: "-"}, Cell: of}
	}
	cost := figure("Cost", func(r run) cell { return tabular.Optional(r.Cost) })
	cost.Format = func(v float64) string { return display.NotationFor(v, 3).Format(v) }
	return tabular.Of(slices.Values(runs), []tabular.Field[run]{
		label("Run", func(r run) cell { return tabular.Text(r.Run) }),
		label("Scenario", func(r run) cell { return tabular.Name(r.Scenario) }),
		label("Started", func(r run) cell { return tabular.Text(r.Started.Format("2006-01-02 15:04:05 MST")) }),
		label("Status", func(r run) cell { return tabular.Text(cmp.Or(r.Status, "unfinished")) }),
		figure("Rounds", func(r run) cell { return tabular.Count(r.Rounds) }),
		figure("Level", func(r run) cell { return tabular.Optional(r.Level) }),
		figure("Option", func(r run) cell { return optionCell(r.Option) }),
		cost,
		figure("Unbilled", func(r run) cell { return tabular.Count(r.Unbilled) }),
	})
}

// optionCell returns a cell with an option's name, or an empty cell if no option is bought.
func optionCell(option string) tabular.Cell {
	if option == "" {
		return tabular.Cell{}
	}
	return tabular.Name(option)
}
