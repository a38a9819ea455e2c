package scenario

import (
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

// supportsKey is the key of a voter's ballot, in an entry and in a table.
const supportsKey = "supports"

// supportKeys belong under one project of a generated voter's ballot.
var supportKeys = []string{"chance", "points"}

// statedSupport is what an entry says about one project, for all the voters that the entry stands for.
type statedSupport struct {
	project string
	points  quantity
	chance  float64 // that a voter gives the points at all

	// decider is a draw from 0 to 1, and a voter gives the points if its draw is below chance.
	decider quantity
}

// appendDrawn appends the named voter's version of an entry's ballot to supports. It leaves out projects without points.
func appendDrawn(supports []economy.Support, stated []statedSupport, seed int64, voter string) []economy.Support {
	draws := numeric.DrawsOf(seed, voter)
	for i := range stated {
		s := &stated[i]
		if s.chance < 1 && s.decider.quantile(draws.Bits(s.decider.salt)) >= s.chance {
			continue
		}
		if points := s.points.draw(seed, voter); points > 0 {
			supports = append(supports, economy.Support{Project: s.project, Points: points})
		}
	}
	return supports
}

// isVoter reports whether an entry's agents cast ballots, and so have no preference. That is so throughout an
// election. A host's own file need not say that it is one, so there an entry with supports is a voter too.
func (l *loader) isVoter(m fields) bool {
	return declaresElection(l.scenario.givenSettings) || l.options.View == Private && m.has(supportsKey)
}

// readSupports reads the ballot of a voter's entry, and refuses the fields that a voter has no use for.
// In an entry that is no voter's, it refuses a ballot.
func (l *loader) readSupports(e *entry, m fields) {
	f := m.get(supportsKey)
	if !l.isVoter(m) {
		if f.given() {
			l.failf(f.at, "supports names projects, but the scenario has none; give a budget and projects")
		}
		return
	}
	for _, unused := range m.among(slices.Concat(preferenceKeys, behaviourKeys, []string{"claims", figures[endowment].key})...) {
		l.failf(unused.at, "%s has no use in a choice among projects, where a voter gives only supports; delete it",
			unused.name)
	}
	switch {
	case !f.given():
	case f.node.Kind == yaml.MappingNode:
		e.supports = l.pointsInYAML(f)
	case f.node.Kind == yaml.SequenceNode:
		e.supports = l.namesInYAML(f)
	case isBlank(f.node):
		l.refuse(f, "a list of projects, or points for each", "for a blank ballot, write `supports: []`")
	default:
		e.supports = l.ballotTextInYAML(f)
	}
	e.supportsAt = f.at
}

// namesInYAML reads a ballot that is a list of projects, each of which gets one point.
func (l *loader) namesInYAML(f field) (supports []statedSupport) {
	for _, item := range f.node.Content {
		named := itemField("a project under "+f.name, item)
		project := l.name(named, "")
		l.checkIsProject(named.at, project)
		if l.err != nil {
			return nil
		}
		if hasProject(supports, project) {
			l.warnf(named.at, "%s", namedTwice(project))
			continue
		}
		supports = append(supports, statedSupport{project: project, points: constantQuantity(1, named.at), chance: 1})
	}
	return supports
}

// namedTwice returns the warning about a list of projects that repeats one.
func namedTwice(project string) string {
	return fmt.Sprintf("%s names %s twice, which counts once", supportsKey, text.Quote(project))
}

// ballotTextInYAML reads a ballot that is one piece of text, as it would be in a table's cell.
func (l *loader) ballotTextInYAML(f field) (supports []statedSupport) {
	parser := newBallotParser(l.scenario.Terms.Projects)
	if err := parser.parse(f.node.Value); err != nil {
		l.failf(f.at, "%s %v", f.name, err)
	} else if parser.repeated != "" {
		l.warnf(f.at, "%s", namedTwice(parser.repeated))
	}
	for _, mark := range parser.marks {
		points := constantQuantity(mark.Points, f.at)
		supports = append(supports, statedSupport{project: parser.projects[mark.Project], points: points, chance: 1})
	}
	return supports
}

// pointsInYAML reads a ballot that gives points to each project that it names.
func (l *loader) pointsInYAML(f field) (supports []statedSupport) {
	for _, value := range l.mapping(f, f.name+".") {
		project := NormalName(value.key)
		l.checkIsProject(value.at, project)
		switch {
		case hasProject(supports, project):
			l.failf(value.at, "key %s is given twice", text.Quote(value.name))
		case isBlank(value.node):
			l.failf(value.at, "%s has no points; for one point each, write a list such as [trees, bench]", value.name)
		}
		supports = append(supports, l.supportInYAML(value, project))
	}
	return supports
}

// supportInYAML reads the points for one project: a number, a distribution, or {chance: 0.3}. The last gives one
// point with that chance, or with `points` beside it that number or distribution.
func (r *reader) supportInYAML(f field, project string) statedSupport {
	s := statedSupport{project: project, points: constantQuantity(1, f.at), chance: 1}
	var m fields
	if f.node.Kind == yaml.MappingNode {
		m = r.mapping(f, f.name+".")
		r.refuseUnknownKeys(m, slices.Concat(supportKeys, []string{"uniform", "lognormal"}))
	}
	if !m.has("chance") && !m.has("points") {
		s.points = r.quantity(f, countOfPoints)
		return s
	}
	for _, distribution := range m.without(supportKeys...) {
		r.failf(distribution.at, "%s belongs under points, as in {chance: 0.3, points: {uniform: [1, 5]}}", distribution.name)
	}
	if points := m.get("points"); points.given() {
		s.points = r.quantity(points, countOfPoints)
	}
	s.chance = r.number(m.get("chance"), zeroToOne, 1)
	s.decider = quantity{distribution: uniform, b: 1, salt: numeric.HashText(f.name + ".chance")}
	return s
}

// hasProject reports whether a ballot names a project already.
func hasProject(supports []statedSupport, project string) bool {
	return slices.ContainsFunc(supports, func(s statedSupport) bool { return s.project == project })
}

// checkIsProject refuses a name on a ballot that is none of the scenario's projects. A host's own file need not list
// the projects. Its host then checks the names against the planner's projects.
func (l *loader) checkIsProject(at location, name string) {
	if !l.isProject(name) && l.scenario.Terms.IsElection() && l.err == nil {
		l.failf(at, "%s %s", supportsKey, unknownProject(name, projectNames(l.scenario.Terms.Projects)))
	}
}

// isProject reports whether the scenario lists a project of that name.
func (l *loader) isProject(name string) bool { return l.projects[name] }

// unknownProject returns the message about a name that is none of the projects. It is to follow the name of the field.
func unknownProject(name string, projects []string) string {
	advice := "the projects are " + text.QuoteAll(projects)
	if nearest := spelling.Nearest(name, projects); nearest != "" {
		advice = fmt.Sprintf("did you mean %s?", text.Quote(nearest))
	}
	return fmt.Sprintf("names %s, which is not a project; %s", text.Quote(name), advice)
}

// projectNames returns the name of each project, or nil if there are no projects.
func projectNames(projects []economy.Project) []string {
	var names []string
	for _, project := range projects {
		names = append(names, project.Name)
	}
	return names
}

// hasPoints reports whether a ballot gives any project other than one point.
func hasPoints(supports []economy.Support) bool {
	return slices.ContainsFunc(supports, func(s economy.Support) bool { return s.Points != 1 })
}

// describeSupports returns an item for each project of an entry's ballot, such as "supports.trees 1 with chance 0.3".
func describeSupports(supports []statedSupport) (items []string) {
	for _, s := range supports {
		item := supportsPrefix + s.project + " " + s.points.String()
		if s.chance < 1 {
			item += fmt.Sprintf(" with chance %g", s.chance)
		}
		items = append(items, item)
	}
	return items
}

// describeBallot writes the ballot of the agent at position i of the roster, whose record is a, for the summary.
func (s *Scenario) describeBallot(i int, a *economy.Agent) string {
	if len(a.Supports) == 0 && s.hasBallot(i) {
		return "(a blank ballot)"
	}
	return ballotText(a.Supports, false)
}

// supportsNode returns a voter's ballot on one line: as a list if each project has one point, or else as a mapping.
func supportsNode(supports []economy.Support) *yaml.Node {
	ballot := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	withPoints := hasPoints(supports)
	for _, s := range supports {
		ballot.Content = append(ballot.Content, textNode(s.Project))
		if withPoints {
			ballot.Kind, ballot.Content = yaml.MappingNode, append(ballot.Content, numberNode(s.Points))
		}
	}
	return ballot
}
