package grid

// Value is what a workbook stores behind the text of a cell.
type Value struct {
	Number float64 // of a Number, or of a Date that is stored as a number of days
	Style  int32   // the ID of the cell's style if that has a number format, and otherwise 0
	Type   Type

	CrossedOut bool
	// IsFormula says that the value is the saved result of a formula.
	IsFormula bool
	// SummarizesColumn says that the formula works on a range of its own column, as SUM(B2:B9) does in column B.
	SummarizesColumn bool
}

// IsZeroFormula reports whether the value is a formula whose saved result is the number 0, which is what a formula
// that was never calculated looks like.
func (v Value) IsZeroFormula() bool { return v.IsFormula && v.Type == Number && v.Number == 0 }

// Type is the type of a stored value.
type Type uint8

// The types of a stored value. Every cell of a text file is Text.
const (
	Text Type = iota
	Number
	Date           // a date or a time
	Error          // such as #N/A
	UnsavedFormula // a formula whose result is not in the file
)

// SheetFacts are what a workbook tells about a sheet besides its cells.
type SheetFacts struct {
	// Format writes a number in the number format of a style. It is slow, and not safe for concurrent use.
	Format func(number float64, style int32) (string, error)

	Merged []Range // the ranges of merged cells

	// A program that writes formulas but cannot calculate them saves each result as 0, and often asks the spreadsheet
	// to calculate the workbook on opening it. These fields are the evidence that this has happened.
	CalculationPending            bool
	ZeroFormulas, NonzeroFormulas int // how many formulas have the saved result 0, and how many have another
}

// Range is a rectangle of cells. Its bounds are inclusive, and both its rows and its columns are numbered from 1, as
// in the file.
type Range struct {
	Name                     string // such as B2:C3
	Left, Top, Right, Bottom int
}

// Contains reports whether the range covers the cell with the given row and column numbers, both from 1.
func (r Range) Contains(rowNumber, columnNumber int) bool {
	return r.Top <= rowNumber && rowNumber <= r.Bottom && r.Left <= columnNumber && columnNumber <= r.Right
}
