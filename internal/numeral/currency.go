package numeral

import (
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/currency"
	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// Currency is what a symbol or a code beside an amount stands for. Several currencies may share a symbol, as the
// dollars do. The fields then describe the currency for which the most countries use the symbol.
type Currency struct {
	Code     string // of ISO 4217, such as USD
	Decimals int    // how many decimals an amount has: 2 for USD, 0 for JPY and 3 for KWD

	symbol        string
	possibleCodes string // of all currencies that share the symbol, separated by spaces
	usualMark     Marks  // the decimal mark of most countries that use the symbol
}

// String returns the currency's symbol, for messages.
func (c *Currency) String() string { return c.symbol }

// Differs reports whether two amounts are surely in different currencies. It is false if either currency is nil, and
// if the two may be the same, as $ and CAD may.
func (c *Currency) Differs(other *Currency) bool {
	if c == nil || other == nil || c.Code == other.Code {
		return false
	}
	return !strings.Contains(c.possibleCodes, other.Code) && !strings.Contains(other.possibleCodes, c.Code)
}

// HasFewerThanThreeDecimals reports whether amounts in the currency have at most two decimals, so that three digits
// after a point or a comma suggest thousands. It is false for a nil currency, and for one such as the Kuwaiti dinar.
func (c *Currency) HasFewerThanThreeDecimals() bool { return c != nil && c.Decimals < groupDigits }

// cutCurrency removes a currency from either end of an amount, and returns the currency, or nil if there is none. An
// amount may have both a symbol before it and a code after it, as in $5 USD, and then the code wins. Letters that are
// not a currency stay, since they may multiply the amount, as in 5k and 2 Mio.
func cutCurrency(s string) (rest string, c *Currency) {
	start := strings.IndexAny(s, asciiDigits+"+-")
	if start < 0 {
		return s, nil
	}
	s, c = cutLeadingCurrency(s, start)
	end := strings.LastIndexAny(s, asciiDigits+"-%") + 1
	if trailing := FindCurrency(s[end:]); trailing != nil {
		if isCode := trailing.symbol == trailing.Code; c == nil || isCode {
			s, c = s[:end], trailing
		}
	}
	return strings.TrimSpace(s), c
}

// englishEuro is the euro as it is written in English, which uses a decimal point unlike most of the euro's countries.
var englishEuro = Currency{Code: "EUR", Decimals: 2, symbol: "€", usualMark: Point}

// cutLeadingCurrency removes the currency that stands before an amount, whose first digit or sign is at the index
// start. It returns s and nil if the text before the amount is not a currency.
func cutLeadingCurrency(s string, start int) (rest string, c *Currency) {
	c = FindCurrency(s[:start])
	if c == nil {
		return s, nil
	}
	// In $.50 the point belongs to the amount. In Rs.50, and in Panama's B/.50, it ends an abbreviation.
	symbol := strings.TrimRight(s[:start], ".,")
	last, _ := utf8.DecodeLastRuneInString(symbol)
	if isAbbreviation := unicode.IsLetter(last) || symbol == "B/"; !isAbbreviation {
		start = len(symbol)
	}
	if symbol == "€" { // only English puts the sign before the amount with no space between them
		c = &englishEuro
	}
	return s[start:], c
}

// FindCurrency returns the currency that a symbol, a code or a common name stands for, such as $, USD or dollars. It
// returns nil for any other text.
func FindCurrency(symbol string) *Currency {
	key := currencyKey(symbol)
	// Most names and formulas are turned away here, which spares the time to build the table of currencies.
	const longestKey = len("dollars")
	if key == "" || utf8.RuneCountInString(key) > longestKey || strings.ContainsAny(key, "*^+(") {
		return nil
	}
	if c, known := currencies()[key]; known {
		return c
	}
	// A currency sign that no country uses, such as ₿, may have three decimals, so it decides no decimal mark.
	if r, size := utf8.DecodeRuneInString(key); size == len(key) && unicode.Is(unicode.Sc, r) {
		return &Currency{Code: key, Decimals: groupDigits, symbol: key}
	}
	return nil
}

// CurrencyCode returns the ISO 4217 code that a code or a symbol stands for, or "" if the text is neither.
func CurrencyCode(symbol string) string {
	if unit, err := currency.ParseISO(symbol); err == nil { // a code needs no table of currencies
		return unit.String()
	}
	if c := FindCurrency(symbol); c != nil {
		return c.Code
	}
	return ""
}

// currencyKey reduces a symbol to its key in the table of currencies, so that "Kr. " and "kr" are the same.
func currencyKey(symbol string) string { return strings.ToLower(strings.Trim(symbol, " .,")) }

// currencies returns the table of currencies, which is built when it is first needed.
var currencies = sync.OnceValue(buildCurrencies)

// buildCurrencies makes the table that maps the [currencyKey] of each symbol to its currency. It goes through the
// currency of every country in Unicode's locale data. Where countries disagree on what a symbol means, or on their
// decimal mark, the reading of the most countries wins.
func buildCurrencies() map[string]*Currency {
	byKey, countries, possibleCodes := map[string]*Currency{}, map[Currency]int{}, map[string]string{}
	for query := currency.Query(); query.Next(); {
		unit, local := query.Unit(), localPrinter(query.Region())
		c := Currency{Code: unit.String(), usualMark: Point}
		c.Decimals, _ = currency.Standard.Rounding(unit)
		if strings.Contains(local.Sprint(1.5), ",") {
			c.usualMark = Comma
		}
		for _, symbol := range symbolsOf(unit, local) {
			c.symbol = strings.Map(toASCII, symbol)
			countries[c]++
			key := currencyKey(c.symbol)
			possibleCodes[key] += c.Code + " "
			if byKey[key] == nil || countries[c] > countries[*byKey[key]] {
				byKey[key] = new(c)
			}
		}
	}
	for key, c := range byKey {
		c.possibleCodes = possibleCodes[key]
	}
	return byKey
}

// localPrinter returns a printer that writes numbers and currencies as the main language of a country does.
func localPrinter(country language.Region) *message.Printer {
	mainLanguage, _ := language.Make("und-" + country.String()).Base() // "und" lets the library infer the language
	return message.NewPrinter(language.Make(mainLanguage.String() + "-" + country.String()))
}

// otherSymbols lists, by the currency's code, the common symbols that the locale data lacks.
var otherSymbols = map[string]string{
	"USD": "US$ U$S dollar dollars", "EUR": "euro euros", "CHF": "Fr SFr", "AUD": "AU$", "SGD": "S$", "ZAR": "R",
	"JPY": "円", "CNY": "元 RMB", "KRW": "원", "VND": "đ", "THB": "บาท", "ILS": "NIS", "TRY": "TL",
	"RUB": "руб р", "UAH": "грн", "RSD": "дин din", "PLN": "zl", "CZK": "Kc", "INR": "Rs",
	"KWD": "KD", "TND": "DT", "XOF": "CFA",
}

// symbolsOf returns the distinct ways to write a currency: its code, its symbol in English, its symbols in the local
// language, and those in otherSymbols. It drops a symbol of the locale data that is a single ASCII letter, because
// such a letter more often means something else: K is a thousand.
func symbolsOf(unit currency.Unit, local *message.Printer) []string {
	symbols := []string{
		unit.String(),
		message.NewPrinter(language.English).Sprint(currency.Symbol(unit)),
		local.Sprint(currency.Symbol(unit)),
		local.Sprint(currency.NarrowSymbol(unit)),
	}
	symbols = slices.DeleteFunc(symbols, func(s string) bool { return len(s) == 1 && s != "$" })
	symbols = append(symbols, strings.Fields(otherSymbols[unit.String()])...)
	slices.Sort(symbols)
	return slices.Compact(symbols)
}
