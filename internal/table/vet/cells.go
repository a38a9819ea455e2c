package vet

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/text"
)

// checkStoredValues returns the warnings about a column that only a workbook can cause, in the order of their rows:
// one for a formula that may never have been calculated, and one for a number that is crossed out.
func checkStoredValues(t table, column int) (warnings []string) {
	type finding struct {
		row     int
		warning string
	}
	var findings []finding
	for _, find := range []func(table, int) (int, string){warnOfUncalculatedZero, warnOfCrossedOutNumber} {
		if row, warning := find(t, column); warning != "" {
			findings = append(findings, finding{row, warning})
		}
	}
	slices.SortStableFunc(findings, func(a, b finding) int { return cmp.Compare(a.row, b.row) })
	for _, f := range findings {
		warnings = append(warnings, f.warning)
	}
	return warnings
}

// warnOfUncalculatedZero returns the first row of a column with a formula whose saved result is 0, and a warning, if
// the workbook may never have been calculated. That is so if the workbook asks to be calculated when it is opened, or
// if the sheet has several formulas and all of them give 0. A program that writes formulas but cannot calculate them
// saves each result as 0.
func warnOfUncalculatedZero(t table, column int) (row int, warning string) {
	sheet := t.SheetFacts()
	allFormulasAreZero := sheet.ZeroFormulas > 1 && sheet.NonzeroFormulas == 0
	if !sheet.CalculationPending && !allFormulasAreZero {
		return 0, ""
	}
	for row := range t.Len() {
		if t.Value(row, column).IsZeroFormula() {
			return row, t.CellPlace(row, column) + ": the formula is read as 0, but may never have been calculated; " +
				"have a spreadsheet calculate the workbook, and save it"
		}
	}
	return 0, ""
}

// warnOfCrossedOutNumber returns the first row of a column whose cell is crossed out, and a warning that the number is
// used all the same. It passes over a row whose name is crossed out too, since checkNames warns of that row.
func warnOfCrossedOutNumber(t table, column int) (row int, warning string) {
	for row := range t.Len() {
		if t.Value(row, column).CrossedOut && !t.Value(row, t.Header.NameColumn).CrossedOut {
			return row, fmt.Sprintf("%s: the figure of %s is crossed out, but is used; correct it, or delete the row",
				t.CellPlace(row, column), text.Quote(t.ShownName(row)))
		}
	}
	return 0, ""
}

// warnOfJoinedFootnote looks for a number such as 800¹ that a copy or an export has turned into 8001. It warns if
// exactly one number in the column is not a multiple of 10, and that number ends in 01, 02 or 03, is far above the
// others, and would fit among the others without its last digit. Only among round amounts, of which it needs at least
// two, does the extra digit stand out.
func warnOfJoinedFootnote(t table, column int) string {
	const (
		leastExcess = 3 // a joined digit multiplies a number by 10, so the result is well over 3 times the highest
		mostMisfit  = 2 // without the digit, the number may lie outside the range of the others by this factor
	)
	var round columnStats
	suspectRow, suspect := -1, 0.0
	for row := range t.NotesStart {
		switch v, isNumber := t.BestGuess(row, column); {
		case !isNumber:
		case math.Mod(v, 10) == 0:
			round.add(v)
		case suspectRow >= 0:
			return ""
		default:
			suspectRow, suspect = row, v
		}
	}
	footnote := math.Mod(suspect, 100)
	if round.count < 2 || !slices.Contains([]float64{1, 2, 3}, footnote) {
		return ""
	}
	meant := (suspect - footnote) / 10 // This is 0 for a lone 1 among zeros, which is common in a column of marks.
	if meant != 0 && suspect > leastExcess*round.highest && round.distance(meant) <= mostMisfit {
		return fmt.Sprintf("%s: the figure of %s is read as %.0f, "+
			"but may be %.0f with a footnote's %.0f joined to it; if so, correct it",
			t.CellPlace(suspectRow, column), text.Quote(t.ShownName(suspectRow)), suspect, meant, footnote)
	}
	return ""
}
