package scenario

import (
	"errors"
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/table"
	"publicgood/internal/text"
)

// tableLoader adds the agents of one entry that has a file. Its methods that find columns are in table_columns.go,
// those that read a row in table_row.go, those that check the table as a whole in table_checks.go, and those that
// advise on unused columns in table_unused.go.
type tableLoader struct {
	*loader
	group
	table   *table.Table
	source  *TableSource
	allRows bool // the entry's all_rows

	blankRows     field // the entry's blank_rows, if that makes a row without a preference an absent member
	answerColumns []int // the columns of a row's true preference

	commaIsDecimal bool // The entry says `decimal: comma`, or the file has the semicolons that go with it.

	chosenColumns fields         // the entry's `columns`, which gives a header or a letter for some keys
	columnByKey   map[string]int // every key that has been looked up so far, with its column or noColumn
	columnUse     []columnUse    // by column

	areVoters    bool          // The rows have ballots in place of preferences.
	ballotParser *ballotParser // nil unless the rows are voters whose ballots the view needs

	truthColumns, claimsColumns preferenceColumns
	behaviourColumns            [2]preferenceColumns // for plays and for starts
	templateByShape             map[rowShape]int32   // indexes in group.templates
	firstShape                  rowShape             // the shape of the template with index 0

	// A table gets only one warning about a number such as 1.200 in its formulas, and one about a cell such as 90,80.
	warnedOfThousandsPoint, warnedOfUnspacedList bool
	warnedOfStatement                            bool // A table gets only one warning from warnAtStatement.
}

// columnUse is what reading the rows has shown about one column.
type columnUse struct {
	numbers       *table.Numbers // nil until a number is read from the column
	emptyCells    int
	firstEmptyRow int
}

// addTableEntry adds the agents of an entry that has a file: one for each row of the table.
func (l *loader) addTableEntry(e *entry, m fields) {
	file := l.text(m.get("file"), "")
	l.subject = subject{"table", file}
	l.refuseUnknownKeys(m, tableEntryKeys)
	for _, f := range m.among("name", "count", "shard") {
		l.failf(f.at, "%s cannot stand beside file, whose rows are the agents; "+
			"to choose the column of names, write `columns: {name: …}`", f.name)
	}
	l.readFigures(e, m, publicFigures)
	blankRows := l.blankRows(m)
	if l.options.View != Public || blankRows.given() { // Even the planner must then know which columns are the preference.
		l.readPrivateFields(e, m)
	}
	if l.options.View != Public && e.isAbsent() {
		l.refusePreferenceOfAbsent(e, m)
	}
	chosenColumns := l.chosenColumns(m.get("columns"))
	options := l.tableOptions(m, chosenColumns)
	if l.err != nil {
		return
	}
	var contents *table.Table
	path, err := l.options.Mounts.Locate(tablePath(l.path, file))
	if err == nil {
		contents, err = table.Read(path, options)
	}
	if err != nil {
		l.fail(fmt.Errorf("%s: %w", l.describeLocation(m.get("file").at), err))
		return
	}
	l.checkAgentLimit(e, contents.Len())
	if l.err != nil {
		return
	}

	t := &tableLoader{
		loader: l, table: contents, allRows: options.AllRows, chosenColumns: chosenColumns, blankRows: blankRows,
		group:           group{first: l.names.Len(), entry: e, rows: &keptRows{locator: contents.Locator()}},
		source:          &TableSource{Path: path, Layout: contents.Layout},
		columnByKey:     map[string]int{},
		columnUse:       make([]columnUse, len(contents.Header)),
		templateByShape: map[rowShape]int32{},
		commaIsDecimal:  options.Decimal == ',' || options.Decimal == 0 && contents.Delimiter == ';',
	}
	t.load(m)
}

// load finds the table's columns, adds an agent for each row, and then checks and describes how the columns were used.
func (t *tableLoader) load(entry fields) {
	t.findFigureColumns(entry)
	t.areVoters = t.holdsVoters(entry)
	t.notePrivateColumns(entry.has("utility"))
	switch {
	case t.options.View == Public && !t.blankRows.given():
	case t.areVoters:
		t.findBallotColumns()
	default:
		t.findPreferenceColumns()
		t.findAnswerColumns()
	}
	if t.blankRows.given() && len(t.answerColumns) == 0 {
		t.failf(t.blankRows.at, "blank_rows needs a column that holds the preference, "+
			"and the header in row %d has only %s", t.table.HeaderRow, text.QuoteAll(t.table.Header))
	}
	if t.options.View != Public {
		t.findNetworkColumns()
	}
	t.addRows()
	if t.options.View == Public {
		t.refuseMisspeltPublicKeys()
	} else if t.options.ParametersOf != nil {
		t.refuseUnusedKeys()
	}
	t.warnings = append(t.warnings, t.table.Warnings()...)
	t.describeUsedColumns()
	t.warnOfMeantColumns()
	t.finishGroup(t.group, Source{Agents: t.table.Len(), Table: t.source})
}

// findFigureColumns finds the column of the names, and that of each figure of the member which the view needs.
func (t *tableLoader) findFigureColumns(entry fields) {
	t.rows.nameColumn = t.table.NameColumn // Package table has found it, with or without a header.
	t.recordColumn("name", t.rows.nameColumn)
	for id := range figureCount {
		spec := &figures[id]
		isNeeded := !spec.ofNetwork && (spec.isPublic() || t.options.View != Public && !t.isVoter(entry))
		switch {
		case !isNeeded, spec.onlyIfChosen && !t.choosesFigure(entry, spec.key):
			t.rows.figureColumns[id] = noColumn
		case id == costShare:
			t.rows.figureColumns[id] = t.useCostShareColumn()
		default:
			t.rows.figureColumns[id] = t.useColumn(spec.key)
		}
	}
}

// choosesFigure reports whether `columns` gives a column for the figure with this key. The same key may instead name
// an option, or a parameter of the entry's formula, as in `benefit: votes*ln(1 + x)`. It then keeps that meaning,
// because the scenario may have been written before the figure existed.
func (t *tableLoader) choosesFigure(entry fields, key string) bool {
	isOption := slices.ContainsFunc(t.scenario.Terms.Options, func(o economy.Option) bool { return o.Name == key }) || t.isProject(key)
	if !t.chosenColumns.has(key) || isOption {
		return false
	}
	asWord := wordPattern(key)
	return !slices.ContainsFunc(economy.Statements(), func(statement economy.Statement) bool {
		formula := entry.get(string(statement))
		return formula.given() && asWord.MatchString(formula.node.Value)
	})
}

// useCostShareColumn returns the column of cost shares, or noColumn. The first release ignored a column with that
// header, so a scenario written for it must still load even if the column is unreadable. Such a column is ignored
// with a warning, and Scenario.CostShareFault stops the rules that need it. A column that the entry chooses in
// `columns` gets no such leniency.
func (t *tableLoader) useCostShareColumn() int {
	key := figures[costShare].key
	if !t.offersColumn(key) {
		return noColumn
	}
	if !t.chosenColumns.has(key) {
		if err := t.firstErrorInColumn(&figures[costShare]); err != nil {
			t.warnings = append(t.warnings, err.Error()+"; the column is ignored")
			t.scenario.CostShareFault = errors.Join(t.scenario.CostShareFault, printable(err))
			return noColumn
		}
	}
	return t.useColumn(key)
}

// firstErrorInColumn returns the first error that reading a figure from every row would meet, or nil.
// It neither records the error nor marks the figure's column as used.
func (t *tableLoader) firstErrorInColumn(spec *figure) error {
	column, err := t.lookUpColumn(spec.key)
	if err != nil || column == noColumn {
		return err
	}
	numbers := t.table.Numbers(column)
	for index := range t.table.Len() {
		row := tableRow{tableLoader: t, index: index}
		if _, err := row.parseNumber(numbers, column, spec.cellFormat()); err != nil {
			return err
		}
	}
	return nil
}
