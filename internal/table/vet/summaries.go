package vet

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// A summary is a row that describes other rows: a total, or a statistic such as an average. A summary is marked if it
// has a label such as "Total" or a formula over its column. A total is also recognised by its arithmetic, which is the
// same in all languages. Other statistics are not, since members so often have a middling or a repeated figure.

// maxSummaryRows is the most consecutive summaries that are expected at the head of a table.
const maxSummaryRows = 12

// summaryFinder looks for the summaries among a table's rows.
type summaryFinder struct {
	table
	numberColumns []int // the columns whose arithmetic is examined
	membersEnd    int   // the first of the marked rows and notes at the foot of the table, or Len() if there are none
}

// checkSummaries refuses a row that is surely a total, which as a member would double the group's money. It doubts the
// rows that only look like summaries. To doubt a row is to record in d a reason for a warning; the row still counts as
// a member.
func checkSummaries(t table, d doubts) error {
	s := summaryFinder{table: t, numberColumns: findNumberColumns(t)}
	s.membersEnd = s.findMembersEnd()
	allRows, err := s.checkTotalsOfRowsAbove(d)
	if err != nil {
		return err
	}
	s.doubtTotalsOfRowsBelow(d)
	s.doubtMarkedRows(d, allRows)
	return nil
}

// findMembersEnd returns the first of the summaries at the foot of the table, or the first note if there are none.
// Those summaries begin with a marked row. Below it, a short label such as "Max" counts too, though by itself it is
// more likely a member's name.
func (s summaryFinder) findMembersEnd() int {
	end := s.NotesStart
	for row := end - 1; row > 0; row-- {
		if s.isMarked(row) {
			end = row
		} else if !shortLabel.MatchString(s.NameCell(row)) {
			break
		}
	}
	return end
}

// shortLabel matches the labels of statistics that could also be names.
var shortLabel = regexp.MustCompile(`(?i)^(?:max|min|n|count|sd|st(?:d|andard)?[. ]*dev\w*)[.:]?$`)

// findNumberColumns returns the columns, other than the column of names, that have a number in one of their first
// rows. Several rows are searched, because summaries at the head of the table may leave a column empty. Totals are
// looked for in these columns.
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

// doubtMarkedRows doubts that a row is a member if a formula or a label marks it as a summary, whatever its numbers
// are, since those may be out of date. A formula over the row's own column counts in any row. A label may be part of a
// name, as in "Total Energies", so it counts only where summaries stand: in the first row, at the foot, below a
// doubted row, and beside an empty row. It counts anywhere if sorting seems to have moved a total among the members.
func (s summaryFinder) doubtMarkedRows(d doubts, allRows blockStats) {
	// A total among the members is the highest number of its column, and half of the column's sum.
	hasMovedTotal := slices.ContainsFunc(allRows, func(c columnStats) bool { return matchesSum(c.sum/2, c.highest) })
	for row := range s.NotesStart {
		labelCounts := row == 0 || d[row-1] != "" || s.isBesideGap(row) || hasMovedTotal
		if row >= s.membersEnd || s.hasSummaryFormula(row) || labelCounts && isSummaryLabel(s.NameCell(row)) {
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
	total totals subtotal sum average avg mean median minimum maximum highest lowest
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
