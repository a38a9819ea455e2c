package scenario

import (
	"hash/maphash"
	"math/bits"

	"publicgood/internal/stringlist"

	"golang.org/x/text/unicode/norm"
)

// Roster is the agents' public fields, in the file's order.
type Roster struct {
	Names      stringlist.List
	Weights    []float64
	CostShares []float64 // nil unless the scenario gives one

	// slots is an open-addressed hash table that takes about 8 bytes an agent,
	// where a map would take 50. A slot's low bits hold a position in Names,
	// counted from 1. Its other bits come from the name's hash, and save
	// fetching the names that merely collide.
	slots []uint32
	seed  maphash.Seed
}

// NewRoster indexes names, and keeps weights. Of two equal names,
// [Roster.Index] finds the first.
func NewRoster(names []string, weights []float64) Roster {
	r, _ := indexRoster(stringlist.Of(names...), weights)
	return r
}

// indexRoster also returns the position of the first name that repeats an
// earlier one, or -1.
func indexRoster(names stringlist.List, weights []float64) (r Roster, repeated int) {
	size := 1 << bits.Len(uint(names.Len()+names.Len()/2))
	r = Roster{Names: names, Weights: weights, slots: make([]uint32, size), seed: maphash.MakeSeed()}
	repeated = -1
	for i, name := range names.All() {
		if slot, tag := r.slot(name); *slot == 0 {
			*slot = tag | uint32(i+1)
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
	slot, tag := r.slot(name)
	if *slot == 0 {
		return 0, false
	}
	return int(*slot^tag) - 1, true
}

// IndexNear is Index for distinct names. A right guess spares it a miss of the cache.
func (r *Roster) IndexNear(name string, guess int) (int, bool) {
	if guess >= 0 && guess < r.Names.Len() && r.Names.At(guess) == name {
		return guess, true
	}
	return r.Index(name)
}

// slot finds the slot that holds name, or the empty one where it belongs, and
// the bits that mark it.
func (r *Roster) slot(name string) (slot *uint32, tag uint32) {
	hash, low := maphash.String(r.seed, name), uint32(len(r.slots)-1)
	tag = uint32(hash>>32) &^ low
	for at := uint32(hash); ; at++ {
		slot = &r.slots[at&low]
		if *slot == 0 || *slot&^low == tag && r.Names.At(int(*slot&low-1)) == name {
			return slot, tag
		}
	}
}

// NormalName spells a name as a roster does, in Unicode's composed form. Systems
// differ in whether they write é as one character or two, and nobody can see which.
func NormalName(name string) string {
	return norm.NFC.String(name)
}
