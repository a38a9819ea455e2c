package scenario

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"publicgood/internal/numeral"
	"publicgood/internal/text"
)

// This file reads the columns of delay, loss and leaves_after. Those words may also name a parameter or an option, as
// loss does in a scenario about a dike, and `columns` may choose a column for that. The word then keeps that meaning.

// MayHaveLeavers reports whether an entry or a table's column gives leaves_after.
func (s *Scenario) MayHaveLeavers() bool {
	return slices.ContainsFunc(s.groups, func(g group) bool { return slices.Contains(g.privateFigures, leavesAfter) })
}

// findNetworkColumns finds the columns that the entry chooses for the figures of the network.
// The columns of the preferences and behaviours must have been found.
func (t *tableLoader) findNetworkColumns() {
	for _, id := range networkFigures {
		if key := figures[id].key; t.chosenColumns.has(key) && !t.preferenceTakesColumn(key) {
			t.rows.figureColumns[id] = t.useColumn(key)
		}
	}
}

// preferenceTakesColumn reports whether the column for a key gives an option or a parameter of that name. A parameter
// that has a column under its whole path, such as params.loss, needs no other. Every row's formula counts, kept or
// not, so that all shards read the table alike.
func (t *tableLoader) preferenceTakesColumn(key string) bool {
	if _, isOption := t.columnByKey[key]; isOption {
		return true
	}
	if t.areVoters { // They have no formulas.
		return false
	}
	if t.offersColumn("params." + key) {
		return false
	}
	mentionsKey := func(p preferenceColumns) bool { return t.mentions(p, key) }
	return mentionsKey(t.truthColumns) || slices.ContainsFunc(t.behaviourColumns[:], mentionsKey) ||
		mentionsKey(t.claimsColumns) && !t.offersColumn(claimsPrefix+"params."+key)
}

// mentions reports whether a word stands in the entry's formula for a preference or a behaviour, or in that of any row.
func (t *tableLoader) mentions(preference preferenceColumns, word string) bool {
	asWord := wordPattern(word)
	for _, set := range preference.sets {
		for row := 0; set.notation == asFormula && row < t.table.Len(); row++ {
			if formula, _ := t.table.Text(row, set.columns[0]); asWord.MatchString(formula) {
				return true
			}
		}
	}
	return asWord.MatchString(preference.inEntry.formula)
}

// wordPattern matches a formula in which a key stands as a name of its own, as votes does in 2votes*x.
func wordPattern(key string) *regexp.Regexp {
	return regexp.MustCompile(`(^|[^\pL_])` + key + `($|[^\pL\pN_])`)
}

// readDuration returns the row's duration in a column, in nanoseconds, or NaN if the cell is empty.
// It records any error, and counts an empty cell for a later warning.
func (r *tableRow) readDuration(column int, spec *figure) float64 {
	cell, err := r.table.Text(r.index, column)
	if err != nil {
		r.failAtCell(column, spec.key+" "+err.Error())
		return math.NaN()
	}
	if cell == "" {
		r.countEmptyCell(column)
		return math.NaN()
	}
	d, err := numeral.Duration(cell)
	if err != nil {
		r.failAtCell(column, fmt.Sprintf("%s %v (got %s)", spec.key, err, text.Quote(cell)))
	} else if !spec.allowed.contains(float64(d)) {
		r.failAtCell(column, fmt.Sprintf("%s must be %s (got %s)", spec.key, spec.allowed.description, text.Quote(cell)))
	}
	return float64(d)
}
