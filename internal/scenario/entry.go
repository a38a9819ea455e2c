package scenario

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"publicgood/internal/text"
)

var (
	privateKeys = []string{"endowment", "utility", "params", "delay", "loss"}
	entryKeys   = append([]string{"name", "count", "file", "weight"}, privateKeys...)
	tableKeys   = []string{"columns", "sheet", "header_row", "encoding", "delimiter", "decimal"}

	tableEntryKeys = slices.Concat(entryKeys, tableKeys)
)

// entry is what one item under agents says of all the agents that it stands for.
type entry struct {
	line   int
	weight quantity

	// The private part, which stays zero in the Public view.
	endowment   quantity
	utility     string
	utilityLine int
	params      []param
	paramsLine  int
	delay       time.Duration
	loss        float64
}

type param struct {
	name string
	quantity
}

func (e *entry) param(name string) quantity {
	for _, p := range e.params {
		if p.name == name {
			return p.quantity
		}
	}
	return quantity{}
}

// readPrivate fills in e's private part.
func (r *reader) readPrivate(e *entry, m fields) {
	utility, params := m.get("utility"), m.get("params")
	e.endowment = r.quantity(m.get("endowment"), positive)
	e.utility, e.utilityLine = strings.TrimSpace(r.text(utility, "")), utility.line
	e.delay = r.duration(m.get("delay"), notNegative, 0)
	e.loss = r.number(m.get("loss"), fraction, 0)
	e.paramsLine = params.line
	for _, f := range r.mapping(params, "params.") {
		if isBlank(f.node) {
			r.failf(f.line, "parameter %s has no value; put a space after each colon, and %s", text.Quote(f.key), commaHint)
		}
		e.params = append(e.params, param{f.key, r.quantity(f, anyNumber)})
	}
}

// lineOf finds a field's line, or the nearest thing to it.
func (e *entry) lineOf(field string) int {
	line := 0
	switch name, isParam := strings.CutPrefix(field, "params."); {
	case field == "weight":
		line = e.weight.line
	case field == "endowment":
		line = e.endowment.line
	case field == "utility":
		line = e.utilityLine
	case isParam || field == "params":
		line = cmp.Or(e.param(name).line, e.paramsLine)
	}
	return cmp.Or(line, e.line)
}
