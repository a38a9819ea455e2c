package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"publicgood/internal/text"
)

// A spreadsheet's errors have one shape in all languages: #N/A, #¡REF!, #ИМЯ?, #NV.
var (
	surelyError = regexp.MustCompile(`^(?:#[¡¿]?\p{Lu}[\p{Lu}\d/_. ]*[!?]|#\p{Lu}/\p{Lu}|Err:\d{3})$`)
	maybeError  = regexp.MustCompile(`^#[\p{Lu}_/. ]{2,}$`)
)

// placeholders are what programs write for a value that they did not find.
var placeholders = []string{"N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "None", "undefined", "FALSE", "Not found"}

// checkNames looks for names that stand for nobody, or for somebody twice.
func (t *Table) checkNames(d doubts) error {
	for row := range t.Len() {
		name, stored := t.cell(row, t.NameColumn), t.stored(row, t.NameColumn)
		if name == "" {
			continue
		}
		marked := name[0] == '#' || strings.HasPrefix(name, "Err:")
		switch {
		case stored.kind == storedError || marked && surelyError.MatchString(name):
			return fmt.Errorf("%s: %s is a spreadsheet's error and not a name; mend the formula, or delete the row", t.place(row, t.NameColumn), text.Quote(name))
		case marked && maybeError.MatchString(name), slices.Contains(placeholders, name), isBracketed(name), !strings.ContainsFunc(name, canName),
			name == "0" && t.Len() > 1 && isWords(t.cell((row+1)%t.Len(), t.NameColumn)):
			d.add(row, "looks like a name that was not found")
		case stored.struck || strings.HasPrefix(name, "~~") || strings.Contains(name, "\u0336"):
			d.add(row, "is crossed out")
		}
	}
	t.checkSpellings(d)
	return nil
}

// isBracketed knows the (blank) of a pivot table, in any language.
func isBracketed(name string) bool {
	return name[0] == '(' && strings.IndexByte(name, ')') == len(name)-1 && !strings.ContainsAny(name, "0123456789") && len(name) > len("(ii)")
}

func canName(r rune) bool { return !unicode.IsPunct(r) && !invisible(r) }
