package scenario

import (
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/scenario/ballots"
	"publicgood/internal/text"
)

// A table of voters has their ballots in the one column supports, or in a column for each project.
// Those columns are looked for only in an election. In any other table, the same headers keep their old meaning.

// supportsPrefix begins the key of a project's column, as in "supports.trees". The project's name alone is a key too.
const supportsPrefix = supportsKey + "."

// keptBallots are the ballots of a group's agents, where each has its own.
type keptBallots struct {
	projects []string      // what the marks refer to
	list     *ballots.List // a ballot for each agent of the group, which is blank for an absent one

	column         int   // the table's column supports, or noColumn
	projectColumns []int // otherwise, for a table, the column of each of projects, or noColumn
}

// appendTo appends the ballot of the group's k-th agent to supports.
func (b *keptBallots) appendTo(supports []economy.Support, k int) []economy.Support {
	for mark := range b.list.Marks(k) {
		supports = append(supports, economy.Support{Project: b.projects[mark.Project], Points: mark.Points})
	}
	return supports
}

// holdsVoters reports whether the table's rows are voters. A host's own file need not say that it is an election.
// There the rows are voters if the table has ballots, and nothing that could be a preference.
func (t *tableLoader) holdsVoters(entry fields) bool {
	if t.isVoter(entry) {
		return true
	}
	hasBallots := t.offersColumn(supportsKey) || len(t.prefixedProjects()) > 0
	if t.options.View != Private || !hasBallots || !t.lacksPreference(&t.entry.stated) {
		return false
	}
	// Looking for columns marks them as used, so a copy of the loader does it.
	trial := *t
	trial.source, trial.columnByKey = &TableSource{Used: slices.Clone(t.source.Used)}, map[string]int{}
	trial.findPreferenceColumns()
	return !slices.ContainsFunc(trial.truthColumns.sets, func(set statementColumns) bool {
		for i, option := range set.options { // These may be guesses, and an option may be called supports.
			holdsNames := option == supportsKey && set.columns[i] != noColumn && !t.table.IsNumber(0, set.columns[i])
			if holdsNames || strings.HasPrefix(option, supportsPrefix) {
				return false
			}
		}
		return true
	})
}

// prefixedProjects returns the projects that the table's headers and the entry's `columns` name in the form
// "supports.trees".
func (t *tableLoader) prefixedProjects() (names []string) {
	for _, key := range slices.Concat(t.chosenColumns.keys(), t.table.Header) {
		if name, found := strings.CutPrefix(key, supportsPrefix); found {
			names = appendIfNew(names, NormalName(name))
		}
	}
	return names
}

// findBallotColumns finds the columns that hold the ballots. If there are none, the group gets no ballots of its own,
// and every row takes the entry's.
func (t *tableLoader) findBallotColumns() {
	t.templates, t.ballotParser = []template{t.entry.stated}, newBallotParser(t.scenario.Terms.Projects)
	kept := &keptBallots{list: new(ballots.List), column: t.useColumn(supportsKey)}
	if !t.chosenColumns.has(supportsKey) {
		kept.projectColumns = t.findProjectColumns()
	}
	isMissing := func(column int) bool { return column == noColumn }
	t.answerColumns = slices.DeleteFunc(append([]int{kept.column}, kept.projectColumns...), isMissing)
	if len(t.answerColumns) == 0 {
		return
	}
	firstHeader := text.Quote(t.table.Header[t.answerColumns[0]])
	switch {
	case t.entry.supportsAt != noLocation:
		t.failf(t.entry.supportsAt, "%s", twoBallots(supportsKey, "column "+firstHeader))
	case kept.column != noColumn && len(t.answerColumns) > 1:
		t.failf(t.entry.at, "%s", twoBallots("column "+text.Quote(t.table.Header[t.answerColumns[1]]), "column "+firstHeader))
	case kept.column == noColumn:
		t.checkEveryProjectHasColumn(kept.projectColumns)
	}
	if t.options.View != Public {
		t.ballots = kept
	}
	t.warnOfNoteAtFoot()
}

// twoBallots returns the message about a table whose ballots are given in two ways.
func twoBallots(second, first string) string {
	return fmt.Sprintf("%s cannot stand beside %s, since both give the ballots; keep one", second, first)
}

// findProjectColumns returns the column of each project, or noColumn for a project that has none.
func (t *tableLoader) findProjectColumns() (columns []int) {
	for _, name := range t.prefixedProjects() {
		if _, err := t.ballotParser.indexOf(name); err != nil {
			t.failf(t.entry.at, "column %s %v", text.Quote(supportsPrefix+name), err)
		}
	}
	projects := t.ballotParser.projects
	for _, project := range projects {
		columns = append(columns, t.useNamedColumn("", supportsPrefix, project, projects))
	}
	return columns
}

// checkEveryProjectHasColumn warns of projects without a column, which get no points from the table. If an unused
// column looks meant for one of them, it refuses the table, because that column's votes would be lost.
func (t *tableLoader) checkEveryProjectHasColumn(columns []int) {
	var missing []string
	for j, project := range t.scenario.Terms.Projects {
		if columns[j] == noColumn && !project.Withdrawn() {
			missing = append(missing, project.Name)
		}
	}
	for _, meant := range t.meantColumns() {
		if slices.Contains(missing, meant.key) {
			t.failForMissingColumns("the column of "+text.Quote(meant.key), nil, "correct the header")
		}
	}
	if len(missing) > 0 {
		t.warnf(t.entry.at, "no column is headed %s, so no row gives points there; the header has only %s",
			text.QuoteAll(missing), text.QuoteAll(t.table.Header))
	}
}

// addBallot stores the row's ballot, if the table has columns for ballots. Otherwise the entry must give one for all.
func (r *tableRow) addBallot(isAbsent bool) {
	parser := r.ballotParser
	parser.marks = parser.marks[:0]
	switch {
	case isAbsent:
	case r.ballots == nil && r.entry.supportsAt == noLocation && !r.options.People:
		r.failForMissingBallots()
	case r.ballots == nil:
	case r.ballots.column != noColumn:
		r.readBallotCell(r.ballots.column)
	default:
		for j, column := range r.ballots.projectColumns {
			if column != noColumn {
				parser.marks = append(parser.marks, ballots.Mark{Project: uint16(j), Points: r.readPoints(column, j)})
			}
		}
	}
	if r.ballots != nil {
		r.ballots.list.Add(parser.marks)
		r.ballots.projects = parser.projects
	}
}

// warnOfNoteAtFoot warns if the last row is a lone cell. It would count as a blank ballot, and so lower every voter's
// share of the budget.
func (t *tableLoader) warnOfNoteAtFoot() {
	last := t.table.Len() - 1
	if t.allRows || t.blankRows.given() || !t.table.IsLoneCell(last) {
		return
	}
	name, _ := t.table.Text(last, t.rows.nameColumn)
	t.warnings = append(t.warnings, fmt.Sprintf("%s: %s is counted as a voter with a blank ballot; if it is none, delete the row",
		t.rows.locator.Place(last, noColumn), text.Quote(name)))
}

// failForMissingBallots records that neither the table nor its entry gives any ballot.
func (t *tableLoader) failForMissingBallots() {
	required := []string{supportsKey}
	if slices.ContainsFunc(t.meantColumns(), func(m meantColumn) bool { return t.isProject(m.key) }) {
		required = nil
	}
	otherwise := "head a column with the name of each project"
	if t.ballotParser.isOpen {
		otherwise = "list the projects in this file, if each has a column"
	}
	t.failForMissingColumns(supportsKey, required, otherwise)
}

// readBallotCell parses the row's cell in the column supports. An empty cell is a blank ballot.
func (r *tableRow) readBallotCell(column int) {
	cell, err := r.table.Text(r.index, column)
	if err == nil {
		err = r.ballotParser.parse(cell)
	}
	if err != nil {
		r.failAtCell(column, supportsKey+" "+err.Error())
	} else if project := r.ballotParser.repeated; project != "" && !r.warnedOfStatement {
		r.warnedOfStatement = true
		r.warnAtCell(column, namedTwice(project)+", here and in any later row")
	}
}

// ticks are the signs, other than the words of a flag, with which people mark a project on a ballot.
var ticks = []string{"✓", "✔", "✔️", "☑", "☒", "✅", "×"}

// parseMark reads a cell that says yes to a project, as 1 point, or no, as 0.
func parseMark(cell string) (points float64, ok bool) {
	if slices.Contains(ticks, cell) {
		return 1, true
	}
	return parseFlag(cell)
}

// readPoints returns the points in the row's cell for the project with index j. A mark is one point.
func (r *tableRow) readPoints(column, j int) float64 {
	cell, err := r.table.Text(r.index, column)
	if cell == "" && err == nil {
		return 0
	}
	if err != nil || r.table.IsNumber(r.index, column) {
		return r.readNumber(column, &cellFormat{fieldName: supportsPrefix + r.ballotParser.projects[j], allowed: countOfPoints})
	}
	points, isMark := parseMark(cell)
	if !isMark {
		r.failAtCell(column, fmt.Sprintf("%s%s must be points, a mark such as x or yes, or empty (got %s)",
			supportsPrefix, r.ballotParser.projects[j], text.Quote(cell)))
	}
	return points
}

// holdsBallots reports whether a column's first filled cell is what the key, which is supports or a project, would have.
func (t *tableLoader) holdsBallots(column int, key string) bool {
	for row := range t.table.Len() {
		cell, _ := t.table.Text(row, column)
		switch _, isMark := parseMark(cell); {
		case cell == "":
		case key == supportsKey:
			return newBallotParser(t.scenario.Terms.Projects).parse(cell) == nil
		default:
			return isMark || t.table.IsNumber(row, column)
		}
	}
	return false
}

// ballotColumnKeys lists the keys under which a table of voters may have its ballots.
func (t *tableLoader) ballotColumnKeys() []string {
	keys := append([]string{supportsKey}, projectNames(t.scenario.Terms.Projects)...)
	for _, project := range t.prefixedProjects() {
		keys = append(keys, supportsPrefix+project)
	}
	return keys
}

// sourceOfBallot is [group.sourceOf] for the field supports, or for one project's, such as "supports.trees".
func (g *group) sourceOfBallot(field string) (at location, column int) {
	if g.ballots == nil {
		return g.entry.supportsAt, noColumn
	}
	if j := slices.Index(g.ballots.projects, strings.TrimPrefix(field, supportsPrefix)); g.ballots.column == noColumn && j >= 0 {
		return noLocation, g.ballots.projectColumns[j]
	}
	return noLocation, g.ballots.column
}
