// Package voters holds the ballots of a host's voters, and answers the questions of an election with their sums.
// Its time and its memory grow in proportion to the marks on the ballots, and equal ballots are kept only once.
package voters

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
)

// A mark is the points that a ballot gives to one project.
type mark struct {
	name   int32 // the index of the project's name in Box.names
	points float64
}

// These bound the points of a mark, so that every price and every bid stays far within the range of a float64.
const minPoints, maxPoints = 1e-30, 1e30

// blank is the index of the ballot without marks.
const blank = 0

// Box is the ballots of a group of voters, whom it knows by their positions in the group.
// Accept must not run beside any other method. All else is safe for concurrent use.
type Box struct {
	voters int
	names  []string // of the projects on the ballots, in the order of their first mention

	// These hold the marks of all distinct ballots, end to end. A ballot's marks are in the order of names.
	marked []int32   // the index in names
	points []float64 // the marks beyond its end, which in an approval vote are all, have one point

	ends []int   // by ballot: where its marks end
	cast []int32 // by position: the voter's ballot; the voters beyond its end cast the blank one

	count *count // for the terms that were last accepted
}

// span returns where the marks of a ballot start and end.
func (b *Box) span(ballot int) (start, end int) {
	if ballot == blank {
		return 0, 0
	}
	return b.ends[ballot-1], b.ends[ballot]
}

// pointsAt returns the points of the mark at an index.
func (b *Box) pointsAt(i int) float64 {
	if i >= len(b.points) {
		return 1
	}
	return b.points[i]
}

// holds reports whether a ballot has exactly these marks.
func (b *Box) holds(ballot int, marks []mark) bool {
	start, end := b.span(ballot)
	if end-start != len(marks) {
		return false
	}
	for i, m := range marks {
		if m != (mark{b.marked[start+i], b.pointsAt(start + i)}) {
			return false
		}
	}
	return true
}

// store adds a ballot, and returns its index.
func (b *Box) store(marks []mark) int32 {
	for _, m := range marks {
		if m.points != 1 {
			for len(b.points) < len(b.marked) {
				b.points = append(b.points, 1)
			}
			b.points = append(b.points, m.points)
		}
		b.marked = append(b.marked, m.name)
	}
	b.ends = append(b.ends, len(b.marked))
	return int32(len(b.ends) - 1)
}

// ballotOf returns the ballot of the voter at a position.
func (b *Box) ballotOf(position int) int {
	if position >= len(b.cast) {
		return blank
	}
	return int(b.cast[position])
}

// Digest writes every voter's ballot to a hash. It writes nothing if all are blank.
func (b *Box) Digest(hash io.Writer) {
	if len(b.cast) == 0 {
		return
	}
	_, _ = fmt.Fprintf(hash, "%q %d %d %d\n", b.names, len(b.cast), len(b.ends), len(b.points))
	writeAll(hash, b.cast, func(ballot int32) uint64 { return uint64(ballot) })
	writeAll(hash, b.ends, func(end int) uint64 { return uint64(end) })
	writeAll(hash, b.marked, func(name int32) uint64 { return uint64(name) })
	writeAll(hash, b.points, math.Float64bits)
}

// writeAll writes a column to a hash, a part at a time.
func writeAll[T any](hash io.Writer, column []T, bits func(T) uint64) {
	const partLength = 1024
	var data []byte
	for part := range slices.Chunk(column, partLength) {
		data = data[:0]
		for _, v := range part {
			data = binary.AppendUvarint(data, bits(v))
		}
		_, _ = hash.Write(data)
	}
}
