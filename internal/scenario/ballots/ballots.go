// Package ballots stores the ballots of millions of voters in little memory.
package ballots

import (
	"iter"
	"slices"
)

// MaxPoints is the most points that a voter may give to one project. The rules multiply points by points, and this
// bound keeps the sums of those products finite.
const MaxPoints = 1e15

// Mark is the points that a ballot gives to one project, which is known by its index in a list that the caller keeps.
type Mark struct {
	Project uint16
	Points  float64
}

// List is ballots that lie end to end. A ballot takes 4 bytes, and each of its marks takes 2. Once any mark has other
// than one point, each takes 8 more. The zero List is empty. A List that no longer grows is safe for concurrent use.
type List struct {
	ends     []uint32  // for each ballot, where its marks end in projects
	projects []uint16  // for each mark
	points   []float64 // for each mark, or nil while every mark has one point
}

// Len returns the number of ballots.
func (l *List) Len() int { return len(l.ends) }

// Add appends a ballot, without its marks of 0 points. The list may hold at most 2³² marks, which is more than the
// largest file that we read has bytes.
func (l *List) Add(marks []Mark) {
	for _, mark := range marks {
		if mark.Points == 0 {
			continue
		}
		if mark.Points != 1 && l.points == nil {
			l.points = slices.Repeat([]float64{1}, len(l.projects))
		}
		l.projects = append(l.projects, mark.Project)
		if l.points != nil {
			l.points = append(l.points, mark.Points)
		}
	}
	l.ends = append(l.ends, uint32(len(l.projects)))
}

// Marks yields the marks of ballot i, in the order in which they were added.
func (l *List) Marks(i int) iter.Seq[Mark] {
	return func(yield func(Mark) bool) {
		var start uint32
		if i > 0 {
			start = l.ends[i-1]
		}
		for k := start; k < l.ends[i]; k++ {
			mark := Mark{Project: l.projects[k], Points: 1}
			if l.points != nil {
				mark.Points = l.points[k]
			}
			if !yield(mark) {
				return
			}
		}
	}
}

// Index returns the index of the mark for a project, or -1 if there is none.
func Index(marks []Mark, project uint16) int {
	return slices.IndexFunc(marks, func(m Mark) bool { return m.Project == project })
}
