package report

import (
	"fmt"
	"io"
	"iter"
	"math"
	"strings"
	"unicode/utf8"

	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// columnTypes says how a figure in each unit is shown.
var columnTypes = map[result.Unit]tabular.Type{
	result.Plain: tabular.Figures, result.Money: tabular.Money, result.Fraction: tabular.Fractions,
}

// agentsTable returns a row for each of the first count agents, with its name and all its figures. It is the
// table of result.json, agents.csv and agents.xlsx. It checks first that every figure is finite, so that
// such an error comes before any output.
func agentsTable(agents *result.Agents, count int) (tabular.Table, error) {
	fields := []tabular.Field[int]{
		tabular.NewField("name", tabular.Labels, func(i int) tabular.Cell { return tabular.Name(agents.Names.At(i)) }),
	}
	for _, figure := range agents.Figures() {
		for i, v := range figure.Values {
			isLacking := math.IsNaN(v) && !figure.Optional
			if isLacking || math.IsInf(v, 0) {
				return tabular.Table{}, fmt.Errorf("agent %q has a figure that is not finite: %v", agents.Names.At(i), v)
			}
		}
		cell := func(i int) tabular.Cell { return tabular.Number(figure.Values[i]) }
		fields = append(fields, tabular.NewField(figure.Name, columnTypes[figure.Unit], cell))
	}
	return tabular.Of(tabular.Indices(count), fields), nil
}

// writeAgentsCSV writes agents.csv, which has a row for each agent.
func writeAgentsCSV(w io.Writer, agents *result.Agents) error {
	table, err := agentsTable(agents, agents.Len())
	if err != nil {
		return err
	}
	return writeCSVWithNames(w, table, namesOf(agents))
}

// namesOf yields the agents' names.
func namesOf(agents *result.Agents) iter.Seq[string] {
	return func(yield func(string) bool) {
		agents.Names.All()(func(_ int, name string) bool { return yield(name) })
	}
}

// writeCSVWithNames writes a table that holds these names. Excel needs a byte-order mark to read UTF-8,
// but the mark trips simple scripts, so the file gets one only if some name is not ASCII.
func writeCSVWithNames(w io.Writer, table tabular.Table, names iter.Seq[string]) error {
	for name := range names {
		if strings.ContainsFunc(name, func(r rune) bool { return r >= utf8.RuneSelf }) {
			if _, err := io.WriteString(w, byteOrderMark); err != nil {
				return err
			}
			break
		}
	}
	return table.WriteCSV(w)
}
