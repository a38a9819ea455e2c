package report

import (
	"cmp"
	"io"
	"strings"

	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/text"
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
	rows := [][]string{{"Run", "Scenario", "Started", "Status", "Rounds", "Level", "Unbilled"}}
	for _, run := range runs {
		level := "-"
		if run.Level != nil {
			level = display.Figure(*run.Level)
		}
		rows = append(rows, []string{
			text.Printable(run.Run), display.ShortName(run.Scenario), run.Started.Format("2006-01-02 15:04:05 MST"),
			cmp.Or(text.Printable(string(run.Status)), "unfinished"), display.Integer(run.Rounds), level, display.Integer(run.Unbilled),
		})
	}
	var out strings.Builder
	display.WriteColumns(&out, 4, rows)
	_, err := io.WriteString(w, out.String())
	return err
}
