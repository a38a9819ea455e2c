package header

import (
	"cmp"
	"slices"
	"strings"

	"publicgood/internal/numeral"
	"publicgood/internal/table/grid"
)

// Qualtrics heads an export with three rows: codes, questions and, except in a workbook, import IDs. SurveyMonkey
// heads one with two: questions, and the parts of each question. The lower rows have a cell in the column of names, and
// by their shape alone could be members who typed words for figures. So they are known by what those programs write.

// surveyRows returns the first and the last row of the survey's header to which a row belongs. If the row belongs to
// no such header, both are that row.
func surveyRows(g *grid.Grid, row int) (first, last int) {
	const mostFurtherRows = 2
	first, last = row, row
	for last-first < mostFurtherRows && continuesSurveyHeader(g, first) {
		first--
	}
	for last-first < mostFurtherRows && continuesSurveyHeader(g, last+1) {
		last++
	}
	return first, last
}

// continuesSurveyHeader reports whether a row is the second or the third of a survey's header.
func continuesSurveyHeader(g *grid.Grid, row int) bool {
	if row == 0 || row >= g.Len() {
		return false
	}
	return holdsImportIDs(g, row) || holdsQualtricsQuestions(g, row) || holdsSurveyMonkeyParts(g, row)
}

// holdsImportIDs reports whether a row is the third of a Qualtrics header, whose cells are like {"ImportId":"QID1"}.
func holdsImportIDs(g *grid.Grid, row int) bool {
	return row < g.Len() && slices.ContainsFunc(g.ShownRow(row), isImportID)
}

// isImportID reports whether a cell is one of the import IDs of Qualtrics. Older exports have single quotes.
func isImportID(cell string) bool {
	return strings.HasPrefix(cell, `{"ImportId"`) || strings.HasPrefix(cell, `{'ImportId'`)
}

// qualtricsCodes are the folded codes of some columns that Qualtrics adds to the answers.
var qualtricsCodes = []string{"startdate", "enddate", "recordeddate", "responseid"}

// holdsQualtricsQuestions reports whether a row is the second of a Qualtrics header: it stands above the import IDs,
// or has a cell such as "Start Date" below the code StartDate.
func holdsQualtricsQuestions(g *grid.Grid, row int) bool {
	for column, code := range g.ShownRow(row - 1) {
		if slices.Contains(qualtricsCodes, Fold(code)) && Fold(g.Cell(row, column)) == Fold(code) {
			return true
		}
	}
	return holdsImportIDs(g, row+1)
}

// What SurveyMonkey writes below a question that has no parts: one that is answered by typing, and one by choosing.
const (
	typedAnswer  = "Open-Ended Response"
	chosenAnswer = "Response"
)

// holdsSurveyMonkeyParts reports whether a row is the second of a SurveyMonkey header. "Response" could also be a
// member's cell, so it counts only in a row that has no number and is empty below the first header, "Respondent ID".
func holdsSurveyMonkeyParts(g *grid.Grid, row int) bool {
	cells := g.ShownRow(row)
	hasShape := cells[0] == "" && !slices.ContainsFunc(cells, numeral.IsNumber)
	return slices.Contains(cells, typedAnswer) || hasShape && slices.Contains(cells, chosenAnswer)
}

// readSurveyRows names the columns from a survey's header, whose rows are first to h.Row. A column can be asked for by
// its cell in any of the rows, or by its question and its part together. Its header, which messages show, is the
// lowest of those cells that a person wrote. SurveyMonkey writes a question only above its first part.
func (h *Header) readSurveyRows(g *grid.Grid, first int) {
	h.aliases = make([][]string, len(h.Columns))
	question := ""
	for column := range h.Columns {
		var own string
		var cells []string
		for row := first; row <= h.Row; row++ {
			cell := strings.Clone(g.Shown(row, column))
			cells = append(cells, cell)
			if cell != "" && cell != typedAnswer && cell != chosenAnswer && !isImportID(cell) {
				own = cell
			}
		}
		question = cmp.Or(cells[0], question)
		var joined []string
		if own != "" && own != question {
			joined = []string{question + " " + own, own + " " + question}
		}
		h.Columns[column], h.aliases[column] = own, slices.Concat(joined, cells, []string{grid.CutFootnote(own)})
	}
}
