package scenario

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// A column's key is the field that the column gives, such as "endowment", "a" or "claims.params.a".
// The column for a key is the one that the entry chooses in `columns`, or else the one that has the key as its header.

var (
	// nameAndFigureKeys are the keys of the columns that are no part of a preference.
	nameAndFigureKeys = append([]string{"name"}, keysOf(memberFigures)...)
	// firstReleaseColumnKeys are the keys that the first release knew, with "name" first. A column with one of these
	// headers never gives a parameter. Later keys are not reserved so, because released scenarios may use them.
	firstReleaseColumnKeys = []string{"name", "weight", "endowment", "utility"}
)

// unitKey returns the key of the column for one item of a list. The item with index 0 of benefit has "benefit_1".
func unitKey(key string, index int) string { return key + "_" + strconv.Itoa(index+1) }

// lookUpColumn returns the column for a key, or noColumn, and changes nothing. It fails if the header is ambiguous, or
// if `columns` names a header that the table lacks. A column that `columns` gives to another key is not found by its
// own header: with `columns: {endowment: weight}`, the column headed weight gives no weights.
func (t *tableLoader) lookUpColumn(key string) (int, error) {
	chosen := t.chosenColumns.get(key)
	if !chosen.given() {
		column, err := t.table.Find(key)
		if column != noColumn && t.isChosen(column) {
			return noColumn, nil
		}
		return column, err
	}
	column, err := t.table.FindHeaderOrLetter(chosen.node.Value)
	if err == nil && column == noColumn {
		err = errors.New(t.messageAt(chosen.at, "%s is %s, but the header in row %d has only %s",
			chosen.name, text.Quote(chosen.node.Value), t.table.HeaderRow, text.QuoteAll(t.table.Header)))
	}
	return column, err
}

// useColumn returns the column for a key, or noColumn. Unlike lookUpColumn, it records any error, and marks the column
// as used, so that `planner check` lists the column and nothing warns that it is ignored.
func (t *tableLoader) useColumn(key string) int {
	if column, isRecorded := t.columnByKey[key]; isRecorded {
		return column
	}
	column, err := t.lookUpColumn(key)
	if err != nil {
		t.fail(err)
	}
	t.recordColumn(key, column)
	return column
}

// recordColumn remembers the column, or noColumn, that was found for a key, and lists a real column as used.
func (t *tableLoader) recordColumn(key string, column int) {
	t.columnByKey[key] = column
	if column != noColumn {
		t.source.Used = append(t.source.Used, Column{Field: key, Header: t.table.Header[column], index: column})
	}
}

// offersColumn reports whether the table's header or the entry's `columns` mentions a key, even ambiguously.
// It changes nothing, so it can be asked about keys that most tables lack.
func (t *tableLoader) offersColumn(key string) bool {
	column, err := t.table.Find(key)
	return column != noColumn || err != nil || t.chosenColumns.has(key)
}

// isChosen reports whether the entry's `columns` gives a column to some key.
func (t *tableLoader) isChosen(column int) bool {
	return slices.ContainsFunc(t.chosenColumns, func(chosen field) bool {
		found, _ := t.table.FindHeaderOrLetter(chosen.node.Value)
		return found == column
	})
}

// isUsed reports whether a column has been found for some key so far.
func (t *tableLoader) isUsed(column int) bool {
	return slices.ContainsFunc(t.source.Used, func(c Column) bool { return c.index == column })
}

// hasBuiltInMeaning reports whether a name means something in a formula when no parameter gives it a value.
// For example, Q then means the level, and e means Euler's number.
func hasBuiltInMeaning(name string) bool {
	return len(name) == 1 && strings.ContainsAny(name, "QqPXYTWe")
}

// useParameterColumn returns the column for one parameter of a preference's formula, or noColumn.
// In a formula in money, a letter with a built-in meaning needs a header in the same case: a column headed q does
// not turn the level Q into a parameter.
func (t *tableLoader) useParameterColumn(p *preference, name string) int {
	similarNames := t.parametersOf(p)
	if hasBuiltInMeaning(name) && p.statement != economy.ByUtility {
		similarNames = []string{strings.ToLower(name), strings.ToUpper(name)}
	}
	column := t.useNamedColumn(p.prefix, "params.", name, similarNames)
	if column != noColumn {
		t.notePrivateField("params")
	}
	return column
}

// useNamedColumn returns the column for a parameter or an option, or noColumn. The column's key is either the whole
// path prefix+parent+name, such as "claims.params.a" or "benefit.slate", or, for the true preference, the name alone.
// A column whose header is exactly one of the other names belongs to that name.
func (t *tableLoader) useNamedColumn(prefix, parent, name string, names []string) int {
	path := prefix + parent
	if t.offersColumn(path+name) && !t.belongsToOtherName(path, name, names) {
		return t.useColumn(path + name)
	}
	mayUseBareName := prefix == "" && !slices.Contains(firstReleaseColumnKeys, name)
	if mayUseBareName && !t.belongsToOtherName("", name, names) {
		return t.useColumn(name)
	}
	return noColumn
}

// belongsToOtherName reports whether the header that matches path+name is the exact spelling of another of the names.
// Headers match in either case, so without this test one column headed a would give both the parameters a and A.
func (t *tableLoader) belongsToOtherName(path, name string, names []string) bool {
	column, _ := t.table.Find(path + name)
	if column == noColumn || t.chosenColumns.has(path+name) {
		return false
	}
	inHeader := strings.TrimPrefix(t.table.Header[column], path)
	return inHeader != name && slices.Contains(names, inHeader)
}

// statementColumns is one set of columns in which a row may state a preference: a single column such as benefit,
// a column for each unit, or a column for each option.
type statementColumns struct {
	statement economy.Statement
	notation  notation // asFormula for a single column, although its cells may also hold a number or a list
	columns   []int    // An option without a column has noColumn.
	options   []string // under asOptions, the option of each column
}

// rightmost returns the set's last column in the table, which messages about the whole set point to.
func (s *statementColumns) rightmost() int { return slices.Max(s.columns) }

// preferenceColumns is all the sets of columns in which a row may state its true preference, or all those for its
// claims. A row fills in at most one of the sets.
type preferenceColumns struct {
	inEntry *preference // what holds for a row that fills in none
	sets    []statementColumns

	listInCell []float64 // the numbers of the current row, if it has a whole list in one cell
}

// findPreferenceColumns finds the columns in which the rows may state their true preferences and their claims.
func (t *tableLoader) findPreferenceColumns() {
	stated := &t.entry.stated
	t.truthColumns = preferenceColumns{inEntry: &stated.truth, sets: t.findStatementColumns(&stated.truth)}
	t.claimsColumns = preferenceColumns{inEntry: &stated.claims, sets: t.findStatementColumns(&stated.claims)}
	t.findBehaviourColumns()
	if len(t.truthColumns.sets) == 0 && len(t.behaviourColumns[0].sets) == 0 && t.lacksPreference(stated) {
		t.truthColumns.sets = t.guessOptionColumns()
	}
}

// findStatementColumns lists the sets of columns in which a row may state a preference in place of the entry's.
// A column of utilities comes first. If every row has a true utility, the columns in money are not looked for: the
// first release ignored them, and a table written for it may have a column headed benefit that means something else.
func (t *tableLoader) findStatementColumns(inEntry *preference) []statementColumns {
	sets := t.findSingleColumn(inEntry, economy.ByUtility)
	if inEntry.prefix == "" && t.everyRowHasUtility(sets) {
		return sets
	}
	for _, statement := range economy.Statements() {
		if statement != economy.ByUtility {
			sets = slices.Concat(sets, t.findSingleColumn(inEntry, statement), t.findUnitColumns(inEntry, statement))
		}
	}
	return append(sets, t.findOptionColumns(inEntry)...)
}

// findSingleColumn returns the set that consists of the column for a key such as demand, or no set.
// A column is not a statement if the entry's formula has a parameter of that name, as `benefit: benefit*sqrt(x)` has.
func (t *tableLoader) findSingleColumn(inEntry *preference, statement economy.Statement) []statementColumns {
	key := inEntry.prefix + string(statement)
	// The key utility is always looked up, so that a misspelling of its header gets a warning.
	isCandidate := key == "utility" || t.offersColumn(key) && !slices.Contains(t.parametersOf(inEntry), key)
	if !isCandidate {
		return nil
	}
	column := t.useColumn(key)
	if column == noColumn {
		return nil
	}
	return []statementColumns{{statement: statement, notation: asFormula, columns: []int{column}}}
}

// findUnitColumns returns the set of columns such as "benefit 1", "benefit 2" and so on, or no set.
func (t *tableLoader) findUnitColumns(inEntry *preference, statement economy.Statement) []statementColumns {
	if !acceptsList(statement) {
		return nil
	}
	key := inEntry.prefix + string(statement)
	var columns []int
	for unit := 0; t.offersColumn(unitKey(key, unit)); unit++ {
		columns = append(columns, t.useColumn(unitKey(key, unit)))
	}
	if len(columns) == 0 || slices.Contains(columns, noColumn) {
		return nil
	}
	return []statementColumns{{statement: statement, notation: asList, columns: columns}}
}

// findOptionColumns returns the set with a column for each option, or no set if no option has a column.
func (t *tableLoader) findOptionColumns(inEntry *preference) []statementColumns {
	set := statementColumns{statement: economy.ByBenefit, notation: asOptions, options: t.knownOptions(inEntry)}
	for _, option := range set.options {
		set.columns = append(set.columns, t.useNamedColumn(inEntry.prefix, "benefit.", option, set.options))
	}
	if len(set.columns) == 0 || set.rightmost() == noColumn {
		return nil
	}
	return []statementColumns{set}
}

// knownOptions returns the names of the scenario's options. An agent's own file need not list the options. There they
// are the names in the entry's benefit, and those in keys and headers such as "benefit.slate".
func (t *tableLoader) knownOptions(inEntry *preference) []string {
	names := optionNames(t.scenario.Terms.Options)
	if names != nil || t.options.View != Private {
		return names
	}
	if inEntry.notation == asOptions {
		for _, number := range inEntry.numbers {
			names = append(names, number.name)
		}
	}
	for _, key := range slices.Concat(t.chosenColumns.keys(), t.table.Header) {
		if name, found := strings.CutPrefix(key, inEntry.prefix+"benefit."); found {
			names = appendIfNew(names, name)
		}
	}
	return names
}

// guessOptionColumns is the last resort for an agent's own file that lists no options and states no preference.
// It takes each key of `columns`, and each unused column whose first cell is a number, for an option. A wrong guess
// is harmless, because the host checks the names against the planner's options. It returns one set or none.
func (t *tableLoader) guessOptionColumns() []statementColumns {
	if t.options.View != Private || len(t.scenario.Terms.Options) > 0 || len(t.entry.stated.truth.params) > 0 {
		return nil
	}
	keys := t.chosenColumns.keys()
	for column, header := range t.table.Header {
		_, beginsWithNumber, _ := t.table.Numbers(column).At(0)
		if beginsWithNumber && header != "" && !t.isChosen(column) && !t.isUsed(column) {
			keys = append(keys, header)
		}
	}
	set := statementColumns{statement: economy.ByBenefit, notation: asOptions}
	for _, key := range keys {
		if !slices.Contains(nameAndFigureKeys, key) {
			set.options, set.columns = append(set.options, NormalName(key)), append(set.columns, t.useColumn(key))
		}
	}
	if set.options == nil {
		return nil
	}
	return []statementColumns{set}
}

// everyRowHasUtility reports whether no row needs a preference in money. That is so if the entry has a utility, if a
// program may supply one, or if the first of the given sets is a column of utilities that has no empty cell.
func (t *tableLoader) everyRowHasUtility(sets []statementColumns) bool {
	if t.entry.stated.truth.statement == economy.ByUtility || t.options.UtilityOptional && !t.isGame() {
		return true
	}
	if len(sets) == 0 || sets[0].statement != economy.ByUtility {
		return false
	}
	for row := range t.table.Len() {
		if cell, _ := t.table.Text(row, sets[0].columns[0]); cell == "" {
			return false
		}
	}
	return true
}
