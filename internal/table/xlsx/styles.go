package xlsx

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// styles tell how a workbook displays its cells.
type styles struct {
	scratch *excelize.File  // an empty workbook with the same styles, through which excelize interprets them
	cache   map[int32]style // by ID
}

// style is what matters to us in a cell's style.
type style struct {
	isGeneral  bool // the number format is General, which displays a number as it is
	isDate     bool // the number format displays a date or a time
	crossedOut bool
}

// readStyles loads the part that holds a workbook's styles into an empty excelize workbook, so that excelize can
// interpret the styles without loading any sheet. A workbook without that part gets the default styles.
func readStyles(parts archive, name string, date1904 bool) (*styles, error) {
	s := &styles{scratch: excelize.NewFile(), cache: map[int32]style{}}
	if parts.find(name) == nil {
		return s, nil
	}
	err := parts.read(name, func(r io.Reader) error {
		contents, err := io.ReadAll(r)
		s.scratch.Pkg.Store("xl/styles.xml", contents)
		s.scratch.Styles = nil // makes excelize parse the part that was just stored
		return damaged(err)
	})
	if err != nil {
		return nil, err
	}
	return s, s.scratch.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904})
}

// lookUp returns the style with the given ID, and caches it. Only the style tells a date from a number: in some
// languages a spreadsheet turns a typed 1.5 into the first of May, which it stores as a number near 45000. ID 0 is the
// default style, which is taken to display a number as it is.
func (s *styles) lookUp(id int32) (found style, err error) {
	if id == 0 {
		return style{isGeneral: true}, nil
	}
	if cached, ok := s.cache[id]; ok {
		return cached, nil
	}
	defer recoverAsDamage(&err)
	full, err := s.scratch.GetStyle(int(id))
	if err != nil {
		return style{}, damaged(err)
	}
	if custom := full.CustomNumFmt; custom != nil {
		found.isGeneral, found.isDate = strings.EqualFold(*custom, "general"), isCustomDateFormat(*custom)
	} else {
		found.isGeneral, found.isDate = full.NumFmt == 0, isBuiltInDateFormat(full.NumFmt)
	}
	found.crossedOut = full.Font != nil && full.Font.Strike
	s.cache[id] = found
	return found, nil
}

// isBuiltInDateFormat reports whether the ID of a built-in number format is one that the standard for workbooks,
// ECMA-376, assigns to dates and times.
func isBuiltInDateFormat(id int) bool {
	inAllLanguages := 14 <= id && id <= 22 || 45 <= id && id <= 47
	inEastAsia := 27 <= id && id <= 36 || 50 <= id && id <= 58
	return inAllLanguages || inEastAsia
}

// formatLiterals matches the parts of a number format whose letters are not placeholders: quoted text, a bracket
// such as [Red], an escaped character, and the word General.
var formatLiterals = regexp.MustCompile(`(?i)"[^"]*"|\[[^\]]*\]|[\\_*].|general`)

// isCustomDateFormat reports whether a number format has a placeholder for a year, month, day, hour, minute or
// second, as dd.mm has. Letters in literal text do not count, so the format 0 "marks" is not a date.
func isCustomDateFormat(format string) bool {
	return strings.ContainsAny(formatLiterals.ReplaceAllString(format, ""), "ymdhsYMDHS")
}

// format writes a number as a spreadsheet displays it in a style, by putting the number into a cell of the scratch
// workbook and reading the cell back. That is slow, so it is done only for the cells that are wanted as text.
func (s *styles) format(number float64, styleID int32) (shown string, err error) {
	defer recoverAsDamage(&err)
	const sheet, cell = "Sheet1", "A1"
	if err := s.scratch.SetCellDefault(sheet, cell, strconv.FormatFloat(number, 'f', -1, 64)); err != nil {
		return "", err
	}
	if err := s.scratch.SetCellStyle(sheet, cell, cell, int(styleID)); err != nil {
		return "", err
	}
	return s.scratch.GetCellValue(sheet, cell)
}

// recoverAsDamage, when deferred, turns a panic into an error that calls the file damaged. excelize uses numbers
// from the file as indexes and does not check them all, so a damaged file can make it panic.
func recoverAsDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("is damaged: %v", cause)
	}
}
