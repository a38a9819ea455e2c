package csv

import (
	"fmt"
	"strings"
)

// The limits of a text file, which bound the memory that its grid can take.
const (
	maxRows  = 10_000_000
	maxCells = 100_000_000
)

var errTooManyCells = fmt.Errorf("has more than the limit of %d cells", maxCells)

// CheckSize refuses a source that has too many rows or cells, before any memory is spent on storing them. The limit
// of rows is meant for the members, so headerRows more are allowed for the header and the titles above it.
//
// The count is rough: a quote inside an unquoted cell hides the cells after it. [Source.Read] therefore counts the
// cells again.
func (s Source) CheckSize(headerRows int) error {
	allowedRows, delimiter := maxRows+headerRows, string(s.Delimiter)
	lines := strings.Count(s.Text, "\n") + 1
	if lines <= allowedRows && lines+strings.Count(s.Text, delimiter) <= maxCells {
		return nil // within the limits even if no line is empty and no delimiter is quoted
	}

	blank := delimiter + " \t\n"
	lineNumber, rows, cells, inQuotes := 0, 0, 0, false
	for line := range strings.Lines(s.Text) {
		lineNumber++
		if s.LastRow > 0 && lineNumber > s.LastRow {
			break
		}
		if strings.TrimLeft(line, blank) == "" {
			continue
		}
		var delimiters int
		delimiters, inQuotes = countOutsideQuotes(line, delimiter, inQuotes)
		cells += delimiters
		if !inQuotes { // the line end closes a cell and a row
			rows, cells = rows+1, cells+1
		}
		switch {
		case cells > maxCells:
			return errTooManyCells
		case rows > allowedRows:
			return fmt.Errorf("has more than the limit of %d rows", maxRows)
		}
	}
	return nil
}

// countOutsideQuotes counts the delimiters of a line that separate cells, which are those outside quotes. A quoted
// cell may span lines, so the caller says whether the line starts inside quotes and learns whether it ends there.
func countOutsideQuotes(line, delimiter string, startsInQuotes bool) (count int, endsInQuotes bool) {
	inQuotes := startsInQuotes
	for {
		piece, rest, hasQuote := strings.Cut(line, `"`)
		if !inQuotes {
			count += strings.Count(piece, delimiter)
		}
		if !hasQuote {
			return count, inQuotes
		}
		line, inQuotes = rest, !inQuotes
	}
}
