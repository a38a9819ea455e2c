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

// summaryAgents is the longest roster that a summary lists whole.
const summaryAgents = 20

// WriteSummary writes r for a person at a terminal: the verdict and the bills
// first, and the solver's figures last.
func WriteSummary(w io.Writer, r *result.Result, withAgents bool) error {
	told := account.Of(r)
	var bills, margins string
	var billsLegend, marginsLegend []string
	if withAgents && r.Allocation != nil && r.Agents.Len() > 0 {
		members := account.Select(&r.Agents, summaryAgents)
		table := account.Bills(r, members)
		bills, billsLegend = table.String(), table.Legend
		if members.Abridged {
			billsLegend = append(billsLegend, "These members pay the most and the least; --json or --out DIR gives all.")
		}
		if table := account.Margins(r, members); table != nil {
			margins, marginsLegend = table.String(), table.Legend
		}
	}
	for _, fact := range account.Optimum(r) {
		marginsLegend = append(marginsLegend, fact.Name+": "+fact.Value)
	}
	return writeParagraphs(w,
		fmt.Sprintf("%s: %s\n", text.Printable(string(r.Status)), told.Verdict),
		labelled(told.Remarks...),
		bills,
		labelled(remark("Table", billsLegend), remark("Rule", wrapped(told.Rule)), remark("Proof", told.Proof)),
		margins,
		labelled(remark("Solver", marginsLegend), remark("Run", particulars(r))),
	)
}

// writeParagraphs puts a blank line between those that are not empty.
func writeParagraphs(w io.Writer, paragraphs ...string) error {
	paragraphs = slices.DeleteFunc(paragraphs, func(p string) bool { return p == "" })
	_, err := io.WriteString(w, strings.Join(paragraphs, "\n"))
	return err
}

func remark(label string, sentences []string) account.Remark {
	return account.Remark{Label: label, Sentences: sentences}
}

// labelled gives each sentence a line, with its remark's label before the first.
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
	if len(rows) > 0 {
		display.WriteColumns(&out, 2, rows)
	}
	return out.String()
}

// wrapped breaks sentences so that they fit beside a label.
func wrapped(sentences []string) []string {
	const label = 11
	var lines []string
	for _, sentence := range sentences {
		lines = append(lines, display.Wrap(sentence, display.Width-label)...)
	}
	return lines
}

func particulars(r *result.Result) []string {
	what := text.Printable(fmt.Sprintf("%s, %s outcome, %s method", display.ShortName(r.Scenario), r.Outcome, r.Method))
	effort := fmt.Sprintf("%s, %s, %s", display.Counted(r.Rounds, "round"), display.Counted(r.Hosts, "host"),
		display.Counted(r.Messages.Sent+r.Messages.Received, "message"))
	if r.Run != "" {
		effort += "; id " + text.Printable(r.Run)
	}
	return []string{what, effort}
}
