package grid

import (
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Letters returns the name that a spreadsheet gives a column: A for column 0, and AA for column 26.
func Letters(column int) string {
	name, _ := excelize.ColumnNumberToName(column + 1) // cannot fail for a column of a sheet
	return name
}

// ColumnOfLetters is the inverse of [Letters]. It returns -1 unless s is the name, in capitals, of one of the first
// [MaxColumns] columns. So "ID" names a column, and "id" and "NAME" do not.
func ColumnOfLetters(s string) int {
	number, err := excelize.ColumnNameToNumber(s)
	if err != nil || s != strings.ToUpper(s) || number > MaxColumns {
		return -1
	}
	return number - 1
}

// LastRowAdvice returns the ending of an error message about a row that may be a note below the table. It tells the
// user to stop reading at the row with the given number.
func LastRowAdvice(rowNumber int) string {
	return fmt.Sprintf("; if the members end above it, set `last_row: %d`", rowNumber)
}
