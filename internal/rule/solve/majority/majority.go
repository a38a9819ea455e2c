// Package majority says what a count of votes decides. It is arithmetic on plain numbers, and asks no questions.
//
// Votes may be fractions, such as floor areas, so a count carries rounding. Every comparison here therefore takes
// two counts as equal if they differ by less than 10⁻¹² of their size: 14 of 25 votes meet a majority of 56%,
// although 0.56 × 25 is a little more than 14 as a float64.
package majority

import (
	"cmp"
	"slices"

	"publicgood/internal/numeric"
)

// sameCount is the relative difference below which two counts are equal.
const sameCount = numeric.AnswerNoise

// Exceeds reports whether the count a is more than the count b.
func Exceeds(a, b float64) bool { return a > b && !numeric.Within(a, b, sameCount) }

// Reaches reports whether the count a is at least the count b.
func Reaches(a, b float64) bool { return !Exceeds(b, a) }

// Rest returns the votes of a total that are not among those counted. It is 0, and not a
// remnant of rounding, if all are counted.
func Rest(total, counted float64) float64 {
	if Reaches(counted, total) {
		return 0
	}
	return total - counted
}

// Required is the least part of the votes that a proposal needs, from 1/2 to 1. A proposal always
// needs more than half of them too, so the zero value is a simple majority.
type Required float64

// Part returns the required part, which is 1/2 for a simple majority.
func (r Required) Part() float64 { return max(float64(r), 0.5) }

// Carries reports whether a proposal passes with so many votes in favour of it, and so many others.
func (r Required) Carries(inFavour, others float64) bool {
	return Exceeds(inFavour, others) && Reaches(inFavour, r.Part()*(inFavour+others))
}

// Level returns the greatest level that carries, if member i has votes[i] and is in favour of every level up to
// wanted[i]. Under a simple majority that is the weighted lower median. It is 0 if nobody has a vote.
func (r Required) Level(wanted, votes []float64) float64 {
	members := make([]int, len(wanted))
	for i := range members {
		members[i] = i
	}
	slices.SortFunc(members, func(i, j int) int { return cmp.Compare(wanted[j], wanted[i]) })
	total, _ := numeric.SumBySign(votes)
	var inFavour numeric.Sum
	for _, i := range members {
		inFavour.Add(votes[i])
		if r.Carries(inFavour.Value(), Rest(total, inFavour.Value())) {
			return wanted[i]
		}
	}
	return 0
}
