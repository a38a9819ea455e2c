package scenario

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// WriteSummary writes for a terminal what was understood of the scenario: the settings with their defaults, how each
// table was read, and the first 20 agents, or with all every agent. It ignores errors in writing, so the caller should
// pass a writer that remembers them, such as a bufio.Writer.
func (s *Scenario) WriteSummary(w io.Writer, all bool) {
	const agentsShown = 20
	writeAligned(w, s.settingRows())
	_, _ = fmt.Fprintln(w)
	for _, source := range s.Sources {
		if source.Name == "" || source.Generated { // For a single agent, its row below says everything.
			_, _ = fmt.Fprintf(w, "  %s\n\n", strings.ReplaceAll(source.String(), "\n", "\n  "))
		}
	}
	count := s.Roster.Names.Len()
	if !all {
		count = min(count, agentsShown)
	}
	writeAligned(w, withoutEmptyColumns(s.agentRows(count)))
	if hidden := s.Roster.Names.Len() - count; hidden > 0 {
		_, _ = fmt.Fprintf(w, "  … and %d more; --all lists them.\n", hidden)
	}
}

// settingRows returns the summary's rows of a key and a value: the settings, with the long row of the barrier last,
// and then the number of agents. An agent's own file shows only its name and the settings that it gives, because the
// planner's settings count and not the defaults.
func (s *Scenario) settingRows() (rows [][]string) {
	public := s.Public()
	keys := append(settingKeysWhere(func(s setting) bool { return s.key != "barrier" }), "barrier")
	for _, key := range keys {
		if s.view == Private && key != "name" && !s.givenSettings.has(key) {
			continue
		}
		for _, value := range s.describeSetting(key, public[key]) {
			rows = append(rows, []string{key, value})
		}
	}
	return append(rows, []string{"agents", formatValue(s.Roster.Names.Len())})
}

// describeSetting returns the summary's lines for the setting with the given key, whose value in [Settings.Public] is
// given too. Most settings have one line, or none if the value is nil.
func (s *Scenario) describeSetting(key string, value any) []string {
	switch {
	case key == "options":
		var lines []string
		for i, option := range s.Terms.Options {
			lines = append(lines, fmt.Sprintf("%d: %s costs %s", i+1, text.Quote(option.Name), formatValue(option.Cost)))
		}
		return lines
	case key == "projects":
		return s.describeProjects()
	case s.Terms.IsElection() && slices.Contains(oneGoodKeys, key):
		return nil
	case key == "barrier":
		var items []string
		barrier := s.Barrier.byKey()
		for _, key := range barrierKeys {
			items = append(items, fmt.Sprint(key, " ", barrier[key]))
		}
		return []string{strings.Join(items, ", ")}
	case key == "letters" && value != nil:
		return []string{fmt.Sprintf("level %s, money %s", s.Letters.ForLevel(), s.Letters.ForMoney())}
	case value != nil:
		return []string{formatValue(value)}
	case key == "max_level" && !s.Terms.Capped():
		return []string{"none"}
	case key == "min_contribution":
		return []string{"none: agents may be paid"}
	}
	return nil
}

// agentRows returns a header, and a row for each of the first count agents with its name, figures and preferences.
func (s *Scenario) agentRows(count int) [][]string {
	rows := [][]string{slices.Concat(nameAndFigureKeys, keysOf(networkFigures), []string{"preference", "claims", "behaviour", supportsKey})}
	var a economy.Agent
	for i := range count {
		s.Agent(i, &a)
		row := []string{a.Name}
		for id := range figureCount {
			cell := ""
			value, has := s.figureOf(id, i, &a)
			if isVotersDefault := s.Terms.IsElection() && value == figures[id].fallback; has && !isVotersDefault {
				cell = figures[id].cellText(value)
			}
			row = append(row, cell)
		}
		rows = append(rows, append(row, Describe(a.Preference), Describe(a.Claims), describeBehaviour(&a), s.describeBallot(i, &a)))
	}
	return rows
}

// describeBehaviour writes an agent's plays and starts in one line, such as "plays 0.9*others; starts 14".
func describeBehaviour(a *economy.Agent) string {
	var stated []string
	for _, p := range behavioursOf(a) {
		if p.Statement != "" {
			stated = append(stated, Describe(*p))
		}
	}
	return strings.Join(stated, "; ")
}

// withoutEmptyColumns removes, in place, each column that is empty below the header. The first column always stays.
func withoutEmptyColumns(rows [][]string) [][]string {
	for column := len(rows[0]) - 1; column > 0; column-- {
		if slices.ContainsFunc(rows[1:], func(row []string) bool { return row[column] != "" }) {
			continue
		}
		for i := range rows {
			rows[i] = slices.Delete(rows[i], column, column+1)
		}
	}
	return rows
}

// formatValue writes a value for the summary. A float64 gets at most 15 digits, which hides binary rounding.
func formatValue(value any) string {
	if number, ok := value.(float64); ok {
		return fmt.Sprintf("%.15g", number)
	}
	return fmt.Sprint(value)
}

// writeAligned writes rows as indented and aligned columns, with control codes made printable. It changes the rows.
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

// Describe writes an agent's preference in one line, such as "demand a - p, with a=40" or "benefit [7, 13]".
// It returns "" for a preference that is not stated.
func Describe(p economy.Preference) string {
	namedValues := func(format, separator string) string {
		items := make([]string, len(p.Names))
		for i, name := range p.Names {
			items[i] = fmt.Sprintf(format, name, exactNumber(p.Values[i]))
		}
		return strings.Join(items, separator)
	}
	value := p.Text
	switch {
	case isLoneNumber(p), isOneMove(p):
		value = exactNumber(p.Values[0])
	case p.Text != "" && len(p.Names) > 0: // a formula with parameters
		value += ", with " + namedValues("%s=%s", " ")
	case len(p.Names) > 0: // a value for each option
		value = "{" + namedValues("%s: %s", ", ") + "}"
	case len(p.Values) > 0: // a value for each unit
		value = exactList(p.Values, ", ")
	}
	return strings.TrimSpace(string(p.Statement) + " " + value)
}
