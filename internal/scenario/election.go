package scenario

import (
	"cmp"
	"slices"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// A scenario with `projects` is an election. This file reads its settings, and supports.go reads its ballots.

var (
	// electionKeys belong only in an election, and oneGoodKeys only in a scenario about one good.
	electionKeys = []string{"budget", "projects", "min_score", "on_unaffordable", "completion", "increment"}
	oneGoodKeys  = slices.Concat(costKeys, levelKeys,
		[]string{"fixed_cost", "min_contribution", "letters", "unit", "fund", "majority", "step", "periods", "penalty"})

	projectKeys = []string{"name", "cost", "title", "selected"}
)

// ProjectNotes are what a scenario says about its projects for the reports alone. They have no part in the answer.
type ProjectNotes struct {
	// Titles has a title for each of Terms.Projects, which may be "". It is nil if no project has one.
	Titles []string
	// Selected says for each of Terms.Projects whether it is among the published winners.
	// It is nil if the scenario publishes no result.
	Selected []bool
}

// declaresElection reports whether the top level of a scenario is that of an election. A host's own file need not
// list the projects, so there the budget is enough.
func declaresElection(top fields) bool { return top.has("projects") || top.has("budget") }

// checkElectionKeys refuses the keys of one good in an election, and the keys of an election in any other scenario.
// Except in a host's own file, an election needs both its budget and its projects.
func (l *loader) checkElectionKeys(top fields) {
	budget, projects := top.get("budget"), top.get("projects")
	if projects.given() {
		for _, f := range top.among(oneGoodKeys...) {
			l.failf(f.at, "%s is about one good, so it cannot stand beside projects; delete it", f.name)
		}
	}
	switch {
	case l.options.View == Private:
	case projects.given() && !budget.given():
		l.failf(projects.at, "budget is missing: say how much may be spent on the projects")
	case !projects.given():
		for _, f := range top.among(electionKeys...) {
			l.failf(f.at, "%s needs projects; list them as `- {name: trees, cost: 300}` under `projects`, or delete it", f.name)
		}
	}
}

// proceduresFor returns those of the available procedures that suit the scenario: the ways to count an election if
// it has projects, and otherwise the rest. It refuses an outcome or a method that only the other group has.
func (r *reader) proceduresFor(top fields, available []economy.Procedure) []economy.Procedure {
	suits := func(p economy.Procedure) bool { return (p.Method == economy.Count) == top.has("projects") }
	outcomes, methods := outcomesAndMethods(available, suits)
	otherOutcomes, otherMethods := outcomesAndMethods(available, func(p economy.Procedure) bool { return !suits(p) })
	refuseIfOnlyAmong(r, top, "outcome", otherOutcomes, outcomes)
	refuseIfOnlyAmong(r, top, "method", otherMethods, methods)
	return slices.DeleteFunc(slices.Clone(available), func(p economy.Procedure) bool { return !suits(p) })
}

// refuseIfOnlyAmong refuses the outcome or the method, as key says, if it is among the unsuitable ones alone.
func refuseIfOnlyAmong[T ~string](r *reader, top fields, key string, unsuitable, suitable []T) {
	f := top.get(key)
	if !f.given() {
		return
	}
	switch chosen := wordIn[T](f); {
	case !slices.Contains(unsuitable, chosen) || slices.Contains(suitable, chosen):
	case top.has("projects"):
		r.failProcedure(f.at, "%s %s is about one good, but the scenario has projects; use %s",
			f.name, chosen, joinWithOr(suitable))
	default:
		r.failProcedure(f.at, "%s %s chooses among projects, but the scenario has none; "+
			"give a budget and projects, or use %s", f.name, chosen, joinWithOr(suitable))
	}
}

// readElection adds to the settings the budget, the projects and how they are counted, if the scenario has any.
func (r *reader) readElection(top fields, s *Settings) {
	if !declaresElection(top) {
		return
	}
	s.Method = cmp.Or(s.Method, economy.Count)
	s.Terms.Budget = r.number(top.get("budget"), amountOfMoney, 0)
	s.Terms.Projects, s.ProjectNotes = r.projectList(top.get("projects"))
	s.Counting = economy.Counting{
		MinScore:       r.number(top.get("min_score"), notNegative, 0),
		OnUnaffordable: readChoice(r, top.get("on_unaffordable"), economy.SkipUnaffordable, economy.StopAtUnaffordable),
		Completion: readChoice(r, top.get("completion"),
			economy.Add1, economy.Add1U, economy.Add1E, economy.Add1EU, economy.NoCompletion),
		Increment: r.number(top.get("increment"), amountOfMoney, 1),
	}
}

// projectList reads the scenario's projects, each of which needs a cost and a name of its own.
func (r *reader) projectList(f field) (projects []economy.Project, notes ProjectNotes) {
	switch {
	case !f.given():
		return nil, notes
	case f.node.Kind != yaml.SequenceNode || len(f.node.Content) == 0:
		r.refuse(f, "a list of at least one project", "write each as `- {name: trees, cost: 300}`")
		return nil, notes
	case len(f.node.Content) > economy.MaxProjects:
		r.failf(f.at, "projects has more than the limit of %d (got %d)", economy.MaxProjects, len(f.node.Content))
		return nil, notes
	}
	items, firstAt := f.node.Content, map[string]location{}
	for j, item := range items {
		m := r.mapping(itemField("a project", item), "")
		name := r.name(m.get("name"), "")
		if name != "" {
			r.subject = subject{"project", name}
		}
		r.refuseUnknownKeys(m, projectKeys)
		if name == "" || !m.has("cost") {
			r.failf(locationOf(item), "a project needs a name and a cost")
		}
		if earlier, isRepeated := firstAt[name]; isRepeated {
			r.failf(m.get("name").at, "name is a duplicate; the first is at %s", r.describeLocation(earlier))
		}
		firstAt[name] = locationOf(item)
		projects = append(projects, economy.Project{Name: name, Cost: r.number(m.get("cost"), amountOfMoney, 1)})
		if title := m.get("title"); title.given() {
			setAt(&notes.Titles, j, len(items), r.text(title, ""))
		}
		if selected := m.get("selected"); selected.given() {
			setAt(&notes.Selected, j, len(items), r.flag(selected) == 1)
		}
		r.subject = subject{}
	}
	return projects, notes
}

// setAt sets one item of a list of the given length, and makes the list if it is still nil.
func setAt[T any](list *[]T, index, length int, value T) {
	if *list == nil {
		*list = make([]T, length)
	}
	(*list)[index] = value
}

// underOutcome returns the value function of a setting that only one rule for projects uses.
func underOutcome(outcome economy.Outcome, value func(economy.Counting) any) func(Settings) any {
	return func(s Settings) any {
		if s.Terms.Outcome != outcome {
			return nil
		}
		return value(s.Counting)
	}
}

// describeProjects returns a line of the summary for each project.
func (s *Scenario) describeProjects() []string {
	lines := make([]string, len(s.Terms.Projects))
	for j, project := range s.Terms.Projects {
		lines[j] = text.Quote(project.Name) + " costs " + formatValue(project.Cost)
		if project.Withdrawn() {
			lines[j] = text.Quote(project.Name) + " is withdrawn"
		}
		if notes := s.ProjectNotes; notes.Selected != nil && notes.Selected[j] {
			lines[j] += ", a published winner"
		}
		if titles := s.ProjectNotes.Titles; titles != nil && titles[j] != "" {
			lines[j] += ": " + text.Quote(titles[j])
		}
	}
	return lines
}
