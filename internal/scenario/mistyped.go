package scenario

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
	"publicgood/internal/numeral"
	"publicgood/internal/text"
)

// The functions in this file notice typed text that has a valid reading, but probably means something else.

// rangeOfNumbers matches a range such as 10-20, which a formula would read as a subtraction.
var rangeOfNumbers = regexp.MustCompile(`^\d[\d.]* *[-–] *\d[\d.]*$`)

var formulaLikeAmount = regexp.MustCompile(`^[A-Za-z]+ *[-−+]|\d *[rR]$`)

// looksLikeFormula reports whether text that could be read as an amount of money is more likely a formula.
// Some currencies are written in letters, so "R - 5" and "2r" could otherwise pass for amounts in rand.
func looksLikeFormula(typed string) bool { return formulaLikeAmount.MatchString(typed) }

// listItems returns the items of a list of numbers, after checking for commas that may belong inside a number.
// It refuses [1,200, 900] and [1,000], where the comma very likely separates thousands, and likewise [1 200].
// It only warns about [1,200], which is also how someone may write the two numbers 1 and 200.
func (r *reader) listItems(f field) []*yaml.Node {
	const remedy = "write numbers with a decimal point and no thousands separator, and put a space after each comma"
	items := f.node.Content
	usesSpaces := hasSpaceAfterSomeComma(items)
	for i := 1; i < len(items); i++ {
		before, after := items[i-1], items[i]
		if !isCommaBetweenDigits(before, after) {
			continue
		}
		digitsAfter := numeral.CountDigits(after.Value)
		hasLeadingZero := digitsAfter > 1 && after.Value[0] == '0'
		looksLikeThousands := digitsAfter == 3 && len(before.Value) < 3
		at, pair := locationOf(after), before.Value+","+after.Value
		switch {
		case usesSpaces || hasLeadingZero:
			r.failf(at, "%s is ambiguous: %s may be one number or two; %s", f.name, pair, remedy)
		case looksLikeThousands && f.key != "uniform": // A uniform distribution is known to have two numbers.
			r.warnf(at, "%s has %s, which is read as two numbers; %s", f.name, pair, remedy)
		}
	}
	if len(items) == 1 && isNumberWithSpaces(items[0].Value) {
		r.failf(f.at, "%s is ambiguous: %s may be one number or several; %s", f.name, text.Quote(items[0].Value), remedy)
	}
	return items
}

// hasSpaceAfterSomeComma reports whether any two neighbouring items on one line have more than a comma between them.
func hasSpaceAfterSomeComma(items []*yaml.Node) bool {
	for i := 1; i < len(items); i++ {
		if items[i-1].Line == items[i].Line && !isOnlyCommaBetween(items[i-1], items[i]) {
			return true
		}
	}
	return false
}

// isNumberWithSpaces reports whether text such as "1 200" has spaces, and would be a number without them.
func isNumberWithSpaces(typed string) bool {
	return strings.Contains(typed, " ") && decimalNumber.MatchString(strings.ReplaceAll(typed, " ", ""))
}

// thousandsWithPoint finds a number such as 1.200. No program would write the final zero, and much of the world
// reads that number as twelve hundred.
var thousandsWithPoint = regexp.MustCompile(`(?:^|[^\w.,])([1-9]\d{0,2}\.\d\d0)(?:$|[^\d.,eE%]|, )`)

// thousandsPointWarning returns a warning if a number or a formula has a point that may be meant to separate
// thousands, as in 1.200, and otherwise "". The warning is to follow the name of the field. Text with a currency
// symbol gets none, because the currency decides how the amount is read.
func thousandsPointWarning(typed string) string {
	isCurrencySymbol := func(r rune) bool { return unicode.Is(unicode.Sc, r) }
	if !strings.Contains(typed, ".") || strings.ContainsFunc(typed, isCurrencySymbol) {
		return ""
	}
	match := thousandsWithPoint.FindStringSubmatch(typed)
	if match == nil {
		return ""
	}
	verb, number := "has", match[1]
	if decimalNumber.MatchString(typed) {
		verb, number = "is", typed
	}
	asDecimal := strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
	asThousands := strings.Replace(number, ".", "", 1)
	return fmt.Sprintf("%s %s, which is read as %s; if the point separates thousands, write %s",
		verb, number, asDecimal, asThousands)
}

// digitGroups matches numbers with only a comma or a space between them, and captures the first two.
var digitGroups = regexp.MustCompile(`^([1-9]\d*)[, ]([1-9]\d*)((?:[, ][1-9]\d*)*)$`)

// unspacedListWarning returns a warning if text that is read as one number may be meant as a list with a number for
// each unit, as 300,200,100 may, and otherwise "". The warning is to follow the name of the field.
//
// Text such as 1,200 or 12,500,000 gets none, since its first group is shorter than the next, as that of most large
// numbers is. Two groups, as in 90,80, are commonly a decimal. They get a warning only for a good that comes in whole
// units, and only if commaIsDecimal does not say that the file writes its decimals so.
func (l *loader) unspacedListWarning(statement economy.Statement, typed string, commaIsDecimal bool) string {
	terms := l.scenario.Terms
	hasOneUnit := terms.Whole() && terms.Top() == 1
	if !acceptsList(statement) || len(terms.Options) > 0 || hasOneUnit || !strings.ContainsAny(typed, ", ") {
		return ""
	}
	groups := digitGroups.FindStringSubmatch(typed)
	if groups == nil || len(groups[1]) < len(groups[2]) {
		return ""
	}
	if hasTwoGroups := groups[3] == ""; hasTwoGroups && (commaIsDecimal || !terms.Whole()) {
		return ""
	}
	list := strings.NewReplacer(",", "; ", " ", "; ").Replace(typed)
	return fmt.Sprintf("is %s, which is one number and not a list; for a list, write %s", text.Quote(typed), list)
}

// warnIfMistyped warns about a typed number or formula that is probably not what was meant: an amount in a second
// currency, or a number such as 1.200 whose point may separate thousands.
func (r *reader) warnIfMistyped(f field) {
	if !r.wasTyped(f.at) {
		return
	}
	typed := f.node.Value
	if currency := currencyOf(typed); currency != nil {
		r.checkCurrency(currency, f.at, f.name+" is "+text.Quote(typed))
	} else if warning := thousandsPointWarning(typed); warning != "" {
		r.warnf(f.at, "%s %s", f.name, warning)
	}
}

// currencyOf returns the currency of an amount such as $1,200, or nil for a plain number or a formula.
func currencyOf(typed string) *numeral.Currency {
	if decimalNumber.MatchString(typed) || looksLikeFormula(typed) {
		return nil
	}
	return numeral.Read(typed).Currency
}

// checkCurrency warns if an amount is not in the expected currency, because amounts are never converted. The expected
// currency is the scenario's, or else that of the first amount that has one. The warning begins with the clause.
func (r *reader) checkCurrency(c *numeral.Currency, at location, clause string) {
	r.currency = cmp.Or(r.currency, numeral.FindCurrency(r.currencySetting), c)
	if c.Differs(r.currency) {
		r.warnf(at, "%s, but the currency so far is %s; nothing is converted", clause, r.currency)
	}
}

// commentLikeEndOfName matches a comment that is probably the rest of a name, as in Flat #3.
var commentLikeEndOfName = regexp.MustCompile(`^(#\d|# \d+\pL?$|#\pL\d*$)`)

// truncatedNameWarnings returns a warning for each name or column header in a file that a # seems to have cut short.
// YAML reads `name: Flat #3` as the name Flat and a comment.
func truncatedNameWarnings(path string, root *yaml.Node) (warnings []string) {
	check := func(key, value *yaml.Node) {
		if isPlainScalar(value) && commentLikeEndOfName.MatchString(value.LineComment) {
			warnings = append(warnings, fmt.Sprintf(
				"%s:%d: %s is read as %s, since a # after a space begins a comment; to keep it, write %s in quotes",
				path, value.Line, key.Value, text.Quote(value.Value), text.Quote(value.Value+" "+value.LineComment)))
		}
	}
	checkHeader := func(key, value *yaml.Node) {
		if key.Value != "name" { // The walk checks every key called name anyway.
			check(key, value)
		}
	}
	walk(root, func(n *yaml.Node) {
		forEachPair(n, func(key, value *yaml.Node) {
			switch snakeCase(key.Value) {
			case "name", "file", "sheet", "good":
				check(key, value)
			case "columns":
				forEachPair(value, checkHeader)
			}
		})
	})
	return warnings
}

// forEachPair calls visit with each key and value of a mapping. It does nothing for any other node.
func forEachPair(n *yaml.Node, visit func(key, value *yaml.Node)) {
	if n.Kind != yaml.MappingNode {
		return
	}
	for pair := range slices.Chunk(n.Content, 2) {
		visit(pair[0], pair[1])
	}
}
