package grid

// Builder fills a grid, cell by cell and row by row. The row that is being filled is the open row, and the methods of
// the embedded Grid see only the rows that have been ended. The zero Builder is ready to use.
type Builder struct {
	Grid
	openRowStart int // where the open row begins in the grid's text
}

// Reserve allocates room in an empty Builder for the expected bytes of text, rows and cells, so that a large file is
// not copied as the grid grows. The room for rows and cells is capped, since a file of empty rows would use none.
func (b *Builder) Reserve(bytes, rows, cells int) {
	const maxReserved = 1 << 24
	b.text.Grow(bytes)
	b.cellEnds = make([]uint32, 0, min(cells, maxReserved))
	b.rowEnds = make([]uint32, 0, min(rows, maxReserved))
	b.rowNumbers = make([]int32, 0, min(rows, maxReserved))
}

// Add appends a text file's cell to the open row, without the space around the cell's text.
func (b *Builder) Add(cell string) {
	b.text.WriteString(Trim(cell))
	b.cellEnds = append(b.cellEnds, uint32(b.text.Len()))
}

// AddValue appends a workbook's cell to the open row, together with the value that is stored behind its text.
func (b *Builder) AddValue(cell string, v Value) {
	b.values = append(b.values, v)
	b.Add(cell)
}

// EndRow closes the open row, and records the number that the row has in the file. If none of the row's cells has
// any text, EndRow discards the row instead and returns false.
func (b *Builder) EndRow(number int) (kept bool) {
	if b.text.Len() == b.openRowStart {
		start := b.firstCell(b.Len())
		b.cellEnds, b.values = b.cellEnds[:start], b.values[:min(start, len(b.values))]
		return false
	}
	b.openRowStart = b.text.Len()
	b.rowEnds = append(b.rowEnds, uint32(len(b.cellEnds)))
	b.rowNumbers = append(b.rowNumbers, int32(number))
	return true
}

// CellCount returns the number of cells stored so far, by which a reader enforces its limit.
func (b *Builder) CellCount() int { return len(b.cellEnds) }

// TextBytes returns the size of the text stored so far, by which a reader enforces its limit.
func (b *Builder) TextBytes() int { return b.text.Len() }
