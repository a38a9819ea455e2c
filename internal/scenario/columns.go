package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"publicgood/internal/scenario/table"
	"publicgood/internal/text"
)

// columns are where a table keeps the fields that every agent has, or -1.
type columns struct {
	name, weight, endowment, utility int
}

// columnFields are those fields. Any other that a column gives is a parameter.
var columnFields = []string{"name", "weight", "endowment", "utility"}

var symbols = map[string]byte{"point": '.', "comma": ',', "semicolon": ';', "tab": '\t', "pipe": '|'}

// tableOptions reads the keys that say how to read a table.
func (r *reader) tableOptions(m, renamed fields) table.Options {
	const lastRow = 1 << 20
	o := table.Options{
		Key:       r.text(renamed.get("name"), "name"),
		Sheet:     r.text(m.get("sheet"), ""),
		Encoding:  r.text(m.get("encoding"), ""),
		HeaderRow: r.count(m.get("header_row"), lastRow, 0),
	}
	for _, key := range columnFields[1:] {
		o.Known = append(o.Known, r.text(renamed.get(key), key))
	}
	for _, f := range renamed {
		if !slices.Contains(columnFields, f.key) {
			o.Known = append(o.Known, r.text(f, ""))
		}
	}
	if f := m.get("delimiter"); f.given() {
		o.Delimiter = r.symbol(f, "comma", "semicolon", "tab", "pipe")
	}
	if f := m.get("decimal"); f.given() {
		o.Decimal = r.symbol(f, "point", "comma")
	}
	return o
}

// symbol reads one of the named characters, by its name or as itself.
func (r *reader) symbol(f field, names ...string) byte {
	for _, name := range names {
		if f.node.Value == string(symbols[name]) {
			return symbols[name]
		}
	}
	return symbols[choice(r, f, names...)]
}

// tablePath resolves a table's path, which Windows may have written, against the scenario's.
func tablePath(scenario, file string) string {
	if file = filepath.FromSlash(strings.ReplaceAll(file, `\`, "/")); filepath.IsAbs(file) {
		return file
	}
	// Not filepath.Join: it would resolve .. without regard to symbolic links.
	folder, _ := filepath.Split(scenario)
	return folder + file
}

// find returns the column of a field or parameter, or -1, and claims it.
func (t *tableLoader) find(key string) int {
	if column, done := t.found[key]; done {
		return column
	}
	renamed := t.renamed.get(key)
	header := t.text(renamed, key)
	column, err := t.table.Find(header)
	switch {
	case err != nil:
		t.fail(err)
	case column < 0 && renamed.given():
		t.failf(renamed.line, "%s is %s, but the header in row %d has only %s",
			renamed.name, text.Quote(header), t.table.HeaderRow, text.QuoteAll(t.table.Header))
	case column >= 0 && !renamed.given() && t.renamedFrom(column):
		column = -1
	}
	t.found[key] = column
	if column >= 0 {
		t.source.Used = append(t.source.Used, Column{Field: key, Header: t.table.Header[column], index: column})
	}
	return column
}

// renamedFrom reports whether columns gives this column to some field, which
// takes it from the field whose name it has.
func (t *tableLoader) renamedFrom(column int) bool {
	return slices.ContainsFunc(t.renamed, func(f field) bool {
		found, _ := t.table.Find(f.node.Value)
		return found == column
	})
}

// findParam is find for one of a utility's parameters. Where two of those differ
// only in case, as a and A, a header must match exactly.
func (t *tableLoader) findParam(name string, all []string) int {
	if slices.Contains(columnFields, name) {
		return -1
	}
	column, _ := t.table.Find(name)
	if column >= 0 && !t.renamed.get(name).given() {
		if header := t.table.Header[column]; header != name && slices.Contains(all, header) {
			return -1
		}
	}
	return t.find(name)
}

// notePrivateColumns tells the planner what its copy of a table gives away.
func (t *tableLoader) notePrivateColumns() {
	for _, f := range slices.Concat(fields{{key: "endowment"}, {key: "utility"}}, t.renamed) {
		header := f.key
		if renamed := t.renamed.get(f.key); renamed.given() {
			header = renamed.node.Value
		}
		if column, _ := t.table.Find(header); column < 0 || f.key == "name" || f.key == "weight" {
			continue
		}
		if slices.Contains(columnFields, f.key) {
			t.notePrivate(f.key)
		} else {
			t.notePrivate("params")
		}
	}
}

// checkAllUsed refuses a key of columns or params that no row has a use for.
// The rows that were not kept count too, so that all shards agree.
func (t *tableLoader) checkAllUsed() {
	taken := map[string]bool{}
	take := func(utility string) {
		names, _ := t.parametersOf(utility) // whoever keeps the row reports a bad one
		for _, name := range names {
			taken[name] = true
		}
	}
	take(t.entry.utility)
	if column := t.rows.columns.utility; column >= 0 {
		for row := 0; row < t.table.Len() && t.err == nil && !t.allTaken(taken); row++ {
			utility, _ := t.table.Text(row, column)
			take(utility)
		}
		for _, p := range t.entry.params {
			if !taken[p.name] {
				t.failf(p.line, "params.%s is not a parameter of any row's utility", p.name)
			}
		}
	}
	t.allow(t.renamed, slices.Concat(columnFields, slices.Sorted(maps.Keys(taken)))...)
}

func (t *tableLoader) allTaken(taken map[string]bool) bool {
	return !slices.ContainsFunc(t.entry.params, func(p param) bool { return !taken[p.name] }) &&
		!slices.ContainsFunc(t.renamed, func(f field) bool { return !taken[f.key] && !slices.Contains(columnFields, f.key) })
}

// checkPublicKeys is checkAllUsed for a reader that cannot know the parameters.
// It refuses what looks like a misspelt weight, which would make every weight 1.
func (t *tableLoader) checkPublicKeys() {
	for _, f := range t.renamed {
		if t.rows.columns.weight < 0 && f.key != "weight" && text.EditDistance(strings.ToLower(f.key), "weight") <= 1 {
			t.allow(fields{f}, columnFields...)
		}
	}
}

// describeColumns completes the source, and warns of a column that was ignored
// but may have been meant for a field.
func (t *tableLoader) describeColumns() {
	var used []int
	for i := range t.source.Used {
		c := &t.source.Used[i]
		used = append(used, c.index)
		if numbers := t.numbers[c.index]; numbers != nil {
			c.Decimal = numbers.Mark()
		}
		if c.Empty = t.empty[c.index].count; c.Empty > 0 {
			place := t.rows.locator.Place(t.empty[c.index].firstRow, c.index)
			t.warnings = append(t.warnings, fmt.Sprintf("%s: the cell is empty, so %s is the entry's or the default (empty cells in this column: %d)", place, c.Field, c.Empty))
		}
	}
	slices.SortStableFunc(t.source.Used, func(a, b Column) int { return cmp.Compare(a.index, b.index) })
	t.source.Ignored = t.table.Others(used)

	var lacking []string
	for key, column := range t.found {
		if column < 0 {
			lacking = append(lacking, key)
		}
	}
	slices.Sort(lacking)
	for _, header := range t.source.Ignored {
		if key := text.Nearest(header, lacking); key != "" {
			t.warnf(t.entry.line, "column %s is ignored; to use it, add `columns: {%s: %s}`", text.Quote(header), key, text.Quote(header))
		}
	}
}
