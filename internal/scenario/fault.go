package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// Fault returns an error about a field of the agent at position i of the roster. Examples of fields are "endowment",
// "demand", "params.a", "benefit.slate" and "claims.utility". The error gives the line, or the row and the column,
// that the value came from. The reason follows the field's name, so it reads like "must be positive".
func (s *Scenario) Fault(i int, field, reason string) error {
	who := subject{"agent", s.Roster.Names.At(i)}
	source := s.describeSource(i, field)
	field, reason = s.asTyped(i, field, reason)
	return printable(fmt.Errorf("%s: %s%s %s", source, who, field, reason))
}

// asTyped rewords a fault in a preference that was typed as one number. The caller knows `demand: 5` as the
// formula "value" with a parameter of that name, and the user has written neither.
func (s *Scenario) asTyped(i int, field, reason string) (typedField, typedReason string) {
	var a economy.Agent
	s.Agent(i, &a)
	p, prefix := a.Preference, ""
	if strings.HasPrefix(field, claimsPrefix) {
		p, prefix = a.Claims, claimsPrefix
	}
	if !isLoneNumber(p) {
		return field, reason
	}
	if field == prefix+"params."+loneNumberName {
		field = prefix + string(p.Statement)
	}
	return field, strings.ReplaceAll(reason, text.Quote(loneNumberName), exactNumber(p.Values[0]))
}

// describeSource says where a field of the agent at position i was written: at a line, or in a cell of a table.
// If an agent of a table takes the value from its entry, the description has both the entry's line and the agent's row.
func (s *Scenario) describeSource(i int, field string) string {
	g := s.groupOf(i)
	if g.lines != nil {
		return s.origin.describeLocation(location(g.lines[i-g.first]))
	}
	at, column := g.sourceOf(i, field)
	inEntry := s.origin.describeLocation(cmp.Or(at, g.entry.at))
	if g.rows == nil {
		return inEntry
	}
	inTable := g.rows.locator.Place(int(g.rows.records[i-g.first].row), column)
	if column != noColumn {
		return inTable
	}
	return fmt.Sprintf("%s (for %s)", inEntry, inTable)
}

// sourceOf returns the source of a field of the agent at position i. The column is the one to blame, or noColumn if
// the entry is to blame. The location is that of the field in the entry, or noLocation if the entry lacks the field.
func (g *group) sourceOf(i int, field string) (at location, column int) {
	if field == "name" && g.rows != nil {
		return noLocation, g.rows.nameColumn
	}
	if id, isFigure := figureWithKey(field); isFigure && figures[id].isPublic() {
		return g.entry.figures[id].at, g.columnOf(id)
	}
	if strings.HasPrefix(field, supportsKey) {
		return g.sourceOfBallot(field)
	}
	t, cells := g.privatePart(i)
	if field == "name" || t == nil {
		return noLocation, noColumn
	}
	for _, id := range privateFigures {
		hasValueInCell := !math.IsNaN(cells.next(g.hasCellFor(id)))
		if figures[id].key != field {
			continue
		}
		if hasValueInCell {
			return g.entry.figures[id].at, g.columnOf(id)
		}
		return g.entry.figures[id].at, noColumn
	}
	return t.sourceOf(field, cells)
}

// sourceOf is [group.sourceOf] for a field of a preference. The cells are the agent's for the template's numbers.
// A number that is given nowhere is blamed on its empty cell, or else on the entry's params or on the statement.
func (t *template) sourceOf(field string, cells cellQueue) (at location, column int) {
	for _, number := range slices.Concat(t.truth.numbers, t.claims.numbers, t.plays.numbers, t.starts.numbers) {
		hasValueInCell := !math.IsNaN(cells.next(number.column != noColumn))
		if number.fieldName != field {
			continue
		}
		if number.inEntry.given() && !hasValueInCell {
			return number.inEntry.at, noColumn
		}
		if number.column != noColumn {
			return noLocation, number.column
		}
	}
	p := &t.truth
	if strings.HasPrefix(field, "claims") {
		p = &t.claims
	} else if i := slices.Index(behaviourKeys, field); i >= 0 {
		p = t.behaviours()[i]
	}
	isParameter := p.notation == asFormula && strings.HasPrefix(field, p.prefix+"params")
	// Without params, a formula in money is itself to blame for an unknown name. A utility may be a family, whose
	// parameters the entry must supply.
	if isParameter && (p.paramsAt != noLocation || p.statement == economy.ByUtility) {
		return p.paramsAt, noColumn
	}
	return p.at, p.column
}
