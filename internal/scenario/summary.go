package scenario

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// WriteSummary writes for a terminal what was understood: the settings with their defaults,
// how each table was read, and the first agents or all. It leaves errors in writing to w.
func (s *Scenario) WriteSummary(w io.Writer, all bool) {
	const shown = 20
	writeAligned(w, s.settingRows())
	_, _ = fmt.Fprintln(w)
	for _, source := range s.Sources {
		if source.Table != nil || source.Generated { // else its row below says it all
			_, _ = fmt.Fprintf(w, "  %s\n\n", strings.ReplaceAll(source.String(), "\n", "\n  "))
		}
	}
	count := s.Roster.Names.Len()
	if !all {
		count = min(count, shown)
	}
	writeAligned(w, s.agentRows(count))
	if hidden := s.Roster.Names.Len() - count; hidden > 0 {
		_, _ = fmt.Fprintf(w, "  … and %d more; --all lists them.\n", hidden)
	}
}

func (s *Scenario) settingRows() (rows [][]string) {
	add := func(applies bool, key string, value any) {
		// An agent's own file has no defaults, since the planner's terms count.
		if applies && (s.view != Private || key == "name" || key == "agents" || s.top.get(key).given()) {
			rows = append(rows, []string{key, show(value)})
		}
	}
	t, b := s.Terms, s.Barrier
	add(true, "name", s.Name)
	add(s.Words.Good != "", "good", s.Words.Good)
	add(s.Words.Unit != "", "unit", s.Words.Unit)
	add(s.Words.Currency != "", "currency", s.Words.Currency)
	add(t.Levels != "", "levels", t.Levels)
	add(t.MaxLevel > 0, "max_level", t.MaxLevel)
	add(!t.Capped(), "max_level", "none")
	add(t.ByUnitCost(), "unit_cost", t.UnitCost)
	add(t.Cost != "", "cost", t.Cost)
	add(t.MarginalCost != "", "marginal_cost", t.MarginalCost)
	for i, option := range t.Options {
		add(true, "options", fmt.Sprintf("%d: %s costs %s", i+1, text.Quote(option.Name), show(option.Cost)))
	}
	add(t.FixedCost > 0, "fixed_cost", t.FixedCost)
	add(math.IsInf(t.Floor, -1), "min_contribution", "none: agents may be paid")
	add(!math.IsInf(t.Floor, -1), "min_contribution", t.Floor)
	add(true, "outcome", t.Outcome)
	add(true, "method", s.Method)
	add(true, "tolerance", s.Tolerance)
	add(true, "max_rounds", s.MaxRounds)
	add(s.StepSize > 0, "step", s.StepSize)
	add(true, "seed", s.Seed)
	add(true, "barrier", fmt.Sprintf("join_timeout %v, timeout %v, on_timeout %s, quorum %g, max_stale %d",
		b.JoinTimeout, b.Timeout, b.OnTimeout, b.Quorum, b.MaxStale))
	add(true, "agents", s.Roster.Names.Len())
	return rows
}

// agentRows has a header and the first agents, without the columns that are empty for them all.
func (s *Scenario) agentRows(count int) [][]string {
	rows := [][]string{{"name", "weight", "cost_share", "endowment", "preference", "claims"}}
	var a economy.Agent
	for i := range count {
		s.Agent(i, &a)
		row := []string{a.Name, show(a.Weight), "", "", Describe(a.Preference), Describe(a.Claims)}
		if s.Roster.CostShares != nil {
			row[2] = show(s.Roster.CostShares[i])
		}
		if a.Endowment > 0 {
			row[3] = show(a.Endowment)
		}
		rows = append(rows, row)
	}
	for column := len(rows[0]) - 1; column > 0; column-- {
		if !slices.ContainsFunc(rows[1:], func(row []string) bool { return row[column] != "" }) {
			for i := range rows {
				rows[i] = slices.Delete(rows[i], column, column+1)
			}
		}
	}
	return rows
}

func show(value any) string {
	if number, ok := value.(float64); ok {
		return fmt.Sprintf("%.15g", number)
	}
	return fmt.Sprint(value)
}

func writeAligned(w io.Writer, rows [][]string) {
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for i, cell := range row {
			row[i] = "  " + text.Printable(cell)
		}
		_, _ = fmt.Fprintln(aligned, strings.Join(row, "\t"))
	}
	_ = aligned.Flush()
}

// Describe writes an agent's preference in one line, such as "demand a - p, with a=40".
func Describe(p economy.Preference) string {
	pairs := func(format, separator string) string {
		items := make([]string, len(p.Names))
		for i, name := range p.Names {
			items[i] = fmt.Sprintf(format, name, exact(p.Values[i]))
		}
		return strings.Join(items, separator)
	}
	said := p.Text
	switch {
	case isOneNumber(p):
		said = exact(p.Values[0])
	case p.Text != "" && len(p.Names) > 0:
		said += ", with " + pairs("%s=%s", " ")
	case len(p.Names) > 0:
		said = "{" + pairs("%s: %s", ", ") + "}"
	case len(p.Values) > 0:
		said = listOf(p.Values, ", ")
	}
	return strings.TrimSpace(string(p.Statement) + " " + said)
}
