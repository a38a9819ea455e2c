package tabular

import (
	"errors"
	"strconv"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/text"
)

// The widths of a sheet's columns, in characters.
const labelWidth, figureWidth = 30, 20

// WriteSheet fills an existing sheet of a workbook, with the headings in a bold row that does not scroll.
// The first column holds the labels. Numbers keep all their digits, and text never becomes a formula.
// moneyFormat is the number format of the columns of Money, such as `#,##0.00" EUR"`.
func (t Table) WriteSheet(book *excelize.File, sheetName, moneyFormat string) error {
	styles, err := addStyles(book, moneyFormat)
	if err != nil {
		return err
	}
	sheet, err := book.NewStreamWriter(sheetName)
	if err != nil {
		return err
	}
	values := make([]any, 0, len(t.Columns))
	for _, column := range t.Columns {
		values = append(values, excelize.Cell{StyleID: styles.ofHeading(column), Value: column.Heading})
	}
	err = errors.Join(
		sheet.SetColWidth(1, 1, labelWidth),
		sheet.SetColWidth(2, len(t.Columns), figureWidth),
		sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}),
		sheet.SetRow("A1", values),
	)
	if err != nil {
		return err
	}

	rowNumber := 1
	for row := range t.Rows {
		values = values[:0]
		for i, cell := range row.Cells {
			values = append(values, sheetValue(cell, styles.byType[t.Columns[i].Type]))
		}
		if row.Message != "" {
			values = append(values, excelize.Cell{StyleID: styles.boldLeft, Value: row.Message})
		}
		rowNumber++
		if err := sheet.SetRow("A"+strconv.Itoa(rowNumber), values); err != nil {
			return err
		}
	}
	return sheet.Flush()
}

// sheetValue returns a cell as excelize takes it, which is nil for an empty cell.
func sheetValue(cell Cell, style int) any {
	switch cell.content {
	case empty:
		return nil
	case number:
		return excelize.Cell{StyleID: style, Value: cell.number}
	default:
		return excelize.Cell{StyleID: style, Value: text.Printable(cell.text)}
	}
}

// sheetStyles are the numbers by which a workbook knows a table's styles. Style 0 is the workbook's default.
type sheetStyles struct {
	byType              [Labels + 1]int
	boldLeft, boldRight int
}

// addStyles adds the styles of a table to a workbook.
func addStyles(book *excelize.File, moneyFormat string) (sheetStyles, error) {
	const percentFormat, textFormat = 10, 49 // the numbers of two formats that every spreadsheet has
	var errs []error
	add := func(style excelize.Style) int {
		id, err := book.NewStyle(&style)
		errs = append(errs, err)
		return id
	}
	var styles sheetStyles
	bold := &excelize.Font{Bold: true}
	styles.byType[Money] = add(excelize.Style{CustomNumFmt: &moneyFormat})
	styles.byType[Fractions] = add(excelize.Style{NumFmt: percentFormat})
	styles.byType[Labels] = add(excelize.Style{NumFmt: textFormat})
	styles.boldLeft = add(excelize.Style{Font: bold})
	styles.boldRight = add(excelize.Style{Font: bold, Alignment: &excelize.Alignment{Horizontal: "right"}})
	return styles, errors.Join(errs...)
}

// ofHeading returns the style that aligns a column's heading with its cells.
func (s sheetStyles) ofHeading(column Column) int {
	if column.Type == Labels {
		return s.boldLeft
	}
	return s.boldRight
}
