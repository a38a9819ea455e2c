package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"publicgood/internal/spelling"
	"publicgood/internal/table"
	"publicgood/internal/text"
)

// notePrivateColumns adds to Scenario.PrivateFields the private keys for which the table has columns. It reads no
// figure, so it also works in the Public view, where a planner warns that its copy reveals private figures.
func (t *tableLoader) notePrivateColumns(entryHasUtility bool) {
	for _, key := range t.possiblyPrivateColumnKeys(entryHasUtility) {
		column, _ := t.table.Find(key)
		if chosen := t.chosenColumns.get(key); chosen.given() {
			column, _ = t.table.FindHeaderOrLetter(chosen.node.Value)
		}
		isPublic := key == "name" || slices.Contains(keysOf(publicFigures), key)
		if !isPublic && (column != noColumn || t.hasColumnMeantFor(key)) {
			t.notePrivateField(t.privateKeyOfColumn(key))
		}
	}
}

// hasColumnMeantFor reports whether a column that the entry has not chosen looks meant for a private key, as
// "Worth [patch]" does. Such a column reveals private figures although it is not read. Only an option's name may stand
// among other words here, since a roster may well have a column such as "Housing benefit".
func (t *tableLoader) hasColumnMeantFor(key string) bool {
	least := table.Names
	if slices.Contains(optionNames(t.scenario.Terms.Options), key) || t.isProject(key) {
		least = table.Includes
	}
	return t.hasFiguresThatMention(key, least)
}

// possiblyPrivateColumnKeys lists the keys under which the table may have a private column, as far as that can be
// known without analysing formulas. The keys in money are left out if there is a utility, which makes them unused.
func (t *tableLoader) possiblyPrivateColumnKeys(entryHasUtility bool) []string {
	if t.areVoters {
		return append(t.ballotColumnKeys(), t.chosenColumns.keys()...)
	}
	keys := append(keysOf(privateMemberFigures), "utility")
	if !entryHasUtility && !t.offersColumn("utility") {
		firstUnits := []string{unitKey("benefit", 0), unitKey("marginal_benefit", 0)}
		keys = slices.Concat(keys, moneyStatementKeys, firstUnits, optionNames(t.scenario.Terms.Options))
		for _, header := range t.table.Header {
			if strings.HasPrefix(header, "benefit.") {
				keys = append(keys, header)
			}
		}
	}
	if t.isGame() {
		keys = append(keys, behaviourKeys...)
	}
	return append(keys, t.chosenColumns.keys()...)
}

// privateKeyOfColumn returns the private key of an entry that a column's key falls under. For example, "benefit_1"
// and the name of an option fall under benefit. Any unknown key is taken for a parameter, and falls under params.
func (t *tableLoader) privateKeyOfColumn(key string) string {
	if t.areVoters {
		return supportsKey
	}
	for _, private := range privateKeys {
		if strings.HasPrefix(key, private) && private != supportsKey {
			return private
		}
	}
	if slices.Contains(optionNames(t.scenario.Terms.Options), key) {
		return "benefit"
	}
	return "params"
}

// refuseUnusedKeys refuses a key of the entry's `columns` or params that no row has a use for, since that key is
// probably misspelt. The rows that were not kept count too, so that all shards accept or refuse the same file.
func (t *tableLoader) refuseUnusedKeys() {
	sets := slices.Concat(t.truthColumns.sets, t.claimsColumns.sets)
	var params []preferenceNumber
	if len(sets) > 0 { // Otherwise all rows share the entry's formula, and passOnUnusedParameters has seen to these.
		params = slices.Concat(t.entry.stated.truth.params, t.entry.stated.claims.params)
	}
	keysToCheck := t.chosenColumns.keys()
	for _, param := range params {
		keysToCheck = append(keysToCheck, param.name)
	}
	usable := t.usableKeys(sets, keysToCheck)

	for _, param := range params {
		if !usable[param.name] {
			t.failf(param.inEntry.at, "%s is not a parameter of any row's %s", param.fieldName, sets[0].statement)
		}
	}
	known := slices.Sorted(maps.Keys(usable))
	if !t.areVoters && !t.everyRowHasUtility(t.truthColumns.sets) {
		known = append(known, moneyStatementKeys...)
	}
	t.refuseUnknownKeys(t.chosenColumns, known)
}

// usableKeys returns the keys that the table has a use for: those of names and figures, those that were looked up, and
// the parameters of the entry's formulas and of the formulas in the given sets of columns. To save time, it stops
// reading the rows' formulas once all of keysToCheck are known to be usable.
func (t *tableLoader) usableKeys(sets []statementColumns, keysToCheck []string) map[string]bool {
	usable := map[string]bool{}
	for _, key := range slices.Concat(nameAndFigureKeys, firstReleaseColumnKeys, slices.Collect(maps.Keys(t.columnByKey))) {
		usable[key] = true
	}
	for _, name := range t.entry.moveParameters {
		usable[name], usable["params."+name] = true, true
	}
	for _, chosen := range t.chosenColumns.among(behaviourKeys...) { // A method other than play ignores them.
		usable[chosen.key] = true
	}
	addParameters := func(p *preference) {
		for _, name := range t.parametersOf(p) { // An invalid formula is reported by the shard that keeps its row.
			usable[name], usable["params."+name], usable[claimsPrefix+"params."+name] = true, true, true
		}
	}
	someKeyIsInDoubt := func() bool {
		return slices.ContainsFunc(keysToCheck, func(key string) bool { return !usable[key] })
	}
	addParameters(&t.entry.stated.truth)
	addParameters(&t.entry.stated.claims)
	for _, set := range sets {
		if set.notation != asFormula || t.err != nil {
			continue
		}
		for row := 0; row < t.table.Len() && someKeyIsInDoubt(); row++ {
			formula, _ := t.table.Text(row, set.columns[0])
			addParameters(&preference{statementField: statementField{statement: set.statement, formula: formula}})
		}
	}
	return usable
}

// refuseMisspeltPublicKeys checks the entry's `columns` in the Public view, where any unknown key may be a parameter.
// It refuses only a key that is one letter away from a public figure that has no column, such as "wieght", because
// ignoring that key would silently give every agent the default.
func (t *tableLoader) refuseMisspeltPublicKeys() {
	for _, chosen := range t.chosenColumns {
		for _, id := range publicFigures {
			key := figures[id].key
			isMisspelling := chosen.key != key && spelling.EditDistance(strings.ToLower(chosen.key), key) <= 1
			// A parameter may be called notes, say. It counts as a private field, so the whole scenario is checked anyway.
			if isMisspelling && !figures[id].onlyIfChosen && t.rows.figureColumns[id] == noColumn {
				t.refuseUnknownKeys(fields{chosen}, nameAndFigureKeys)
			}
		}
	}
}

// describeUsedColumns completes the table's description with what the rows have shown about each used column, and
// lists the other columns as ignored. It warns about a used column that has empty cells or an unexpected currency.
func (t *tableLoader) describeUsedColumns() {
	var usedIndexes []int
	for i := range t.source.Used {
		column := &t.source.Used[i]
		use := t.columnUse[column.index]
		usedIndexes = append(usedIndexes, column.index)
		column.Empty = use.emptyCells
		if use.numbers != nil {
			column.Decimal = use.numbers.DecimalMark()
			if currency := use.numbers.Currency(); currency != nil {
				clause := fmt.Sprintf("column %s is in %s", text.Quote(column.Header), currency)
				t.checkCurrency(currency, t.entry.at, clause)
			}
		}
		if use.emptyCells > 0 {
			t.warnings = append(t.warnings, fmt.Sprintf(
				"%s: the cell is empty, so %s is the entry's or the default (empty cells in this column: %d)",
				t.rows.locator.Place(use.firstEmptyRow, column.index), column.Field, use.emptyCells))
		}
	}
	slices.SortStableFunc(t.source.Used, func(a, b Column) int { return cmp.Compare(a.index, b.index) })
	t.source.Ignored = t.table.UnusedColumns(usedIndexes)
}
