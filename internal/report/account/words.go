package account

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"publicgood/internal/economy"
	"publicgood/internal/money"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// Words are what a scenario calls things, made safe to print. Any may be empty.
type Words economy.Words

// WordsOf returns the words of a result's scenario.
func WordsOf(r *result.Result) Words {
	given := r.Settings.Words
	return Words{
		Good:     display.ShortName(given.Good),
		Unit:     display.ShortName(given.Unit),
		Currency: display.ShortName(given.Currency),
	}
}

// MoneyNotation returns the notation for a column of amounts of about the typical size. With a named currency
// it has three significant digits, so that amounts from 1 upwards end at the cents. Otherwise it has four.
func (w Words) MoneyNotation(typical float64) display.Notation {
	if w.Currency != "" {
		return display.NotationFor(typical, 3)
	}
	return display.NotationFor(typical, 4)
}

// Amount writes a single amount of money without its currency. With a named currency, an amount of 1 or more
// is rounded to the currency's smallest unit, and decimals that are all zero are left out.
func (w Words) Amount(v float64) string {
	notation := w.MoneyNotation(v)
	switch {
	case w.Currency == "" || math.Abs(v) < 1:
		return display.Figure(v)
	case notation.Decimals() <= 0: // the amount is too large to show its cents
		return notation.Format(v)
	}
	decimals := money.DecimalsOf(w.Currency)
	amount := display.Decimals(int(decimals)).Format(decimals.Round(v))
	return strings.TrimSuffix(amount, "."+strings.Repeat("0", int(decimals)))
}

// Money writes an amount with its currency. A code follows the amount, as in "480 EUR", and a symbol precedes
// it, as in "$480".
func (w Words) Money(v float64) string { return w.withCurrency(w.Amount(v)) }

// withCurrency adds the currency to an amount that is already written.
func (w Words) withCurrency(amount string) string {
	if last, _ := utf8.DecodeLastRuneInString(w.Currency); !unicode.Is(unicode.Sc, last) {
		return strings.TrimSpace(amount + " " + w.Currency)
	}
	if size, negative := strings.CutPrefix(amount, "-"); negative {
		return "-" + w.Currency + size
	}
	return w.Currency + amount
}

// InMoney adds the currency to a heading.
func (w Words) InMoney(heading string) string { return qualified(heading, w.Currency) }

// InUnits adds the unit to a heading.
func (w Words) InUnits(heading string) string { return qualified(heading, w.Unit) }

// regularPlural matches "lamps" and "metres", but not "buses", "ferries", "glass" or "ms".
var regularPlural = regexp.MustCompile(`[a-z]{2}([^aeiosu]|[^hiosvxz]e)s$`)

// Quantity writes a level, as in "4 lamps", or names the option that it stands for.
func (w Words) Quantity(level float64, option string) string {
	switch quantity, readsWell := w.quantityInUnits(level); {
	case option != "":
		return fmt.Sprintf(`the option "%s"`, display.ShortName(option))
	case w.Unit == "":
		return "a level of " + display.Figure(level)
	case !readsWell:
		return "a level of 1 in " + w.Unit
	default:
		return quantity
	}
}

// quantityInUnits writes a level with its unit, as in "4 lamps" or "1 lamp". It does not read well if the level
// is 1 and the unit may be a plural whose singular is unknown. The unit is then in parentheses, as in "1 (buses)".
func (w Words) quantityInUnits(level float64) (quantity string, readsWell bool) {
	switch figure := display.Figure(level); {
	case figure != "1" || !strings.HasSuffix(w.Unit, "s"):
		return figure + " " + w.Unit, true
	case regularPlural.MatchString(w.Unit):
		return "1 " + strings.TrimSuffix(w.Unit, "s"), true
	}
	return qualified("1", w.Unit), false
}

// qualified adds a qualifier to s in parentheses, unless the qualifier is empty.
func qualified(s, qualifier string) string {
	if qualifier == "" {
		return s
	}
	return s + " (" + qualifier + ")"
}
