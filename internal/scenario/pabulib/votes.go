package pabulib

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"publicgood/internal/scenario/ballots"
	"publicgood/internal/stringlist"
	"publicgood/internal/text"
)

// readVotes reads the section VOTES.
func (p *parser) readVotes(s section) error {
	required := []string{"voter_id", "vote"}
	if p.Votes.Type == cumulative || p.Votes.Type == scoring {
		required = append(required, "points")
	}
	t, err := p.newTable(s, required...)
	if err != nil {
		return err
	}
	id, vote, points := t.column("voter_id"), t.column("vote"), p.pointsColumn(t)
	if t.column("weight") != noColumn {
		p.warnf(t.line, "the column weight is ignored, so every ballot counts once")
	}
	reader, err := p.newBallotReader(points != noColumn)
	if err != nil {
		return err
	}

	var voters stringlist.Builder
	for t.next() {
		voter := t.cell(id)
		if voter == "" {
			return p.errorf(t.line, "voter_id is empty")
		}
		if err := reader.read(t.cell(vote), t.cell(points)); err != nil {
			return p.errorf(t.line, "voter %s: %v", text.Quote(voter), err)
		}
		voters.Add(norm.NFC.String(voter))
		p.Votes.Lines = append(p.Votes.Lines, int32(t.line))
		p.Votes.Ballots.Add(reader.marks)
	}
	if t.err != nil {
		return t.err
	}
	p.Votes.Voters, p.Votes.Line, p.Votes.OtherColumns = voters.List(), s.line, len(t.header)-2
	if points != noColumn {
		p.Votes.OtherColumns--
	}
	return p.checkCount("num_votes", s, voters.Len())
}

// pointsColumn returns the column of points, or noColumn if there is none or the type of vote has no use for it.
func (p *parser) pointsColumn(t *table) int {
	column := t.column("points")
	if column != noColumn && !p.hasPoints() {
		p.warnf(t.line, "the column points is ignored, since vote_type %s gives each project one point", p.Votes.Type)
		return noColumn
	}
	return column
}

// ballotReader turns the cells of one voter after another into marks.
type ballotReader struct {
	projects     map[string]uint16 // the index of each id
	statesPoints bool              // the table has a column of points
	isRanking    bool

	marks []ballots.Mark // of the last ballot
}

// newBallotReader prepares to read ballots, and refuses two projects with the same id.
func (p *parser) newBallotReader(statesPoints bool) (*ballotReader, error) {
	r := &ballotReader{projects: map[string]uint16{}, statesPoints: statesPoints, isRanking: p.Votes.Type == ordinal}
	for j, project := range p.Projects {
		if first, isRepeated := r.projects[project.ID]; isRepeated {
			return nil, p.errorf(project.Line, "project_id %s is a duplicate; the first is on line %d",
				text.Quote(project.ID), p.Projects[first].Line)
		}
		r.projects[project.ID] = uint16(j)
	}
	return r, nil
}

// read sets marks from a voter's cells vote and points. If a ballot names a project twice, stated points add up.
// Without stated points, only the project's first place counts.
func (r *ballotReader) read(vote, points string) error {
	r.marks = r.marks[:0]
	length := countItems(vote)
	if r.statesPoints && countItems(points) != length {
		return fmt.Errorf("vote and points must be lists of the same length (got %d and %d)", length, countItems(points))
	}
	for place := range length {
		var id, stated string
		id, vote, _ = strings.Cut(vote, ",")
		stated, points, _ = strings.Cut(points, ",")
		project, err := r.project(id)
		if err != nil {
			return err
		}
		given, err := r.points(stated, length-place)
		if err != nil {
			return err
		}
		switch earlier := ballots.Index(r.marks, project); {
		case earlier < 0:
			r.marks = append(r.marks, ballots.Mark{Project: project, Points: given})
		case !r.statesPoints:
		case r.marks[earlier].Points+given > ballots.MaxPoints:
			return fmt.Errorf("the points for %s add up to more than %g", text.Quote(id), ballots.MaxPoints)
		default:
			r.marks[earlier].Points += given
		}
	}
	return nil
}

// countItems returns the length of a list whose items are separated by commas.
func countItems(list string) int {
	if list == "" {
		return 0
	}
	return strings.Count(list, ",") + 1
}

// project returns the index of the project that an item of a vote names.
func (r *ballotReader) project(id string) (uint16, error) {
	if project, found := r.projects[id]; found {
		return project, nil
	}
	id = norm.NFC.String(strings.TrimSpace(id))
	project, found := r.projects[id]
	switch {
	case found:
		return project, nil
	case id == "":
		return 0, errors.New("vote has a comma too many, with no project beside it")
	case strings.Contains(id, `"`):
		return 0, fmt.Errorf("vote has a stray quote in %s; delete it", text.Quote(id))
	}
	return 0, fmt.Errorf("vote names %s, which is not a project_id under PROJECTS", text.Quote(id))
}

// points returns the points of one item of a vote. The last item has the place 1 from the end.
func (r *ballotReader) points(stated string, placeFromEnd int) (float64, error) {
	switch {
	case r.statesPoints:
		points, err := strconv.ParseFloat(strings.TrimSpace(stated), 64)
		if isInRange := 0 <= points && points <= ballots.MaxPoints; err != nil || !isInRange {
			return 0, fmt.Errorf("points must be 0 or more, and at most %g (got %s)", ballots.MaxPoints, text.Quote(stated))
		}
		return points, nil
	case r.isRanking:
		return float64(placeFromEnd), nil
	}
	return 1, nil
}

// warnOfOtherScores warns if the ballots do not add up to the scores that PROJECTS states. A file that was cut off in
// its last line still has the right number of ballots, and only the scores reveal the loss.
func (p *parser) warnOfOtherScores() {
	// scoreTolerance allows for the rounding of a stated score, where points are fractions.
	const scoreTolerance = 0.5
	scores := make([]float64, len(p.Projects))
	for i := range p.Votes.Ballots.Len() {
		for mark := range p.Votes.Ballots.Marks(i) {
			scores[mark.Project] += mark.Points
		}
	}
	var differing []int
	for j, project := range p.Projects {
		if stated, err := strconv.ParseFloat(project.score, 64); err == nil && math.Abs(stated-scores[j]) > scoreTolerance {
			differing = append(differing, j)
		}
	}
	if len(differing) > 0 {
		first := p.Projects[differing[0]]
		p.warnf(first.Line, "project %s has a stated score of %.20s, but its ballots add up to %.15g, which is what counts "+
			"(projects that differ so: %d)", text.Quote(first.ID), first.score, scores[differing[0]], len(differing))
	}
}
