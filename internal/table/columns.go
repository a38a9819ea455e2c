package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/text"
)

// nameColumns takes the header from a row of the grid. A label in the row above
// stands over the columns up to the next one, as a year or "Income" may. With
// twoRows it is also a header in its own right.
func (t *Table) nameColumns(row int, twoRows bool) {
	g := t.grid
	t.first, t.HeaderRow, t.Header = row+1, int(g.numbers[row]), g.row(row)
	width := len(t.Header)
	if twoRows {
		width = max(width, g.width(row-1))
	}
	// A workbook's cells cannot shift, so what lies right of the header is just more columns.
	for below := t.first; t.Sheet != "" && below < g.len(); below++ {
		width = max(width, g.width(below))
	}
	t.Header = append(t.Header, make([]string, width-len(t.Header))...)
	t.aliases = make([][]string, width)

	label := ""
	for column, header := range t.Header {
		if row > 0 && g.numbers[row-1] == g.numbers[row]-1 {
			above := strings.Clone(g.shown(row-1, column))
			label = cmp.Or(above, label)
			if twoRows && header == "" {
				t.Header[column] = above
			}
		}
		var aliases []string
		if label != "" && header != "" {
			aliases = []string{label + " " + header, header + " " + label}
			if twoRows {
				aliases = append(aliases, label)
			}
		}
		t.aliases[column] = append(aliases, cutFootnote(t.Header[column]))
	}
}

// Find returns the column with that header, or -1. Case and spacing count only
// where several headers would match without them.
func (t *Table) Find(header string) (int, error) {
	var exact, loose, aliased []int
	want := fold(header)
	matches := func(have string) bool { return have != "" && fold(have) == want }
	for column, have := range t.Header {
		if have == header {
			exact = append(exact, column)
		}
		if matches(have) {
			loose = append(loose, column)
		} else if slices.ContainsFunc(t.aliases[column], matches) {
			aliased = append(aliased, column)
		}
	}
	if len(loose) == 0 {
		loose = aliased
	}
	switch {
	case len(loose) == 0:
		return -1, nil
	case len(loose) == 1:
		return loose[0], nil
	case len(exact) == 1 && len(t.aliases[exact[0]]) == 1, len(exact) == 1 && len(want) <= 2:
		return exact[0], nil
	}
	a, b := loose[0], loose[1]
	labels := ""
	if first, second := t.aliases[a][0], t.aliases[b][0]; !strings.EqualFold(first, second) {
		labels = fmt.Sprintf(" (%s and %s)", text.Quote(first), text.Quote(second))
	}
	return -1, fmt.Errorf("%s: row %d: columns %s and %s are both %s%s; rename one, or give its letter in `columns`",
		t.file(), t.HeaderRow, letters(a), letters(b), text.Quote(header), labels)
}

// FindHeaderOrLetter is [Table.Find] for a column that the user chose, who may also give its letter.
func (t *Table) FindHeaderOrLetter(headerOrLetter string) (int, error) {
	if headerOrLetter == t.options.NameColumn && t.NameColumn >= 0 {
		return t.NameColumn, nil
	}
	column, err := t.Find(headerOrLetter)
	at := lettered(headerOrLetter)
	if at < 0 || at >= len(t.Header) || err != nil {
		return column, err
	}
	// B is the second column if that has no header, and not the one of the parameter b.
	if column < 0 || t.Header[column] != headerOrLetter && len(headerOrLetter) == 1 && t.Header[at] == "" {
		return at, nil
	}
	return column, nil
}

// isKnown reports whether a column has one of the known headers.
func (t *Table) isKnown(column int) bool {
	return slices.ContainsFunc(t.options.KnownHeaders, func(known string) bool {
		found, _ := t.Find(known) // a doubled header is reported if it is used
		return found == column
	})
}

// UnusedColumns lists the columns outside used that have a header or any content.
func (t *Table) UnusedColumns(used []int) []string {
	var others []string
	for column, header := range t.Header {
		switch {
		case slices.Contains(used, column):
		case header != "":
			others = append(others, header)
		case t.filled(column):
			others = append(others, "column "+letters(column))
		}
	}
	return others
}

func (t *Table) filled(column int) bool {
	for row := range t.Len() {
		if t.cell(row, column) != "" {
			return true
		}
	}
	return false
}

func letters(column int) string {
	name, _ := excelize.ColumnNumberToName(column + 1) // cannot fail for a column of a sheet
	return name
}

// lettered returns the column with those capital letters, or -1.
func lettered(s string) int {
	number, err := excelize.ColumnNameToNumber(s)
	if err != nil || s != strings.ToUpper(s) || number > maxColumns {
		return -1
	}
	return number - 1
}
