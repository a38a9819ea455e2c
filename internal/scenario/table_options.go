package scenario

import (
	"math"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/table"
)

// This file reads the keys beside file that say where a table is and how to read it.

// chosenColumns reads an entry's `columns`, which gives the header or the letter of the column for some keys.
// A list of headers under benefit or marginal_benefit becomes one field for each unit: benefit_1, benefit_2 and so on.
func (r *reader) chosenColumns(columns field) fields {
	var chosen fields
	for _, f := range r.mapping(columns, "columns.") {
		f.key = NormalName(f.key)
		if f.node.Kind != yaml.SequenceNode || !strings.HasSuffix(f.key, "benefit") {
			chosen = append(chosen, f)
			continue
		}
		for i, header := range f.node.Content {
			chosen = append(chosen, field{key: unitKey(f.key, i), name: f.name, at: f.at, node: resolveAlias(header)})
		}
	}
	return chosen
}

// tableOptions reads the keys of an entry that say how to read its table, such as sheet and header_row.
func (l *loader) tableOptions(m, chosenColumns fields) table.Options {
	const (
		maxHeaderRow = 1 << 20           // the number of rows in a worksheet
		maxLastRow   = math.MaxInt32 - 1 // Package table holds row numbers in 32 bits.
	)
	return table.Options{
		NameColumn:   l.text(chosenColumns.get("name"), "name"),
		Sheet:        l.text(m.get("sheet"), ""),
		Encoding:     l.text(m.get("encoding"), ""),
		HeaderRow:    l.count(m.get("header_row"), maxHeaderRow, 0),
		LastRow:      l.count(m.get("last_row"), maxLastRow, 0),
		AllRows:      readChoice(&l.reader, m.get("all_rows"), "false", "true") == "true",
		BlankRows:    l.blankRows(m).given() || l.isVoter(m), // A ballot may be blank.
		KnownHeaders: l.expectedHeaders(m, chosenColumns),
		Delimiter:    l.character(m.get("delimiter"), "comma", "semicolon", "tab", "pipe"),
		Decimal:      l.character(m.get("decimal"), "point", "comma"),
	}
}

// expectedHeaders lists the headers, other than that of the names, that an entry's table is likely to have.
// Package table uses them to tell the header row from a title above it.
func (l *loader) expectedHeaders(m, chosenColumns fields) []string {
	keys := firstReleaseColumnKeys[1:]
	if l.isVoter(m) {
		keys = append([]string{figures[weight].key, supportsKey}, projectNames(l.scenario.Terms.Projects)...)
	} else if !m.has("utility") {
		keys = slices.Concat(keys, moneyStatementKeys, []string{"cost_share"}, optionNames(l.scenario.Terms.Options))
	}
	if l.isGame() {
		keys = slices.Concat(keys, behaviourKeys)
	}
	if params := m.get("params"); params.given() && params.node.Kind == yaml.MappingNode {
		// A reader of its own keeps errors out of the Public view, which must not refuse a private field.
		quiet := reader{origin: l.origin}
		keys = slices.Concat(keys, quiet.mapping(params, "").keys())
	}
	var headers []string
	for _, key := range keys {
		headers = append(headers, l.text(chosenColumns.get(key), key))
	}
	for _, chosen := range chosenColumns.without("name").without(keys...) {
		headers = append(headers, l.text(chosen, ""))
	}
	return headers
}

var characterByName = map[string]byte{"point": '.', "comma": ',', "semicolon": ';', "tab": '\t', "pipe": '|'}

// character reads one of the named characters, which may be written by its name or as itself: semicolon or ";".
// It returns 0 if the field is left out.
func (r *reader) character(f field, names ...string) byte {
	if !f.given() {
		return 0
	}
	for _, name := range names {
		if f.node.Value == string(characterByName[name]) {
			return characterByName[name]
		}
	}
	return characterByName[readChoice(r, f, names...)]
}

// tablePath returns the path of a table that a scenario names. A relative path starts at the scenario's folder, and
// may be written with the backslashes of Windows.
func tablePath(scenarioPath, file string) string {
	file = filepath.FromSlash(strings.ReplaceAll(file, `\`, "/"))
	if filepath.IsAbs(file) {
		return file
	}
	// filepath.Join would resolve .. without regard to symbolic links.
	folder, _ := filepath.Split(scenarioPath)
	return folder + file
}
