package table

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// grid holds a file's non-empty rows. The cells share one string, so a million
// rows cost the garbage collector nothing.
type grid struct {
	text     strings.Builder
	cellEnds []uint32 // in text
	rowEnds  []uint32 // in cellEnds
	numbers  []int32  // each row's number in the file
	rowText  int      // where the open row begins in text

	// Only a workbook has these.
	values []value // beside cellEnds
	styles *styles

	swallower string // the place of the first quoted cell that seems to hold whole rows
}

// reserve makes room for a file, up to a size that a file of empty rows cannot abuse.
func (g *grid) reserve(bytes, rows, cells int) {
	const most = 1 << 24
	g.text.Grow(bytes)
	g.cellEnds = make([]uint32, 0, min(cells, most))
	g.rowEnds, g.numbers = make([]uint32, 0, min(rows, most)), make([]int32, 0, min(rows, most))
}

// add appends a cell to the open row.
func (g *grid) add(cell string) {
	g.text.WriteString(trim(cell))
	g.cellEnds = append(g.cellEnds, uint32(g.text.Len()))
}

// addValue appends a workbook's cell to the open row.
func (g *grid) addValue(cell string, v value) {
	g.values = append(g.values, v)
	g.add(cell)
}

// endRow closes the open row, or discards it and returns false if it has no text.
func (g *grid) endRow(number int) bool {
	if g.text.Len() == g.rowText {
		start := g.rowStart(g.len())
		g.cellEnds, g.values = g.cellEnds[:start], g.values[:min(start, len(g.values))]
		return false
	}
	g.rowText = g.text.Len()
	g.rowEnds = append(g.rowEnds, uint32(len(g.cellEnds)))
	g.numbers = append(g.numbers, int32(number))
	return true
}

func (g *grid) len() int { return len(g.rowEnds) }

func (g *grid) rowStart(row int) int {
	if row == 0 {
		return 0
	}
	return int(g.rowEnds[row-1])
}

func (g *grid) width(row int) int { return int(g.rowEnds[row]) - g.rowStart(row) }

// cell returns a cell's text, which is empty past the row's end. A workbook's
// number is written in full.
func (g *grid) cell(row, column int) string {
	if column >= g.width(row) {
		return ""
	}
	at := g.rowStart(row) + column
	var start uint32
	if at > 0 {
		start = g.cellEnds[at-1]
	}
	return g.text.String()[start:g.cellEnds[at]]
}

func (g *grid) stored(row, column int) value {
	if len(g.values) == 0 || column >= g.width(row) {
		return value{}
	}
	return g.values[g.rowStart(row)+column]
}

// shown is cell with a workbook's number in its format, such as 007.
func (g *grid) shown(row, column int) string {
	if v := g.stored(row, column); v.style != 0 {
		if shown, err := g.styles.show(v); err == nil {
			return trim(shown)
		}
	}
	return g.cell(row, column)
}

// row copies a row's cells, as they are shown.
func (g *grid) row(row int) []string {
	cells := make([]string, g.width(row))
	for column := range cells {
		cells[column] = strings.Clone(g.shown(row, column))
	}
	return cells
}

// trim removes surrounding space, with the invisible kinds that pasting leaves.
func trim(s string) string {
	visible := func(b byte) bool { return ' ' < b && b < utf8.RuneSelf }
	if s == "" || visible(s[0]) && visible(s[len(s)-1]) {
		return s
	}
	return strings.TrimFunc(s, invisible)
}

func invisible(r rune) bool {
	return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff'
}
