package header

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"publicgood/internal/numeral"
	"publicgood/internal/spelling"
)

// Mention grades how plainly a header refers to a phrase such as "cost_share". A higher grade is plainer.
type Mention uint8

// The grades of a mention.
const (
	Unrelated Mention = iota
	// Includes is a header that has the phrase among other words, as "Annual cost share" and "Worth [patch]" have.
	Includes
	// Names is a header that is the phrase, apart from a unit, a year or a slip of spelling, as "Cost shares (%)" is.
	Names
)

// Mentions returns the plainest mention that a column's header, in any of its rows, makes of any of the phrases.
func (h *Header) Mentions(column int, phrases []string) (best Mention) {
	for _, name := range slices.Concat([]string{h.Columns[column]}, h.aliases[column]) {
		for _, phrase := range phrases {
			best = max(best, mention(name, phrase))
		}
	}
	return best
}

// bracketed matches a remark in brackets, such as "(%)" or "[in EUR]".
var bracketed = regexp.MustCompile(`\([^)]*\)|\[[^\]]*\]`)

// mention grades one header against one phrase. Only whole words count, so "Account" does not mention count. A phrase
// of one or two letters, such as the parameter a, is a word of too many headers, and must be all that the header says.
func mention(header, phrase string) Mention {
	const (
		longestSymbol = 2    // bytes
		longestHeader = 4096 // Longer text is no question on a form, and would be slow to search for every phrase.
	)
	wantedWords := wordsOf(phrase)
	wanted := strings.Join(wantedWords, "")
	if wanted == "" || len(header) > longestHeader {
		return Unrelated
	}
	isUnitOrYear := func(word string) bool {
		isUnit := numeral.IsNumber(word) || word == "in" || numeral.FindCurrency(word) != nil
		return isUnit && !slices.Contains(wantedWords, word)
	}
	bare := strings.Join(slices.DeleteFunc(wordsOf(bracketed.ReplaceAllString(header, " ")), isUnitOrYear), "")
	switch {
	case isSpellingOf(bare, wanted) || abbreviates(bare, wantedWords):
		return Names
	case len(wanted) > longestSymbol && hasRunOfWords(wordsOf(header), wanted):
		return Includes
	case len(wanted) <= longestSymbol && isRowOfGrid(header, phrase):
		return Includes
	}
	return Unrelated
}

// isRowOfGrid reports whether a header ends in a phrase in the way that forms label the rows of a grid of questions:
// "Worth [A]" or "Worth - A".
func isRowOfGrid(header, phrase string) bool {
	return strings.HasSuffix(header, "["+phrase+"]") || strings.HasSuffix(header, " - "+phrase)
}

// wordBoundary matches the places inside a run of letters and digits where a new word begins, as in "CostShare2025".
var wordBoundary = regexp.MustCompile(`(\p{Ll})(\p{Lu})|(\pL)(\d)`)

// wordsOf cuts a header into words in lower case, and drops its punctuation.
func wordsOf(header string) []string {
	isSeparator := func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit) }
	words := strings.FieldsFunc(wordBoundary.ReplaceAllString(header, "$1$3 $2$4"), isSeparator)
	for i, word := range words {
		words[i] = Fold(word)
	}
	return words
}

// hasRunOfWords reports whether some neighbouring words, joined without spaces, are the wanted text or its plural.
func hasRunOfWords(words []string, wanted string) bool {
	for start := range words {
		run := ""
		for _, word := range words[start:] {
			if run += word; run == wanted || run == wanted+"s" {
				return true
			}
			if !strings.HasPrefix(wanted, run) {
				break
			}
		}
	}
	return false
}

// isSpellingOf reports whether a word is the wanted one, its plural, or a slip of typing such as "wieght". A slip keeps
// the first letter, since "height" is another word. Short words and numbered ones have too many neighbours to allow for
// slips: "court" is not count, and "option2" is not option1.
func isSpellingOf(word, wanted string) bool {
	const lettersForEachSlip = 6
	if word == wanted || word == wanted+"s" {
		return true
	}
	slips := min(len(word), len(wanted)) / lettersForEachSlip
	if slips == 0 || word[0] != wanted[0] || strings.ContainsFunc(wanted, unicode.IsDigit) {
		return false
	}
	return len(word) <= len(wanted)+slips && spelling.EditDistance(word, wanted) <= slips
}

// abbreviates reports whether a word is the beginning of a phrase of one word, as "endow" is of "endowment".
func abbreviates(word string, phrase []string) bool {
	const shortestAbbreviation = 5
	return len(phrase) == 1 && len(word) >= shortestAbbreviation && strings.HasPrefix(phrase[0], word)
}
