package scenario

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// rowShape is everything that a row says about its preferences, apart from the numbers. A table of a million rows
// usually has only a few shapes. Each shape becomes a template once, and its rows store only their numbers.
type rowShape struct{ truth, claims, plays, starts statementShape }

// all returns the shapes in the order of template.all.
func (s *rowShape) all() [4]*statementShape {
	return [4]*statementShape{&s.truth, &s.claims, &s.plays, &s.starts}
}

// statementShape is how a row states one preference. The zero value stands for a row that leaves it to the entry.
type statementShape struct {
	set      *statementColumns // the columns that the row has filled in
	notation notation
	formula  string // under asFormula
	length   int    // under asList
	isZero   bool   // under asNumber, whether the number is a benefit of 0
}

// templateIndex returns the index of the row's template in group.templates.
// It makes the template if no earlier row had the same shape.
func (r *tableRow) templateIndex() int32 {
	shape := rowShape{
		truth: r.statementShape(&r.truthColumns), claims: r.statementShape(&r.claimsColumns),
		plays: r.statementShape(&r.behaviourColumns[0]), starts: r.statementShape(&r.behaviourColumns[1]),
	}
	if len(r.templates) > 0 && shape == r.firstShape { // Most tables have one shape, and this is faster than the map.
		return 0
	}
	if index, isKnown := r.templateByShape[shape]; isKnown {
		return index
	}
	// The formulas point into the text of the whole table. Copies let that text be freed.
	for _, stated := range shape.all() {
		stated.formula = strings.Clone(stated.formula)
	}
	index := int32(len(r.templates))
	if index == 0 {
		r.firstShape = shape
	}
	r.templateByShape[shape] = index
	r.templates = append(r.templates, r.templateOfShape(shape))
	return index
}

// templateOfShape makes the template for the first row with a given shape, which is the row that errors will name.
// What the row states replaces the entry's statement, and the entry's params still apply.
func (r *tableRow) templateOfShape(shape rowShape) template {
	t := r.entry.stated
	for i, stated := range shape.all() {
		if p := t.all()[i]; stated.set != nil {
			r.setStatement(p, r.statementOfShape(*stated, p), r)
		}
	}
	// Where a table has columns for answers, a row that leaves them empty is more likely a mistake than a person.
	isBlankRow := !t.truth.isStated() && !t.plays.isStated() && len(r.truthColumns.sets)+len(r.behaviourColumns[0].sets) > 0
	if r.lacksPreference(&t) || r.options.People && isBlankRow {
		r.failForMissingPreference()
	}
	t = r.completeTemplate(t, r)
	for _, p := range t.preferences() {
		r.warnOfThousandsPoint(p)
		r.warnOfMark(p)
	}
	// If the rows have formulas of their own, a parameter that this row does not use may be for another row.
	// Then refuseUnusedKeys checks the parameters after the last row, provided that it can analyse formulas.
	rowsMayDiffer := len(r.truthColumns.sets) > 0 || len(r.claimsColumns.sets) > 0
	if !rowsMayDiffer || r.options.ParametersOf == nil {
		r.passOnUnusedParameters(&t, r.entry)
	}
	return t
}

// statementOfShape turns the shape of a row into the field that the same statement would be in YAML, with a column in
// place of each number. An option whose column is missing or whose cell is empty takes its value from inEntry.
func (r *tableRow) statementOfShape(shape statementShape, inEntry *preference) statementField {
	set := shape.set
	fieldName := inEntry.prefix + string(set.statement)
	f := statementField{
		statement: set.statement, notation: shape.notation, formula: shape.formula, isZero: shape.isZero,
		at: inEntry.at, column: set.rightmost(),
	}
	switch shape.notation {
	case asNumber:
		f.numbers = []preferenceNumber{{name: loneNumberName, fieldName: fieldName, column: f.column}}
	case asList:
		for i := range shape.length {
			column := set.columns[min(i, len(set.columns)-1)] // A list in one cell has the same column for every item.
			f.numbers = append(f.numbers, preferenceNumber{fieldName: listItemName(fieldName, i), column: column})
		}
	case asOptions:
		for i, option := range set.options {
			number, isInEntry := findNumber(inEntry.numbers, option)
			number.fieldName, number.column = fieldName+"."+option, set.columns[i]
			if number.column == noColumn && !isInEntry {
				r.failForMissingColumns(option, []string{option}, giveValueForAll)
			}
			f.numbers = append(f.numbers, number)
		}
	}
	return f
}

// parameterColumn returns the column that gives the named parameter of a preference, or noColumn.
func (r *tableRow) parameterColumn(p *preference, name string) int {
	return r.useParameterColumn(p, name)
}

// failAtStatement records an error at the cell in which the row states the preference, or at the entry's line if the
// row leaves the statement to the entry.
func (r *tableRow) failAtStatement(p *preference, message string) {
	if p.column == noColumn {
		r.failf(p.at, "%s", message)
	} else {
		r.failAtCell(p.column, message)
	}
}

// warnAtStatement records a warning at the place where failAtStatement would record an error. It does so only once
// for each table, since a fault in one row's formula tends to be in every row's.
func (r *tableRow) warnAtStatement(p *preference, message string) {
	switch {
	case r.warnedOfStatement:
	case p.column == noColumn:
		r.warnf(p.at, "%s", message)
	default:
		r.warnings = append(r.warnings, fmt.Sprintf("%s: %s", r.rows.locator.Place(r.index, p.column), message))
	}
	r.warnedOfStatement = true
}

// failForMissingPreference records that neither the row nor its entry states a true preference.
// The error points to the empty cell if the table has a column for one.
func (r *tableRow) failForMissingPreference() {
	if plays := r.behaviourColumns[0].sets; len(plays) > 0 {
		r.failAtCell(plays[0].rightmost(), "plays is empty, and its default, best, needs a preference"+r.blankRowsHint())
		return
	}
	if len(r.truthColumns.sets) > 0 {
		set := &r.truthColumns.sets[0]
		r.failAtCell(set.rightmost(), string(set.statement)+" is empty"+r.blankRowsHint())
		return
	}
	// If some column looks meant to state the preference, the message suggests that column and asks for no other.
	hasCandidate := slices.ContainsFunc(r.meantColumns(), func(m meantColumn) bool { return m.statement != "" })
	options := optionNames(r.scenario.Terms.Options)
	otherwise := "state one in the entry; its key is one of " + strings.Join(statementKeys, ", ")
	switch {
	case hasCandidate:
		r.failForMissingColumns("the members' preference", nil, otherwise)
	case len(options) > 0:
		r.failForMissingColumns("the worth of each option", options, "head each column with its option's name")
	default:
		r.failForMissingColumns("the members' preference", []string{string(economy.ByBenefit)}, otherwise)
	}
}

// warnOfThousandsPoint warns, once for each table, about a formula in a cell that has a number such as 1.200.
// A formula always reads the point as a decimal point, even if the table's other cells use it between thousands.
func (r *tableRow) warnOfThousandsPoint(p *preference) {
	if p.column == noColumn || r.warnedOfThousandsPoint {
		return
	}
	if warning := thousandsPointWarning(p.formula); warning != "" {
		r.warnedOfThousandsPoint = true
		r.warnAtCell(p.column, p.fieldName()+" "+warning)
	}
}

// warnOfMark warns about a cell whose formula is a lone letter with a built-in meaning. On a form, an x or a Y is far
// more often a cross or a yes. Later rows with the same letter share the first one's template, and so its warning.
func (r *tableRow) warnOfMark(p *preference) {
	isLoneLetter := hasBuiltInMeaning(p.formula) || hasBuiltInMeaning(strings.ToUpper(p.formula))
	if p.column == noColumn || !isLoneLetter || r.allRows {
		return
	}
	r.warnAtCell(p.column, fmt.Sprintf("the %s of %s is read as the formula %s, here and in any later row that has it; "+
		"if it is a cross or a tick, write a number in its place", p.fieldName(), text.Quote(r.agent), p.formula))
}

// checkUnspacedList warns, once for each table, about a cell such as 300,200,100, which is read as one number but may
// be meant as a list. If the cell cannot be read as a number either, the error mentions the list, since its usual
// advice to set `decimal` would lead to a misreading.
func (r *tableRow) checkUnspacedList(set *statementColumns, fieldName, cell string) {
	warning := r.unspacedListWarning(set.statement, cell, r.commaIsDecimal)
	if warning == "" || r.allRows {
		return
	}
	column := set.columns[0]
	_, _, err := r.table.Numbers(column).At(r.index)
	switch {
	case err != nil:
		r.failAtCell(column, fmt.Sprintf("%s %v; if it is a list, put a semicolon between its numbers", fieldName, err))
	case !r.warnedOfUnspacedList:
		r.warnedOfUnspacedList = true
		r.warnAtCell(column, fieldName+" "+warning)
	}
}

// statementShape finds which set of columns the row has filled in for one preference, and how. It refuses a row that
// has filled in two sets, except that a row with a utility ignores all the columns in money.
func (r *tableRow) statementShape(columns *preferenceColumns) statementShape {
	var shape statementShape
	columns.listInCell = columns.listInCell[:0]
	for i := range columns.sets {
		set := &columns.sets[i]
		cell, length := r.lastFilledCell(set, columns.inEntry.prefix)
		if length == 0 {
			continue
		}
		switch {
		case shape.set != nil:
			second, first := set.columns[length-1], shape.set.rightmost()
			r.failAtCell(second, twoStatements(text.Quote(r.table.Header[second]), text.Quote(r.table.Header[first])))
		case set.statement == economy.ByUtility:
			return statementShape{set: set, formula: cell}
		case set.notation == asFormula:
			shape = r.shapeOfCell(columns, set, cell)
		case set.notation == asList:
			shape = statementShape{set: set, notation: asList, length: length}
		default:
			shape = statementShape{set: set, notation: asOptions}
		}
	}
	// An empty preference deserves a warning. Empty claims only mean that the agent is honest.
	if isTruth := columns == &r.truthColumns; isTruth && shape.set == nil && len(columns.sets) > 0 {
		r.countEmptyCell(columns.sets[0].rightmost())
	}
	return shape
}

// lastFilledCell returns the last of the row's cells in a set of columns that is not empty, and the number of the
// set's columns up to and including that cell. The number is 0 if all the cells are empty.
// The prefix is that of the preference, for the error about an unreadable cell.
func (r *tableRow) lastFilledCell(set *statementColumns, prefix string) (cell string, length int) {
	for i, column := range slices.Backward(set.columns) {
		if column == noColumn {
			continue
		}
		cell, err := r.table.Text(r.index, column)
		if err != nil {
			r.failAtCell(column, prefix+string(set.statement)+" "+err.Error())
		}
		if cell != "" {
			return cell, i + 1
		}
	}
	return "", 0
}

// shapeOfCell tells whether the cell in a single column such as benefit holds a number, a list or a formula, and
// refuses a cell that is none of them. The numbers of a list are left in columns.listInCell.
func (r *tableRow) shapeOfCell(columns *preferenceColumns, set *statementColumns, cell string) statementShape {
	column, fieldName := set.columns[0], columns.inEntry.prefix+string(set.statement)
	if r.table.IsNumber(r.index, column) && !looksLikeFormula(cell) {
		r.checkUnspacedList(set, fieldName, cell)
		shape := statementShape{set: set, notation: asNumber}
		if set.statement == economy.ByBenefit { // Only for a benefit does 0 need a template of its own.
			shape.isZero = r.readNumber(column, &cellFormat{fieldName: fieldName, allowed: anyNumber}) == 0
		}
		return shape
	}
	if items := itemsInText(set.statement, cell); items != nil {
		for _, item := range items {
			value, err := parseNumber(item)
			if err != nil {
				r.failAtCell(column, fmt.Sprintf("%s is a list, and an item %v", fieldName, err))
			}
			columns.listInCell = append(columns.listInCell, value)
		}
		return statementShape{set: set, notation: asList, length: len(items)}
	}
	if !mayBeFormula(cell) {
		allowed := "a number or a formula"
		if acceptsList(set.statement) {
			allowed = "a number, a formula or a list such as 7; 6; 5"
		}
		r.failAtCell(column, fmt.Sprintf("%s must be %s (got %s)", fieldName, allowed, text.Quote(cell)))
	}
	return statementShape{set: set, formula: cell}
}

// dateOrNotAvailable matches the cells that a formula would read as a division: 1/5/2024, 01/2024 and n/a.
var dateOrNotAvailable = regexp.MustCompile(`^\d+/\d+/\d+|^0\d/\d+$|^#?(?i:n/a)$`)

// mayBeFormula reports whether a cell that is neither a number nor a list can be meant as a formula. It needs a letter
// or an operator other than minus, which excludes "7,6,5" and "10-20", and it must not be a date or n/a.
func mayBeFormula(cell string) bool {
	hasLetterOrOperator := strings.ContainsFunc(cell, unicode.IsLetter) || strings.ContainsAny(cell, "*/+^(")
	isFalseDivision := strings.Contains(cell, "/") && dateOrNotAvailable.MatchString(cell)
	return hasLetterOrOperator && !isFalseDivision
}
