package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/scenario/ballots"
	"publicgood/internal/text"
)

// A ballot may be one piece of text, as in a table's cell: "trees; bench", or with points "trees: 3; bench: 1".
// Commas and line ends separate the projects too. A name may be in double quotes.

const (
	ballotSeparators = ";,\n"
	nameEndings      = ballotSeparators + ":"
)

// ballotParser reads ballots that are written as text.
type ballotParser struct {
	projects []string          // what the marks refer to
	index    map[string]uint16 // of each of projects
	isOpen   bool              // The scenario lists no projects, so any name is taken for one.

	// punctuated are the projects whose names could be taken for a list, such as "Trees, shrubs". The longest come first.
	punctuated []string

	marks    []ballots.Mark // of the last ballot
	repeated string         // a project that the last ballot names twice, or ""
}

// newBallotParser returns a parser for ballots about the given projects. A host's own file may have none.
func newBallotParser(projects []economy.Project) *ballotParser {
	p := &ballotParser{projects: projectNames(projects), index: map[string]uint16{}, isOpen: len(projects) == 0}
	for j, name := range p.projects {
		p.index[name] = uint16(j)
		if needsQuotes(name) {
			p.punctuated = append(p.punctuated, name)
		}
	}
	slices.SortStableFunc(p.punctuated, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	return p
}

// parse sets marks and repeated from the text of a ballot. An error is to follow the name of the field.
func (p *ballotParser) parse(ballot string) error {
	p.marks, p.repeated = p.marks[:0], ""
	firstHasPoints := false
	for rest := skipSeparators(NormalName(ballot)); rest != ""; rest = skipSeparators(rest) {
		var name string
		name, rest = p.cutName(rest)
		project, err := p.indexOf(name)
		if err != nil {
			return err
		}
		mark, hasPoints := ballots.Mark{Project: project, Points: 1}, false
		if rest, hasPoints = strings.CutPrefix(strings.TrimLeft(rest, " "), ":"); hasPoints {
			if mark.Points, rest, err = cutPoints(name, rest); err != nil {
				return err
			}
		}
		switch isRepeated := ballots.Index(p.marks, project) >= 0; {
		case len(p.marks) == 0:
			p.marks, firstHasPoints = append(p.marks, mark), hasPoints
		case hasPoints != firstHasPoints: // This also catches the decimal comma in "7: 1,5", if 5 is a project.
			return errors.New("gives points to some projects and not to others; write them for all, as in `trees: 3; bench: 1`")
		case isRepeated && hasPoints:
			return fmt.Errorf("gives points to %s twice", text.Quote(name))
		case isRepeated:
			p.repeated = name
		default:
			p.marks = append(p.marks, mark)
		}
	}
	return nil
}

// skipSeparators returns a ballot's text from its next name on.
func skipSeparators(s string) string { return strings.TrimLeft(s, ballotSeparators+" ") }

// cutName returns the name that s begins with, and the rest of s.
func (p *ballotParser) cutName(s string) (name, rest string) {
	if s[0] == '"' {
		quoted, err := strconv.QuotedPrefix(s)
		name, _ = strconv.Unquote(quoted)
		name = NormalName(name)
		if _, isProject := p.index[name]; err == nil && (isProject || p.isOpen) {
			return name, s[len(quoted):]
		}
	}
	for _, name := range p.punctuated {
		if rest, found := strings.CutPrefix(s, name); found {
			if between, _ := cutBefore(rest, nameEndings); between == "" {
				return name, rest
			}
		}
	}
	return cutBefore(s, nameEndings)
}

// cutBefore cuts s in front of the first of the given characters. It drops the space around the first part.
func cutBefore(s, characters string) (before, rest string) {
	end := strings.IndexAny(s, characters)
	if end < 0 {
		end = len(s)
	}
	return strings.TrimSpace(s[:end]), s[end:]
}

// cutPoints returns the points for a project that s begins with, and the rest of s.
func cutPoints(project, s string) (points float64, rest string, err error) {
	typed, rest := cutBefore(s, ballotSeparators)
	points, err = strconv.ParseFloat(typed, 64)
	if err != nil || !countOfPoints.contains(points) {
		err = fmt.Errorf("must give %s points that are %s (got %s)",
			text.Quote(project), countOfPoints.description, text.Quote(typed))
	}
	return points, rest, err
}

// indexOf returns the index of a project, and if the list of projects is open, adds a name that is new to it.
func (p *ballotParser) indexOf(name string) (uint16, error) {
	if project, found := p.index[name]; found {
		return project, nil
	}
	switch {
	case name == "":
		return 0, errors.New("has a colon or quotes where the name of a project should be")
	case !p.isOpen:
		return 0, errors.New(unknownProject(name, p.projects))
	case len(p.projects) == economy.MaxProjects:
		return 0, fmt.Errorf("names more than the limit of %d projects", economy.MaxProjects)
	}
	name = strings.Clone(name) // The name would otherwise keep the whole table in memory.
	p.index[name], p.projects = uint16(len(p.projects)), append(p.projects, name)
	return p.index[name], nil
}

// needsQuotes reports whether a project's name might not be read back from a ballot's text without quotes around it.
func needsQuotes(name string) bool {
	return strings.ContainsAny(name, nameEndings+`"`) || name != strings.TrimSpace(name) ||
		strings.ContainsFunc(name, func(r rune) bool { return !strconv.IsPrint(r) })
}

// ballotText writes a ballot as text that reads back the same. With quoteAll, every name is in quotes. That is needed
// if any project's name needs them, because the two projects a and b would otherwise be read as the project "a; b".
func ballotText(supports []economy.Support, quoteAll bool) string {
	var ballot []byte
	withPoints := hasPoints(supports)
	for i, s := range supports {
		if i > 0 {
			ballot = append(ballot, "; "...)
		}
		if quoteAll || needsQuotes(s.Project) {
			ballot = strconv.AppendQuote(ballot, s.Project)
		} else {
			ballot = append(ballot, s.Project...)
		}
		if withPoints {
			ballot = append(append(ballot, ": "...), exactNumber(s.Points)...)
		}
	}
	return string(ballot)
}
