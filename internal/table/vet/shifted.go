package vet

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"publicgood/internal/numeral"
	"publicgood/internal/text"
)

// This file finds cells of a text file that are in the wrong columns, because a row has a delimiter too many or too
// few. A workbook's cells cannot shift in that way.

// How many digits follow a comma inside a number.
const (
	digitsOfCents     = 2 // 12,50
	digitsOfThousands = 3 // 1,200
)

// narrowestWidth returns the least number of cells that any row above end has. A row with more cells than that may owe
// the extra cell to a stray delimiter.
func narrowestWidth(t table, end int) int {
	narrowest := math.MaxInt
	for row := range end {
		narrowest = min(narrowest, t.Width(row))
	}
	return narrowest
}

// refuseOverlongRow refuses a row that a stray delimiter has pushed past the header's last column. Surplus cells that
// are empty are allowed, since many programs end each row with a delimiter. The exception is a row such as
// "ada,1,200,", which is wider than the narrowest row and seems to have a number that was cut at its comma.
func refuseOverlongRow(t table, row, narrowest int) error {
	width := t.Width(row)
	for column := t.Columns(); column < width; column++ {
		if t.Cell(row, column) != "" || width > narrowest && hasCommaBetweenDigits(t, row) {
			return fmt.Errorf(
				"%s: the row has %d cells and the header has %d; put quotes around a name or number that holds %s%s",
				t.CellPlace(row, column), width, t.Columns(), text.Quote(string(t.Delimiter)), t.LastRowAdvice(row))
		}
	}
	return nil
}

// hasCommaBetweenDigits reports whether a row of a comma-separated file has a cell of digits that is followed by a
// cell which begins with a digit. The two may be the halves of one number, such as 1,200. A name does not count as the
// first half, since members may be numbered.
func hasCommaBetweenDigits(t table, row int) bool {
	if t.Delimiter != ',' {
		return false
	}
	for column := 0; column+1 < t.Columns(); column++ {
		left, right := t.Cell(row, column), t.Cell(row, column+1)
		leftIsDigits := left != "" && numeral.CountDigits(left) == len(left)
		if column != t.Header.NameColumn && leftIsDigits && numeral.CountDigits(right) > 0 {
			return true
		}
	}
	return false
}

// remarksHeader matches the header of a column of remarks, such as "notes" or "Bemerkung", in many languages.
var remarksHeader = regexp.MustCompile(`(?i)^(?:not[aei]|[ck]omm?ent|remar|(?:be|an|op)merk|observa)`)

// warnOfNumberCutAtComma looks for a number such as 1,200 that was typed without quotes in a comma-separated file, and
// whose second half has found room in the next column, so that the row is not too long. Two neighbouring cells often
// make a number by chance, so it warns only with a further sign: the next column is not one for numbers, the first
// half is far too small for its own column, or the second half begins with 000. The next column is not one for numbers
// if no other row has a number there, and either its header is empty or announces remarks, or it holds words and this
// row has an extra cell.
func warnOfNumberCutAtComma(t table, column int) string {
	next := column + 1
	if t.Delimiter != ',' || next == t.Header.NameColumn || next == t.Columns() {
		return ""
	}
	suspects := rowsWithPossibleHalves(t, column)
	if len(suspects) == 0 {
		return ""
	}
	var ownStats, nextStats columnStats // of the rows that are not suspect
	for row := range t.NotesStart {
		if _, isSuspect := slices.BinarySearch(suspects, row); !isSuspect {
			ownStats.addCell(t, row, column)
			nextStats.addCell(t, row, next)
		}
	}
	nextHeader, narrowest := t.Header.Columns[next], narrowestWidth(t, t.NotesStart)
	isHeadedForRemarks := nextHeader == "" || remarksHeader.MatchString(nextHeader)
	// Where the next column has amounts in the hundreds, most rows are suspect, and the few others show nothing.
	othersAreTypical := 2*ownStats.count >= len(suspects)
	for _, row := range suspects {
		left, right := t.Cell(row, column), t.Cell(row, next)
		v, _ := t.BestGuess(row, column)
		displacesWords := nextStats.words > 0 && t.Width(row) > narrowest
		rightIsOutOfPlace := nextStats.count == 0 && (isHeadedForRemarks || displacesWords)
		leftIsTooSmall := othersAreTypical && numeral.CountDigits(right) == digitsOfThousands &&
			fitsOnlyAsThousands(v, ownStats)
		if rightIsOutOfPlace || leftIsTooSmall || strings.HasPrefix(right, "000") {
			return fmt.Sprintf("%s: the figure of %s is read as %s, but may be %s cut in two at its comma; "+
				"if so, put quotes around it",
				t.CellPlace(row, column), text.Quote(t.ShownName(row)), text.Quote(left), text.Quote(left+","+right))
		}
	}
	return ""
}

// rowsWithPossibleHalves returns the rows, above any notes at the foot, in which a column's cell and the next cell
// could be the halves of one number that was cut at its comma, such as 1 and 200. It returns none if some other row
// has a three-digit number in the next column, because that shows that such numbers belong there.
func rowsWithPossibleHalves(t table, column int) (rows []int) {
	for row := range t.NotesStart {
		switch right := t.Cell(row, column+1); {
		case areHalvesOfNumber(t.Cell(row, column), right):
			rows = append(rows, row)
		case numeral.CountDigits(right) == digitsOfThousands:
			return nil
		}
	}
	return rows
}

// areHalvesOfNumber reports whether two cells, joined by a comma, make one number in which the comma comes before the
// cents, as in 12,50, or separates the thousands, as in 1,200.
func areHalvesOfNumber(left, right string) bool {
	endsInDigit := left != "" && numeral.CountDigits(left[len(left)-1:]) > 0
	if !endsInDigit {
		return false
	}
	switch numeral.CountDigits(right) {
	case digitsOfCents:
		return numeral.IsNumber(left + "," + right)
	case digitsOfThousands:
		return numeral.Read(left+","+right).Valid&numeral.Point != 0
	}
	return false
}

// fitsOnlyAsThousands reports whether v is far smaller than the other numbers of its column, and would lie nearer to
// them if it counted thousands. For example, 1 does not fit beside 950, but one thousand and something does. Such a v
// is probably the first half of a number like 1,200 that was cut at its comma.
func fitsOnlyAsThousands(v float64, others columnStats) bool {
	asThousands := 1000 * (v + 0.5) // the middle of the range from v,000 to v,999
	return others.count > 0 && others.isFarAbove(math.Abs(v)) && others.distance(asThousands) < others.distance(v)
}

// warnOfMissingCell looks for a row that lacks a cell in the middle, so that the cells after the gap have moved to
// the left. A short row may also just omit its last cells, so it warns only if the row's last cell would suit a later
// column. It passes over rows that end before the given column, since they put no wrong number into that column.
func warnOfMissingCell(t table, column int) string {
	var stats []columnStats // made when the first short row is found
	for row := range t.NotesStart {
		last := t.Width(row) - 1
		isShort := t.Width(row) < t.Columns()
		if !isShort || last < column || t.Cell(row, last) == "" {
			continue
		}
		if stats == nil {
			stats = statsOfWidestRows(t)
		}
		if suitsLaterColumn(t, row, last, stats) {
			return fmt.Sprintf("%s: the row of %s has %d cells and the header has %d, "+
				"so its figures may be in the wrong columns; put in the missing cell, even if it is empty",
				t.RowPlace(row), text.Quote(t.ShownName(row)), t.Width(row), t.Columns())
		}
	}
	return ""
}

// suitsLaterColumn reports whether a cell could belong in a column further right, given the statistics of each column.
// A number could if it is at least as near to that column's numbers as to those of its own column. Words could if that
// column has words and the cell's own column has only numbers. A cell that suits a later column may have slid left
// because its row lacks a cell.
func suitsLaterColumn(t table, row, column int, stats []columnStats) bool {
	own := stats[column]
	v, isNumber := t.BestGuess(row, column)
	return slices.ContainsFunc(stats[column+1:], func(later columnStats) bool {
		if isNumber {
			return later.count > 0 && later.distance(v) <= own.distance(v)
		}
		return later.words > 0 && own.words == 0 && own.count > 0
	})
}

// statsOfWidestRows returns the statistics of each column, taken only from the rows that fill the most columns, and
// not from the notes at the foot. Those rows are the least likely to lack a cell, so they show what belongs in each
// column.
func statsOfWidestRows(t table) []columnStats {
	widest := 0
	for row := range t.NotesStart {
		widest = max(widest, min(t.Width(row), t.Columns()))
	}
	stats := make([]columnStats, t.Columns())
	for row := range t.NotesStart {
		if t.Width(row) < widest {
			continue
		}
		for column := range widest {
			stats[column].addCell(t, row, column)
		}
	}
	return stats
}
