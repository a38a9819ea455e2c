package report

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

const (
	maxNameWidth   = 40 // terminal cells
	maxListedNames = 10
)

// Text makes s safe to print on one line of a terminal. Control codes, line
// breaks, marks that change the direction of writing and bytes that are not
// UTF-8 are spelled out, as in \x1b, so that names which differ still look different.
func Text(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, steersDisplay) {
		return s
	}
	var safe strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if steersDisplay(r) || r == utf8.RuneError && size == 1 {
			safe.WriteString(strings.Trim(strconv.QuoteToASCII(s[:size]), `"`))
		} else {
			safe.WriteString(s[:size])
		}
		s = s[size:]
	}
	return safe.String()
}

// steersDisplay reports whether r changes how the text around it is shown.
func steersDisplay(r rune) bool {
	if r <= unicode.MaxLatin1 {
		return unicode.IsControl(r)
	}
	return unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// shortName is Text held to maxNameWidth. It gives up the middle, because
// similar names tend to differ at the end.
func shortName(name string) string {
	name = Text(name)
	width := uniseg.StringWidth(name)
	if width <= maxNameWidth {
		return name
	}
	const tailWidth = maxNameWidth / 4
	head, _ := cut(name, maxNameWidth-tailWidth-2)
	_, tail := cut(name, width-tailWidth)
	return head + "…" + tail
}

// cut splits s after as many whole characters as fit in width cells.
func cut(s string, width int) (head, rest string) {
	rest = s
	for rest != "" {
		_, next, cells, _ := uniseg.FirstGraphemeClusterInString(rest, -1)
		if width -= cells; width < 0 {
			break
		}
		rest = next
	}
	return s[:len(s)-len(rest)], rest
}

// nameList lists the first few names and counts the others. A name with a
// comma is quoted, lest it read as two.
func nameList(names []string) string {
	shown := make([]string, min(len(names), maxListedNames))
	for i := range shown {
		shown[i] = shortName(names[i])
		if strings.Contains(shown[i], ",") {
			shown[i] = `"` + shown[i] + `"`
		}
	}
	list := strings.Join(shown, ", ")
	if others := len(names) - len(shown); others > 0 {
		return fmt.Sprintf("%s and %s more", list, integer(others))
	}
	return list
}

// writeColumns aligns rows by their width on a terminal, which text/tabwriter
// cannot do for wide or combining characters. The first textColumns are
// aligned left and the others, which hold numbers, right.
func writeColumns(out *strings.Builder, indent string, textColumns int, rows [][]string) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], uniseg.StringWidth(cell))
		}
	}
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			padding := strings.Repeat(" ", widths[i]-uniseg.StringWidth(cell))
			if i < textColumns {
				cells[i] = cell + padding
			} else {
				cells[i] = padding + cell
			}
		}
		out.WriteString(indent + strings.TrimRight(strings.Join(cells, "  "), " ") + "\n")
	}
}
