package pabulib

import (
	"slices"
	"strings"
)

// The format is CSV in name only. Published files have quotes that never close, and cells that go on after their
// closing quote. A CSV reader takes the following lines for part of such a cell, and their ballots are lost.
// Here a line is always one row.

// sectionNames are the headings of a file, in their usual order.
var sectionNames = [...]string{"META", "PROJECTS", "VOTES"}

// section is the lines below one heading.
type section struct {
	name string
	line int // of the heading
	text string
}

// Begins reports whether the bytes of a file begin as a .pb file in UTF-8 does, with the heading META.
func Begins(data string) bool {
	firstLine, _, _ := strings.Cut(strings.TrimLeft(data, "\ufeff\r\n"), "\n")
	return headingOf(strings.TrimSpace(firstLine)) == 0
}

// headingOf returns the index in sectionNames of the heading that a line is, or -1. A spreadsheet pads a heading with
// empty cells, and may put it in quotes.
func headingOf(line string) int {
	word := strings.TrimFunc(line, isPadding)
	return slices.IndexFunc(sectionNames[:], func(name string) bool { return strings.EqualFold(word, name) })
}

// isPadding reports whether a character may stand around a heading, or in a line that is otherwise empty.
func isPadding(r rune) bool {
	return r == ';' || r == ',' || r == '"' || r == ' ' || r == '\t' || r == '\n' || r == '\u00a0'
}

// splitSections cuts a file at its headings, and returns the sections in the order of sectionNames.
func (p *parser) splitSections(source string) (sections [len(sectionNames)]section, err error) {
	var current *section
	number, start, end := 0, 0, 0
	for line := range strings.Lines(source) {
		number, end = number+1, end+len(line)
		switch i := headingOf(line); {
		case i >= 0 && sections[i].line > 0:
			return sections, p.errorf(number, "%s begins a second time; the first is on line %d, and a file holds one election",
				sectionNames[i], sections[i].line)
		case i >= 0:
			sections[i] = section{name: sectionNames[i], line: number}
			current, start = &sections[i], end
		case current != nil:
			current.text = source[start:end]
		case strings.TrimFunc(line, isPadding) != "":
			return sections, p.errorf(number, "a Pabulib file must begin with a line that has only the word META")
		}
	}
	for i, name := range sectionNames {
		if sections[i].line == 0 {
			return sections, p.errorf(max(number, 1), "the file ends without the section %s, which begins with a line "+
				"that has only that word", name)
		}
	}
	return sections, nil
}

// rows goes through the lines of a section that are not empty.
type rows struct {
	rest  string
	line  int      // the number of the current line
	cells []string // of the current line
}

// newRows returns the rows of a section, before the first.
func newRows(s section) rows { return rows{rest: s.text, line: s.line} }

// next moves to the next row, and reports whether there is one.
func (r *rows) next() bool {
	for r.rest != "" {
		var line string
		line, r.rest, _ = strings.Cut(r.rest, "\n")
		r.line, r.cells = r.line+1, r.cells[:0]
		for hasMore := true; hasMore; {
			var cell string
			cell, line, hasMore = cutCell(line)
			r.cells = append(r.cells, strings.TrimSpace(cell))
		}
		if slices.ContainsFunc(r.cells, isFilled) {
			return true
		}
	}
	return false
}

// isFilled reports whether a cell has any text.
func isFilled(cell string) bool { return cell != "" }

// cutCell returns the first cell of a line, and what follows the semicolon after it, if there is one.
// A cell is in quotes only if it both begins and ends with one. Any other quote is part of the text.
func cutCell(line string) (cell, rest string, hasMore bool) {
	if inner, opens := strings.CutPrefix(strings.TrimLeft(line, " "), `"`); opens {
		if end := closingQuote(inner); end >= 0 {
			if after, rest, hasMore := strings.Cut(inner[end+1:], ";"); strings.TrimSpace(after) == "" {
				return strings.ReplaceAll(inner[:end], `""`, `"`), rest, hasMore
			}
		}
	}
	return strings.Cut(line, ";")
}

// closingQuote returns the index of the first quote in s that is not one of a pair, or -1.
func closingQuote(s string) int {
	for i := 0; i < len(s); i++ {
		if strings.HasPrefix(s[i:], `""`) {
			i++
		} else if s[i] == '"' {
			return i
		}
	}
	return -1
}

// noColumn stands for a column that a table lacks.
const noColumn = -1

// table is a section whose first row is a header.
type table struct {
	rows
	parser *parser
	header []string // in lower case
	err    error    // why next has stopped before the end, if it has
}

// readColumns are the columns that mean something to us, in either table.
var readColumns = []string{"project_id", "cost", "name", "selected", "score", "votes", "voter_id", "vote", "points"}

// newTable reads the header of a section, which must have the required columns.
// No error quotes the header, because a section that lacks one has a voter's row in its place.
func (p *parser) newTable(s section, required ...string) (*table, error) {
	t := &table{rows: newRows(s), parser: p}
	if t.rows.next() {
		for _, cell := range t.cells {
			name := strings.ToLower(cell)
			if slices.Contains(readColumns, name) && t.column(name) != noColumn {
				return nil, p.errorf(t.line, "the header of %s has the column %s twice", s.name, name)
			}
			t.header = append(t.header, name)
		}
	}
	for _, name := range required {
		if t.column(name) == noColumn {
			return nil, p.errorf(t.line, "the header of %s has no column %s; it must be a line such as %s",
				s.name, name, strings.Join(required, ";"))
		}
	}
	for t.header[len(t.header)-1] == "" {
		t.header = t.header[:len(t.header)-1]
	}
	return t, nil
}

// column returns the index of the column with the given name, or noColumn.
func (t *table) column(name string) int { return slices.Index(t.header, name) }

// next moves to the next row, and reports whether there is one. It stops with err at a row that has too few or too
// many cells. Such a row may have its cells in the wrong columns, so that a voter's age would be read as a vote.
func (t *table) next() bool {
	if !t.rows.next() {
		return false
	}
	if width := len(t.header); len(t.cells) < width || slices.ContainsFunc(t.cells[width:], isFilled) {
		t.err = t.parser.errorf(t.line, "the header has %d cells, but this row has %d; a row must be one line, "+
			"with quotes around any cell that holds a semicolon", width, len(t.cells))
	}
	return t.err == nil
}

// cell returns the current row's cell in a column, or "" for noColumn.
func (t *table) cell(column int) string {
	if column == noColumn {
		return ""
	}
	return t.cells[column]
}
