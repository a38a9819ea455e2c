package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"publicgood/internal/scenario/table"
	"publicgood/internal/text"
)

// maxTableValues bounds a table's rows times the numbers that each one's agent has.
const maxTableValues = 100_000_000

// tableLoader adds the agents of one entry with a file.
type tableLoader struct {
	*loader
	entry   *entry
	renamed fields // the entry's columns
	table   *table.Table
	rows    *rows
	source  *TableSource

	found   map[string]int   // columns by field or parameter
	modelOf map[string]int32 // by a row's utility cell
	numbers []*table.Numbers // by column
	empty   []emptyCells     // by column
}

type emptyCells struct{ count, firstRow int }

func (l *loader) addTable(e *entry, m fields) {
	file := l.text(m.get("file"), "")
	l.subject = subject{"table", file}
	l.allow(m, tableEntryKeys...)
	for _, f := range []field{m.get("name"), m.get("count")} {
		if f.given() {
			l.failf(f.line, "%s cannot stand beside file, whose rows are the agents; to choose the column of names, write `columns: {name: …}`", f.name)
		}
	}
	e.weight = l.quantity(m.get("weight"), positive)
	if l.options.View != Public {
		l.readPrivate(e, m)
	}
	renamed := l.mapping(m.get("columns"), "columns.")
	options := l.tableOptions(m, renamed)
	if l.err != nil {
		return
	}
	path := tablePath(l.path, file)
	contents, err := table.Read(path, options)
	if err != nil {
		l.fail(fmt.Errorf("%s:%d: %w", l.path, m.get("file").line, err))
		return
	}
	if !l.hasRoom(e.line, contents.Len()) {
		return
	}
	l.warnings = append(l.warnings, contents.Warnings...)

	t := &tableLoader{
		loader: l, entry: e, renamed: renamed, table: contents,
		rows:    &rows{locator: contents.Locator()},
		source:  &TableSource{Path: path, Layout: contents.Layout},
		found:   map[string]int{},
		modelOf: map[string]int32{},
		numbers: make([]*table.Numbers, len(contents.Header)),
		empty:   make([]emptyCells, len(contents.Header)),
	}
	first := len(l.names)
	t.addRows()
	if len(l.names) > first {
		l.scenario.groups = append(l.scenario.groups, group{first: first, entry: e, rows: t.rows})
		l.scenario.Sources = append(l.scenario.Sources, Source{Line: e.line, Agents: contents.Len(), Table: t.source, entry: e})
	}
}

func (t *tableLoader) addRows() {
	c := &t.rows.columns
	*c = columns{name: t.find("name"), weight: t.find("weight"), endowment: -1, utility: -1}
	private := t.options.View != Public
	if private {
		c.endowment, c.utility = t.find("endowment"), t.find("utility")
	}
	t.notePrivateColumns()
	t.reserve(t.table.Len())
	if t.options.Keep == nil {
		t.rows.records = make([]record, 0, t.table.Len())
	}

	for row := 0; row < t.table.Len() && t.err == nil; row++ {
		name := t.nameAt(row)
		if t.err != nil || !t.keeps(name) {
			continue
		}
		weight := t.cell(row, c.weight, name, "weight", positive)
		if math.IsNaN(weight) {
			weight = t.weight(t.entry, name)
		}
		t.enlist(name, weight)
		r := record{row: int32(row), firstCell: int32(len(t.rows.cells))}
		if private {
			r.model = t.addPrivate(row, name)
		}
		t.rows.records = append(t.rows.records, r)
	}
	if !private {
		t.checkPublicKeys()
	} else if t.options.Parameters != nil {
		t.checkAllUsed()
	}
	t.describeColumns()
}

func (t *tableLoader) nameAt(row int) string {
	column := t.rows.columns.name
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
func (t *tableLoader) addPrivate(row int, name string) int32 {
	column := t.rows.columns.endowment
	endowment := t.cell(row, column, name, "endowment", positive)
	switch {
	case !math.IsNaN(endowment) || t.entry.endowment.shape != absent:
	case column < 0:
		t.failLacking("endowment")
	default:
		t.failCell(row, column, name, "endowment is empty; fill it in, or delete the row if it is a note")
	}

	index := t.modelAt(row, name)
	params := t.rows.models[index].params
	if t.rows.cells == nil { // most tables have one model, so size for the first
		t.rows.cells = make([]float64, 0, cap(t.rows.records)*min(1+len(params), len(t.table.Header)))
	}
	t.rows.cells = append(t.rows.cells, endowment)
	for _, p := range params {
		t.rows.cells = append(t.rows.cells, t.cell(row, p.column, name, p.field, anyNumber))
	}
	if len(t.rows.cells) > maxTableValues {
		t.failf(t.entry.line, "gives its agents more than the limit of %d values", maxTableValues)
	}
	return index
}

// cell reads a number, or NaN if the cell is empty or there is no such column.
func (t *tableLoader) cell(row, column int, name, field string, want rule) float64 {
	if column < 0 {
		return math.NaN()
	}
	if t.numbers[column] == nil {
		t.numbers[column] = t.table.Numbers(column)
	}
	v, present, err := t.numbers[column].At(row)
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

func (t *tableLoader) noteEmpty(row, column int) {
	if t.empty[column].count++; t.empty[column].count == 1 {
		t.empty[column].firstRow = row
	}
}

// modelAt returns the model of a row's utility, and makes it on first sight.
func (t *tableLoader) modelAt(row int, name string) int32 {
	column, cell := t.rows.columns.utility, ""
	if column >= 0 {
		var err error
		if cell, err = t.table.Text(row, column); err != nil {
			t.failCell(row, column, name, "utility "+err.Error())
		} else if cell == "" {
			t.noteEmpty(row, column)
		}
	}
	if index, known := t.modelOf[cell]; known {
		return index
	}

	m := model{utility: cmp.Or(strings.Clone(cell), t.entry.utility), inTable: cell != ""}
	names, err := t.parametersOf(m.utility)
	switch {
	case err != nil && m.inTable:
		t.failCell(row, column, name, aboutUtility(err))
	case err != nil:
		t.failf(t.entry.utilityLine, "%s", aboutUtility(err))
	case m.utility != "" || t.options.UtilityOptional:
	case column < 0:
		t.failLacking("utility")
	default:
		t.failCell(row, column, name, "utility is empty")
	}
	for _, name := range names {
		p := tableParam{param{name, t.entry.param(name)}, "params." + name, t.findParam(name, names)}
		if m.params = append(m.params, p); p.column >= 0 {
			t.notePrivate("params")
		}
	}
	// With one utility for all, the entry's other parameters are for the caller to refuse.
	for _, p := range t.entry.params {
		if (column < 0 || t.options.Parameters == nil) && !slices.Contains(names, p.name) {
			m.params = append(m.params, tableParam{param: p, column: -1})
		}
	}
	t.modelOf[cell] = int32(len(t.rows.models))
	t.rows.models = append(t.rows.models, m)
	return t.modelOf[cell]
}

func (t *tableLoader) failLacking(key string) {
	t.failf(t.entry.line, "%s is missing: the header in row %d has only %s; choose one with `columns: {%[1]s: …}`, or give the entry a value for all",
		key, t.table.HeaderRow, text.QuoteAll(t.table.Header))
}

func (t *tableLoader) failCell(row, column int, name, message string) {
	who := subject{}
	if name != "" {
		who = subject{"agent", name}
	}
	t.fail(fmt.Errorf("%s: %s%s", t.rows.locator.Place(row, column), who, message))
}
