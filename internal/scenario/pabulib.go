package scenario

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/scenario/ballots"
	"publicgood/internal/scenario/pabulib"
)

// A Pabulib file is read as the scenario that says the same in YAML, with each value located at its line of the file.
// So overrides, checks and `planner split` treat both alike. The voters alone stay outside that document, which
// would take kilobytes for each. One entry under agents, {file: NAME.pb}, stands for all of them.

// maxPabulibBytes is the size limit of a Pabulib file, which is that of a table.
const maxPabulibBytes = 256 << 20

// isPabulibPath reports whether a file's name says that it is a Pabulib file.
func isPabulibPath(path string) bool { return strings.EqualFold(filepath.Ext(path), ".pb") }

// pabulibVoters are the voters of a Pabulib file.
type pabulibVoters struct {
	pabulib.Votes
	projects []string   // what the ballots' marks refer to
	file     *yaml.Node // the value of the key file in the entry that stands for the voters
}

// parsePabulib parses the bytes of a Pabulib file.
func parsePabulib(path, data string) (*File, error) {
	election, err := pabulib.Parse(path, data)
	if err != nil {
		return nil, err
	}
	voters := &pabulibVoters{Votes: election.Votes, file: textNode(filepath.Base(path))}
	projects := &yaml.Node{Kind: yaml.SequenceNode}
	for _, project := range election.Projects {
		voters.projects = append(voters.projects, project.ID)
		projects.Content = append(projects.Content, pabulibProjectNode(project))
	}

	root := &yaml.Node{Kind: yaml.MappingNode, Line: int(topOfFile)}
	addText := func(key string, value pabulib.Value) {
		if value.Text != "" {
			addPairAt(root, key, plainNode(value.Text), value.Line)
		}
	}
	addText("currency", election.Currency)
	addText("budget", election.Budget)
	addText("outcome", pabulib.Value{Text: string(election.Outcome), Line: election.RuleLine})
	addText("on_unaffordable", pabulib.Value{Text: string(election.OnUnaffordable), Line: election.RuleLine})
	addText("min_score", election.MinScore)
	addPairAt(root, "projects", projects, election.Projects[0].Line)
	entry := &yaml.Node{Kind: yaml.MappingNode, Line: voters.Line}
	addPairAt(entry, "file", voters.file, voters.Line)
	addPairAt(root, "agents", &yaml.Node{Kind: yaml.SequenceNode, Content: []*yaml.Node{entry}}, voters.Line)
	return &File{origin: origin{path: path}, root: root, voters: voters, warnings: election.Warnings}, nil
}

// pabulibProjectNode returns the item under projects for a project of a Pabulib file.
func pabulibProjectNode(project pabulib.Project) *yaml.Node {
	item := &yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle, Line: project.Line}
	addPairAt(item, "name", textNode(project.ID), project.Line)
	addPairAt(item, "cost", plainNode(project.Cost), project.Line)
	if project.Name != "" {
		addPairAt(item, "title", textNode(project.Name), project.Line)
	}
	if project.Selected != nil {
		addPairAt(item, "selected", plainNode(strconv.FormatBool(*project.Selected)), project.Line)
	}
	return item
}

// addPairAt appends a key and its value to a mapping, and locates both at a line.
func addPairAt(mapping *yaml.Node, key string, value *yaml.Node, line int) {
	mapping.Content = append(mapping.Content, located(textNode(key), location(line)), located(value, location(line)))
}

// addPabulibVoters adds the voters of the scenario's own Pabulib file, for which the entry stands.
// An override may have given the entry figures, such as a delay.
func (l *loader) addPabulibVoters(e *entry, m fields) {
	votes := l.voters
	l.refuseUnknownKeys(m, append([]string{"file"}, keysOf(networkFigures)...))
	l.notePrivateField(supportsKey)
	l.checkAgentLimit(e, votes.Voters.Len())
	l.checkVotesNameProjects()
	g := group{first: l.names.Len(), entry: e}
	if l.options.View != Public {
		l.readPrivateFields(e, m)
		g.templates = []template{e.stated}
		g.ballots = &keptBallots{projects: votes.projects, list: &votes.Ballots, column: noColumn}
	}
	if l.err != nil {
		return
	}

	kept := l.addKeptVoters(e)
	g.lines = votes.Lines
	if keepsOnlySome := l.options.Keep != nil; keepsOnlySome {
		g.narrowTo(kept)
	}
	l.finishGroup(g, Source{Agents: votes.Voters.Len(), votes: describeVotes(&votes.Votes)})
}

// addKeptVoters counts the voters of the Pabulib file, and adds those that are kept to the roster.
// With Options.Keep it returns their indexes among the file's voters.
func (l *loader) addKeptVoters(e *entry) (kept []int) {
	l.reserve(l.voters.Voters.Len(), 0)
	for i, name := range l.voters.Voters.All() {
		if len(name) > MaxNameBytes {
			l.failf(location(l.voters.Lines[i]), "%s", nameTooLong(name))
			return nil
		}
		before := l.names.Len()
		l.addAgentOfEntry(e, name)
		if l.options.Keep != nil && l.names.Len() > before {
			kept = append(kept, i)
		}
	}
	return kept
}

// narrowTo gives a group that has all the lines and ballots of a Pabulib file a copy of only those with the given
// indexes, so that a host does not hold the ballots of other hosts' voters.
func (g *group) narrowTo(kept []int) {
	lines := make([]int32, len(kept))
	for k, i := range kept {
		lines[k] = g.lines[i]
	}
	g.lines = lines
	if g.ballots == nil {
		return
	}
	list := new(ballots.List)
	var marks []ballots.Mark
	for _, i := range kept {
		marks = slices.AppendSeq(marks[:0], g.ballots.list.Marks(i))
		list.Add(marks)
	}
	g.ballots.list = list
}

// checkVotesNameProjects refuses a ballot for a project that an override has removed or renamed.
func (l *loader) checkVotesNameProjects() {
	isGone := func(project string) bool { return !l.isProject(project) }
	if !slices.ContainsFunc(l.voters.projects, isGone) {
		return
	}
	for i, line := range l.voters.Lines {
		for mark := range l.voters.Ballots.Marks(i) {
			if project := l.voters.projects[mark.Project]; isGone(project) {
				l.failf(location(line), "vote %s", unknownProject(project, projectNames(l.scenario.Terms.Projects)))
				return
			}
		}
	}
}

// describeVotes says for `planner check` how the ballots of a Pabulib file were read.
// It counts the other columns and does not name them, since they are about the voters' persons.
func describeVotes(votes *pabulib.Votes) string {
	description := fmt.Sprintf("%s of the type %s", countOf(votes.Voters.Len(), "ballot"), votes.Type)
	if votes.OtherColumns > 0 {
		description += fmt.Sprintf(", with %s ignored", countOf(votes.OtherColumns, "other column"))
	}
	return description
}
