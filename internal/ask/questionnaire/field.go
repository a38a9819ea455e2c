package questionnaire

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"publicgood/internal/money"
	"publicgood/internal/numeral"
	"publicgood/internal/report/account"
	"publicgood/internal/report/display"
)

// Control is the way in which a field is filled in.
type Control string

// The controls.
const (
	Text     Control = "text"     // a number is typed
	Select   Control = "select"   // one of the Choices is picked from a list
	Radio    Control = "radio"    // one of the Choices is picked, with all in view
	Checkbox Control = "checkbox" // the value is 1 if it is ticked, and otherwise 0
)

// Field asks for one number of an answer.
type Field struct {
	Name    string // under which a browser sends it
	Label   string
	Hint    string
	Control Control
	Unit    string   // what a typed number counts, such as "EUR" or "lamps"
	Choices []Choice // of a Select or a Radio

	Typed   string // what the field holds
	Problem string // a sentence that says what is wrong with Typed

	limits limits
}

// Choice is one of the values that a field offers.
type Choice struct{ Value, Label string }

// limits are what a typed number must meet.
type limits struct {
	least, most float64
	whole       bool
	isQuantity  bool   // the number counts units of the good
	currency    string // the scenario's, if the number is an amount of money
	toTheCent   bool   // the number is rounded down to an amount that can be paid
}

// absurd is more than anyone means to write, unless the scenario's own figures come near it.
const absurd = 1e9

// longestNumber is the most bytes that a typed number may have.
const longestNumber = 100

// fieldName returns the Name of the field at an index.
func fieldName(index int) string { return "a" + strconv.Itoa(index+1) }

// Signed reports whether the field takes a negative number, for which a phone's numeric keypad has no key.
func (f Field) Signed() bool { return f.limits.least < 0 }

// IsTicked reports whether a Checkbox is ticked.
func (f Field) IsTicked() bool { return f.Typed != "" && f.Typed != "0" }

// read returns the value of what was typed, or else a sentence about the problem.
func (f Field) read() (value float64, problem string) {
	switch {
	case f.Control == Text:
		return f.limits.read(strings.TrimSpace(f.Typed))
	case f.Control == Checkbox && f.IsTicked():
		return 1, ""
	case f.Control == Checkbox:
		return 0, ""
	case f.choice(f.Typed) < 0:
		return 0, "Choose one of these."
	}
	value, _ = strconv.ParseFloat(f.Typed, 64)
	return value, ""
}

// choice returns the index of the choice with this value, or -1.
func (f Field) choice(value string) int {
	return slices.IndexFunc(f.Choices, func(c Choice) bool { return c.Value == value })
}

// show writes a value of the field for a receipt.
func (f Field) show(value float64) string {
	if i := f.choice(typeable(value)); i >= 0 {
		return f.Choices[i].Label
	}
	words := account.Words{Currency: f.Unit, Unit: f.Unit}
	if f.limits.isQuantity && value == 1 {
		return Quantity(words, 1)
	}
	// A receipt must be exact, and the usual way to write money rounds a very large or very fine amount.
	usual := numeral.Read(words.Amount(value)).Under(numeral.Point)
	if f.limits.currency != "" && usual == finestDecimals.Round(value) {
		return words.Money(value)
	}
	return strings.TrimSpace(exact(value) + " " + f.Unit)
}

// read returns the value of a typed number, or else a sentence about the problem.
func (l limits) read(typed string) (value float64, problem string) {
	if typed == "" {
		return 0, "Write a number here, even if it is 0."
	}
	if len(typed) > longestNumber {
		return 0, "This is too long for a number."
	}
	n := numeral.Read(typed)
	value, err := numeral.Figure(typed)
	switch {
	case err != nil && n.Ambiguous():
		point, comma := typeable(n.Under(numeral.Point)), typeable(n.Under(numeral.Comma))
		return 0, fmt.Sprintf("This could mean %s or %s. Write the one that you mean.", point, comma)
	case err != nil, strings.ContainsAny(typed, "%‰"):
		return 0, "This is not a number. Write it in digits, with nothing else."
	case n.Currency != nil && l.isQuantity:
		return 0, "Write how many, and not an amount of money."
	case n.Currency.Differs(numeral.FindCurrency(l.currency)):
		return 0, "Write the amount in " + display.ShortName(l.currency) + "."
	case value < 0 && l.least == 0:
		return 0, "This cannot be below 0."
	case value < l.least:
		return 0, "This cannot be below " + exact(l.least) + "."
	case value > l.most:
		return 0, "This cannot be more than " + exact(l.most) + "."
	case l.whole && value != math.Floor(value):
		return 0, "Write a whole number."
	}
	return l.roundDown(value), ""
}

// finestDecimals is how many decimals of a typed number count, unless a currency has fewer.
const finestDecimals money.Decimals = 9

// roundDown drops the decimals that do not count. It never rounds an amount of
// money up, because a person may have been promised to pay no more than they wrote.
func (l limits) roundDown(value float64) float64 {
	decimals := finestDecimals
	if l.toTheCent && l.currency != "" {
		decimals = money.DecimalsOf(l.currency)
	}
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(value, 'f', -1, 64), ".")
	value, _ = strconv.ParseFloat(whole+"."+fraction[:min(len(fraction), int(decimals))], 64)
	if value == 0 {
		return 0 // and never −0
	}
	return value
}

// typeable writes a number so that a field reads it back unchanged. 1.125 could mean 1125, but 1.1250 cannot.
func typeable(value float64) string {
	written := strconv.FormatFloat(value, 'f', -1, 64)
	if numeral.Read(written).Ambiguous() {
		return written + "0"
	}
	return written
}

// exact writes a number for a person, with all its decimals and with commas between the thousands.
func exact(value float64) string {
	_, fraction, _ := strings.Cut(strconv.FormatFloat(finestDecimals.Round(value), 'f', -1, 64), ".")
	return display.Decimals(len(fraction)).Format(value)
}
