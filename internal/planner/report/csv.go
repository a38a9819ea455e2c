package report

import (
	"bufio"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"publicgood/internal/result"
)

// writeCSV writes a row for each agent.
//
// It quotes every name, which encoding/csv cannot be told to do. A spreadsheet
// that expects semicolons would otherwise find a formula in the name a;=1+1.
func writeCSV(w io.Writer, agents []result.Agent) error {
	if err := checkFinite(agents); err != nil {
		return err
	}
	// A bufio.Writer keeps its first error for Flush.
	out := bufio.NewWriterSize(w, bufferSize)
	// Excel needs a byte-order mark to read UTF-8, but the mark trips simple
	// scripts, so a file that does not need it goes without.
	if slices.ContainsFunc(agents, func(a result.Agent) bool { return !isASCII(a.Name) }) {
		_, _ = out.WriteString("\ufeff")
	}
	_, _ = out.WriteString("name,contribution,share,charge\n")
	var row []byte
	for _, a := range agents {
		row = append(row[:0], '"')
		if startsFormula(a.Name) {
			row = append(row, '\'')
		}
		row = append(append(row, strings.ReplaceAll(a.Name, `"`, `""`)...), '"')
		for _, v := range [...]float64{a.Contribution, a.Share, a.Charge} {
			row = appendNumber(append(row, ','), v)
		}
		row = append(row, '\n')
		_, _ = out.Write(row)
	}
	return out.Flush()
}

// startsFormula reports whether a spreadsheet might evaluate the cell. Some skip
// what is invisible first, and East Asian ones accept the full-width signs.
func startsFormula(cell string) bool {
	for _, r := range cell {
		if strings.ContainsRune("=+-@\t\r\n＝＋－＠", r) {
			return true
		}
		if unicode.IsGraphic(r) && !unicode.IsSpace(r) {
			break
		}
	}
	return false
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}
