package vet

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"publicgood/internal/text"
)

// The limits that keep the warnings about a large table readable.
const (
	maxWarnings  = 10
	maxRowsNamed = 5 // in one warning
)

// doubts maps a row to the reason why it is probably not a member. A reason completes the sentence "It is counted as
// a member, but …".
type doubts map[int]string

// add records a reason to doubt a row, unless the row has a reason already.
func (d doubts) add(row int, reason string) {
	if d[row] == "" {
		d[row] = reason
	}
}

// warnings turns the doubts into one warning for each reason, in the order of the rows. If all rows from a doubted row
// down are doubted or are notes, and a member remains above them, its warning also suggests the `last_row` that would
// leave them out. To keep the list readable, the reasons beyond maxWarnings give way to a count of all doubted rows.
func (d doubts) warnings(t table) (warnings []string) {
	membersEnd := t.NotesStart
	for membersEnd > 0 && d[membersEnd-1] != "" {
		membersEnd--
	}
	reasons, rowsOf := d.groupByReason()
	for _, reason := range reasons[:min(len(reasons), maxWarnings)] {
		first, others := rowsOf[reason][0], rowsOf[reason][1:]
		remedy := "delete the row"
		if first >= membersEnd && membersEnd > 0 {
			remedy += orSetLastRow(t, membersEnd)
		}
		warnings = append(warnings, fmt.Sprintf("%s: %s is counted as a member, but %s%s; if it is none, %s",
			t.RowPlace(first), text.Quote(t.ShownName(first)), reason, likewise(t, others), remedy))
	}
	if len(reasons) > maxWarnings {
		warnings = append(warnings, fmt.Sprintf("%s: %d rows in all may be no members", t.File(), len(d)))
	}
	return warnings
}

// groupByReason returns the distinct reasons, ordered by the first row of each, and the ascending rows of each reason.
// Rows with the same reason can then share one warning.
func (d doubts) groupByReason() (reasons []string, rowsOf map[string][]int) {
	rowsOf = map[string][]int{}
	for _, row := range slices.Sorted(maps.Keys(d)) {
		reason := d[row]
		if rowsOf[reason] == nil {
			reasons = append(reasons, reason)
		}
		rowsOf[reason] = append(rowsOf[reason], row)
	}
	return reasons, rowsOf
}

// likewise returns the part of a warning that lists further rows with the same fault, as in ` (likewise "B" in row 8,
// 3 more)`. It names the first few rows and counts the rest. It returns "" if there are no further rows.
func likewise(t table, rows []int) string {
	if len(rows) == 0 {
		return ""
	}
	named := min(len(rows), maxRowsNamed-1) // the warning itself names one row
	var items []string
	for _, row := range rows[:named] {
		items = append(items, fmt.Sprintf("%s in row %d", text.Quote(t.ShownName(row)), t.RowNumber(row)))
	}
	if len(rows) > named {
		items = append(items, fmt.Sprintf("%d more", len(rows)-named))
	}
	return " (likewise " + strings.Join(items, ", ") + ")"
}

// orSetLastRow returns the part of a message that suggests the `last_row` which leaves out the rows from end on.
func orSetLastRow(t table, end int) string {
	return fmt.Sprintf(" or set `last_row: %d`", t.RowNumber(end-1))
}
