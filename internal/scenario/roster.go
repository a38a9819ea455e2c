package scenario

import (
	"hash/maphash"
	"math/bits"

	"golang.org/x/text/unicode/norm"
)

// Roster is the agents' public fields, in the file's order.
type Roster struct {
	Names   []string
	Weights []float64

	// slots is an open-addressed hash table of positions in Names, counted from 1.
	// It takes about 8 bytes an agent, where a map would take 50.
	slots []int32
	seed  maphash.Seed
}

// NewRoster indexes names, and keeps both slices. Of two equal names,
// [Roster.Index] finds the first.
func NewRoster(names []string, weights []float64) Roster {
	r, _ := indexRoster(names, weights)
	return r
}

// indexRoster also returns the position of the first name that repeats an
// earlier one, or -1.
func indexRoster(names []string, weights []float64) (r Roster, repeated int) {
	size := 1 << bits.Len(uint(len(names)+len(names)/2))
	r = Roster{Names: names, Weights: weights, slots: make([]int32, size), seed: maphash.MakeSeed()}
	repeated = -1
	for i, name := range names {
		if slot := r.slot(name); *slot == 0 {
			*slot = int32(i + 1)
		} else if repeated < 0 {
			repeated = i
		}
	}
	return r, repeated
}

// Index returns the position of the agent with exactly that name.
func (r Roster) Index(name string) (int, bool) {
	if len(r.slots) == 0 {
		return 0, false
	}
	position := int(*r.slot(name))
	return max(position-1, 0), position > 0
}

// slot finds the slot that holds name, or the empty one where it belongs.
func (r *Roster) slot(name string) *int32 {
	mask := uint64(len(r.slots) - 1)
	for at := maphash.String(r.seed, name); ; at++ {
		if slot := &r.slots[at&mask]; *slot == 0 || r.Names[*slot-1] == name {
			return slot
		}
	}
}

// NormalName spells a name as a roster does, in Unicode's composed form. Systems
// differ in whether they write é as one character or two, and nobody can see which.
func NormalName(name string) string {
	return norm.NFC.String(name)
}
