// Package pabulib reads a .pb file, the format in which Pabulib (pabulib.org) publishes the ballots of participatory
// budgets. A file has three sections, whose cells are separated by semicolons:
//
//	META
//	key;value
//	budget;1000
//	vote_type;approval
//	PROJECTS
//	project_id;cost;name
//	1;600;Playground
//	VOTES
//	voter_id;vote;age
//	17;1;34
//
// Of a voter, the package reads only the id, the vote and the points. No other cell of VOTES reaches the result or a
// message, and the result shares no memory with the file's text.
package pabulib

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"publicgood/internal/economy"
	"publicgood/internal/scenario/ballots"
	"publicgood/internal/stringlist"
	"publicgood/internal/text"
	"publicgood/internal/textfile"
)

// Election is what a file says. Amounts of money are left as text, for the caller to read as it reads any amount.
type Election struct {
	Budget, Currency, MinScore Value

	// Outcome and OnUnaffordable are the nearest that we have to the file's rule, which is on RuleLine.
	Outcome        economy.Outcome
	OnUnaffordable economy.OnUnaffordable
	RuleLine       int

	Projects []Project
	Votes    Votes
	Warnings []string // about what the file asks for and we ignore, each with its place
}

// Value is a value under META. Its Text is "" if the file does not give it.
type Value struct {
	Text string
	Line int
}

// Project is a row under PROJECTS.
type Project struct {
	ID, Cost, Name string
	Selected       *bool // whether the file's rule chose it, or nil if the file does not say
	Line           int

	score string // the sum of its points as the file states it, or ""
}

// Votes are the rows under VOTES.
type Votes struct {
	Type         string          // the file's vote_type, such as approval
	Voters       stringlist.List // their ids
	Lines        []int32         // of each voter
	Ballots      ballots.List    // of each voter; a mark's project is an index in Election.Projects
	Line         int             // of the heading VOTES
	OtherColumns int             // how many columns were not read
}

// parser builds an Election from the sections of one file.
type parser struct {
	Election
	path string
	meta map[string]Value
}

// Parse reads the bytes of a file. An error begins with the path and the line.
func Parse(path, data string) (*Election, error) {
	p := &parser{path: path, meta: map[string]Value{}}
	source, err := p.decode(data)
	if err != nil {
		return nil, err
	}
	sections, err := p.splitSections(source)
	if err != nil {
		return nil, err
	}
	for i, read := range []func(section) error{p.readMeta, p.readProjects, p.readVotes} {
		if err := read(sections[i]); err != nil {
			return nil, err
		}
	}
	p.warnOfOtherScores()
	return new(p.Election), nil // This copy lets go of the parser, whose meta points into the source.
}

// decode turns the file's bytes into text. It words its own messages, because those of package textfile quote a line,
// which may be a voter's.
func (p *parser) decode(data string) (string, error) {
	decoded, err := textfile.Decode(data, "")
	if invalid, is := errors.AsType[*textfile.EncodingError](err); is {
		return "", p.errorf(invalid.Line, "the line is not %s text; %v", invalid.Encoding, textfile.ErrEncoding)
	} else if err != nil {
		return "", fmt.Errorf("%s: %w", p.path, err)
	}
	if decoded.Guess != "" {
		p.Warnings = append(p.Warnings, fmt.Sprintf("%s: is not UTF-8, so it is read as %s; if that is wrong, %v",
			p.path, decoded.Encoding, textfile.ErrEncoding))
	}
	return decoded.Text, nil
}

// errorf returns an error about a line of the file.
func (p *parser) errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", p.path, line, fmt.Sprintf(format, args...))
}

// warnf records a warning about a line of the file.
func (p *parser) warnf(line int, format string, args ...any) {
	p.Warnings = append(p.Warnings, p.errorf(line, format, args...).Error())
}

// readProjects reads the section PROJECTS.
func (p *parser) readProjects(s section) error {
	t, err := p.newTable(s, "project_id", "cost")
	if err != nil {
		return err
	}
	id, cost, name, selected := t.column("project_id"), t.column("cost"), t.column("name"), t.column("selected")
	score := t.column("score")
	if score == noColumn && !p.hasPoints() {
		score = t.column("votes")
	}
	for t.next() {
		project := Project{
			ID: norm.NFC.String(strings.Clone(t.cell(id))), Line: t.line,
			Cost: strings.Clone(t.cell(cost)), Name: strings.Clone(t.cell(name)), score: strings.Clone(t.cell(score)),
		}
		if project.ID == "" {
			return p.errorf(t.line, "project_id is empty")
		}
		if len(p.Projects) == economy.MaxProjects {
			return p.errorf(t.line, "PROJECTS has more than the limit of %d projects", economy.MaxProjects)
		}
		if project.Selected, err = p.selection(t.cell(selected), t.line); err != nil {
			return err
		}
		p.Projects = append(p.Projects, project)
	}
	if t.err != nil {
		return t.err
	}
	return p.checkCount("num_projects", s, len(p.Projects))
}

// selection reads a cell of the column selected. Only 1 means that the file's rule chose the project.
// A higher number means that the project was funded with other money.
func (p *parser) selection(cell string, line int) (selected *bool, err error) {
	if cell == "" {
		return selected, nil
	}
	code, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return nil, p.errorf(line, "selected must be a number, such as 1 for a winner and 0 for any other (got %s)",
			text.Quote(cell))
	}
	return new(code == 1), nil
}

// checkCount refuses a section without rows, and one whose number of rows differs from what a key of META states.
func (p *parser) checkCount(key string, s section, rows int) error {
	stated := p.meta[key]
	count, err := strconv.ParseFloat(stated.Text, 64)
	switch {
	case stated.Text != "" && err != nil:
		return p.errorf(stated.Line, "%s must be a number in plain digits (got %s)", key, text.Quote(stated.Text))
	case stated.Text != "" && count != float64(rows):
		return p.errorf(stated.Line, "%s is %.15g, but %s has %d; rows may have been lost or added, or else correct %[1]s",
			key, count, s.name, rows)
	case rows == 0:
		return p.errorf(s.line, "%s has no rows below its header", s.name)
	case stated.Text == "":
		p.warnf(s.line, "META has no %s, so nothing confirms that %s is whole with its %d rows", key, s.name, rows)
	}
	return nil
}
