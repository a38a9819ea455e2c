package table

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"publicgood/internal/text"
	"publicgood/internal/textfile"
)

// delimiters are the characters that may separate cells.
const delimiters = ",;\t|"

func (t *Table) readDelimited(data string, o Options) error {
	if o.Sheet != "" {
		return errors.New("is a text file, so it has no sheets; remove `sheet`")
	}
	decoded, err := textfile.Decode(data, o.Encoding)
	if errors.Is(err, textfile.ErrEncoding) {
		return fmt.Errorf("%w, or name its code page with `encoding`", err)
	} else if err != nil {
		return err
	}
	t.Encoding = decoded.Encoding
	if decoded.Guess != "" {
		t.warn("%s: %s; if that is wrong, set `encoding`", t.path, decoded.Guess)
	}

	body, declared := cutSepLine(decoded.Text)
	switch {
	case o.Delimiter != 0:
		t.Delimiter = o.Delimiter
	case declared != 0:
		t.Delimiter = declared
	default:
		t.Delimiter = findDelimiter(body, o)
	}
	if err := checkSize(body, t.Delimiter, o); err != nil {
		return err
	}
	t.grid, err = split(body, t.Delimiter, math.MaxInt, o.LastRow)
	if t.grid.swallower != "" {
		t.warn("%s: %s: the quoted cell seems to hold the rows below it; look for a stray quote", t.path, t.grid.swallower)
	}
	return err
}

// cutSepLine blanks a first line such as "sep=;", by which Excel is told the
// delimiter, and returns that delimiter.
func cutSepLine(s string) (body string, delimiter byte) {
	line, _, _ := strings.Cut(s, "\n")
	const prefix = "sep="
	bare := strings.ReplaceAll(line, `"`, "")
	if len(bare) <= len(prefix) || !strings.EqualFold(bare[:len(prefix)], prefix) {
		return s, 0
	}
	delimiter = bare[len(prefix)]
	if delimiter >= 0x80 || strings.Trim(bare[len(prefix)+1:], delimiters+" ") != "" {
		return s, 0
	}
	return s[len(line):], delimiter
}

// findDelimiter picks the delimiter under which the best header appears. When
// none does, it picks the one that splits the most, for the sake of the message.
func findDelimiter(s string, o Options) byte {
	best, bestScore, bestWidth := delimiters[0], 0, 0
	for _, delimiter := range []byte(delimiters) {
		// An error may only mean the wrong delimiter. If not, the real reading reports it.
		top, _ := split(s, delimiter, o.HeaderRow+headerSearchRows, o.LastRow)
		if top.len() == 0 {
			continue
		}
		row, score := findHeader(top, o)
		if width := top.width(row); score > bestScore || score == bestScore && width > bestWidth {
			best, bestScore, bestWidth = delimiter, score, width
		}
	}
	return best
}

// checkSize refuses text that is past a limit before any of it is stored.
func checkSize(s string, delimiter byte, o Options) error {
	mostRows := maxRows + o.HeaderRow + headerSearchRows
	separator, blank := string(delimiter), string(delimiter)+" \t\n"
	if lines := strings.Count(s, "\n") + 1; lines <= mostRows && lines+strings.Count(s, separator) <= maxTextCells {
		return nil
	}
	// A quote inside a cell can only hide what follows it, and split counts again.
	number, rows, cells, quoted := 0, 0, 0, false
	for line := range strings.Lines(s) {
		number++
		if o.LastRow > 0 && number > o.LastRow {
			break
		}
		if strings.TrimLeft(line, blank) == "" {
			continue
		}
		for piece := range strings.SplitSeq(line, `"`) {
			if !quoted {
				cells += strings.Count(piece, separator)
			}
			quoted = !quoted
		}
		quoted = !quoted // no quote follows the last piece
		if !quoted {
			rows, cells = rows+1, cells+1
		}
		switch {
		case cells > maxTextCells:
			return errTooManyTextCells
		case rows > mostRows:
			return fmt.Errorf("has more than the limit of %d rows", maxRows)
		}
	}
	return nil
}

var errTooManyTextCells = fmt.Errorf("has more than the limit of %d cells", maxTextCells)

// split reads RFC 4180 text, up to most rows and to lastRow if that is not 0. On
// an error it returns the rows before it. It also takes spaces around a quoted
// cell, and quotes inside an unquoted one. encoding/csv does that only with
// LazyQuotes, under which an unclosed quote silently swallows the rows below it.
func split(s string, delimiter byte, most, lastRow int) (*grid, error) {
	g := &grid{}
	if most == math.MaxInt {
		rows := strings.Count(s, "\n") + 1
		g.reserve(len(s), rows, rows+strings.Count(s, string(delimiter)))
	}
	for line := 1; s != "" && g.len() < most && (lastRow == 0 || line <= lastRow); line++ {
		number := line
		for column, more := 0, true; more; column++ {
			if column == maxColumns {
				return g, fmt.Errorf("row %d: has more than the limit of %d columns", number, maxColumns)
			}
			cell, rest, err := cutCell(s, delimiter)
			if err != nil {
				if above := g.len() - 1; above > 0 && int(g.numbers[above]) < number-1 {
					err = fmt.Errorf("%w%s", err, lastRowAdvice(int(g.numbers[above])))
				}
				return g, fmt.Errorf("row %d, column %s: %w", number, letters(column), err)
			}
			g.add(cell)
			if quoted := len(cell) < len(s)-len(rest); quoted && strings.Contains(cell, "\n") {
				line += strings.Count(cell, "\n")
				if g.swallower == "" && holdsRow(cell, delimiter, g) {
					g.swallower = fmt.Sprintf("row %d, column %s", number, letters(column))
				}
			}
			more = rest != "" && rest[0] == delimiter
			s = rest[min(1, len(rest)):]
		}
		g.endRow(number)
		if len(g.cellEnds) > maxTextCells {
			return g, errTooManyTextCells
		}
	}
	return g, nil
}

// holdsRow reports whether a cell of several lines has enough delimiters for a
// row like the one before. Two stray quotes, such as ditto marks, make a valid
// file with such a cell.
func holdsRow(cell string, delimiter byte, g *grid) bool {
	return g.len() > 0 && strings.Count(cell, string(delimiter)) >= max(1, g.width(g.len()-1)-1)
}

// cutCell takes one cell off s. The rest is empty, or begins with the delimiter
// or line end that closed the cell.
func cutCell(s string, delimiter byte) (cell, rest string, err error) {
	if opened := skipPadding(s, delimiter); opened != "" && opened[0] == '"' {
		return cutQuoted(opened[1:], delimiter)
	}
	for end := range len(s) {
		if s[end] == delimiter || s[end] == '\n' {
			return s[:end], s[end:], nil
		}
	}
	return s, "", nil
}

func cutQuoted(s string, delimiter byte) (cell, rest string, err error) {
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
			return "", "", fmt.Errorf(`text follows the quotes around %s; quote the whole cell, and write "" for a quote inside it`,
				text.Quote(s[:end]))
		}
		return strings.ReplaceAll(s[:end], `""`, `"`), rest, nil
	}
}

func skipPadding(s string, delimiter byte) string {
	for s != "" && s[0] != delimiter && (s[0] == ' ' || s[0] == '\t') {
		s = s[1:]
	}
	return s
}
