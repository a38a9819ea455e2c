package table

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// styles tell how a workbook shows its cells.
type styles struct {
	scratch *excelize.File // an empty workbook with the same styles
	known   map[int32]style
}

type style struct {
	general bool // a number is shown as it is
	date    bool
	struck  bool
}

func readStyles(parts archive, name string, date1904 bool) (*styles, error) {
	s := &styles{scratch: excelize.NewFile(), known: map[int32]style{}}
	if parts[partKey(name)] == nil {
		return s, nil
	}
	err := parts.read(name, func(r io.Reader) error {
		contents, err := io.ReadAll(r)
		s.scratch.Pkg.Store("xl/styles.xml", contents)
		s.scratch.Styles = nil // so that the part is parsed anew
		return damaged(err)
	})
	if err != nil {
		return nil, err
	}
	return s, s.scratch.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904})
}

// formatLiterals matches the parts of a number format that are not placeholders.
var formatLiterals = regexp.MustCompile(`(?i)"[^"]*"|\[[^\]]*\]|[\\_*].|general`)

// get tells dates from numbers. A spreadsheet turns 1.5 into the first of May
// in some languages, and stores that as a number near 45000.
func (s *styles) get(id int32) (found style, err error) {
	if id == 0 {
		return style{general: true}, nil
	}
	if found, known := s.known[id]; known {
		return found, nil
	}
	defer survive(&err)
	full, err := s.scratch.GetStyle(int(id))
	if err != nil {
		return style{}, damaged(err)
	}
	if code := full.NumFmt; full.CustomNumFmt == nil {
		found.general = code == 0
		// The built-in date and time formats of ECMA-376.
		found.date = 14 <= code && code <= 22 || 27 <= code && code <= 36 || 45 <= code && code <= 47 || 50 <= code && code <= 58
	} else {
		found.general = strings.EqualFold(*full.CustomNumFmt, "general")
		found.date = strings.ContainsAny(formatLiterals.ReplaceAllString(*full.CustomNumFmt, ""), "ymdhsYMDHS")
	}
	found.struck = full.Font != nil && full.Font.Strike
	s.known[id] = found
	return found, nil
}

// show writes a number as its style does. That is slow, so it is done only for
// the cells that are read as text.
func (s *styles) show(v value) (shown string, err error) {
	defer survive(&err)
	const sheet, cell = "Sheet1", "A1"
	if err := s.scratch.SetCellDefault(sheet, cell, strconv.FormatFloat(v.number, 'f', -1, 64)); err != nil {
		return "", err
	}
	if err := s.scratch.SetCellStyle(sheet, cell, cell, int(v.style)); err != nil {
		return "", err
	}
	return s.scratch.GetCellValue(sheet, cell)
}

// survive turns a panic into an error, since excelize indexes by numbers that
// the file supplies, and does not check them all.
func survive(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("is damaged: %v", cause)
	}
}
