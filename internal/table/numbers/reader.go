// Package numbers reads the numbers in a table's columns. Package numeral parses a single cell; this package adds
// what only the other cells can tell, such as whether 1,200 is 1200 or 1.2, and whether a column mixes currencies.
package numbers

import (
	"cmp"
	"fmt"
	"strings"

	"publicgood/internal/numeral"
	"publicgood/internal/table/body"
	"publicgood/internal/table/grid"
	"publicgood/internal/text"
)

// Reader reads the numbers of one column, and holds the column to one decimal mark and one currency.
type Reader struct {
	body     *body.Body
	evidence *Evidence
	column   int
	warn     func(string)

	// These describe the cells that have been read so far.
	mark          numeral.Marks // the decimal mark that they use, or 0 if none needed one
	currency      *numeral.Currency
	area          string // the unit of those that are areas, such as m²
	hasPercent    bool
	firstFraction string  // the first that is a fraction, such as 250/1000
	highestPlain  float64 // of those that are neither percentages nor fractions

	warnedOfMark, warnedOfUnits bool
	unitOfStyle                 map[int32]unit // a cache
}

// unit is what stands beside a number, whether it was typed or comes from a workbook's number format.
type unit struct {
	currency *numeral.Currency
	percent  bool
	fraction bool
}

// NewReader returns a Reader for a column of the table that the evidence describes. The Reader passes its warnings
// to warn.
func NewReader(evidence *Evidence, column int, warn func(string)) *Reader {
	return &Reader{body: evidence.body, evidence: evidence, column: column, warn: warn, unitOfStyle: map[int32]unit{}}
}

// DecimalMark returns "point" or "comma", or "" if no cell that has been read needed a decimal mark.
func (r *Reader) DecimalMark() string { return r.mark.String() }

// Currency returns the currency of the first cell read that had one, or nil.
func (r *Reader) Currency() *numeral.Currency { return r.currency }

// At returns the finite number in a row's cell. If the cell is empty, present is false. An error completes a sentence
// that begins with the cell's name.
func (r *Reader) At(row int) (v float64, present bool, err error) {
	if err := r.body.CheckCell(row, r.column); err != nil {
		return 0, false, err
	}
	cell := r.body.Cell(row, r.column)
	switch stored := r.body.Value(row, r.column); {
	case cell == "":
		return 0, false, nil
	case stored.Type == grid.Number:
		r.noteUnit(row, stored.Number, r.unitOfFormat(stored.Style))
		return stored.Number, true, nil
	case stored.Type == grid.Date:
		return 0, false, fmt.Errorf(
			"is a date or time, not a number (got %s); retype it in a cell formatted as a number",
			text.Quote(r.body.Shown(row, r.column)))
	}
	v, err = r.parse(row, cell)
	return v, err == nil, err
}

// ShareAt is [Reader.At] for a column of shares, whose cells may also be fractions such as 1/3 and areas such as
// 72,5 m². Other columns accept neither: there 1/3 may be a date, and an area is not an amount of money.
func (r *Reader) ShareAt(row int) (v float64, present bool, err error) {
	v, present, err = r.At(row)
	if err == nil || r.body.Value(row, r.column).Type != grid.Text {
		return v, present, err
	}
	cell := r.body.Cell(row, r.column)
	if v, isFraction := numeral.Share(cell); isFraction {
		r.noteUnit(row, v, unit{percent: strings.ContainsAny(cell, "%‰"), fraction: v < 1})
		return v, true, nil
	}
	number, area := numeral.CutArea(cell)
	if area == "" {
		return 0, false, err
	}
	if r.area = cmp.Or(r.area, area); area != r.area {
		return 0, false, fmt.Errorf("is in %s (got %s), but rows above it are in %s", area, text.Quote(cell), r.area)
	}
	v, err = r.parse(row, number)
	return v, err == nil, err
}

// parse reads a number that was typed as text. It refuses a cell whose decimal mark or currency contradicts the cells
// read before it, because the numbers of the column would then not be comparable.
func (r *Reader) parse(row int, cell string) (float64, error) {
	n := numeral.Read(cell)
	mark, err := r.markOf(row, cell, n)
	if err != nil {
		return 0, err
	}
	if mark|r.mark == numeral.BothMarks {
		return 0, fmt.Errorf("is written for a decimal %s (got %s), but rows above it for a decimal %s",
			mark, text.Quote(cell), r.mark)
	}
	r.mark |= mark
	if n.Currency.Differs(r.currency) {
		return 0, fmt.Errorf("is in %s (got %s), but rows above it are in %s", n.Currency, text.Quote(cell), r.currency)
	}
	v := n.Under(mark)
	r.noteUnit(row, v, unit{currency: n.Currency, percent: n.Percent})
	return v, nil
}

// markOf returns the decimal mark with which to read a cell that was parsed as n; n.Valid holds the marks with which
// the cell is a number. It returns 0 for a cell such as 950, whose value is the same with either mark, and leaves a
// cell such as 1,200 to the rest of the table. It is an error if the cell is not a number, or not a number with the
// mark that the user has declared.
func (r *Reader) markOf(row int, cell string, n numeral.Numeral) (numeral.Marks, error) {
	switch declared := r.evidence.declared; {
	case n.Valid == 0 && numeral.IsNumber(grid.CutFootnote(cell)):
		return 0, fmt.Errorf("must be a finite number (got %s); remove the footnote's mark", text.Quote(cell))
	case n.Valid == 0:
		return 0, fmt.Errorf("must be a finite number (got %s)", text.Quote(cell))
	case declared != 0 && n.Valid&declared == 0:
		return 0, fmt.Errorf("must be a number with a decimal %s, as `decimal` says (got %s)",
			declared, text.Quote(cell))
	case n.Ambiguous():
		return r.markOfAmbiguous(row, cell, n)
	}
	return n.Valid.Single(), nil
}

// markOfAmbiguous returns the decimal mark for a cell such as 1,200, as the rest of the table suggests it. It refuses
// the cell if the table suggests no mark. If the evidence is weak, it warns, but only once for the column.
func (r *Reader) markOfAmbiguous(row int, cell string, n numeral.Numeral) (numeral.Marks, error) {
	mark, doubtful := r.evidence.inferMark(r.column, n)
	if mark == 0 {
		return 0, fmt.Errorf("is ambiguous: %s is %g with a decimal point and %g with a decimal comma, "+
			"and the rest of the file does not settle it; set `decimal: point` or `decimal: comma`",
			text.Quote(cell), n.Under(numeral.Point), n.Under(numeral.Comma))
	}
	if doubtful && !r.warnedOfMark {
		r.warnedOfMark = true
		other := mark.Other()
		r.warn(fmt.Sprintf(
			"%s: %s is read as %g, but may mean %g; set `decimal: %s` if it does, and `decimal: %s` if not",
			r.body.CellPlace(row, r.column), text.Quote(cell), n.Under(mark), n.Under(other), other, mark))
	}
	return mark, nil
}

// unitOfFormat returns the currency, the percent sign or the fraction with which a workbook's style displays a number.
// It finds the unit by formatting a sample and parsing the result, and caches the unit because formatting is slow.
// Style 0 has no number format, and so no unit.
func (r *Reader) unitOfFormat(style int32) unit {
	found, isCached := r.unitOfStyle[style]
	if isCached || style == 0 {
		return found
	}
	shown, _ := r.body.SheetFacts().Format(1, style) // a format that fails has no unit
	n := numeral.Read(shown)
	half, _ := r.body.SheetFacts().Format(0.5, style)
	_, isFraction := numeral.Share(strings.TrimSpace(half))
	r.unitOfStyle[style] = unit{currency: n.Currency, percent: n.Percent, fraction: isFraction}
	return r.unitOfStyle[style]
}

// noteUnit records the unit of a number that has been read. It warns of the first cell in the column whose unit does
// not go with the earlier cells: a second currency, or percentages or fractions mixed with larger plain numbers.
func (r *Reader) noteUnit(row int, v float64, u unit) {
	const (
		mostBesidePercent  = 1 // 0.4 means the same as 40%
		mostBesideFraction = 2 // half a share goes with single and double shares
	)
	switch {
	case u.percent:
		r.hasPercent = true
	case !u.fraction:
		r.highestPlain = max(r.highestPlain, v)
	case r.firstFraction == "":
		r.firstFraction = r.body.Shown(row, r.column)
	}
	switch {
	case r.warnedOfUnits:
	case u.currency.Differs(r.currency):
		r.warnedOfUnits = true
		r.warn(fmt.Sprintf("%s: the figure is shown in %s, but rows above it in %s; nothing is converted",
			r.body.CellPlace(row, r.column), u.currency, r.currency))
	case r.hasPercent && r.highestPlain > mostBesidePercent:
		r.warnedOfUnits = true
		r.warn(r.body.CellPlace(row, r.column) + ": the column has both percentages and plain numbers, " +
			"and 40% is read as 0.4 but 40 as 40; write all in one way")
	case r.firstFraction != "" && r.highestPlain > mostBesideFraction:
		r.warnedOfUnits = true
		r.warn(fmt.Sprintf("%s: the column has both fractions and plain numbers, so %s counts for far less than %g; "+
			"write all in one way", r.body.CellPlace(row, r.column), text.Quote(r.firstFraction), r.highestPlain))
	}
	r.currency = cmp.Or(r.currency, u.currency)
}
