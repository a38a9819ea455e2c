// Package vet looks for rows that are not members, and for cells that would be misread. Each warning and each refusal
// has a function of its own, and [Checker.CheckRows] and [Checker.CheckColumn] list them.
//
// The functions are named for what they do with a finding:
//
//	refuse…  returns an error, because the table would surely be misread
//	doubt…   notes why a row is probably not a member; rows with the same reason share one warning
//	warnOf…  returns a warning about the first suspicious cell in a column, or "" if there is none
//	check…   does more than one of these
//
// Of seeded clean tables with 3 to 12 members, at most 2% of any size may get a needless warning.
// `go test ./internal/table/vet -v -run FalseAlarms` prints the counts.
package vet

import (
	"cmp"
	"slices"

	"publicgood/internal/table/body"
	"publicgood/internal/table/numbers"
)

// table is what the checks look at: the rows, and a best guess at the number in each cell.
type table struct {
	*body.Body
	*numbers.Evidence
}

// Checker vets one table.
type Checker struct {
	table                table
	allRows              bool
	warnedOfShiftedCells bool
}

// NewChecker returns a Checker for a table's rows. With allRows, the user has declared that every row is a member as
// it stands, and the Checker makes no guesses from names or numbers.
func NewChecker(rows *body.Body, evidence *numbers.Evidence, allRows bool) *Checker {
	return &Checker{table: table{rows, evidence}, allRows: allRows}
}

// CheckRows refuses a table in which a row would be misread or silently lost, and warns of rows that are probably not
// members. It looks at all columns, so that the planner and the hosts, which read different columns, agree on the
// rows. If the user has set `all_rows`, it checks only the layout, and takes every row for a member.
func (c *Checker) CheckRows() (warnings []string, err error) {
	t := c.table
	aboveHeader, err := checkDataAboveHeader(t)
	if err != nil {
		return nil, err
	}
	if aboveHeader != "" {
		warnings = append(warnings, aboveHeader)
	}
	narrowest := narrowestWidth(t, t.Len())
	for row := range t.Len() {
		if err := refuseOverlongRow(t, row, narrowest); err != nil {
			return nil, err
		}
		if err := refuseRepeatedHeader(t, row); err != nil {
			return nil, err
		}
	}
	if c.allRows {
		return warnings, nil
	}
	d, err := findNonMembers(t)
	if err != nil {
		return nil, err
	}
	return append(warnings, d.warnings(t)...), nil
}

// findNonMembers returns the rows that are probably not members, each with one reason, or an error for a row that is
// surely not a member. If several checks doubt a row, the earliest check gives the reason.
func findNonMembers(t table) (doubts, error) {
	// The names and the numbers each take a pass over all rows, so the two are checked concurrently. That is safe
	// only as long as checkNames never calls BestGuess and checkSummaries never calls Shown or ShownName.
	d, ofNames, namesErr := doubts{}, doubts{}, make(chan error, 1)
	go func() { namesErr <- checkNames(t, ofNames) }()
	if err := cmp.Or(checkSummaries(t, d), <-namesErr); err != nil {
		return nil, err
	}
	for row, reason := range ofNames {
		d.add(row, reason)
	}
	doubtSecondHeaderRow(t, d)
	doubtNotes(t, d)
	return d, nil
}

// CheckColumn returns warnings about cells in a column of numbers that can be read, but probably do not hold what the
// user meant. Each warning names only the first cell with its fault. Cells that a stray or missing delimiter has
// shifted, which can happen only in a text file, get one warning for the whole table, since one shift affects several
// columns. If the user has set `all_rows`, nothing is guessed from the numbers, and only the warnings about a
// workbook's formulas and crossed-out cells remain.
func (c *Checker) CheckColumn(column int) (warnings []string) {
	t := c.table
	if t.IsWorkbook() {
		warnings = checkStoredValues(t, column)
	}
	if c.allRows {
		return warnings
	}
	shifted := ""
	if !t.IsWorkbook() && !c.warnedOfShiftedCells {
		if shifted = warnOfNumberCutAtComma(t, column); shifted == "" {
			shifted = warnOfMissingCell(t, column)
		}
		c.warnedOfShiftedCells = shifted != ""
	}
	warnings = append(warnings, shifted, warnOfJoinedFootnote(t, column))
	return slices.DeleteFunc(warnings, func(warning string) bool { return warning == "" })
}
