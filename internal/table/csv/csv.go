// Package csv reads delimited text, such as CSV and TSV, into a grid.
//
// It reads RFC 4180, and also accepts spaces around a quoted cell and quotes inside an unquoted cell. encoding/csv
// accepts those only with LazyQuotes, under which an unclosed quote silently swallows the rows below it.
package csv

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"publicgood/internal/table/grid"
	"publicgood/internal/text"
)

// Delimiters are the characters that commonly separate cells, with the most common first.
const Delimiters = ",;\t|"

// Source is decoded text, whose lines end in \n, and how to read it.
type Source struct {
	Text      string
	Delimiter byte
	LastRow   int // the number of the last row to read, from 1; 0 reads all
}

// Read parses the source into a grid. If a quoted cell seems to have swallowed the rows below it because of a stray
// quote, Read also returns a warning that names the first such cell.
func (s Source) Read() (g *grid.Grid, warning string, err error) {
	p := newParser(s)
	rows := strings.Count(s.Text, "\n") + 1
	p.cells.Reserve(len(s.Text), rows, rows+strings.Count(s.Text, string(s.Delimiter)))
	err = p.readRows(math.MaxInt)
	return &p.cells.Grid, p.warning, err
}

// Preview parses at most the given number of non-empty rows, so that a caller can try out a delimiter cheaply. It
// stops at a syntax error and returns the rows above the error, since the error may only mean that the delimiter is
// the wrong one.
func (s Source) Preview(rows int) *grid.Grid {
	p := newParser(s)
	_ = p.readRows(rows) // Read reports the error if this delimiter is chosen
	return &p.cells.Grid
}

// parser is the state of one pass over a source.
type parser struct {
	Source
	rest    string        // the text that has not been read
	line    int           // the number of the last line that has been begun, from 1
	cells   *grid.Builder // apart from the parser, so that the finished grid does not keep the source's text in memory
	warning string
}

func newParser(s Source) *parser { return &parser{Source: s, rest: s.Text, cells: &grid.Builder{}} }

// readRows adds rows to the grid until the text ends, LastRow has been read, or the grid has maxRows rows.
func (p *parser) readRows(maxRows int) error {
	for p.rest != "" && p.cells.Len() < maxRows && (p.LastRow == 0 || p.line < p.LastRow) {
		if err := p.readRow(); err != nil {
			return err
		}
		if p.cells.CellCount() > maxCells {
			return errTooManyCells
		}
	}
	return nil
}

// readRow moves the next row from the text to the grid. A quoted cell may span several lines, and the row then gets
// the number of its first line, which is where the user finds it in an editor.
func (p *parser) readRow() error {
	p.line++
	rowNumber := p.line
	for column, more := 0, true; more; column++ {
		if column == grid.MaxColumns {
			return fmt.Errorf("row %d: has more than the limit of %d columns", rowNumber, grid.MaxColumns)
		}
		cell, rest, err := cutCell(p.rest, p.Delimiter)
		if err != nil {
			return fmt.Errorf("row %d, column %s: %w%s", rowNumber, grid.Letters(column), err, p.advice(rowNumber))
		}
		p.cells.Add(cell)
		if wasQuoted := len(cell) < len(p.rest)-len(rest); wasQuoted && strings.Contains(cell, "\n") {
			p.line += strings.Count(cell, "\n")
			p.warnOfSwallowedRows(cell, rowNumber, column)
		}
		more = rest != "" && rest[0] == p.Delimiter
		p.rest = rest[min(1, len(rest)):] // skip the delimiter or the line end
	}
	p.cells.EndRow(rowNumber)
	return nil
}

// advice returns the ending of the message about a malformed row. If an empty line separates the row from a table
// above, which needs at least two rows for a header and a member, the row is probably a note, and the ending suggests
// `last_row`. Otherwise the ending is empty.
func (p *parser) advice(rowNumber int) string {
	if above := p.cells.Len() - 1; above > 0 && p.cells.RowNumber(above) < rowNumber-1 {
		return grid.LastRowAdvice(p.cells.RowNumber(above))
	}
	return ""
}

// warnOfSwallowedRows records a warning, once, if a quoted cell of several lines holds as many delimiters as the
// previous row has. Two stray quotes, such as ditto marks, make a valid file in which the rows between the quotes
// have become one cell, and the members in those rows would be lost without a word.
func (p *parser) warnOfSwallowedRows(cell string, rowNumber, column int) {
	if p.warning != "" || p.cells.Len() == 0 {
		return
	}
	delimitersInRow := max(1, p.cells.Width(p.cells.Len()-1)-1)
	if strings.Count(cell, string(p.Delimiter)) >= delimitersInRow {
		p.warning = fmt.Sprintf(
			"row %d, column %s: the quoted cell seems to hold the rows below it; look for a stray quote",
			rowNumber, grid.Letters(column))
	}
}

// cutCell takes the first cell off s, and removes its quotes if it has any. The rest is empty, or begins with the
// delimiter or the line end that closed the cell.
func cutCell(s string, delimiter byte) (cell, rest string, err error) {
	if opened := skipPadding(s, delimiter); opened != "" && opened[0] == '"' {
		return cutQuotedCell(opened[1:], delimiter)
	}
	for end := range len(s) {
		if s[end] == delimiter || s[end] == '\n' {
			return s[:end], s[end:], nil
		}
	}
	return s, "", nil
}

// cutQuotedCell does the work of [cutCell] for a quoted cell; s begins after the opening quote. Two quotes in a row
// stand for one quote in the cell. It is an error if the closing quote is missing, or if text follows that quote.
func cutQuotedCell(s string, delimiter byte) (cell, rest string, err error) {
	for end := 0; ; end += len(`""`) {
		next := strings.IndexByte(s[end:], '"')
		if next < 0 {
			return "", "", errors.New("a quote is opened and never closed")
		}
		end += next
		if strings.HasPrefix(s[end:], `""`) {
			continue
		}
		rest = skipPadding(s[end+1:], delimiter)
		if rest != "" && rest[0] != delimiter && rest[0] != '\n' {
			return "", "", fmt.Errorf(
				`text follows the quotes around %s; quote the whole cell, and write "" for a quote inside it`,
				text.Quote(s[:end]))
		}
		return strings.ReplaceAll(s[:end], `""`, `"`), rest, nil
	}
}

// skipPadding drops the spaces and tabs at the start of s. It stops at the delimiter, which may itself be a tab.
func skipPadding(s string, delimiter byte) string {
	for s != "" && s[0] != delimiter && (s[0] == ' ' || s[0] == '\t') {
		s = s[1:]
	}
	return s
}

// CutSepLine looks for a first line such as "sep=;", by which a file tells Excel its delimiter. It returns that
// delimiter, and the text with the line emptied so that the other rows keep their numbers. Without such a line it
// returns s and 0.
func CutSepLine(s string) (rest string, delimiter byte) {
	const prefix = "sep="
	line, _, _ := strings.Cut(s, "\n")
	unquoted := strings.ReplaceAll(line, `"`, "")
	if len(unquoted) <= len(prefix) || !strings.EqualFold(unquoted[:len(prefix)], prefix) {
		return s, 0
	}
	// A spreadsheet that saves the file again pads the line with empty cells, as in "sep=;;;".
	delimiter, padding := unquoted[len(prefix)], unquoted[len(prefix)+1:]
	if delimiter >= utf8.RuneSelf || strings.Trim(padding, Delimiters+" ") != "" {
		return s, 0
	}
	return s[len(line):], delimiter
}
