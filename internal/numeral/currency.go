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

// Currency is what a symbol or a code beside an amount stands for.
type Currency struct {
	Code     string // of ISO 4217; for a symbol that several share, the most widespread
	Decimals int    // how many an amount has

	symbol string
	codes  string // of all that share the symbol
	mark   Marks  // the decimal mark of most who use it
}

func (c *Currency) String() string { return c.symbol }

// Differs reports whether two currencies are both known, and cannot be the same. $ may be CAD.
func (c *Currency) Differs(other *Currency) bool {
	return c != nil && other != nil && c.Code != other.Code && !strings.Contains(c.codes, other.Code) && !strings.Contains(other.codes, c.Code)
}

// cutCurrency takes a currency off either end of an amount, or both as in $5 USD.
// Other letters stay, since they may multiply the amount, as in 5k and 2 Mio.
func cutCurrency(s string) (rest string, c *Currency) {
	start := strings.IndexAny(s, "0123456789+-")
	if start < 0 {
		return s, nil
	}
	c = FindCurrency(s[:start])
	if c != nil {
		// The point of $.50 is the amount's, and that of Rs.50 the symbol's.
		symbol := strings.TrimRight(s[:start], ".,")
		if last, _ := utf8.DecodeLastRuneInString(symbol); !unicode.IsLetter(last) && symbol != "B/" {
			start = len(symbol)
		}
		s = s[start:]
		if symbol == "€" { // only English puts it first with no space
			c = &englishEuro
		}
	}
	end := strings.LastIndexAny(s, "0123456789-%") + 1
	if after := FindCurrency(s[end:]); after != nil && (c == nil || after.symbol == after.Code) {
		s, c = s[:end], after
	}
	return strings.TrimSpace(s), c
}

var englishEuro = Currency{Code: "EUR", Decimals: 2, symbol: "€", mark: Point}

// FindCurrency returns what a symbol or a code stands for, or nil.
func FindCurrency(symbol string) *Currency {
	key := currencyKey(symbol)
	// Most names and formulas end here, which spares making the table of currencies.
	if key == "" || utf8.RuneCountInString(key) > len("dollars") || strings.ContainsAny(key, "*^+(") {
		return nil
	}
	if c, known := currencies()[key]; known {
		return c
	}
	if r, size := utf8.DecodeRuneInString(key); size == len(key) && unicode.Is(unicode.Sc, r) {
		return &Currency{Code: key, Decimals: 3, symbol: key} // it settles nothing
	}
	return nil
}

func currencyKey(symbol string) string { return strings.ToLower(strings.Trim(symbol, " .,")) }

// otherSymbols are common, but missing from the library's tables.
var otherSymbols = map[string]string{
	"USD": "US$ U$S dollar dollars", "EUR": "euro euros", "CHF": "Fr SFr", "AUD": "AU$", "SGD": "S$", "ZAR": "R",
	"JPY": "円", "CNY": "元 RMB", "KRW": "원", "VND": "đ", "THB": "บาท", "ILS": "NIS", "TRY": "TL",
	"RUB": "руб р", "UAH": "грн", "RSD": "дин din", "PLN": "zl", "CZK": "Kc", "INR": "Rs",
	"KWD": "KD", "TND": "DT", "XOF": "CFA",
}

// currencies are keyed by [currencyKey]. They come from Unicode's locale data:
// each country's currency, as its main language writes it.
var currencies = sync.OnceValue(func() map[string]*Currency {
	all, countries, codes := map[string]*Currency{}, map[Currency]int{}, map[string]string{}
	for query := currency.Query(); query.Next(); {
		unit := query.Unit()
		spoken, _ := language.Make("und-" + query.Region().String()).Base()
		local := message.NewPrinter(language.Make(spoken.String() + "-" + query.Region().String()))
		c := Currency{Code: unit.String(), mark: Point}
		c.Decimals, _ = currency.Standard.Rounding(unit)
		if strings.Contains(local.Sprint(1.5), ",") {
			c.mark = Comma
		}
		english := message.NewPrinter(language.English).Sprint(currency.Symbol(unit))
		symbols := []string{c.Code, english, local.Sprint(currency.Symbol(unit)), local.Sprint(currency.NarrowSymbol(unit))}
		// A single letter is more often something else: K is a thousand.
		symbols = slices.DeleteFunc(symbols, func(s string) bool { return len(s) == 1 && s != "$" })
		symbols = append(symbols, strings.Fields(otherSymbols[c.Code])...)
		slices.Sort(symbols)
		for _, symbol := range slices.Compact(symbols) {
			c.symbol = strings.Map(plainRune, symbol)
			countries[c]++
			key := currencyKey(c.symbol)
			codes[key] += c.Code + " "
			if all[key] == nil || countries[c] > countries[*all[key]] {
				all[key] = new(c)
			}
		}
	}
	for key, c := range all {
		c.codes = codes[key]
	}
	return all
})
