package table

import (
	"cmp"
	"fmt"
	"regexp"
	"unicode"
	"unicode/utf8"

	"publicgood/internal/numeral"
	"publicgood/internal/text"
)

// Numbers reads one column's numbers, and holds them to one decimal mark and
// one currency.
type Numbers struct {
	table  *Table
	column int
	mark   numeral.Marks // as proved by the cells read so far
	warned bool          // of a doubtful mark
	units  units
}

// Numbers returns the reader for a column. As the column is then known to
// matter, its doubtful cells earn warnings.
func (t *Table) Numbers(column int) *Numbers {
	if t.readers[column] == nil {
		t.readers[column] = &Numbers{table: t, column: column}
		t.checkFigures(column)
	}
	return t.readers[column]
}

// DecimalMark is "point" or "comma", or empty if no cell read so far needed either.
func (c *Numbers) DecimalMark() string { return c.mark.String() }

// At returns a row's number, which is finite, or false for an empty cell. An
// error completes a sentence that begins with the cell's name.
func (c *Numbers) At(row int) (v float64, present bool, err error) {
	t := c.table
	err = t.checkCell(row, c.column)
	cell := t.cell(row, c.column)
	switch stored := t.stored(row, c.column); {
	case err != nil || cell == "":
		return 0, false, err
	case stored.kind == storedNumber:
		c.noteUnit(row, stored.number, c.formatOf(stored))
		return stored.number, true, nil
	case stored.kind == storedDate:
		return 0, false, fmt.Errorf("is a date or time, not a number (got %s); retype it in a cell formatted as a number",
			text.Quote(t.grid.shown(t.first+row, c.column)))
	}

	n := numeral.Read(cell)
	mark, err := c.markOf(row, cell, n)
	if err != nil {
		return 0, false, err
	}
	if mark|c.mark == numeral.BothMarks {
		return 0, false, fmt.Errorf("is written for a decimal %s (got %s), but rows above it for a decimal %s", mark, text.Quote(cell), c.mark)
	}
	c.mark |= mark
	if n.Currency.Differs(c.units.currency) {
		return 0, false, fmt.Errorf("is in %s (got %s), but rows above it are in %s", n.Currency, text.Quote(cell), c.units.currency)
	}
	c.noteUnit(row, n.Under(mark), unit{n.Currency, n.Percent})
	return n.Under(mark), true, nil
}

// markOf returns the decimal mark of a cell, or none if its value needs none.
func (c *Numbers) markOf(row int, cell string, n numeral.Numeral) (numeral.Marks, error) {
	t := c.table
	switch declared := t.declaredMark(); {
	case n.Valid == 0 && isNumeral(cutFootnote(cell)):
		return 0, fmt.Errorf("must be a finite number (got %s); remove the footnote's mark", text.Quote(cell))
	case n.Valid == 0:
		return 0, fmt.Errorf("must be a finite number (got %s)", text.Quote(cell))
	case declared != 0 && n.Valid&declared == 0:
		return 0, fmt.Errorf("must be a number with a decimal %s, as `decimal` says (got %s)", declared, text.Quote(cell))
	case !n.Ambiguous():
		return n.Valid.Single(), nil
	}
	mark, doubtful := t.settle(c.column, n)
	if mark == 0 {
		return 0, fmt.Errorf("is ambiguous: %s is %g with a decimal point and %g with a decimal comma, "+
			"and the rest of the file does not settle it; set `decimal: point` or `decimal: comma`",
			text.Quote(cell), n.Under(numeral.Point), n.Under(numeral.Comma))
	}
	if other := numeral.BothMarks &^ mark; doubtful && !c.warned {
		c.warned = true
		t.warn("%s: %s is read as %g, but may mean %g; set `decimal: %s` if it does, and `decimal: %s` if not",
			t.place(row, c.column), text.Quote(cell), n.Under(mark), n.Under(other), other, mark)
	}
	return mark, nil
}

// Fraction reads a cell that was typed as a part of a whole, such as 1/3.
func (t *Table) Fraction(row, column int) (float64, bool) {
	cell := t.cell(row, column)
	v, err := numeral.Figure(cell)
	return v, err == nil && !isNumeral(cell) && v <= 1 && cell[0] != '0'
}

// IsNumber reports whether a cell is for [Numbers.At] and not for [Table.Text].
func (t *Table) IsNumber(row, column int) bool {
	kind := t.stored(row, column).kind
	return kind == storedNumber || kind == storedDate || isNumeral(cutFootnote(t.cell(row, column)))
}

// looseNumber reads a cell as well as it can be read, to tell what kind of row
// it is in. Rows above the header are negative.
func (t *Table) looseNumber(row, column int) (float64, bool) {
	if stored := t.stored(row, column); stored.kind != plainText {
		return stored.number, stored.kind == storedNumber
	}
	n := numeral.Read(t.cell(row, column))
	if n.Ambiguous() {
		mark, _ := t.settle(column, n)
		return n.Under(cmp.Or(mark, n.Grouping())), true
	}
	return n.Under(n.Valid), n.Valid != 0
}

func isNumeral(s string) bool { return numeral.Read(s).Valid != 0 }
func isWords(s string) bool   { return s != "" && !isNumeral(s) }

// footnoteMark matches the likes of ¹, ²⁾, *, (1) and [2] at a cell's end.
var footnoteMark = regexp.MustCompile(`\s*(?:[⁽*†‡` + raisedDigits + `]+[⁾)]?|\s\(?\d\)|\[\w\])$`)

// cutFootnote takes a footnote's mark off a cell. It leaves a symbol alone,
// since x² is a square.
func cutFootnote(s string) string {
	if last, _ := utf8.DecodeLastRuneInString(s); unicode.IsLetter(last) || unicode.IsDigit(last) {
		return s
	}
	if bare := footnoteMark.ReplaceAllString(s, ""); len(bare) > 2 || isNumeral(bare) {
		return bare
	}
	return s
}
