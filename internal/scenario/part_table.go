package scenario

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
)

// maxBatchBytes keeps each table that a party gets well below the size limit of a table.
const maxBatchBytes = 64 << 20

// batch is some agents of one entry who can share a table, because they need the same columns.
type batch struct {
	positions  []int // in the roster
	bytes      int   // roughly the size of the table
	header     []string
	firstCells []string // the first agent's row
	varies     []bool   // by column, whether some agent's cell differs from the first agent's
}

// add puts the agent at a position of the roster into the batch. The cells are the agent's row.
func (b *batch) add(position int, cells []string) {
	b.positions = append(b.positions, position)
	for i, cell := range cells {
		b.bytes += len(cell) + 1
		b.varies[i] = b.varies[i] || cell != b.firstCells[i]
	}
}

// batches sorts the agents at the given positions, who all come from one entry, into batches with the same columns.
// For the planner all of them have the same columns, so its batches keep the roster's order.
func (w *partWriter) batches(positions []int) []*batch {
	var (
		all          []*batch
		openByHeader = map[string]*batch{} // the batches that can take more agents
		row          partRow
	)
	for _, position := range positions {
		w.fillRow(&row, position)
		header := strings.Join(row.header, "\x00")
		// A name with a line end or a control code might not survive a CSV file. Alone in a batch, it goes into YAML.
		mustBeAlone := strings.ContainsFunc(row.agent.Name, unicode.IsControl)
		b := openByHeader[header]
		if b == nil || mustBeAlone || b.bytes > maxBatchBytes {
			b = &batch{
				header: slices.Clone(row.header), firstCells: slices.Clone(row.cells), varies: make([]bool, len(row.cells)),
			}
			all, openByHeader[header] = append(all, b), b
		}
		if mustBeAlone {
			delete(openByHeader, header)
		}
		b.add(position, row.cells)
	}
	return all
}

// partRow is one agent as a row of a party's table. Each header is the whole path of a field, such as "params.a".
type partRow struct {
	agent         economy.Agent
	header, cells []string
}

// add appends a column to the row.
func (r *partRow) add(header, cell string) {
	r.header, r.cells = append(r.header, header), append(r.cells, cell)
}

// fillRow makes r the row of the agent at a position of the roster, with the fields that this party gets.
// It reuses the slices of r.
func (w *partWriter) fillRow(r *partRow, position int) {
	w.Agent(position, &r.agent)
	r.header, r.cells = r.header[:0], r.cells[:0]
	r.add("name", r.agent.Name)
	for id := range figureCount {
		if value, ok := w.figureForParty(id, position, &r.agent); ok {
			r.add(figures[id].key, value)
		}
	}
	if w.forHost {
		r.addPreference(r.agent.Preference, "")
		r.addPreference(r.agent.Claims, claimsPrefix)
		for _, p := range behavioursOf(&r.agent) {
			r.addPreference(*p, "")
		}
	}
	if w.forHost && w.hasBallot(position) {
		r.add(supportsKey, ballotText(r.agent.Supports, w.quotesProjects))
	}
}

// addPreference appends the columns that state a preference, whose headers begin with the prefix. A formula takes one
// column and another for each parameter, a list takes one column, and the values of options take one each.
func (r *partRow) addPreference(p economy.Preference, prefix string) {
	key := prefix + string(p.Statement)
	parentOfNames := key
	if p.Text != "" {
		r.add(key, p.Text)
		parentOfNames = prefix + "params"
	} else if p.Statement != "" && len(p.Names) == 0 {
		r.add(key, exactList(p.Values, "; "))
	}
	for i, name := range p.Names {
		if header := parentOfNames + "." + name; !isBehaviour(p.Statement) || !slices.Contains(r.header, header) {
			r.add(header, exactNumber(p.Values[i]))
		}
	}
}

// partTableKeys say how to read a table that this package wrote, so that its reader has to guess nothing.
var partTableKeys = []struct{ key, value string }{
	{"encoding", "utf-8"}, {"delimiter", "comma"}, {"decimal", "point"}, {"header_row", "1"}, {"all_rows", "true"},
}

// addTable adds a table with the agents of a batch, and the entry that names the table.
// A formula or a figure of the network that all the agents share is written once, in the entry, and gets no column.
func (w *partWriter) addTable(b *batch) {
	name := fmt.Sprintf("%s-table-%d.csv", w.stem, len(w.tables)+1)
	entry := &yaml.Node{Kind: yaml.MappingNode}
	addPair(entry, "file", textNode(name))
	for _, pair := range partTableKeys {
		addPair(entry, pair.key, plainNode(pair.value))
	}

	var first economy.Agent
	w.Agent(b.positions[0], &first)
	isInEntry := make([]bool, len(b.header))
	var sharedFigures []figureID
	for _, id := range networkFigures {
		if column := slices.Index(b.header, figures[id].key); column >= 0 && !b.varies[column] {
			sharedFigures, isInEntry[column] = append(sharedFigures, id), true
		}
	}
	addChosenColumns(entry, b.header, isInEntry)
	sharedFormula := func(p economy.Preference, prefix string) *yaml.Node {
		mapping := &yaml.Node{Kind: yaml.MappingNode}
		if column := slices.Index(b.header, prefix+string(p.Statement)); p.Text != "" && !b.varies[column] {
			addPair(mapping, string(p.Statement), textNode(p.Text))
			isInEntry[column] = true
		}
		return mapping
	}
	if w.forHost {
		addPreferences(entry, sharedFormula(first.Preference, ""), sharedFormula(first.Claims, claimsPrefix))
	}
	w.addFigures(entry, sharedFigures, b.positions[0], &first)

	w.entries = append(w.entries, entry)
	w.tables = append(w.tables, Part{name, func(out io.Writer) error { return w.writeTable(out, b, isInEntry) }})
}

// addChosenColumns adds the key columns to a table's entry, if the table has figures that are read only when chosen.
// The table lacks the columns of the header for which omit is true.
func addChosenColumns(entry *yaml.Node, header []string, omit []bool) {
	chosen := &yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle}
	for column, key := range header {
		if id, isFigure := figureWithKey(key); isFigure && figures[id].onlyIfChosen && !omit[column] {
			addPair(chosen, key, textNode(key))
		}
	}
	if len(chosen.Content) > 0 {
		addPair(entry, "columns", chosen)
	}
}

// writeTable writes the agents of a batch as CSV, without the columns for which omit is true.
func (w *partWriter) writeTable(out io.Writer, b *batch, omit []bool) error {
	writer := csv.NewWriter(out)
	var kept []string
	writeRow := func(cells []string) {
		kept = kept[:0]
		for i, cell := range cells {
			if !omit[i] {
				kept = append(kept, cell)
			}
		}
		_ = writer.Write(kept) // writer.Error reports any error below.
	}
	writeRow(b.header)
	var row partRow
	for _, position := range b.positions {
		w.fillRow(&row, position)
		writeRow(row.cells)
	}
	writer.Flush()
	return writer.Error()
}
