package body

import (
	"math"
	"regexp"

	"publicgood/internal/table/grid"
)

// smallestSpacing returns the smallest difference between the row numbers of two neighbouring rows. It is 1 for most
// files, and 2 for a file that has an empty line after every row. Only a wider spacing than this sets a row apart, as
// a total or a note.
func (b *Body) smallestSpacing() int {
	spacing := math.MaxInt
	for row := 1; row < b.Len(); row++ {
		spacing = min(spacing, b.RowNumber(row)-b.RowNumber(row-1))
	}
	return spacing
}

// AfterGap reports whether more empty rows than usual separate a row from the row above, which is how people set
// totals and notes apart from the members. It is false for the first row, and for a row past the last.
func (b *Body) AfterGap(row int) bool {
	return 0 < row && row < b.Len() && b.RowNumber(row)-b.RowNumber(row-1) > b.usualSpacing
}

// findNotes returns the first row of the unbroken run of notes at the foot of the table, or Len() if the last row is
// not a note. Row 0 is never a note, since it is the sample of a member with which the other rows are compared.
func (b *Body) findNotes() int {
	start := b.Len()
	for start > 1 && b.isNote(start-1) {
		start--
	}
	return start
}

// noteWording matches text that is worded like a note: the start of a footnote, as in "* estimated" or "1) moved";
// a colon, as in "Source: survey"; or a sentence that ends in a full stop, as in "Figures are rounded."
var noteWording = regexp.MustCompile(
	`^(?:[*†‡` + grid.SuperscriptDigits + `]|\(?\d\) )|[:：]( |$)|\S+ \S+ \p{Ll}{3,}\.$`)

// isNote reports whether a row at the foot of the table looks like a note, and not like a member. A note has no name,
// or is worded like "Source: survey" or "* estimated", or has nothing but its name cell, or follows an empty row and
// has no number. The last three signs count only where the first row, the sample of a member, differs, so that "Flat
// 2: Bo" is no note in a table that begins with "Flat 1: Ada".
func (b *Body) isNote(row int) bool {
	const sample = 0
	name := b.NameCell(row)
	if name == "" {
		return true
	}
	// The wording alone does not prove a note, if the row has a number and follows the members without a gap.
	isWordedAsNote := noteWording.MatchString(name) && !noteWording.MatchString(b.NameCell(sample))
	if isWordedAsNote && (b.AfterGap(row) || !b.HasNumber(row)) {
		return true
	}
	lacksOtherCells := !b.blankRows && b.holdsOnlyName(row) && !b.holdsOnlyName(sample)
	isApartWithoutNumbers := b.AfterGap(row) && b.HasNumber(sample) && !b.HasNumber(row)
	return lacksOtherCells || isApartWithoutNumbers
}

// HasNumber reports whether a row has a number in any column other than the column of names.
func (b *Body) HasNumber(row int) bool {
	for column := range b.Columns() {
		if column != b.Header.NameColumn && b.IsNumber(row, column) {
			return true
		}
	}
	return false
}

// holdsOnlyName reports whether a row is empty in every column other than the column of names.
func (b *Body) holdsOnlyName(row int) bool {
	for column := range b.Columns() {
		if column != b.Header.NameColumn && b.Cell(row, column) != "" {
			return false
		}
	}
	return true
}

// HeaderEnd is given a faulty row. If that row and those above it look like further rows of the header, it returns the
// number in the file of the last such row, and otherwise 0. Such rows have no number, and have more than a mark such as
// "n/a" above a number of the first member.
func (b *Body) HeaderEnd(faultyRow int) (rowNumber int) {
	const mostFurtherRows = 3
	firstMember := 0
	for firstMember < min(b.Len(), mostFurtherRows+1) && !b.HasNumber(firstMember) {
		firstMember++
	}
	if faultyRow >= firstMember || firstMember > mostFurtherRows || firstMember == b.Len() {
		return 0
	}
	for column := range b.Columns() {
		if b.IsNumber(firstMember, column) && len(b.Cell(faultyRow, column)) > len("#N/A") {
			return b.RowNumber(firstMember - 1)
		}
	}
	return 0
}

// LastRowAdvice returns the ending of an error message about a faulty row. If the row is among the notes or follows a
// gap, the members may end above it, and the ending suggests a `last_row`. For any other row the ending is empty.
func (b *Body) LastRowAdvice(row int) string {
	if row < b.NotesStart && !b.AfterGap(row) {
		return ""
	}
	lastMember := min(row, b.NotesStart) - 1
	return grid.LastRowAdvice(b.RowNumber(lastMember))
}
