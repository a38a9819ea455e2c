package table

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"publicgood/internal/text"
)

// doubts say, by row, why it is probably no member. Each completes the sentence
// "It is counted as a member, but …".
type doubts map[int]string

// add keeps the first reason for a row.
func (d doubts) add(row int, reason string) {
	if d[row] == "" {
		d[row] = reason
	}
}

// warnOf gives one warning for each reason, and names the first few rows of each.
func (t *Table) warnOf(d doubts) {
	const mostWarnings, mostRows = 10, 5
	var reasons []string
	rowsOf := map[string][]int{}
	for _, row := range slices.Sorted(maps.Keys(d)) {
		if rowsOf[d[row]] == nil {
			reasons = append(reasons, d[row])
		}
		rowsOf[d[row]] = append(rowsOf[d[row]], row)
	}
	end := t.end
	for end > 0 && d[end-1] != "" {
		end--
	}

	for _, reason := range reasons[:min(len(reasons), mostWarnings)] {
		rows := rowsOf[reason]
		var others []string
		for _, row := range rows[1:min(len(rows), mostRows)] {
			others = append(others, fmt.Sprintf("%s in row %d", text.Quote(t.name(row)), t.number(row)))
		}
		if len(rows) > mostRows {
			others = append(others, fmt.Sprintf("%d more", len(rows)-mostRows))
		}
		if len(others) > 0 {
			reason += " (likewise " + strings.Join(others, ", ") + ")"
		}
		cure := "delete the row"
		if rows[0] >= end && end > 0 {
			cure += fmt.Sprintf(" or set `last_row: %d`", t.number(end-1))
		}
		t.warn("%s: %s is counted as a member, but %s; if it is none, %s", t.place(rows[0], -1), text.Quote(t.name(rows[0])), reason, cure)
	}
	if len(reasons) > mostWarnings {
		t.warn("%s: %d rows in all may be no members", t.file(), len(d))
	}
}
