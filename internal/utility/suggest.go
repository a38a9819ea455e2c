package utility

import (
	"slices"
	"strings"
)

// suggest returns a hint that names the likeliest meaning of a misspelt word,
// or "" if no candidate is close.
func suggest(word string, candidates []string) string {
	letters := []rune(strings.ToLower(word))
	hint, limit := "", (len(letters)+1)/3
	for _, candidate := range candidates {
		if edits := editDistance(letters, []rune(strings.ToLower(candidate))); edits <= limit && candidate != word {
			hint, limit = " (did you mean "+candidate+"?)", edits-1
		}
	}
	return hint
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b []rune) int {
	var before, last []int
	row := make([]int, len(b)+1)
	for i := range len(a) + 1 {
		before, last = last, slices.Clone(row)
		for j := range row {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = last[j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				row[j] = 1 + min(before[j-2], last[j], row[j-1])
			default:
				row[j] = 1 + min(last[j-1], last[j], row[j-1])
			}
		}
	}
	return row[len(b)]
}
