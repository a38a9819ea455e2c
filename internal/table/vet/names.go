package vet

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"publicgood/internal/table/grid"
	"publicgood/internal/text"
)

// checkNames refuses a name that is a spreadsheet's error, such as #REF!. It records in d, for a warning, the rows
// that are probably not members: names that stand for nobody, such as NULL, names that are crossed out, and names that
// repeat an earlier name in another spelling. An empty name is refused later, when the names are read.
func checkNames(t table, d doubts) error {
	for row := range t.Len() {
		name, stored := t.NameCell(row), t.Value(row, t.Header.NameColumn)
		switch {
		case name == "":
		case stored.Type == grid.Error || isSpreadsheetError(name):
			return fmt.Errorf("%s: %s is a spreadsheet's error and not a name; mend the formula, or delete the row",
				t.CellPlace(row, t.Header.NameColumn), text.Quote(name))
		case isPlaceholder(name) || isZeroAmongWords(t, row, name):
			d.add(row, "looks like a name that was not found")
		case stored.CrossedOut || isCrossedOutText(name):
			d.add(row, "is crossed out")
		}
	}
	doubtRespelledNames(t, d)
	return nil
}

var (
	// certainError matches the shapes that a spreadsheet's errors have in all languages: #N/A, #¡REF!, #ИМЯ?, Err:502.
	certainError = regexp.MustCompile(`^(?:#[¡¿]?\p{Lu}[\p{Lu}\d/_. ]*[!?]|#\p{Lu}/\p{Lu}|Err:\d{3})$`)
	// possibleError matches an error without closing punctuation, such as the German #NV, which could also be a name.
	possibleError = regexp.MustCompile(`^#[\p{Lu}_/. ]{2,}$`)
)

// isSpreadsheetError reports whether a non-empty name is surely the text of a spreadsheet's error, such as #REF!. It
// tests the first characters before the regular expression, which is too slow to run on a million names.
func isSpreadsheetError(name string) bool {
	return (name[0] == '#' || strings.HasPrefix(name, "Err:")) && certainError.MatchString(name)
}

// placeholders are what programs write for a value that they did not find.
var placeholders = []string{
	"N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "None", "undefined", "FALSE", "Not found",
}

// isPlaceholder reports whether a non-empty name looks like something that is written where a name is missing: a word
// such as NULL, a possible error such as #NV, a pivot table's (blank), or mere punctuation such as "?".
func isPlaceholder(name string) bool {
	return slices.Contains(placeholders, name) ||
		name[0] == '#' && possibleError.MatchString(name) ||
		isWordInParentheses(name) ||
		!strings.ContainsFunc(name, isMeaningful)
}

// isWordInParentheses reports whether a non-empty name is a word in parentheses, like the "(blank)" or "(Leer)" that a
// pivot table writes for a missing name. The labels of a list, such as (a), (ii) and (12), do not count.
func isWordInParentheses(name string) bool {
	isParenthesized := name[0] == '(' && strings.IndexByte(name, ')') == len(name)-1
	return isParenthesized && len(name) > len("(ii)") && !strings.ContainsAny(name, "0123456789")
}

// isMeaningful reports whether a character can make a name, which punctuation and blanks cannot.
func isMeaningful(r rune) bool { return !unicode.IsPunct(r) && !grid.IsBlank(r) }

// isZeroAmongWords reports whether a row's name is 0, which is what a formula gives when it refers to an empty cell.
// A 0 is a real name if the members are numbered, so the next row's name must be in words. For the last row, the
// first row serves as the next.
func isZeroAmongWords(t table, row int, name string) bool {
	return name == "0" && t.Len() > 1 && grid.IsWords(t.NameCell((row+1)%t.Len()))
}

// isCrossedOutText reports whether a name is crossed out in one of the ways that plain text allows: as ~~name~~ in
// Markdown, or with Unicode's combining stroke.
func isCrossedOutText(name string) bool {
	return strings.HasPrefix(name, "~~") || strings.Contains(name, "\u0336")
}
