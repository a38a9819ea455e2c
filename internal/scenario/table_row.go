package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/table"
	"publicgood/internal/text"
)

// maxTableValues bounds the numbers that are stored for the agents of one table.
const maxTableValues = 100_000_000

// tableRow reads one row of a table. It is also the preferenceSource for the preferences that the row states.
type tableRow struct {
	*tableLoader
	index int    // from 0, among the rows below the header
	agent string // the name of the row's agent, or "" if it has not been read
}

// addRows counts an agent for each row, and adds those that are kept. It stops at the first error.
func (t *tableLoader) addRows() {
	t.reserve(t.table.Len(), 0)
	if t.options.Keep == nil {
		t.rows.records = make([]rowRecord, 0, t.table.Len())
	}
	row := &tableRow{tableLoader: t}
	for index := 0; index < t.table.Len() && t.err == nil; index++ {
		row.index, row.agent = index, ""
		row.agent = row.readName()
		t.scenario.Total++
		if t.err == nil && t.keepsLastCounted(row.agent) {
			row.addAgent()
		}
	}
}

// readName returns the name of the row's agent, and refuses a name that is empty, too long or unreadable.
func (r *tableRow) readName() string {
	column := r.rows.nameColumn
	name, err := r.table.Text(r.index, column)
	name = NormalName(name)
	switch {
	case err != nil:
		r.failAtCell(column, "name "+err.Error())
	case name == "":
		r.failAtCell(column, "name is empty, but the row is not; name the agent or delete the row")
	case len(name) > MaxNameBytes:
		r.failAtCell(column, nameTooLong(name))
	}
	return name
}

// addAgent adds the row's agent to the roster. Unless the view is Public or the agent is absent,
// it also stores the row's ballot or its private numbers.
func (r *tableRow) addAgent() {
	var cells figureCells
	for _, id := range publicFigures {
		cells[id] = r.readFigure(id)
	}
	isAbsent := r.resolveAbsence(&cells)
	r.addToRoster(r.entry, r.agent, &cells)
	record := rowRecord{row: int32(r.index), template: noTemplate, firstCell: int32(len(r.rows.cells))}
	switch {
	case r.options.View == Public:
	case r.areVoters:
		r.addBallot(isAbsent)
		if !isAbsent {
			record.template = 0 // All voters share the entry's.
			r.storePrivateCells(&r.templates[0])
		}
	case !isAbsent:
		record.template = r.templateIndex()
		r.storePrivateCells(&r.templates[record.template])
	}
	r.rows.records = append(r.rows.records, record)
}

// storePrivateCells appends the row's private numbers to keptRows.cells, in the order that is described there.
func (r *tableRow) storePrivateCells(t *template) {
	rows := r.rows
	if rows.cells == nil { // In most tables all rows have the same template, so the first row gives the size.
		cellsPerRow := len(t.truth.numbers) + len(t.claims.numbers)
		for _, id := range privateFigures {
			if r.hasCellFor(id) {
				cellsPerRow++
			}
		}
		rows.cells = make([]float64, 0, cap(rows.records)*min(cellsPerRow, len(r.table.Header)))
	}
	for _, id := range privateFigures {
		value := r.readFigure(id)
		if id == endowment && math.IsNaN(value) && !r.areVoters {
			r.checkEndowmentIsNotNeeded(t)
		}
		if r.hasCellFor(id) {
			rows.cells = append(rows.cells, value)
		}
	}
	truthStart := len(rows.cells)
	r.storePreferenceCells(&t.truth, r.truthColumns.listInCell)
	if t.truth.notation == asOptions {
		r.warnIfRowOfCosts(rows.cells[truthStart:])
	}
	r.storePreferenceCells(&t.claims, r.claimsColumns.listInCell)
	for i, p := range t.behaviours() {
		r.storePreferenceCells(p, r.behaviourColumns[i].listInCell)
	}
	if len(rows.cells) > maxTableValues {
		r.failf(r.entry.at, "gives its agents more than the limit of %d values", maxTableValues)
	}
}

// checkEndowmentIsNotNeeded is called for a row that gives no endowment.
// It refuses the row if its preferences need an endowment and the entry gives none either.
func (r *tableRow) checkEndowmentIsNotNeeded(t *template) {
	isNeeded := r.truthNeedsEndowment(t) || t.claimsNeedEndowment()
	if !isNeeded || r.entry.figures[endowment].given() {
		return
	}
	if column := r.rows.figureColumns[endowment]; column == noColumn {
		r.failForMissingColumns("endowment", []string{"endowment"}, giveValueForAll)
	} else {
		r.failAtCell(column, "endowment is empty; fill it in")
	}
}

// storePreferenceCells appends the row's numbers for one preference to keptRows.cells. They are listInCell, if the
// row has a whole list in one cell, and otherwise the cell of each number that has a column.
func (r *tableRow) storePreferenceCells(p *preference, listInCell []float64) {
	if len(listInCell) > 0 {
		r.rows.cells = append(r.rows.cells, listInCell...)
		return
	}
	for i := range p.numbers {
		number := &p.numbers[i]
		if number.column == noColumn {
			continue
		}
		value := r.readNumber(number.column, &cellFormat{fieldName: number.fieldName, allowed: anyNumber})
		if isMissing := math.IsNaN(value) && !number.inEntry.given(); isMissing && !p.mayLack(number) {
			r.failAtCell(number.column, number.fieldName+" is empty; fill it in, with 0 if that is what it is"+r.blankRowsHint())
		}
		r.rows.cells = append(r.rows.cells, value)
	}
}

// mayLack reports whether an agent may go without one number of the preference. Only a parameter may be missing,
// since a family may have a default for it. A parameter such as Q may not: it would silently mean the level.
func (p *preference) mayLack(number *preferenceNumber) bool {
	return p.notation == asFormula && !hasBuiltInMeaning(number.name)
}

// warnIfRowOfCosts warns if the first or the last row gives each of two or more options exactly its cost as its value.
// Such a row is probably a reminder of the prices, and not a member.
func (r *tableRow) warnIfRowOfCosts(values []float64) {
	isFirstOrLast := r.index == 0 || r.index == r.table.Len()-1
	if !isFirstOrLast || len(values) < 2 || r.allRows {
		return
	}
	isCost := func(value float64, option economy.Option) bool { return value == option.Cost }
	if slices.EqualFunc(values, r.scenario.Terms.Options, isCost) {
		r.warnings = append(r.warnings, fmt.Sprintf(
			"%s: %s is counted as a member, but its figures are the options' costs; if it is none, delete the row",
			r.rows.locator.Place(r.index, noColumn), text.Quote(r.agent)))
	}
}

// cellFormat says what a cell of numbers may hold.
type cellFormat struct {
	fieldName string // what messages call the number
	allowed   numberRange
	isShare   bool // A fraction such as 1/3 and an area such as 72 m² will do.
}

// cellFormat returns what a cell in the figure's column may hold.
func (f *figure) cellFormat() *cellFormat {
	return &cellFormat{fieldName: f.key, allowed: f.written(), isShare: f.isProportion}
}

// readFigure returns the row's value of a figure, or NaN if the cell is empty or the figure has no column.
func (r *tableRow) readFigure(id figureID) float64 {
	column := r.rows.figureColumns[id]
	if column == noColumn {
		return math.NaN()
	}
	if figures[id].isFlag {
		return r.readFlag(column, figures[id].key)
	}
	if figures[id].isDuration {
		return r.readDuration(column, &figures[id])
	}
	return r.readNumber(column, figures[id].cellFormat())
}

// readFlag returns 1 if the row's cell in a column says yes, 0 if it says no, and NaN if it is empty.
// People mark only the rows that a flag applies to, so an empty cell gets no warning.
func (r *tableRow) readFlag(column int, key string) float64 {
	cell, err := r.table.Text(r.index, column)
	value, isFlag := parseFlag(cell)
	switch {
	case err != nil:
		r.failAtCell(column, key+" "+err.Error())
	case cell == "":
		return math.NaN()
	case !isFlag:
		r.failAtCell(column, fmt.Sprintf("%s must be %s (got %s)", key, flagWords, text.Quote(cell)))
	}
	return value
}

// readNumber returns the row's number in a column, or NaN if the cell is empty.
// It records any error, and counts an empty cell for a later warning.
func (r *tableRow) readNumber(column int, format *cellFormat) float64 {
	use := &r.columnUse[column]
	if use.numbers == nil {
		use.numbers = r.table.Numbers(column)
	}
	value, err := r.parseNumber(use.numbers, column, format)
	if err != nil {
		r.fail(err)
	} else if math.IsNaN(value) {
		r.countEmptyCell(column)
	}
	return value
}

// parseNumber returns the row's number in a column, or NaN if the cell is empty. The argument numbers is the reader
// of that column. Unlike readNumber, parseNumber only returns an error, and does not record it.
func (r *tableRow) parseNumber(numbers *table.Numbers, column int, format *cellFormat) (float64, error) {
	read := (*table.Numbers).At
	if format.isShare {
		read = (*table.Numbers).ShareAt
	}
	value, isPresent, err := read(numbers, r.index)
	switch {
	case err != nil:
		return 0, r.errorAtCell(column, format.fieldName+" "+err.Error())
	case !isPresent:
		return math.NaN(), nil
	case !format.allowed.contains(value):
		message := fmt.Sprintf("%s must be %s (got %g)", format.fieldName, format.allowed.description, value)
		return value, r.errorAtCell(column, message)
	}
	return value, nil
}

// countEmptyCell notes that the row's cell in a column is empty. Each column with empty cells gets one warning later.
func (r *tableRow) countEmptyCell(column int) {
	use := &r.columnUse[column]
	if use.emptyCells == 0 {
		use.firstEmptyRow = r.index
	}
	use.emptyCells++
}

// errorAtCell returns an error that names the row's cell in a column and the row's agent, and then gives the message.
// If the row may be a note below the members, or part of the header, the error ends with advice on how to leave it out.
func (r *tableRow) errorAtCell(column int, message string) error {
	var who subject
	if r.agent != "" {
		who = subject{"agent", r.agent}
	}
	advice := cmp.Or(r.headerRowAdvice(), r.table.LastRowAdvice(r.index))
	return fmt.Errorf("%s: %s%s%s", r.rows.locator.Place(r.index, column), who, message, advice)
}

// headerRowAdvice returns the ending of an error about a row that seems to continue the header, or "" for another row.
// The headers that the entry knows are not in the row that it would then read, so the columns must go by letter.
func (r *tableRow) headerRowAdvice() string {
	headerEnd := r.table.HeaderEnd(r.index)
	if headerEnd == 0 {
		return ""
	}
	var choices columnChoices
	for _, used := range r.source.Used {
		choices.add(used.Field, table.Letters(used.index))
	}
	for _, chosen := range r.chosenColumns {
		if column, _ := r.lookUpColumn(chosen.key); column != noColumn {
			choices.add(chosen.key, table.Letters(column))
		}
	}
	return fmt.Sprintf("; if the header goes down to row %d, set `header_row: %[1]d` and %s", headerEnd, choices)
}

// warnAtCell records a warning about the row's cell in a column.
func (r *tableRow) warnAtCell(column int, message string) {
	r.warnings = append(r.warnings, r.rows.locator.Place(r.index, column)+": "+message)
}

// failAtCell records an error about the row's cell in a column, unless an earlier error is recorded already.
func (r *tableRow) failAtCell(column int, message string) { r.fail(r.errorAtCell(column, message)) }
