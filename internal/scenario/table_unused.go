package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/table"
	"publicgood/internal/text"
)

// A column is read only if its header is a key, or if the entry's `columns` chooses it. A header such as
// "Cost share (%)" or "Rank [patch]" mentions a key, but only the user knows whether its figures are the ones that we
// need. One rule finds such columns. It gives a warning if the table can be read without them, and otherwise it
// completes the error about the missing column.

// openKey is a key that has no column, although the table might have been meant to give it.
type openKey struct {
	key     string
	phrases []string // what a header may call the key
	remedy  string   // for a key that a table is seldom meant to give; otherwise "", and `columns` is the remedy

	mayBeWords bool // its cells hold text such as yes or 20ms
	isBallot   bool // its cells hold the names of projects, or the marks for one

	statement economy.Statement // for a key that states a preference, whose cells may be formulas
	unit      int               // for a key such as benefit_3, the number of its unit
}

// countPhrases are the headers of a column that says how many members a row stands for.
var countPhrases = []string{
	"count", "flat count", "count of flats", "number of flats", "unit count", "count of units", "number of units",
	"apartment count", "number of apartments", "household count", "number of households",
}

// openKeys lists the keys that have no column so far. Of two keys that one header mentions, the likelier comes first.
func (t *tableLoader) openKeys() []openKey {
	var open []openKey
	add := func(candidate openKey) {
		if !t.isGiven(candidate.key) {
			open = append(open, candidate)
		}
	}
	if t.options.View != Public {
		// A header that mentions the option "new felt" also mentions the option "felt", so longer keys come first.
		longestFirst := func(a, b string) int { return cmp.Or(len(b)-len(a), strings.Compare(a, b)) }
		for _, key := range slices.SortedFunc(maps.Keys(t.columnByKey), longestFirst) {
			if !slices.Contains(nameAndFigureKeys, key) && !slices.Contains(statementKeys, key) {
				add(openKey{key: key, phrases: []string{key}, isBallot: t.areVoters}) // an option, a parameter or a project
			}
		}
		for _, candidate := range t.openStatementKeys() {
			add(candidate)
		}
	}
	for _, id := range memberFigures {
		// An unreadable column of cost shares has a warning of its own.
		isReported := id == costShare && t.scenario.CostShareFault != nil
		if spec := &figures[id]; (spec.isPublic() || t.options.View != Public && !t.areVoters) && !isReported {
			add(openKey{key: spec.key, phrases: append([]string{spec.key}, spec.synonyms...), mayBeWords: spec.isFlag})
		}
	}
	add(openKey{key: "count", phrases: countPhrases,
		remedy: "each row is one member, so give every member a row of their own"})
	for _, id := range networkFigures {
		key := figures[id].key
		add(openKey{key: key, phrases: []string{key}, mayBeWords: figures[id].isDuration,
			remedy: "to simulate a poor network with it, choose it with `columns: {" + key + ": …}`"})
	}
	return open
}

// openStatementKeys returns the keys under which a further column could state a preference. Where the table has a
// column for each unit, read or not, the key is that of the next unit, such as marginal_benefit_3.
func (t *tableLoader) openStatementKeys() []openKey {
	if t.areVoters {
		return nil
	}
	keys := []openKey{{key: "utility", phrases: []string{"utility"}, statement: economy.ByUtility}}
	sets := t.truthColumns.sets
	hasOptionColumns := slices.ContainsFunc(sets, func(set statementColumns) bool { return set.notation == asOptions })
	if hasOptionColumns || t.everyRowHasUtility(sets) {
		return keys
	}
	// A header that mentions marginal_benefit also mentions benefit, so the longer key comes first.
	for _, statement := range []economy.Statement{economy.ByMarginalBenefit, economy.ByBenefit, economy.ByDemand} {
		k := openKey{key: string(statement), phrases: []string{string(statement)}, statement: statement}
		units := 0
		for t.isGiven(unitKey(k.key, units)) {
			units++
		}
		hasUnits := units > 0 || t.hasFiguresThatMention(unitKey(k.key, 0), table.Includes)
		if acceptsList(statement) && !t.isGiven(k.key) && hasUnits {
			k = unitOpenKey(statement, units+1)
		}
		keys = append(keys, k)
	}
	return keys
}

// hasFiguresThatMention reports whether a column of figures that the entry has not chosen has a header that mentions
// a key at least as plainly as the given grade.
func (t *tableLoader) hasFiguresThatMention(key string, least table.Mention) bool {
	for column := range t.table.Header {
		if t.table.Mentions(column, []string{key}) < least || t.isChosen(column) {
			continue
		}
		if t.table.HoldsFigures(column) || t.areVoters && t.holdsBallots(column, key) {
			return true
		}
	}
	return false
}

// unitOpenKey returns the key for one unit of a list. The units are numbered from 1.
func unitOpenKey(statement economy.Statement, unit int) openKey {
	key := string(statement)
	return openKey{key: unitKey(key, unit-1), phrases: []string{key}, statement: statement, unit: unit}
}

// isGiven reports whether a column has been found for a key.
func (t *tableLoader) isGiven(key string) bool {
	column, isLookedUp := t.columnByKey[key]
	return isLookedUp && column != noColumn
}

// meantColumn is an unused column that looks meant for a key.
type meantColumn struct {
	openKey
	column int
}

// meantColumns returns the unused columns whose headers mention an open key, from left to right.
func (t *tableLoader) meantColumns() (meant []meantColumn) {
	open := t.openKeys()
	for column := range t.table.Header {
		if t.isUsed(column) || t.isChosen(column) {
			continue
		}
		i := slices.IndexFunc(open, func(k openKey) bool { return t.looksMeantFor(column, k) })
		if i < 0 {
			continue
		}
		meant = append(meant, meantColumn{open[i], column})
		if open[i].unit > 0 { // The next such column is for the next unit.
			open[i] = unitOpenKey(open[i].statement, open[i].unit+1)
		}
	}
	return meant
}

// looksMeantFor reports whether a column's header mentions a key, and its cells could be the key's. A column of
// remarks, such as "Why do you prefer slate?", has no figures. Where cells may be words, as formulas are, a column
// without figures counts if its header is the key itself, apart from a unit or a slip of spelling.
func (t *tableLoader) looksMeantFor(column int, k openKey) bool {
	mention := t.table.Mentions(column, k.phrases)
	if k.isBallot && mention >= table.Includes {
		return t.holdsBallots(column, k.key)
	}
	switch mention {
	case table.Names:
		mayBeWords := k.statement != "" || k.mayBeWords
		return t.table.HoldsFigures(column) || mayBeWords && t.table.HasContent(column)
	case table.Includes:
		// "Room count" is hardly a count of members, and the figures under "Utility bill" are not utility functions.
		takesFigures := k.remedy == "" && k.statement != economy.ByUtility
		return takesFigures && t.table.HoldsFigures(column)
	}
	return false
}

// warnOfMeantColumns warns about each unused column that looks meant for a key.
func (t *tableLoader) warnOfMeantColumns() {
	for _, m := range t.meantColumns() {
		remedy := m.remedy
		if remedy == "" {
			remedy = fmt.Sprintf("to use it, add `columns: {%s: %s}`", keyInYAML(m.key), t.table.Choice(m.column))
		}
		t.warnf(t.entry.at, "column %s is ignored; %s", text.Quote(t.table.Header[m.column]), remedy)
	}
}

// giveValueForAll is the other remedy for a number that has no column.
const giveValueForAll = "give the entry a value for all"

// failForMissingColumns records that neither the table nor its entry gives some required keys, which the subject
// describes. The message spells out a whole `columns` for the user to copy: what the entry has chosen already, the
// columns that look meant for a key, and a blank for each required key that no column looks meant for.
func (t *tableLoader) failForMissingColumns(subject string, required []string, otherwise string) {
	var choices columnChoices
	for _, chosen := range t.chosenColumns {
		choices.add(chosen.key, text.Quote(chosen.node.Value))
	}
	for _, m := range t.meantColumns() {
		if m.remedy == "" {
			choices.add(m.key, t.table.Choice(m.column))
		}
	}
	for _, key := range required {
		choices.add(key, "…")
	}
	t.failf(t.entry.at, "%s is missing: the header in row %d has only %s; say which columns to read with %s, or %s",
		subject, t.table.HeaderRow, text.QuoteAll(t.table.Header), choices, otherwise)
}

// columnChoices is a value of `columns` that a message suggests.
type columnChoices struct{ keys, pairs []string }

// add chooses a column for a key, unless the key has one already. The column is given as it is written in YAML.
func (c *columnChoices) add(key, column string) {
	if !slices.Contains(c.keys, key) {
		c.keys, c.pairs = append(c.keys, key), append(c.pairs, keyInYAML(key)+": "+column)
	}
}

// String writes the choices as they go into an entry, such as `columns: {name: B, patch: "Worth [patch]"}`.
func (c columnChoices) String() string { return "`columns: {" + strings.Join(c.pairs, ", ") + "}`" }

// keyInYAML puts quotes around a key, such as an option's name, if YAML would misread the key inside { }.
func keyInYAML(key string) string {
	if strings.ContainsAny(key, ",:#[]{}&*!|>'\"%@`?") {
		return text.Quote(key)
	}
	return key
}
