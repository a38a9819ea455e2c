package vet

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

// A summary is a row that describes other rows: a total, or a statistic such as an average. It is recognised by its
// arithmetic, which is the same in all languages. A summary is marked if it also has a label such as "Total" or a
// formula over its column. A mark makes a doubt certain, and raises one where the arithmetic is out of date.

// maxSummaryRows is the most consecutive summaries that are expected at the foot of a table or at its head.
const maxSummaryRows = 12

// summaryFinder looks for the summaries among a table's rows.
type summaryFinder struct {
	table
	numberColumns []int // the columns whose arithmetic is examined
}

// checkSummaries refuses a row that is surely a total, which as a member would double the group's money. It doubts the
// rows that only look like totals or like statistics. To doubt a row is to record in d a reason for a warning; the row
// still counts as a member.
func checkSummaries(t table, d doubts) error {
	s := summaryFinder{table: t, numberColumns: findNumberColumns(t)}
	scan, err := s.scanRows()
	if err != nil {
		return err
	}
	membersEnd := min(scan.statisticsStart, t.NotesStart)
	s.doubtTotalsOfRowsAbove(d, scan)
	s.doubtTotalAmongRows(d, scan.allRows)
	s.doubtLeadingAverage(d, scan.members)
	s.doubtTrailingStatistics(d, scan.statisticsStart)
	s.doubtTotalsOfRowsBelow(d, membersEnd)
	s.doubtMarkedRows(d, membersEnd)
	return nil
}

// findNumberColumns returns the columns, other than the column of names, that have a number in one of their first
// rows. Several rows are searched, because summaries at the head of the table may leave a column empty. Totals and
// statistics are looked for in these columns.
func findNumberColumns(t table) (columns []int) {
	for column := range t.Columns() {
		if column == t.Header.NameColumn {
			continue
		}
		for row := range min(t.Len(), maxSummaryRows) {
			if _, isNumber := t.BestGuess(row, column); isNumber {
				columns = append(columns, column)
				break
			}
		}
	}
	return columns
}

// rowValues are the numbers of one row, with an element for each of the finder's numberColumns. NaN stands for a
// cell without a number.
type rowValues []float64

// valuesOf returns a row's number in each of the columns of numbers, with NaN where the cell has none. It reuses the
// memory of buffer, which may be nil.
func (s summaryFinder) valuesOf(row int, buffer rowValues) rowValues {
	values := buffer[:0]
	for _, column := range s.numberColumns {
		v, isNumber := s.BestGuess(row, column)
		if !isNumber {
			v = math.NaN()
		}
		values = append(values, v)
	}
	return values
}

// blockStats are the statistics of a block of rows, with an element for each of the finder's numberColumns.
type blockStats []columnStats

// add includes a row in the block.
func (b blockStats) add(values rowValues) {
	for i, v := range values {
		if !math.IsNaN(v) {
			b[i].add(v)
		}
	}
}

// holdsForAll reports whether a relation, such as "is the sum of", holds between each number of a row and the
// statistics of a block of rows for the same column. Cells without a number, which are NaN, are passed over, since a
// row of totals or averages may leave some columns empty.
func (b blockStats) holdsForAll(values rowValues, relation func(columnStats, float64) bool) bool {
	for i, v := range values {
		if !math.IsNaN(v) && !relation(b[i], v) {
			return false
		}
	}
	return true
}

// doubtMarkedRows doubts that a row is a member if a formula or a label marks it as a total or a statistic, whatever
// its numbers are, since those may be out of date. A formula over the row's own column counts in any row. A label may
// be part of a name, as in "Total Energies", so a label counts only where summaries stand: in the first row, from the
// last member's row down, or beside an empty row. membersEnd is the row after the last member.
func (s summaryFinder) doubtMarkedRows(d doubts, membersEnd int) {
	for row := range s.NotesStart {
		standsApart := row == 0 || row >= membersEnd-1 || s.isBesideGap(row)
		if s.hasSummaryFormula(row) || standsApart && isSummaryLabel(s.NameCell(row)) {
			d.add(row, "looks like a summary of other rows")
		}
	}
}

// isBesideGap reports whether empty rows set a row apart from the row above it or from the row below it. People often
// set a total apart in that way.
func (s summaryFinder) isBesideGap(row int) bool { return s.AfterGap(row) || s.AfterGap(row+1) }

// isMarked reports whether a row declares itself a summary, by a formula over its column or by a label such as "Total".
func (s summaryFinder) isMarked(row int) bool {
	return s.hasSummaryFormula(row) || isSummaryLabel(s.NameCell(row))
}

// hasSummaryFormula reports whether a workbook's row has a formula over its own column, such as SUM(B2:B9) in column
// B. Such a row is a total or a statistic of other rows. A text file has no formulas.
func (s summaryFinder) hasSummaryFormula(row int) bool {
	return s.IsWorkbook() &&
		slices.ContainsFunc(s.numberColumns, func(column int) bool { return s.Value(row, column).SummarizesColumn })
}

// summaryLabels are what spreadsheets and their users most often call a summary.
var summaryLabels = strings.Fields(`
	total totals subtotal sum average mean median minimum maximum highest lowest
	summe gesamt gesamtsumme gesamtergebnis zwischensumme insgesamt ergebnis durchschnitt mittelwert höchstwert übertrag
	somme totaux moyenne totale totales totaal gemiddelde suma soma summa delsumma totalt promedio média mediana médiane
	razem celkem összesen yhteensä toplam итого всего среднее średnia průměr átlag σύνολο
	合計 合计 总计 總計 平均 합계 المجموع`)

// isSummaryLabel reports whether a name begins or ends with a word for a summary, as "Grand Total" and
// "Total (4 members)" do. A word shorter than "total" must be the name's only word, since "Sum Lee" is a person.
func isSummaryLabel(name string) bool {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
	isLabel := func(word string) bool {
		return slices.Contains(summaryLabels, word) && (len(words) == 1 || len(word) >= len("total"))
	}
	return len(words) > 0 && (isLabel(words[0]) || isLabel(words[len(words)-1]))
}

// isDistinctive reports whether a number is unlikely to equal a sum or a statistic by chance. A whole number below 10
// is not distinctive: in a column that counts rooms, 3 often follows 1 and 2.
func isDistinctive(v float64) bool { return math.Abs(v) >= 10 || v != math.Trunc(v) }
