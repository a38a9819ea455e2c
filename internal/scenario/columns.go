package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
	"publicgood/internal/spelling"
	"publicgood/internal/table"
	"publicgood/internal/text"
)

var (
	// figureFields are those that a column gives and that are no part of a preference.
	figureFields = []string{"name", "weight", "cost_share", "endowment"}
	// columnFields are the keys of the first release, which no parameter's column can have.
	columnFields = []string{"name", "weight", "endowment", "utility"}
)

var symbols = map[string]byte{"point": '.', "comma": ',', "semicolon": ';', "tab": '\t', "pipe": '|'}

// renamedColumns reads an entry's columns. A list of headers stands for a key for each unit.
func (r *reader) renamedColumns(f field) fields {
	var renamed fields
	for _, f := range r.mapping(f, "columns.") {
		f.key = NormalName(f.key)
		if f.node.Kind != yaml.SequenceNode || !strings.HasSuffix(f.key, "benefit") {
			renamed = append(renamed, f)
			continue
		}
		for i, item := range f.node.Content {
			renamed = append(renamed, field{unitKey(f.key, i), f.name, f.line, resolve(item)})
		}
	}
	return renamed
}

// tableOptions reads the keys that say how to read a table.
func (l *loader) tableOptions(m, renamed fields) table.Options {
	r := &l.reader
	o := table.Options{
		NameColumn: r.text(renamed.get("name"), "name"),
		Sheet:      r.text(m.get("sheet"), ""),
		Encoding:   r.text(m.get("encoding"), ""),
		HeaderRow:  r.count(m.get("header_row"), 1<<20, 0),
		LastRow:    r.count(m.get("last_row"), math.MaxInt32-1, 0),
		AllRows:    choice(r, m.get("all_rows"), "false", "true") == "true",
	}
	likely := columnFields[1:]
	if !m.get("utility").given() {
		likely = slices.Concat(likely, statementKeys[1:], []string{"cost_share"}, optionNames(l.scenario.Terms.Options))
	}
	if params := m.get("params"); params.given() && params.node.Kind == yaml.MappingNode {
		likely = slices.Concat(likely, new(reader).mapping(params, "").keys()) // the Public view judges no private field
	}
	for _, key := range likely {
		o.KnownHeaders = append(o.KnownHeaders, r.text(renamed.get(key), key))
	}
	for _, f := range renamed {
		if f.key != "name" && !slices.Contains(likely, f.key) {
			o.KnownHeaders = append(o.KnownHeaders, r.text(f, ""))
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
	file = filepath.FromSlash(strings.ReplaceAll(file, `\`, "/"))
	if filepath.IsAbs(file) {
		return file
	}
	// Not filepath.Join: it would resolve .. without regard to symbolic links.
	folder, _ := filepath.Split(scenario)
	return folder + file
}

// find returns the column of a field or parameter, or -1, and notes that it is used.
func (t *tableLoader) find(key string) int {
	if column, done := t.found[key]; done {
		return column
	}
	renamed := t.renamed.get(key)
	header := t.text(renamed, key)
	column, err := t.table.Find(header)
	if renamed.given() {
		column, err = t.table.FindHeaderOrLetter(header)
	}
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

// findNames is find for the names, whose column the table has settled on, with or without a header.
func (t *tableLoader) findNames() int {
	column := t.table.NameColumn
	t.found["name"] = column
	t.source.Used = append(t.source.Used, Column{Field: "name", Header: t.table.Header[column], index: column})
	return column
}

// renamedFrom reports whether columns gives this column to some field, which
// takes it from the field whose name it has.
func (t *tableLoader) renamedFrom(column int) bool {
	return slices.ContainsFunc(t.renamed, func(f field) bool {
		found, _ := t.table.FindHeaderOrLetter(f.node.Value)
		return found == column
	})
}

// has reports whether find has something to say of a key, without noting anything.
func (t *tableLoader) has(key string) bool {
	column, err := t.table.Find(key)
	return column >= 0 || err != nil || t.renamed.get(key).given()
}

func (t *tableLoader) isUsed(column int) bool {
	return slices.ContainsFunc(t.source.Used, func(c Column) bool { return c.index == column })
}

// isAlias reports whether a name has a meaning of its own in a formula, unless it is given a value.
func isAlias(name string) bool { return len(name) == 1 && strings.ContainsAny(name, "QqPXYTWe") }

// findParam is find for one of a formula's parameters.
func (t *tableLoader) findParam(p *preference, name string) int {
	all := t.parameters(*p).names
	if isAlias(name) && p.statement != economy.ByUtility {
		all = []string{strings.ToLower(name), strings.ToUpper(name)}
	}
	column := t.findPart(p.prefix, "params.", name, all)
	if column >= 0 {
		t.notePrivate("params")
	}
	return column
}

// findPart is find for a parameter or an option. Its key is its whole path, or outside
// claims just its name. Where two of all differ only in case, a header must match exactly.
func (t *tableLoader) findPart(prefix, parent, name string, all []string) int {
	matches := func(parent string) bool {
		column, _ := t.table.Find(parent + name)
		if column < 0 || t.renamed.get(parent+name).given() {
			return true
		}
		header := strings.TrimPrefix(t.table.Header[column], parent)
		return header == name || !slices.Contains(all, header)
	}
	switch path := prefix + parent; {
	case t.has(path+name) && matches(path):
		return t.find(path + name)
	case prefix == "" && !slices.Contains(columnFields, name) && matches(""):
		return t.find(name)
	}
	return -1
}

// notePrivateColumns tells the planner what its copy of a table gives away.
func (t *tableLoader) notePrivateColumns(hasUtility bool) {
	keys := []string{"endowment", "utility"}
	if !hasUtility && !t.has("utility") {
		keys = slices.Concat(keys, statementKeys[1:], []string{unitKey("benefit", 0), unitKey("marginal_benefit", 0)}, optionNames(t.scenario.Terms.Options))
		keys = append(keys, slices.DeleteFunc(slices.Clone(t.table.Header), func(header string) bool { return !strings.HasPrefix(header, "benefit.") })...)
	}
	for _, key := range slices.Concat(keys, t.renamed.keys()) {
		column, _ := t.table.Find(key)
		if renamed := t.renamed.get(key); renamed.given() {
			column, _ = t.table.FindHeaderOrLetter(renamed.node.Value)
		}
		at := slices.IndexFunc(privateKeys, func(private string) bool { return strings.HasPrefix(key, private) })
		switch {
		case column < 0 || key != "endowment" && slices.Contains(figureFields, key):
		case at >= 0:
			t.notePrivate(privateKeys[at])
		case slices.Contains(optionNames(t.scenario.Terms.Options), key):
			t.notePrivate("benefit")
		default:
			t.notePrivate("params")
		}
	}
}

// checkAllUsed refuses a key of columns or params that no row has a use for.
// The rows that were not kept count too, so that all shards agree.
func (t *tableLoader) checkAllUsed() {
	stated := &t.entry.stated
	taken := map[string]bool{}
	for _, key := range slices.Concat(figureFields, columnFields, slices.Collect(maps.Keys(t.found))) {
		taken[key] = true
	}
	take := func(p preference) {
		for _, name := range t.parameters(p).names { // whoever keeps the row reports a bad formula
			taken[name], taken["params."+name], taken[claimsPrefix+"params."+name] = true, true, true
		}
	}
	take(stated.truth)
	take(stated.claims)
	var params []slot
	places := slices.Concat(t.sides[0].places, t.sides[1].places)
	if len(places) > 0 {
		params = slices.Concat(stated.truth.params, stated.claims.params)
	}
	unused := func(s slot) bool { return !taken[s.name] }
	for _, p := range places {
		for row := 0; row < t.table.Len() && t.err == nil && p.form == asFormula; row++ {
			if !slices.ContainsFunc(params, unused) && !slices.ContainsFunc(t.renamed, func(f field) bool { return !taken[f.key] }) {
				break
			}
			cell, _ := t.table.Text(row, p.columns[0])
			take(preference{statement: p.statement, text: cell})
		}
	}
	if at := slices.IndexFunc(params, unused); at >= 0 {
		t.failf(params[at].line, "%s is not a parameter of any row's %s", params[at].field, places[0].statement)
	}
	known := slices.Sorted(maps.Keys(taken))
	if !t.allHaveUtility(t.sides[0].places) {
		known = append(known, statementKeys[1:]...)
	}
	t.allow(t.renamed, known...)
}

// checkPublicKeys is checkAllUsed for a reader that cannot know the parameters. It
// refuses what looks like a misspelt weight or cost share, which would make each 1.
func (t *tableLoader) checkPublicKeys() {
	for _, f := range t.renamed {
		for _, key := range []string{"weight", "cost_share"} {
			if t.rows.columns[key] < 0 && f.key != key && spelling.EditDistance(strings.ToLower(f.key), key) <= 1 {
				t.allow(fields{f}, figureFields...)
			}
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
			c.Decimal = numbers.DecimalMark()
			if currency := numbers.Currency(); currency != nil {
				t.noteCurrency(currency, t.entry.line, fmt.Sprintf("column %s is in %s", text.Quote(c.Header), currency))
			}
		}
		c.Empty = t.empty[c.index].count
		if c.Empty > 0 {
			place := t.rows.locator.Place(t.empty[c.index].firstRow, c.index)
			t.warnings = append(t.warnings, fmt.Sprintf("%s: the cell is empty, so %s is the entry's or the default (empty cells in this column: %d)", place, c.Field, c.Empty))
		}
	}
	slices.SortStableFunc(t.source.Used, func(a, b Column) int { return cmp.Compare(a.index, b.index) })
	t.source.Ignored = t.table.UnusedColumns(used)

	var lacking []string
	for key, column := range t.found {
		if column < 0 {
			lacking = append(lacking, key)
		}
	}
	slices.Sort(lacking)
	for _, header := range t.source.Ignored {
		key := spelling.Nearest(header, lacking)
		if len(header) < 20 && !t.has("cost_share") && spelling.EditDistance(strings.ToLower(header), "cost_share") <= 2 {
			key = "cost_share"
		}
		if key != "" {
			t.warnf(t.entry.line, "column %s is ignored; to use it, add `columns: {%s: %s}`", text.Quote(header), key, text.Quote(header))
		}
	}
}
