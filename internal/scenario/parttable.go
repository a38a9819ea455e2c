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

// maxBatchBytes keeps a part's table well within what a table may be.
const maxBatchBytes = 64 << 20

// batch is agents of one entry who can share a table, since they have the same columns.
type batch struct {
	positions []int
	bytes     int
	header    []string
	first     []string // the first agent's cells
	varies    []bool   // by column
}

// batches sorts one entry's agents into tables. The planner's keep the roster's order.
func (w *partWriter) batches(positions []int) []*batch {
	var (
		all  []*batch
		open = map[string]*batch{} // by header
		a    economy.Agent
		r    row
	)
	for _, at := range positions {
		w.Agent(at, &a)
		w.fillRow(&r, at, &a)
		key := strings.Join(r.header, "\x00")
		// A name with a line end or a control code might not survive a text file.
		alone := strings.ContainsFunc(a.Name, unicode.IsControl)
		b := open[key]
		if b == nil || alone || b.bytes > maxBatchBytes {
			b = &batch{header: slices.Clone(r.header), first: slices.Clone(r.cells), varies: make([]bool, len(r.cells))}
			all, open[key] = append(all, b), b
		}
		if alone {
			delete(open, key)
		}
		b.positions = append(b.positions, at)
		for i, cell := range r.cells {
			b.bytes += len(cell) + 1
			b.varies[i] = b.varies[i] || cell != b.first[i]
		}
	}
	return all
}

// row is an agent as a table has it. Each header is a field's whole path.
type row struct{ header, cells []string }

func (r *row) add(header, cell string) {
	r.header, r.cells = append(r.header, header), append(r.cells, cell)
}

func (w *partWriter) fillRow(r *row, at int, a *economy.Agent) {
	r.header, r.cells = r.header[:0], r.cells[:0]
	r.add("name", a.Name)
	for _, f := range w.figures(at, a) {
		r.add(f.key, exact(f.value))
	}
	if w.private {
		r.addPreference(a.Preference, "")
		r.addPreference(a.Claims, claimsPrefix)
	}
}

func (r *row) addPreference(p economy.Preference, prefix string) {
	key := prefix + string(p.Statement)
	switch {
	case p.Statement == "":
	case p.Text != "":
		r.add(key, p.Text)
		key = prefix + "params"
	case len(p.Names) == 0:
		r.add(key, listOf(p.Values, "; "))
	}
	for i, name := range p.Names {
		r.add(key+"."+name, exact(p.Values[i]))
	}
}

func listOf(values []float64, separator string) string {
	items := make([]string, len(values))
	for i, v := range values {
		items[i] = exact(v)
	}
	return "[" + strings.Join(items, separator) + "]"
}

// addTable adds an entry with a table. A formula that all its agents share goes in the entry.
func (w *partWriter) addTable(b *batch) {
	name := fmt.Sprintf("%s-table-%d.csv", w.stem, len(w.tables)+1)
	node := &yaml.Node{Kind: yaml.MappingNode}
	put(node, "file", textNode(name))
	for _, pair := range [][2]string{{"encoding", "utf-8"}, {"delimiter", "comma"}, {"decimal", "point"}, {"header_row", "1"}, {"all_rows", "true"}} {
		put(node, pair[0], &yaml.Node{Kind: yaml.ScalarNode, Value: pair[1]})
	}
	inEntry := make([]bool, len(b.header))
	if w.private {
		var a economy.Agent
		w.Agent(b.positions[0], &a)
		putPreferences(node, &a, func(p economy.Preference, prefix string) []*yaml.Node {
			column := slices.Index(b.header, prefix+string(p.Statement))
			if p.Text == "" || b.varies[column] {
				return nil
			}
			inEntry[column] = true
			return []*yaml.Node{textNode(string(p.Statement)), textNode(p.Text)}
		})
		putFaults(node, &a)
	}
	w.entries = append(w.entries, node)

	w.tables = append(w.tables, Part{name, func(out io.Writer) error {
		table := csv.NewWriter(out)
		var kept []string
		write := func(cells []string) {
			kept = kept[:0]
			for i, cell := range cells {
				if !inEntry[i] {
					kept = append(kept, cell)
				}
			}
			_ = table.Write(kept) // Error reports it
		}
		write(b.header)
		var (
			a economy.Agent
			r row
		)
		for _, at := range b.positions {
			w.Agent(at, &a)
			w.fillRow(&r, at, &a)
			write(r.cells)
		}
		table.Flush()
		return table.Error()
	}})
}
