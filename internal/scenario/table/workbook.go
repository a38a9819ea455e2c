package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/text"
)

type workbook struct {
	file     *excelize.File
	formulas bool // whether any cell has one
	formats  map[int]numberFormat
}

// sheet is one sheet's cells, and the first row of each kind that earns a warning.
type sheet struct {
	name                string
	grid                *grid
	hiddenRow, emptyRow int
}

func (t *Table) readWorkbook(data string, o Options) (err error) {
	if o.Encoding != "" || o.Delimiter != 0 {
		return errors.New("is a workbook, so `encoding` and `delimiter` do not apply; remove them")
	}
	audit, err := auditArchive(data)
	if err != nil {
		return err
	}
	// excelize indexes by numbers that the file supplies, and does not check them all.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("is a damaged workbook: %v", cause)
		}
	}()
	// Equal limits keep everything in memory, and so out of the temporary folder.
	file, err := excelize.OpenReader(strings.NewReader(data), excelize.Options{UnzipSizeLimit: maxFileBytes, UnzipXMLSizeLimit: maxFileBytes})
	if err != nil {
		return fmt.Errorf("is a damaged workbook: %w", err)
	}
	defer file.Close()

	w := workbook{file: file, formulas: audit.formulas, formats: map[int]numberFormat{}}
	chosen, err := w.choose(o)
	if err != nil {
		return err
	}
	t.Sheet, t.grid = chosen.name, chosen.grid
	if chosen.hiddenRow > 0 {
		t.warn("%s: hidden rows are read like the others; the first is row %d", t.file(), chosen.hiddenRow)
	}
	if chosen.emptyRow > 0 {
		t.warn("%s: rows of formulas with no saved value are skipped as empty; the first is row %d", t.file(), chosen.emptyRow)
	}
	return nil
}

// choose reads the sheet that was asked for, or else the one visible sheet that
// has the header.
func (w workbook) choose(o Options) (*sheet, error) {
	names := w.file.GetSheetList()
	switch at := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, o.Sheet) }); {
	case at >= 0:
		return w.read(names[at])
	case o.Sheet != "":
		return nil, fmt.Errorf("has no sheet %s, only %s", text.Quote(o.Sheet), text.QuoteAll(names))
	}

	var best *sheet
	var rivals []string
	bestRank := -1
	for _, name := range names {
		if visible, _ := w.file.GetSheetVisible(name); !visible {
			continue
		}
		s, err := w.read(name)
		if err != nil {
			return nil, err
		}
		// The key alone may be a word on a cover sheet; any fuller header is a rival.
		_, score := findHeader(s.grid, o)
		switch rank := min(s.grid.len(), 1) + min(score, 2); {
		case rank > bestRank:
			best, bestRank, rivals = s, rank, []string{name}
		case rank == bestRank && score > 0:
			rivals = append(rivals, name)
		}
	}
	switch {
	case best == nil:
		return nil, fmt.Errorf("has no visible sheet; choose one of %s with `sheet`", text.QuoteAll(names))
	case len(rivals) > 1:
		return nil, fmt.Errorf("has a column %s in each of the sheets %s; choose one with `sheet`", text.Quote(o.Key), text.QuoteAll(rivals))
	}
	return best, nil
}

func (w workbook) read(name string) (*sheet, error) {
	s := &sheet{name: name, grid: &grid{values: map[int]value{}}}
	if err := w.fill(s); err != nil {
		return nil, fmt.Errorf("sheet %s: %w", text.Quote(name), err)
	}
	return s, nil
}

func (w workbook) fill(s *sheet) error {
	rows, err := w.file.Rows(s.name)
	if err != nil {
		return err
	}
	defer rows.Close()
	for number := 1; rows.Next(); number++ {
		hidden := rows.GetRowOpts().Hidden
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return fmt.Errorf("row %d: %w", number, err)
		}
		if len(cells) > maxColumns {
			return fmt.Errorf("row %d: has more than the limit of %d columns", number, maxColumns)
		}
		unsaved := false
		for column, raw := range cells {
			shown, v, err := w.cell(s.name, letters(column)+strconv.Itoa(number), raw)
			if err != nil {
				return fmt.Errorf("row %d, column %s: %w", number, letters(column), err)
			}
			s.grid.addValue(shown, v)
			unsaved = unsaved || v.kind == unsavedFormula
		}
		// Cells may all share one long string, so the file's size is no bound.
		if s.grid.text.Len() > maxFileBytes {
			return fmt.Errorf("unpacks to more than the limit of %d MiB", maxFileBytes>>20)
		}
		switch kept := s.grid.endRow(number); {
		case kept && hidden && s.hiddenRow == 0:
			s.hiddenRow = number
		case !kept && unsaved && s.emptyRow == 0:
			s.emptyRow = number
		}
	}
	return rows.Error()
}

// cell returns what a cell shows, and what it stores if that is not text.
func (w workbook) cell(sheet, reference, raw string) (string, value, error) {
	if raw == "" && w.formulas {
		if formula, err := w.file.GetCellFormula(sheet, reference); err != nil || formula != "" {
			return "", value{kind: unsavedFormula}, err
		}
	}
	number, err := strconv.ParseFloat(raw, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return raw, value{}, nil
	}
	switch cellType, err := w.file.GetCellType(sheet, reference); {
	case err != nil:
		return "", value{}, err
	case cellType == excelize.CellTypeBool:
		return strings.ToUpper(strconv.FormatBool(number != 0)), value{}, nil
	case cellType != excelize.CellTypeUnset && cellType != excelize.CellTypeNumber:
		return raw, value{}, nil
	}

	format, err := w.format(sheet, reference)
	if err != nil || format == generalFormat {
		return strconv.FormatFloat(number, 'f', -1, 64), value{storedNumber, number}, err
	}
	shown, err := w.file.GetCellValue(sheet, reference)
	if format == dateFormat {
		return shown, value{kind: storedDate}, err
	}
	return shown, value{storedNumber, number}, err
}

type numberFormat uint8

const (
	generalFormat numberFormat = iota
	dateFormat
	otherFormat
)

// formatLiterals matches the parts of a number format that are not placeholders.
var formatLiterals = regexp.MustCompile(`(?i)"[^"]*"|\[[^\]]*\]|[\\_*].|general`)

// format tells dates from numbers. A spreadsheet turns 1.5 into the first of
// May in some languages, and stores that as a number near 45000.
func (w workbook) format(sheet, reference string) (numberFormat, error) {
	id, err := w.file.GetCellStyle(sheet, reference)
	if format, known := w.formats[id]; known || id == 0 || err != nil {
		return format, err
	}
	style, err := w.file.GetStyle(id)
	if err != nil {
		return 0, err
	}
	format := otherFormat
	switch code := style.NumFmt; {
	case style.CustomNumFmt != nil:
		if strings.EqualFold(*style.CustomNumFmt, "general") {
			format = generalFormat
		} else if strings.ContainsAny(formatLiterals.ReplaceAllString(*style.CustomNumFmt, ""), "ymdhsYMDHS") {
			format = dateFormat
		}
	case code == 0:
		format = generalFormat
	// The built-in date and time formats of ECMA-376.
	case 14 <= code && code <= 22, 27 <= code && code <= 36, 45 <= code && code <= 47, 50 <= code && code <= 58:
		format = dateFormat
	}
	w.formats[id] = format
	return format, nil
}
