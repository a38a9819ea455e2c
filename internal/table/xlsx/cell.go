package xlsx

import (
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"publicgood/internal/table/grid"
	"publicgood/internal/text"
)

// The values of a cell's attribute t, which gives the type of its content. A cell without the attribute is a number.
const (
	typeBoolean      = "b"
	typeDate         = "d"
	typeError        = "e"
	typeNumber       = "n"
	typeSharedString = "s"
)

// cell is a sheet's cell, ready for the grid.
type cell struct {
	grid.Value
	text    string
	formula string // empty if the cell has none, or shares the formula of another cell
}

// cellContent is what stands inside a cell's element, before the cell's type and style are applied.
type cellContent struct {
	value      richText
	hasValue   bool // the cell has an element for its value, though the element may be empty
	formula    string
	hasFormula bool
}

// readCellContent reads the rest of a cell (a c element), and returns the cell's saved value and its formula.
func readCellContent(d *xml.Decoder) (content cellContent, err error) {
	err = eachWithin(d, func(e xml.StartElement) (consumed bool, err error) {
		switch e.Name.Local {
		case "v": // a value
			content.value.text, err = readText(d)
			content.hasValue = true
		case "is": // an inline string
			content.value, err = readRichText(d)
			content.hasValue = true
		case "f": // a formula
			content.formula, err = readText(d)
			content.hasFormula = true
		default:
			return false, nil
		}
		return true, err
	})
	return content, err
}

// readCell reads the rest of the cell that begins with start. It looks up a shared string, and uses the cell's type
// and style to tell whether the cell holds text, a number, a date, an error or a formula without a saved result.
func (w *Workbook) readCell(d *xml.Decoder, start xml.StartElement) (cell, error) {
	content, err := readCellContent(d)
	if err != nil {
		return cell{}, err
	}
	c := cell{Value: grid.Value{IsFormula: content.hasFormula}, formula: content.formula}
	cellType := attribute(start, "t")
	isNumeric := cellType == "" || cellType == typeNumber
	if content.value.text == "" {
		// A formula such as ="" gives empty text, but that result is saved, and the cell's type is then text.
		if content.hasFormula && (!content.hasValue || isNumeric) {
			c.Value = grid.Value{Type: grid.UnsavedFormula}
		}
		return c, nil
	}
	if cellType == typeSharedString {
		if content.value, err = w.sharedString(content.value.text); err != nil {
			return cell{}, err
		}
	}

	styleID := styleOf(start)
	style, styleErr := w.styles.lookUp(styleID)
	c.text, c.CrossedOut = content.value.text, content.value.crossedOut || style.crossedOut
	switch {
	case cellType == typeBoolean:
		c.text = strings.ToUpper(strconv.FormatBool(isTrue(c.text)))
	case cellType == typeError:
		c.Type = grid.Error
	case cellType == typeDate:
		c.Type = grid.Date
	case isNumeric:
		c.parseNumber(styleID, style)
		return c, styleErr // a damaged style matters only here, where a date would pass for a number
	}
	return c, nil
}

// sharedString returns the string to which a cell refers. The cell's value is an index, written in decimal, into the
// workbook's list of shared strings.
func (w *Workbook) sharedString(index string) (richText, error) {
	i, err := strconv.Atoi(strings.TrimSpace(index))
	if err != nil || i < 0 || i >= len(w.sharedStrings) {
		return richText{}, fmt.Errorf("is damaged: there is no shared string %s", text.Quote(index))
	}
	return w.sharedStrings[i], nil
}

// styleOf returns the ID of a cell's style. It returns 0, the default style, if the attribute is missing or is not
// a number.
func styleOf(start xml.StartElement) int32 {
	written := attribute(start, "s")
	if written == "" {
		return 0
	}
	id, _ := strconv.ParseInt(written, 10, 32)
	return int32(id)
}

// parseNumber turns the text of a numeric cell into a stored number, or into a date if the style displays one. If the
// text is not a finite number, the cell stays text, and whoever needs a number from it reports the fault. The cell
// keeps its style only if that has a number format other than General, since only then can the number be displayed
// differently from its text.
func (c *cell) parseNumber(styleID int32, s style) {
	number, err := strconv.ParseFloat(c.text, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return
	}
	c.Type, c.Number, c.text = grid.Number, number, strconv.FormatFloat(number, 'f', -1, 64)
	if s.isDate {
		c.Type = grid.Date
	}
	if !s.isGeneral {
		c.Style = styleID
	}
}

// cellRange matches a range such as B2:B9 on the formula's own sheet. For each end of the range, it captures the
// column's letters and the $ that may fix the row.
var cellRange = regexp.MustCompile(`(?:^|[^!\w$])\$?([A-Z]+)(\$?)\d*:\$?([A-Z]+)(\$?)\d*`)

// summarizesColumn reports whether a formula works on a range of its own column, as SUM(B2:B9) does in column B.
// Such a formula marks its row as a total or a statistic, and not a member. A range that is fixed at only one end,
// as in SUM(B$2:B5), does not count, because it gives a running figure that every member's row may have.
func summarizesColumn(formula string, column int) bool {
	// The totals of a formatted table name their column in brackets, as in SUBTOTAL(109,Club[income]).
	if strings.HasPrefix(formula, "SUBTOTAL(") && strings.Contains(formula, "[") {
		return true
	}
	if !strings.Contains(formula, ":") {
		return false
	}
	own := grid.Letters(column)
	return slices.ContainsFunc(cellRange.FindAllStringSubmatch(formula, -1), func(match []string) bool {
		fromColumn, fromFixed, toColumn, toFixed := match[1], match[2], match[3], match[4]
		return fromColumn == own && toColumn == own && fromFixed == toFixed
	})
}
