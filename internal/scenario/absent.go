package scenario

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/text"
)

// A member is absent if its entry says `absent: true`, if its cell in a column chosen for absent says so, or if its
// row states no preference under `blank_rows: absent`. It stays on the roster, and has no private fields.

// isAbsent reports whether the entry says that its agents are absent.
func (e *entry) isAbsent() bool { return e.figures[absent].isConstant(1) }

// refusePreferenceOfAbsent refuses an absent entry that also states a preference, since one of the two must be
// a mistake. An override such as `--set agents.ada.absent=true` is no mistake, and sets the preference aside.
func (l *loader) refusePreferenceOfAbsent(e *entry, m fields) {
	if e.figures[absent].at.isOverride() {
		return
	}
	for _, f := range m.among(append(slices.Clip(preferenceKeys), "claims", supportsKey)...) {
		l.failf(f.at, "%s", absentWithPreference(f.name))
	}
}

// absentWithPreference returns the message about an absent member that states a preference in a key or a column.
func absentWithPreference(where string) string {
	return fmt.Sprintf("%s states a preference, but the member is marked as absent; delete one of the two", where)
}

// blankRows returns an entry's blank_rows if that is absent, and otherwise the zero field.
func (r *reader) blankRows(m fields) field {
	if f := m.get("blank_rows"); readChoice(r, f, "error", "absent") == "absent" {
		return f
	}
	return field{}
}

// findAnswerColumns lists the columns in which a row gives its true preference: those that state
// one or its moves in a game, and those of the parameters of the entry's formula.
func (t *tableLoader) findAnswerColumns() {
	for _, set := range slices.Concat(t.truthColumns.sets, t.behaviourColumns[0].sets) {
		t.answerColumns = append(t.answerColumns, set.columns...)
	}
	if mayBeAbsent := t.blankRows.given() || t.rows.figureColumns[absent] != noColumn; mayBeAbsent {
		truth := &t.entry.stated.truth
		for _, name := range t.parametersOf(truth) {
			t.answerColumns = append(t.answerColumns, t.useParameterColumn(truth, name))
		}
	}
	t.answerColumns = slices.DeleteFunc(t.answerColumns, func(column int) bool { return column == noColumn })
}

// resolveAbsence reports whether the row's agent is absent, and notes a blank row as such in its cells.
// It refuses a row that is marked as absent and gives a preference all the same.
func (r *tableRow) resolveAbsence(cells *figureCells) bool {
	isMarked := cells[absent] == 1 || math.IsNaN(cells[absent]) && r.entry.isAbsent()
	if !isMarked && !r.blankRows.given() {
		return false
	}
	filled := r.firstAnswerColumn()
	switch {
	case filled == noColumn:
		cells[absent] = 1
		return true
	case isMarked && r.options.View != Public:
		r.failAtCell(filled, absentWithPreference("column "+text.Quote(r.table.Header[filled])))
	}
	return isMarked
}

// firstAnswerColumn returns the first of the answerColumns in which the row has anything, or noColumn.
func (r *tableRow) firstAnswerColumn() int {
	for _, column := range r.answerColumns {
		if cell, err := r.table.Text(r.index, column); cell != "" || err != nil {
			return column
		}
	}
	return noColumn
}

// blankRowsHint ends a message about an empty cell, if the row gives no preference at all. Otherwise it is "".
func (r *tableRow) blankRowsHint() string {
	if len(r.answerColumns) == 0 || r.firstAnswerColumn() != noColumn {
		return ""
	}
	return "; if the member gave no answer, add `blank_rows: absent` beside file"
}
