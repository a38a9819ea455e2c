package report

import (
	"cmp"
	"io"
	"strings"

	"publicgood/internal/result"
	"publicgood/internal/text"
)

// WriteRuns lists stored runs in the order given, as a table or a JSON array.
func WriteRuns(w io.Writer, runs []result.Listing, asJSON bool) error {
	if asJSON {
		return writeIndented(w, neverNil(runs))
	}
	if len(runs) == 0 {
		_, err := io.WriteString(w, "No runs are stored.\n")
		return err
	}
	rows := [][]string{{"Run", "Scenario", "Started", "Status", "Rounds", "Level", "Unbilled"}}
	for _, run := range runs {
		level := "-"
		if run.Level != nil {
			level = figure(*run.Level)
		}
		rows = append(rows, []string{
			text.Printable(run.Run), shortName(run.Scenario), run.Started.Format("2006-01-02 15:04:05 MST"),
			cmp.Or(text.Printable(string(run.Status)), "unfinished"), integer(run.Rounds), level, integer(run.Unbilled),
		})
	}
	var out strings.Builder
	writeColumns(&out, "", 4, rows)
	_, err := io.WriteString(w, out.String())
	return err
}
