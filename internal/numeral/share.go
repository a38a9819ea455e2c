package numeral

import (
	"regexp"
	"strings"
)

// A schedule of owners states each share as a fraction, a percentage or a floor area.

// Share reads a share that was typed with a fraction, such as 1/3, ½, 125/1000 or 33 1/3%. It returns false for any
// other text, including a plain number. It also returns false for what is more likely a date: 01/03, and a fraction
// above 1 such as 24/12.
func Share(s string) (float64, bool) {
	f, err := readFraction(s)
	mayBeDate := f.isBare && (f.value > 1 || s[0] == '0')
	return f.value, err == nil && !mayBeDate
}

// areaUnits are the ways in which people write each unit of area after a number.
var areaUnits = []struct {
	name    string
	written *regexp.Regexp
}{
	{"m²", regexp.MustCompile(`(?i)(?:[mм]\^?[2²]|㎡|qm|mq|sq\.? ?m|кв\.? ?м|square met(?:re|er)s?)\.?$`)},
	{"ft²", regexp.MustCompile(`(?i)(?:ft\^?[2²]|sq\.? ?f(?:ee)?t|sf|square f(?:ee|oo)t)\.?$`)},
	{"ha", regexp.MustCompile(`(?i)(?:ha|hectares?)$`)},
	{"acres", regexp.MustCompile(`(?i)(?:ac|acres?)$`)},
}

// CutArea separates an area such as "72,5 m²" or "780 sq ft" into its number and the standard name of its unit.
// For any other text it returns s and "".
func CutArea(s string) (number, unit string) {
	if CountDigits(s) == 0 || strings.Trim(s, asciiDigits+".,") == "" { // Most cells need no regular expression.
		return s, ""
	}
	for _, u := range areaUnits {
		if at := u.written.FindStringIndex(s); at != nil && IsNumber(s[:at[0]]) {
			return strings.TrimSpace(s[:at[0]]), u.name
		}
	}
	return s, ""
}
