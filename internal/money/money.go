// Package money rounds amounts to a currency's smallest unit, so that they can be paid and still add up.
// The comments call that unit a cent, whatever the currency calls it.
package money

import (
	"math"
	"slices"
	"strings"

	"publicgood/internal/numeral"
	"publicgood/internal/numeric"
)

// Decimals is how many decimals the amounts of a currency have.
type Decimals int

// unusualDecimals lists the currencies to which ISO 4217 does not give two decimals. Unicode's locale data cannot
// stand in for this list, because it follows daily use: it gives the Iraqi dinar no decimals, and the standard three.
var unusualDecimals = map[Decimals]string{
	0: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF",
	3: "BHD IQD JOD KWD LYD OMR TND",
	4: "CLF UYW",
}

// DecimalsOf returns the decimals of a currency, which is a code such as JPY or a symbol such as €.
// Any other text has two decimals, and so has an empty one.
func DecimalsOf(currency string) Decimals {
	code := numeral.CurrencyCode(currency)
	for decimals, codes := range unusualDecimals {
		if slices.Contains(strings.Fields(codes), code) {
			return decimals
		}
	}
	return 2
}

// centsPerUnit returns 100 for two decimals.
func (d Decimals) centsPerUnit() float64 { return math.Pow10(int(d)) }

// mostCents is the number of cents from which two amounts that are a cent apart may be the same float64.
const mostCents = 1 << 52

// noise returns the floating-point error, in cents, of a figure that was computed from amounts of so many cents.
// It is capped, since for amounts near mostCents it would otherwise swallow whole cents.
func noise(cents float64) float64 {
	const mostNoise = 0.001
	return min(numeric.Resolution*cents, mostNoise)
}

// Round rounds an amount to the nearest cent. Half a cent goes up, even where a float64 falls just short of the
// half, as it does for 1.005. An amount that is too large to count in cents is returned as it is.
func (d Decimals) Round(amount float64) float64 {
	cents := amount * d.centsPerUnit()
	if math.Abs(cents) >= mostCents {
		return amount
	}
	return math.Floor(cents+0.5+noise(math.Abs(cents))) / d.centsPerUnit()
}

// Apportion rounds the amounts to cents in place, so that they add up exactly to their rounded total. This is the
// method of largest remainders: each amount is rounded down, and the cents that are then missing go to the amounts
// that lost most. Remainders that differ only by floating-point error are equal, and the first of them get the cents.
//
// deducted is the total of anything that was subtracted to get the amounts, whose rounding error they still carry.
// Apportion reports false, and changes nothing, if the amounts are too large to count in cents.
func (d Decimals) Apportion(amounts []float64, deducted float64) bool {
	perUnit := d.centsPerUnit()
	paidIn, paidOut := numeric.SumBySign(amounts)
	turnover := (paidIn + paidOut) * perUnit
	if countable := turnover < mostCents; !countable {
		return false
	}

	var missing numeric.Sum
	var largest float64
	remainders := make([]float64, len(amounts))
	for i, amount := range amounts {
		cents := amount * perUnit
		amounts[i] = math.Floor(cents)
		remainders[i] = cents - amounts[i]
		missing.Add(remainders[i])
		largest = max(largest, math.Abs(cents))
	}
	deducted *= perUnit
	spareCents := int(missing.Value() + 0.5 + noise(turnover+deducted))
	giveToLargest(amounts, remainders, spareCents, noise(largest+deducted))
	for i := range amounts {
		amounts[i] = amounts[i]/perUnit + 0 // adding 0 turns −0 into 0
	}
	return true
}

// giveToLargest adds a cent to each of the count amounts with the largest remainders. Remainders within tolerance
// of the last one that qualifies are tied with it, and are served in order. An amount without a remainder gets none.
func giveToLargest(cents, remainders []float64, count int, tolerance float64) {
	if count == 0 {
		return
	}
	sorted := slices.Clone(remainders)
	slices.Sort(sorted)
	cutoff := sorted[len(sorted)-count]
	for i, remainder := range remainders {
		if remainder-cutoff > tolerance {
			cents[i]++
			count--
		}
	}
	for i, remainder := range remainders {
		if isTied := math.Abs(remainder-cutoff) <= tolerance; isTied && remainder > 0 && count > 0 {
			cents[i]++
			count--
		}
	}
}
