package voters

import (
	"cmp"
	"encoding/binary"
	"hash/fnv"
	"math"
	"slices"

	"publicgood/internal/economy"
)

// A Builder fills a Box. The zero value is ready, and takes no memory until it meets a ballot with a mark.
type Builder struct {
	box     Box
	nameAt  map[string]int32
	byHash  map[uint64]int32 // the distinct ballots
	marks   []mark           // of the ballot being added
	encoded []byte           // the same, for its hash
}

// Add takes the ballot of the voter at a position, which must be above all earlier ones.
// Its error is an *economy.AgentError.
func (b *Builder) Add(position int, supports []economy.Support) error {
	if len(supports) == 0 {
		return nil
	}
	if b.nameAt == nil {
		b.nameAt, b.byHash, b.box.ends = map[string]int32{}, map[uint64]int32{}, []int{blank: 0}
	}
	b.marks = b.marks[:0]
	for _, s := range supports {
		if !(s.Points >= minPoints && s.Points <= maxPoints) {
			return faultf(position, "must give %q from %g to %g points, or none (got %v)", s.Project, minPoints, maxPoints, s.Points)
		}
		b.marks = append(b.marks, mark{b.indexOf(s.Project), s.Points})
	}
	slices.SortFunc(b.marks, func(m, n mark) int { return cmp.Compare(m.name, n.name) })
	for i := 1; i < len(b.marks); i++ {
		if name := b.marks[i].name; name == b.marks[i-1].name {
			return faultf(position, "names %q twice", b.box.names[name])
		}
	}
	b.box.cast = append(b.box.cast, make([]int32, position-len(b.box.cast))...)
	b.box.cast = append(b.box.cast, b.findOrStore(b.marks))
	return nil
}

func (b *Builder) indexOf(name string) int32 {
	index, known := b.nameAt[name]
	if !known {
		index = int32(len(b.box.names))
		b.nameAt[name], b.box.names = index, append(b.box.names, name)
	}
	return index
}

// findOrStore returns the index of the ballot with these marks. A collision of hashes only stores a ballot twice.
func (b *Builder) findOrStore(marks []mark) int32 {
	b.encoded = b.encoded[:0]
	for _, m := range marks {
		b.encoded = binary.AppendUvarint(b.encoded, uint64(m.name))
		if m.points != 1 {
			b.encoded = binary.LittleEndian.AppendUint64(b.encoded, math.Float64bits(m.points))
		}
	}
	hash := fnv.New64a()
	_, _ = hash.Write(b.encoded)
	ballot := b.byHash[hash.Sum64()]
	if !b.box.holds(int(ballot), marks) {
		ballot = b.box.store(marks)
		b.byHash[hash.Sum64()] = ballot
	}
	return ballot
}

// Build returns the Box of a group of so many voters.
func (b *Builder) Build(voters int) *Box {
	box := b.box
	box.voters = voters
	return &box
}
