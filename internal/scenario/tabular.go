package scenario

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/table"
	"publicgood/internal/text"
)

// maxTableValues bounds a table's rows times the numbers that each one's agent has.
const maxTableValues = 100_000_000

// tableLoader adds the agents of one entry with a file.
type tableLoader struct {
	*loader
	group
	renamed fields // the entry's columns
	table   *table.Table
	source  *TableSource
	allRows bool

	doubtedPoint bool // a formula has earned the warning about a point that may separate thousands

	found      map[string]int // columns by field or parameter
	sides      [2]side        // of the true preference, and of the claims
	modelIndex map[[2]rowForm]int32
	firstForms [2]rowForm
	numbers    []*table.Numbers // by column
	empty      []emptyCells     // by column
}

type emptyCells struct{ count, firstRow int }

func (l *loader) addTable(e *entry, m fields) {
	file := l.text(m.get("file"), "")
	l.subject = subject{"table", file}
	l.allow(m, tableEntryKeys...)
	for _, f := range m.among("name", "count", "shard") {
		l.failf(f.line, "%s cannot stand beside file, whose rows are the agents; to choose the column of names, write `columns: {name: …}`", f.name)
	}
	l.readPublic(e, m)
	if l.options.View != Public {
		l.readPrivate(e, m)
	}
	renamed := l.renamedColumns(m.get("columns"))
	options := l.tableOptions(m, renamed)
	if l.err != nil {
		return
	}
	path := tablePath(l.path, file)
	contents, err := table.Read(path, options)
	if err != nil {
		l.fail(fmt.Errorf("%s: %w", l.at(m.get("file").line), err))
		return
	}
	l.checkRoom(e.line, contents.Len())
	if l.err != nil {
		return
	}

	t := &tableLoader{
		loader: l, renamed: renamed, table: contents, allRows: options.AllRows,
		group:      group{first: l.names.Len(), entry: e, rows: &rows{locator: contents.Locator()}},
		source:     &TableSource{Path: path, Layout: contents.Layout},
		found:      map[string]int{},
		modelIndex: map[[2]rowForm]int32{},
		numbers:    make([]*table.Numbers, len(contents.Header)),
		empty:      make([]emptyCells, len(contents.Header)),
	}
	t.notePrivateColumns(m.get("utility").given())
	t.addRows()
	l.warnings = append(l.warnings, contents.Warnings()...)
	t.describeColumns()
	t.end = l.names.Len()
	if t.end > t.first {
		l.scenario.groups = append(l.scenario.groups, t.group)
		l.scenario.Sources = append(l.scenario.Sources, Source{Line: e.line, Agents: contents.Len(), Table: t.source, entry: e})
	}
}

func (t *tableLoader) addRows() {
	names, weights, shares, endowments := t.findNames(), t.find("weight"), t.findCostShares(), -1
	private := t.options.View != Public
	if private {
		endowments = t.find("endowment")
		t.findSides()
	}
	t.rows.columns = map[string]int{"name": names, "weight": weights, "cost_share": shares, "endowment": endowments}
	t.reserve(t.table.Len(), 0)
	if t.options.Keep == nil {
		t.rows.records = make([]record, 0, t.table.Len())
	}

	for row := 0; row < t.table.Len() && t.err == nil; row++ {
		name := t.nameAt(row, names)
		t.scenario.Total++
		if t.err != nil || !t.keeps(name) {
			continue
		}
		t.enlist(t.entry, name, t.cell(row, weights, name, "weight", positive), t.cell(row, shares, name, "cost_share", notNegative))
		r := record{row: int32(row), firstCell: int32(len(t.rows.cells))}
		if private {
			r.model = t.addPrivate(row, name, endowments)
		}
		t.rows.records = append(t.rows.records, r)
	}
	if !private {
		t.checkPublicKeys()
	} else if t.options.ParametersOf != nil {
		t.checkAllUsed()
	}
}

// findCostShares finds the column of cost shares. The first release ignored a column of
// that name, so one that cannot be read stops only a rule that needs it.
func (t *tableLoader) findCostShares() int {
	if !t.has("cost_share") {
		return -1
	}
	if t.renamed.get("cost_share").given() {
		return t.find("cost_share")
	}
	trial := *t
	trial.loader = &loader{reader: reader{origin: t.origin}}
	trial.found, trial.source = map[string]int{}, &TableSource{}
	trial.numbers, trial.empty = make([]*table.Numbers, len(t.numbers)), make([]emptyCells, len(t.empty))
	column := trial.find("cost_share")
	for row := 0; row < t.table.Len() && trial.err == nil; row++ {
		trial.cell(row, column, "", "cost_share", notNegative)
	}
	if trial.err == nil {
		return t.find("cost_share")
	}
	t.warnings = append(t.warnings, trial.err.Error()+"; the column is ignored")
	t.scenario.CostShareFault = errors.Join(t.scenario.CostShareFault, printable(trial.err))
	return -1
}

func (t *tableLoader) nameAt(row, column int) string {
	name, err := t.table.Text(row, column)
	switch name = NormalName(name); {
	case err != nil:
		t.failCell(row, column, "", "name "+err.Error())
	case name == "":
		t.failCell(row, column, "", "name is empty, but the row is not; name the agent or delete the row")
	case len(name) > MaxNameBytes:
		t.failCell(row, column, "", longName(name))
	}
	return name
}

// addPrivate stores a row's private cells, and returns its model.
func (t *tableLoader) addPrivate(row int, name string, endowments int) int32 {
	index := t.modelAt(row, name)
	m := &t.models[index]
	if t.rows.cells == nil { // most tables have one model, so size for the first
		t.rows.cells = make([]float64, 0, cap(t.rows.records)*min(1+len(m.truth.slots)+len(m.claims.slots), len(t.table.Header)))
	}

	endowment := t.cell(row, endowments, name, "endowment", positive)
	switch {
	case !math.IsNaN(endowment) || t.entry.endowment.shape != absent:
	case !needsEndowment(m.truth) && m.claims.statement != economy.ByUtility:
	case endowments < 0:
		t.failLacking("endowment", "")
	default:
		t.failCell(row, endowments, name, "endowment is empty; fill it in")
	}
	t.rows.cells = append(t.rows.cells, endowment)
	first := len(t.rows.cells)
	t.addCells(row, name, &m.truth, t.sides[0].listed)
	if m.truth.form == asOptions {
		t.warnOfCostRow(row, name, t.rows.cells[first:])
	}
	t.addCells(row, name, &m.claims, t.sides[1].listed)
	if len(t.rows.cells) > maxTableValues {
		t.failf(t.entry.line, "gives its agents more than the limit of %d values", maxTableValues)
	}
	return index
}

// warnOfCostRow doubts a first or last row that repeats what the options cost.
func (t *tableLoader) warnOfCostRow(row int, name string, values []float64) {
	isCost := func(v float64, o economy.Option) bool { return v == o.Cost }
	if (row == 0 || row == t.table.Len()-1) && len(values) > 1 && !t.allRows && slices.EqualFunc(values, t.scenario.Terms.Options, isCost) {
		t.warnings = append(t.warnings, fmt.Sprintf("%s: %s is counted as a member, but its figures are the options' costs; if it is none, delete the row",
			t.rows.locator.Place(row, -1), text.Quote(name)))
	}
}

// addCells stores a row's numbers for a preference: those of a list in one cell, or else a cell for each.
func (t *tableLoader) addCells(row int, name string, p *preference, listed []float64) {
	if len(listed) > 0 {
		t.rows.cells = append(t.rows.cells, listed...)
		return
	}
	for k := range p.slots {
		s := &p.slots[k]
		if s.column < 0 {
			continue
		}
		v := t.cell(row, s.column, name, s.field, anyNumber)
		// A family may have a default for a parameter. An alias would silently take its other meaning.
		if math.IsNaN(v) && s.shape == absent && (p.form != asFormula || isAlias(s.name)) {
			t.failCell(row, s.column, name, s.field+" is empty; fill it in, with 0 if that is what it is")
		}
		t.rows.cells = append(t.rows.cells, v)
	}
}

// cell reads a number, or NaN if the cell is empty or there is no such column.
func (t *tableLoader) cell(row, column int, name, field string, want rule) float64 {
	if column < 0 {
		return math.NaN()
	}
	v, present, err := t.numbersOf(column).At(row)
	if err != nil && (field == "weight" || field == "cost_share") { // elsewhere 1/3 may be a date
		if part, ok := t.table.Fraction(row, column); ok {
			v, present, err = part, true, nil
		}
	}
	switch {
	case err != nil:
		t.failCell(row, column, name, field+" "+err.Error())
	case !present:
		t.noteEmpty(row, column)
		return math.NaN()
	case !want.holds(v):
		t.failCell(row, column, name, fmt.Sprintf("%s must be %s (got %g)", field, want.words, v))
	}
	return v
}

func (t *tableLoader) numbersOf(column int) *table.Numbers {
	if t.numbers[column] == nil {
		t.numbers[column] = t.table.Numbers(column)
	}
	return t.numbers[column]
}

func (t *tableLoader) noteEmpty(row, column int) {
	empty := &t.empty[column]
	if empty.count == 0 {
		empty.firstRow = row
	}
	empty.count++
}

func (t *tableLoader) failLacking(key, hint string) {
	t.failf(t.entry.line, "%s is missing: the header in row %d has only %s; choose one with `columns: {%[1]s: …}`, or give the entry a value for all%[4]s",
		key, t.table.HeaderRow, text.QuoteAll(t.table.Header), hint)
}

func (t *tableLoader) failCell(row, column int, name, message string) {
	who := subject{}
	if name != "" {
		who = subject{"agent", name}
	}
	t.fail(fmt.Errorf("%s: %s%s%s", t.rows.locator.Place(row, column), who, message, t.table.LastRowAdvice(row)))
}
