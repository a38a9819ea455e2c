// Package spelling finds the word that a misspelt one was meant to be, for hints in error messages.
package spelling

import "strings"

// Nearest returns the candidate that word most likely stands for, or "".
func Nearest(word string, candidates []string) string {
	const longestSlip = 64
	if len(word) > longestSlip {
		return ""
	}
	word = strings.ToLower(word)
	best, bestDistance := "", 1+len(word)/3
	for _, candidate := range candidates {
		if d := EditDistance(word, strings.ToLower(candidate)); d < bestDistance {
			best, bestDistance = candidate, d
		}
	}
	for _, candidate := range candidates {
		if best == "" && min(len(word), len(candidate)) > 2 && (strings.Contains(candidate, word) || strings.HasPrefix(word, strings.TrimSuffix(candidate, "s"))) {
			best = candidate
		}
	}
	return best
}

// EditDistance counts the insertions, deletions, changes and swaps of
// neighbours that turn a into b.
func EditDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-2][j-2], d[i-1][j], d[i][j-1])
			default:
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
