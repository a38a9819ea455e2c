package report

import (
	"fmt"
	"io"
	"strings"

	"publicgood/internal/result"
	"publicgood/internal/text"
)

// A summary fits on a screen: it lists this many agents, or this many from each end.
const (
	summaryAgents = 20
	summaryEnds   = 5
)

// WriteSummary writes r for a person at a terminal, the verdict first.
func WriteSummary(w io.Writer, r *result.Result, withAgents bool) error {
	var out strings.Builder
	told := accountOf(r)
	fmt.Fprintf(&out, "%s: %s\n\n", text.Printable(string(r.Status)), told.Verdict)
	if len(told.Remarks) > 0 {
		writeRemarks(&out, told.Remarks)
		out.WriteString("\n")
	}

	var footer []remark
	if len(told.Proof) > 0 {
		footer = append(footer, remark{"Proof", told.Proof})
	}
	if withAgents && len(r.Agents) > 0 {
		l := ledgerOf(r, summaryAgents, summaryEnds)
		writeLedger(&out, l)
		out.WriteString("\n")
		legend := l.Legend()
		if l.Abridged {
			legend = append(legend, "These are the largest and smallest contributions; --json or --out DIR gives all.")
		}
		footer = append(footer, remark{"Table", legend})
	}
	writeRemarks(&out, append(footer, remark{"Run", particulars(r)}))

	_, err := io.WriteString(w, out.String())
	return err
}

func writeRemarks(out *strings.Builder, remarks []remark) {
	var rows [][]string
	for _, r := range remarks {
		label := r.Label
		for _, sentence := range r.Sentences {
			rows = append(rows, []string{label, sentence})
			label = ""
		}
	}
	writeColumns(out, "", 2, rows)
}

func writeLedger(out *strings.Builder, l ledger) {
	rows := [][]string{{"Agent", "Contribution", "Share", "Charge"}}
	for _, e := range l.Entries {
		name := shortName(e.Name)
		if e.Several {
			name = "… " + name
		}
		rows = append(rows, []string{name, e.Contribution, e.Share, e.Charge})
	}
	rows = append(rows, []string{l.Total.Name, l.Total.Contribution, l.Total.Share, l.Total.Charge})
	if !l.Charges {
		for i, row := range rows {
			rows[i] = row[:len(row)-1]
		}
	}
	writeColumns(out, "  ", 1, rows)
}

func particulars(r *result.Result) []string {
	what := text.Printable(fmt.Sprintf("%s, %s outcome, %s method", shortName(r.Scenario), r.Outcome, r.Method))
	if r.Allocation != nil && r.Price != nil && r.Welfare != nil {
		what += fmt.Sprintf("; welfare %s, price of money %s", figure(*r.Welfare), figure(*r.Price))
	}
	effort := fmt.Sprintf("%s, %s, %s", counted(r.Rounds, "round"), counted(r.Hosts, "host"),
		counted(r.Messages.Sent+r.Messages.Received, "message"))
	if r.Run != "" {
		effort += "; id " + text.Printable(r.Run)
	}
	return []string{what, effort}
}
