package account

import (
	"publicgood/internal/economy"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// A Subject is what a run is about. The reports differ by subject, and by nothing else that is not in the figures.
type Subject int

// The subjects of a run.
const (
	OneGood  Subject = iota // the level of one good, which a rule solves for
	Game                    // the course of repeated play
	Election                // the projects that one budget funds
)

// SubjectOf returns the subject of a run by this method.
func SubjectOf(method economy.Method) Subject {
	switch method {
	case economy.Play:
		return Game
	case economy.Count:
		return Election
	default:
		return OneGood
	}
}

// A teller words the parts of an account that depend on the subject.
type teller interface {
	// decision is the verdict of a result that is Decided.
	decision(r *result.Result) string
	// when says how far an undecided run got, as in "after 3 rounds".
	when(r *result.Result) string
	// noAnswer opens the verdict of a run that did not converge. It is followed by when.
	noAnswer() string
	// fateOfDropped says what became of the agents that fell silent, as in "had no part in the result".
	fateOfDropped() string
	// findings are the remarks on what the run found, whatever its status.
	findings(r *result.Result) []Remark
	// sections and publicSections are those of the functions Sections and PublicSections.
	sections(r *result.Result, limit int) []Section
	publicSections(r *result.Result, limit int) []Section
	// announce adds the Details to what every member may know, and if the run is decided, the Decision and the Money.
	announce(r *result.Result, p *Public)

	comparer
}

// tellers has the teller of each subject.
var tellers = [...]teller{OneGood: oneGood{}, Game: game{}, Election: election{}}

// tellerOf returns the teller of a result's subject.
func tellerOf(r *result.Result) teller { return tellers[SubjectOf(r.Method)] }

// A Section is a table that shows what was decided, such as the counts of a vote or the course of a game.
type Section struct {
	ID    string // a word by which a page can link to it
	Title string
	Table *tabular.Table
}

// Sections returns the tables that go before the bills. A game of more than limit periods is abridged.
func Sections(r *result.Result, limit int) []Section { return tellerOf(r).sections(r, limit) }

// PublicSections is Sections for every member to see, beside what PublicOf returns.
func PublicSections(r *result.Result, limit int) []Section {
	return tellerOf(r).publicSections(r, limit)
}

// sectionOf returns a list of one section, or an empty list if the table is nil.
func sectionOf(id, title string, table *tabular.Table) []Section {
	if table == nil {
		return nil
	}
	return []Section{{id, title, table}}
}
