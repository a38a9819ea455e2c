package scenario

import (
	"hash/maphash"
	"iter"
	"math/bits"
	"slices"

	"golang.org/x/text/unicode/norm"

	"publicgood/internal/stringlist"
)

// Roster is the agents' public fields, in the order of the file.
type Roster struct {
	Names      stringlist.List
	Weights    []float64
	CostShares []float64 // nil unless the scenario gives at least one
	Votes      []float64 // likewise

	absences []float64 // 1 for an absent agent, and 0 for any other; nil unless the scenario says so of at least one

	// buckets is a hash table of the names, with open addressing. It takes about 8 bytes for each agent, where a map
	// would take 50. An empty bucket is 0. In a full one, the low bits hold a position in Names, counted from 1. The
	// other bits are a tag from the name's hash, which spares most comparisons with names that merely collide.
	buckets []uint32
	seed    maphash.Seed
}

// NewRoster returns a roster of the given names and weights. Of two equal names, [Roster.Index] finds the first.
func NewRoster(names []string, weights []float64) Roster {
	r, _ := indexNames(stringlist.Of(names...))
	r.Weights = weights
	return r
}

// IsAbsent reports whether the agent at position i gave no answer.
func (r *Roster) IsAbsent(i int) bool { return r.absences != nil && r.absences[i] != 0 }

// HasAbsent reports whether any agent is absent.
func (r *Roster) HasAbsent() bool { return slices.Contains(r.absences, 1) }

// Absent yields the positions of the absent agents, in rising order.
func (r *Roster) Absent() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range r.absences {
			if r.IsAbsent(i) && !yield(i) {
				return
			}
		}
	}
}

// Present returns the number of agents that are not absent.
func (r *Roster) Present() int {
	present := r.Names.Len()
	for range r.Absent() {
		present--
	}
	return present
}

// AllPresent returns the same roster with no agent marked as absent.
func (r Roster) AllPresent() Roster {
	r.absences = nil
	return r
}

// indexNames returns a roster that has only the names and their hash table.
// It also returns the position of the first name that repeats an earlier one, or -1 if all names differ.
func indexNames(names stringlist.List) (r Roster, duplicate int) {
	size := 1 << bits.Len(uint(names.Len()+names.Len()/2)) // a power of two that leaves a third of the buckets empty
	r = Roster{Names: names, buckets: make([]uint32, size), seed: maphash.MakeSeed()}
	duplicate = -1
	for i, name := range names.All() {
		if bucket, tag := r.findBucket(name); *bucket == 0 {
			*bucket = tag | uint32(i+1)
		} else if duplicate < 0 {
			duplicate = i
		}
	}
	return r, duplicate
}

// Index returns the position of the agent with exactly that name, or false if there is none.
func (r Roster) Index(name string) (int, bool) {
	if len(r.buckets) == 0 {
		return 0, false
	}
	bucket, tag := r.findBucket(name)
	if *bucket == 0 {
		return 0, false
	}
	return int(*bucket^tag) - 1, true
}

// IndexNear is like [Roster.Index], but first tries the position that the caller guesses. A caller that goes through
// names in the roster's order thus avoids the hash table and its cache misses. The roster's names must be distinct.
func (r *Roster) IndexNear(name string, guess int) (int, bool) {
	if guess >= 0 && guess < r.Names.Len() && r.Names.At(guess) == name {
		return guess, true
	}
	return r.Index(name)
}

// findBucket returns the bucket that holds a name, or else the empty bucket where the name belongs.
// It also returns the name's tag, which is the high bits that the name's bucket has.
func (r *Roster) findBucket(name string) (bucket *uint32, tag uint32) {
	hash, lowBits := maphash.String(r.seed, name), uint32(len(r.buckets)-1)
	tag = uint32(hash>>32) &^ lowBits
	for probe := uint32(hash); ; probe++ {
		bucket = &r.buckets[probe&lowBits]
		if *bucket == 0 {
			return bucket, tag
		}
		storedTag, position := *bucket&^lowBits, int(*bucket&lowBits)-1
		if storedTag == tag && r.Names.At(position) == name {
			return bucket, tag
		}
	}
}

// NormalName spells a name as a roster does, in Unicode's normalization NFC. Systems differ in whether they write é as
// one character or as two, and nobody can see the difference, so both must give the same name.
func NormalName(name string) string {
	return norm.NFC.String(name)
}
