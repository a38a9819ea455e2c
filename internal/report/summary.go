package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"publicgood/internal/report/account"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

// A summary lists a roster of up to summaryAgents whole, and a game of up to summaryRows periods.
const (
	summaryAgents = 20
	summaryRows   = 12
)

// tableIndent sets a table off from the text around it.
const tableIndent = "  "

// WriteSummary writes r for a person at a terminal: the verdict and the bills
// first, and the solver's figures last.
func WriteSummary(w io.Writer, r *result.Result, withAgents bool) error {
	told := account.Of(r)
	var bills, margins string
	var billsLegend, marginsLegend []string
	if withAgents && r.Allocation != nil && r.Agents.Len() > 0 {
		members := account.Select(&r.Agents, summaryAgents)
		table := account.Bills(r, members)
		bills, billsLegend = table.Terminal(tableIndent), table.Legend
		if members.Abridged {
			billsLegend = append(billsLegend, "These members pay the most and the least; --json or --out DIR gives all.")
		}
		if table := account.Margins(r, members); table != nil {
			margins, marginsLegend = table.Terminal(tableIndent), table.Legend
		}
	}
	var sections, legend []string
	for _, section := range account.Sections(r, summaryRows) {
		sections = append(sections, section.Table.Terminal(tableIndent))
		legend = append(legend, wrapped(section.Table.Legend)...)
	}
	for _, fact := range account.Optimum(r) {
		marginsLegend = append(marginsLegend, fact.Name+": "+fact.Value)
	}
	return writeParagraphs(w,
		fmt.Sprintf("%s: %s\n", text.Printable(string(r.Status)), told.Verdict),
		labelled(told.Remarks...),
		strings.Join(sections, "\n"),
		bills,
		labelled(remark("Table", append(legend, billsLegend...)), remark("Rule", wrapped(told.Rule)), remark("Proof", told.Proof)),
		margins,
		labelled(remark("Solver", marginsLegend), remark("Run", particulars(r))),
	)
}

// writeParagraphs writes the paragraphs that are not empty, with a blank line between them.
func writeParagraphs(w io.Writer, paragraphs ...string) error {
	paragraphs = slices.DeleteFunc(paragraphs, func(p string) bool { return p == "" })
	_, err := io.WriteString(w, strings.Join(paragraphs, "\n"))
	return err
}

// remark puts sentences under a label.
func remark(label string, sentences []string) account.Remark {
	return account.Remark{Label: label, Sentences: sentences}
}

// labelled lays remarks out in two columns. Each sentence gets a line, and a remark's label stands before its
// first sentence.
func labelled(remarks ...account.Remark) string {
	var rows [][]string
	for _, r := range remarks {
		label := r.Label
		for _, sentence := range r.Sentences {
			rows = append(rows, []string{label, sentence})
			label = ""
		}
	}
	var out strings.Builder
	for _, line := range display.Align(rows, 2) {
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return out.String()
}

// wrapped breaks sentences into lines that fit on a terminal beside a label.
func wrapped(sentences []string) []string {
	const labelWidth = 11 // the longest label, and the gap after it
	var lines []string
	for _, sentence := range sentences {
		lines = append(lines, display.Wrap(sentence, display.Width-labelWidth)...)
	}
	return lines
}

// particulars returns two lines that say which run this was and how much work it took.
func particulars(r *result.Result) []string {
	what := text.Printable(fmt.Sprintf("%s, %s outcome, %s method", display.ShortName(r.Scenario), r.Outcome, r.Method))
	if !r.Date.IsZero() {
		what += ", " + r.Date.Format(display.DateAndTime)
	}
	effort := fmt.Sprintf("%s, %s, %s", display.Counted(r.Rounds, "round"), display.Counted(r.Hosts, "host"),
		display.Counted(r.Messages.Total(), "message"))
	if r.Run != "" {
		effort += "; id " + text.Printable(r.Run)
	}
	return []string{what, effort}
}
