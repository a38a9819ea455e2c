package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/numeral"
	"publicgood/internal/table/body"
	"publicgood/internal/table/header"
	"publicgood/internal/table/xlsx"
	"publicgood/internal/text"
)

// parseWorkbook reads the sheet of an .xlsx file that holds the members. It warns if another sheet may have been
// meant, and of rows that the user sees differently in a spreadsheet: hidden rows, and rows of unsaved formulas.
func parseWorkbook(path, data string, o Options) (*parsedFile, error) {
	if o.Encoding != "" || o.Delimiter != 0 {
		return nil, errors.New("is a workbook, so `encoding` and `delimiter` do not apply; remove them")
	}
	book, err := xlsx.Open(data)
	if err != nil {
		return nil, err
	}
	sheet, rival, err := chooseSheet(book, o)
	if err != nil {
		return nil, err
	}

	file := &parsedFile{Origin: body.Origin{Path: path, Sheet: sheet.Name}, grid: sheet.Grid}
	if rival != nil {
		file.warnf("the members come from this sheet, but sheet %s lists members too; say which is meant with `sheet`",
			text.Quote(rival.Name))
	}
	if sheet.FirstHiddenRow > 0 {
		file.warnf("hidden rows are read like the others; the first is row %d", sheet.FirstHiddenRow)
	}
	if sheet.FirstUnsavedRow > 0 {
		file.warnf("rows of formulas that were never calculated are skipped as empty; the first is row %d",
			sheet.FirstUnsavedRow)
	}
	return file, nil
}

// chooseSheet reads the sheet that the options name, ignoring case. If they name none, it reads all visible sheets
// and leaves the choice to [bestSheet], which may also return a rival: another sheet that the user may have meant.
func chooseSheet(book *xlsx.Workbook, o Options) (chosen, rival *xlsx.Sheet, err error) {
	var names []string
	for _, tab := range book.Tabs {
		if strings.EqualFold(tab.Name, o.Sheet) {
			chosen, err = book.ReadSheet(tab, o.LastRow)
			return chosen, nil, err
		}
		names = append(names, tab.Name)
	}
	if o.Sheet != "" {
		return nil, nil, fmt.Errorf("has no sheet %s, only %s", text.Quote(o.Sheet), text.QuoteAll(names))
	}

	var visible []candidateSheet
	for _, tab := range book.Tabs {
		if !tab.Visible {
			continue
		}
		sheet, err := book.ReadSheet(tab, o.LastRow)
		if err != nil {
			return nil, nil, err
		}
		visible = append(visible, candidateSheet{sheet, header.Locate(sheet.Grid, o.headerQuery())})
	}
	if len(visible) == 0 {
		return nil, nil, fmt.Errorf("has no visible sheet; choose one of %s with `sheet`", text.QuoteAll(names))
	}
	return bestSheet(visible, o)
}

// candidateSheet is a sheet that may hold the members, with its likeliest header.
type candidateSheet struct {
	*xlsx.Sheet
	header header.Match
}

// bestSheet returns the sheet whose header fits the options best, so that the user need not name the sheet of members.
// It is an error if another sheet with a column of names fits as well.
//
// A sheet that fits less well may still be meant if it has a column of names and numbers below its header. It is
// returned as the rival, for a warning, if something points to it: the workbook opens at it, a header of it resembles
// an expected one, as "Income (EUR)" does "income", or it is the same list for another year. The first two signs
// together make it as likely as the best sheet, which is again an error.
func bestSheet(sheets []candidateSheet, o Options) (chosen, rival *xlsx.Sheet, err error) {
	best := slices.MaxFunc(sheets, func(a, b candidateSheet) int { return a.rank() - b.rank() })
	var equallyLikely []string // includes the best sheet itself
	for _, s := range sheets {
		if s.header.Score == 0 {
			continue
		}
		if s.rank() == best.rank() {
			equallyLikely = append(equallyLikely, s.Name)
			continue
		}
		if !s.hasNumbersBelowHeader() {
			continue
		}
		switch resembles := s.resemblesKnownHeader(o.KnownHeaders); {
		case s.Active && resembles:
			equallyLikely = append(equallyLikely, s.Name)
		case s.Active || resembles || isNamedForAnotherYear(s.Name, best.Name):
			rival = s.Sheet
		}
	}
	if len(equallyLikely) > 1 {
		return nil, nil, fmt.Errorf("has a column %s in each of the sheets %s; choose one with `sheet`",
			text.Quote(o.NameColumn), text.QuoteAll(equallyLikely))
	}
	return best.Sheet, rival, nil
}

// rank grades a sheet by how likely it is to hold the members; higher is likelier. The header's score is 0 without a
// column of names, 1 with that column alone, and more with other headers that the scenario expects (known headers). A
// sheet with only the header of the names may be a cover sheet on which the word "Name" appears. All sheets that have
// further known headers rank the same, so that one extra column does not decide between two lists of members.
func (s candidateSheet) rank() int {
	const empty, noHeader, onlyNames, namesAndKnownHeaders = 0, 1, 2, 3
	switch {
	case s.Grid.Len() == 0:
		return empty
	case s.header.Score == 0:
		return noHeader
	case s.header.Score == 1:
		return onlyNames
	}
	return namesAndKnownHeaders
}

// hasNumbersBelowHeader reports whether either of the two rows below the header holds a number, as a list of members
// does and a cover sheet does not. Two rows are searched because the first may continue the header.
func (s candidateSheet) hasNumbersBelowHeader() bool {
	const rowsSearched = 2
	first := s.header.Row + 1
	for row := first; row < min(first+rowsSearched, s.Grid.Len()); row++ {
		if slices.ContainsFunc(s.Grid.ShownRow(row), numeral.IsNumber) {
			return true
		}
	}
	return false
}

// resemblesKnownHeader reports whether a cell of the sheet's header contains one of the known headers, which are those
// that the scenario expects, as "Income (EUR)" contains "income". Case and spacing are ignored. Such a sheet may be
// the list of members that the user meant, with a header reworded, so another sheet must not be chosen over it in
// silence.
func (s candidateSheet) resemblesKnownHeader(known []string) bool {
	const shortestDistinctive = 4 // a shorter header, such as the parameter a, is part of too many other words
	for _, cell := range s.Grid.ShownRow(s.header.Row) {
		for _, k := range known {
			if len(k) >= shortestDistinctive && strings.Contains(header.Fold(cell), header.Fold(k)) {
				return true
			}
		}
	}
	return false
}

// isNamedForAnotherYear reports whether a sheet's name has a year at its start or end, and is otherwise the same as
// another sheet's name. So "Club 2024" matches both "Club 2023" and "Club", but "Sheet2" does not match "Sheet1". Such
// sheets are probably one list of members in two years, and the user may have meant either.
func isNamedForAnotherYear(name, other string) bool {
	const digitsAndSpace = "0123456789 "
	stem := strings.Trim(name, digitsAndSpace)
	hasYear := len(name)-len(stem) >= len("2024")
	return hasYear && stem == strings.Trim(other, digitsAndSpace)
}
