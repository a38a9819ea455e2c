package table

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"publicgood/internal/numeral"
	"publicgood/internal/text"
)

// checkRows refuses rows that would be misread, or lost without a word, and warns
// of those that are probably no members. It looks at the whole table, so that
// readers of different columns agree on the rows.
func (t *Table) checkRows() (err error) {
	if t.NameColumn, err = t.FindHeaderOrLetter(t.options.NameColumn); err != nil {
		return err
	}
	narrowest := math.MaxInt
	t.spacing = math.MaxInt32
	for row := range t.Len() {
		narrowest = min(narrowest, t.width(row))
		if row > 0 {
			t.spacing = min(t.spacing, t.grid.numbers[t.first+row]-t.grid.numbers[t.first+row-1])
		}
	}
	t.end = t.Len()
	for t.end > 1 && t.isNote(t.end-1) {
		t.end--
	}

	if t.options.HeaderRow == 0 {
		if err := t.checkTitles(); err != nil {
			return err
		}
	}
	for row := range t.Len() {
		if err := t.checkWidth(row, narrowest); err != nil {
			return err
		}
		if t.repeatsHeader(row) {
			return fmt.Errorf("%s: repeats the header; delete the row%s", t.place(row, -1), t.LastRowAdvice(row))
		}
	}
	if t.options.AllRows {
		return nil
	}
	// The two run at once: one alone surveys the figures, and the other alone shows cells.
	d, ofNames, namesErr := doubts{}, doubts{}, make(chan error, 1)
	go func() { namesErr <- t.checkNames(ofNames) }()
	if err := cmp.Or(t.checkSummaries(d), <-namesErr); err != nil {
		return err
	}
	for row, reason := range ofNames {
		d.add(row, reason)
	}
	if t.continuesHeader() {
		d.add(0, "looks like a second row of the header")
	}
	for row := t.end; row < t.Len(); row++ {
		if t.cell(row, t.NameColumn) != "" {
			d.add(row, "looks like a note")
		}
	}
	t.warnOf(d)
	return nil
}

// continuesHeader reports whether the first row numbers the columns, or gives them years of our time.
func (t *Table) continuesHeader() bool {
	numbered, years, telling := len(t.Header) > 2 || t.Len() > 1 && isWords(t.cell(1, t.NameColumn)), 0, false
	for column := range t.Header {
		numbered = numbered && t.cell(0, column) == strconv.Itoa(column+1)
	}
	for column := range t.Header {
		switch cell := t.cell(0, column); {
		case column == t.NameColumn || !isNumeral(cell):
		case recentYear.MatchString(cell):
			years++
			telling = telling || years > 1 && cell != "2020" || cell[3] != '0'
		default:
			return numbered
		}
	}
	return telling && t.Len() > 1 && !slices.ContainsFunc(t.grid.row(t.first+1), recentYear.MatchString)
}

var recentYear = regexp.MustCompile(`^20[23]\d$`)

// isNote reports whether a row lacks what the first has: a name that is not
// worded like a note, something beside the name, or a figure.
func (t *Table) isNote(row int) bool {
	name := t.cell(row, t.NameColumn)
	return name == "" || noteWording.MatchString(name) && !noteWording.MatchString(t.cell(0, t.NameColumn)) && (t.afterGap(row) || !t.hasFigure(row)) ||
		t.holdsOnlyKey(row) && !t.holdsOnlyKey(0) || t.afterGap(row) && t.hasFigure(0) && !t.hasFigure(row)
}

// noteWording matches "Source: …", "* …", "1) …" and a sentence.
var noteWording = regexp.MustCompile(`^(?:[*†‡` + raisedDigits + `]|\(?\d\) )|[:：]( |$)|\S+ \S+ \p{Ll}{3,}\.$`)

// afterGap reports whether empty rows set a row apart from the one above.
func (t *Table) afterGap(row int) bool {
	return 0 < row && row < t.Len() && t.number(row)-t.number(row-1) > int(t.spacing)
}

// LastRowAdvice ends the message about a faulty row that may lie below the members.
// For any other row it is empty.
func (t *Table) LastRowAdvice(row int) string {
	if row < t.end && !t.afterGap(row) {
		return ""
	}
	return lastRowAdvice(t.number(min(row, t.end) - 1))
}

func lastRowAdvice(number int) string {
	return fmt.Sprintf("; if the members end above it, set `last_row: %d`", number)
}

// checkTitles looks for data above the header, where sorting a sheet can leave
// it. A title such as "Members, 2024" has the same shape, so a year or an empty
// row in between makes it a warning.
func (t *Table) checkTitles() error {
	for row := t.first - 2; row >= 0; row-- {
		for _, known := range t.options.KnownHeaders {
			column, _ := t.Find(known) // a doubled header is reported if it is used
			namedByBoth := column >= 0 && row == t.first-2 && fold(known) != fold(cutFootnote(t.Header[column])) && fold(known) != fold(t.Header[column])
			if column < 0 || namedByBoth || t.grid.cell(row, t.NameColumn) == "" {
				continue
			}
			v, ok := t.looseNumber(row-t.first, column)
			if !ok {
				continue
			}
			number := int(t.grid.numbers[row])
			doubt := fmt.Sprintf("%s: row %d: looks like data but is above the header", t.file(), number)
			cure := fmt.Sprintf("move it, or set `header_row: %d` if it is a title", t.HeaderRow)
			if number == t.HeaderRow-1 && !isYear(v) {
				return fmt.Errorf("%s; %s", doubt, cure)
			}
			t.warn("%s, and is left out; %s", doubt, cure)
			return nil
		}
	}
	return nil
}

// checkWidth refuses a row that a stray delimiter has pushed past the header.
func (t *Table) checkWidth(row, narrowest int) error {
	width := t.width(row)
	for column := len(t.Header); column < width; column++ {
		// Only empty cells spill over when the last column is empty, as in: ada,1,200,
		if t.cell(row, column) != "" || width > narrowest && t.splitsNumber(row) {
			return fmt.Errorf("%s: the row has %d cells and the header has %d; put quotes around a name or number that holds %s%s",
				t.place(row, column), width, len(t.Header), text.Quote(string(t.Delimiter)), t.LastRowAdvice(row))
		}
	}
	return nil
}

// splitsNumber reports whether a comma between two of the row's cells has digits on both sides.
func (t *Table) splitsNumber(row int) bool {
	for column := 1; t.Delimiter == ',' && column < len(t.Header); column++ {
		left, right := t.cell(row, column-1), t.cell(row, column)
		if column-1 != t.NameColumn && left != "" && numeral.CountDigits(left) == len(left) && numeral.CountDigits(right) > 0 {
			return true
		}
	}
	return false
}

func (t *Table) repeatsHeader(row int) bool {
	for column, header := range t.Header {
		if !strings.EqualFold(t.cell(row, column), header) {
			return false
		}
	}
	return true
}

func (t *Table) hasFigure(row int) bool {
	for column := range t.Header {
		if column != t.NameColumn && t.IsNumber(row, column) {
			return true
		}
	}
	return false
}

func (t *Table) holdsOnlyKey(row int) bool {
	for column := range t.Header {
		if column != t.NameColumn && t.cell(row, column) != "" {
			return false
		}
	}
	return true
}
