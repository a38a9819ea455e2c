package table

import (
	"fmt"
	"strings"

	"publicgood/internal/text"
)

// Numbers reads one column's numbers, and holds them to one decimal mark and
// one currency.
type Numbers struct {
	table    *Table
	column   int
	mark     text.Marks // as proved by the cells read so far
	currency *text.Currency
}

// Numbers returns a reader for a column.
func (t *Table) Numbers(column int) *Numbers {
	return &Numbers{table: t, column: column}
}

// Mark is "point" or "comma", or empty if no cell read so far needed either.
func (c *Numbers) Mark() string { return c.mark.String() }

// At returns a row's number, which is finite, or false for an empty cell. An
// error completes a sentence that begins with the cell's name.
func (c *Numbers) At(row int) (v float64, present bool, err error) {
	t := c.table
	cell, err := t.Text(row, c.column)
	switch stored := t.grid.stored(t.first+row, c.column); {
	case stored.kind == storedNumber:
		return stored.number, true, nil
	case stored.kind == storedDate:
		return 0, false, fmt.Errorf("is a date or time, not a number (got %s); retype it in a cell formatted as a number", text.Quote(cell))
	case cell == "":
		return 0, false, err
	}

	n := text.ReadNumeral(cell)
	mark := n.Valid.Single()
	switch {
	case n.Valid == 0:
		return 0, false, fmt.Errorf("must be a finite number (got %s)", text.Quote(cell))
	case t.decimal != 0 && n.Valid&t.declaredMark() == 0:
		return 0, false, fmt.Errorf("must be a number with a decimal %s, as `decimal` says (got %s)", t.declaredMark(), text.Quote(cell))
	case n.Ambiguous():
		if mark = t.settle(c.column, cell); mark == 0 {
			return 0, false, fmt.Errorf("is ambiguous: %s is %g with a decimal point and %g with a decimal comma, "+
				"and the rest of the file does not settle it; set `decimal: point` or `decimal: comma`", text.Quote(cell), n.Under(text.Point), n.Under(text.Comma))
		}
	}
	if mark|c.mark == text.BothMarks {
		return 0, false, fmt.Errorf("is written for a decimal %s (got %s), but rows above it for a decimal %s", mark, text.Quote(cell), c.mark)
	}
	c.mark |= mark
	if n.Currency != nil {
		if c.currency != nil && c.currency.Code != n.Currency.Code {
			return 0, false, fmt.Errorf("is in %s (got %s), but rows above it are in %s", n.Currency, text.Quote(cell), c.currency)
		}
		c.currency = n.Currency
	}
	return n.Under(mark), true, nil
}

func (t *Table) declaredMark() text.Marks {
	if t.decimal == ',' {
		return text.Comma
	}
	return text.Point
}

// settle finds the decimal mark of an ambiguous cell: from its own column, or
// else from the other columns of numbers. It returns 0 if they are silent or disagree.
func (t *Table) settle(column int, cell string) text.Marks {
	if t.decimal != 0 {
		return t.declaredMark()
	}
	marks := t.survey(column)
	if marks == 0 {
		marks = t.survey(wholeTable)
		// Between commas, 1.125 is how every program writes nine eighths.
		if t.Delimiter == ',' && strings.Contains(cell, ".") {
			marks |= text.Point
		}
	}
	return marks % text.BothMarks
}

const wholeTable = -1

// survey returns the marks that a column proves to be in use. For wholeTable it
// asks the columns that hold nothing but numbers.
func (t *Table) survey(column int) text.Marks {
	marks, done := t.marks[column]
	if done {
		return marks
	}
	if column != wholeTable {
		marks, _ = t.scan(column)
	}
	for other := 0; column == wholeTable && other < len(t.Header); other++ {
		if found, numeric := t.scan(other); numeric && other != t.key {
			marks |= found
		}
	}
	t.marks[column] = marks
	return marks
}

func (t *Table) scan(column int) (marks text.Marks, numeric bool) {
	numeric = true
	for row := range t.Len() {
		// How a stored number is shown says nothing of how text was typed.
		if cell := t.cell(row, column); cell != "" && t.grid.stored(t.first+row, column).kind == plainText {
			n := text.ReadNumeral(cell)
			marks |= n.Valid.Single()
			numeric = numeric && n.Valid != 0
		}
	}
	return marks, numeric
}

// looseNumber reads a cell as well as it can be read, to tell what kind of row
// it is in. Rows above the header are negative.
func (t *Table) looseNumber(row, column int) (float64, bool) {
	if stored := t.grid.stored(t.first+row, column); stored.kind != plainText {
		return stored.number, stored.kind == storedNumber
	}
	cell := t.cell(row, column)
	n := text.ReadNumeral(cell)
	if n.Ambiguous() {
		return n.Under(t.settle(column, cell)), true
	}
	return n.Under(n.Valid), n.Valid != 0
}
