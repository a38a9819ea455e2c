// Package spelling finds the word that a misspelt one was meant to be, for hints in error messages.
package spelling

import "strings"

// Nearest returns the candidate that a misspelt word most likely stands for, or "" if none is close. It prefers a
// candidate that is a few typing errors away, as "weight" is from "wieght". Otherwise it takes the first candidate
// that the word shortens or extends, as "endow" shortens "endowment".
func Nearest(word string, candidates []string) string {
	const longestWord = 64 // longer text is not a misspelt key, and would be slow to compare
	if len(word) > longestWord {
		return ""
	}
	word = strings.ToLower(word)
	if nearest := nearestByEdits(word, candidates); nearest != "" {
		return nearest
	}
	for _, candidate := range candidates {
		if shortensOrExtends(word, candidate) {
			return candidate
		}
	}
	return ""
}

// Hint returns a remark in brackets that names the likeliest meaning of a misspelt word, to follow that word in
// a message. It returns "" if no other candidate is near.
func Hint(word string, candidates []string) string {
	if near := Nearest(word, candidates); near != "" && near != word {
		return " (did you mean " + near + "?)"
	}
	return ""
}

// nearestByEdits returns the first candidate with the least edit distance from a lower-case word, ignoring the
// candidate's case. It allows one edit for every three bytes of the word, and returns "" if all need more.
func nearestByEdits(word string, candidates []string) string {
	allowedEdits := len(word) / 3
	best, bestDistance := "", allowedEdits+1
	for _, candidate := range candidates {
		if distance := EditDistance(word, strings.ToLower(candidate)); distance < bestDistance {
			best, bestDistance = candidate, distance
		}
	}
	return best
}

// shortensOrExtends reports whether a word is a part of the candidate, as "share" is of "cost_share", or begins with
// the candidate's singular, as "agent_list" does for "agents". Words of one or two letters would match too much, and
// never count.
func shortensOrExtends(word, candidate string) bool {
	const shortestWord = 3
	if min(len(word), len(candidate)) < shortestWord {
		return false
	}
	return strings.Contains(candidate, word) || strings.HasPrefix(word, strings.TrimSuffix(candidate, "s"))
}

// EditDistance returns the least number of typing errors that turn a into b. An error inserts, deletes or changes one
// byte, or swaps two neighbouring bytes. This is the optimal string alignment distance.
func EditDistance(a, b string) int {
	// d[i][j] is the distance between the first i bytes of a and the first j bytes of b.
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]: // the last two bytes are swapped
				d[i][j] = 1 + min(d[i-2][j-2], d[i-1][j], d[i][j-1])
			default:
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
