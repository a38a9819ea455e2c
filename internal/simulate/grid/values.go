package grid

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
)

// listItems cuts a list at its commas, except for those within brackets or quotes. As in YAML, a quote opens
// only at the start of a value, so the apostrophe in O'Neil is plain text.
func listItems(list string) ([]string, error) {
	var items []string
	var quote byte        // the quote that is open, or 0
	start, depth := 0, 0  // where the item began, and how many brackets are open
	previous := byte(',') // the last character that was not a space
	for i := 0; i < len(list); i++ {
		c := list[i]
		atStartOfValue := strings.IndexByte(",:[{", previous) >= 0
		switch {
		case quote == '"' && c == '\\', quote == '\'' && strings.HasPrefix(list[i:], "''"):
			i++ // skip the escaped character
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0: // any other character within quotes is plain text
		case (c == '"' || c == '\'') && atStartOfValue:
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth = max(depth-1, 0)
		case c == ',' && depth == 0:
			items, start = append(items, strings.TrimSpace(list[start:i])), i+1
		}
		if c != ' ' {
			previous = c
		}
	}
	items = append(items, strings.TrimSpace(list[start:]))
	switch {
	case quote != 0:
		return nil, errors.New("a quote is not closed")
	case depth > 0:
		return nil, errors.New("a bracket is not closed")
	case slices.Contains(items, ""):
		return nil, errors.New("a value is empty")
	}
	return items, nil
}

// number matches and captures a decimal number such as -1_000.5e3, with any spaces around it.
const number = `\s*([-+]?(?:\d[\d_]*(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*`

// wholeRange matches FROM..TO and FROM..TO:STEP. rangeStart matches anything that begins like them.
var (
	wholeRange = regexp.MustCompile(`^` + number + `\.\.` + number + `(?::` + number + `)?$`)
	rangeStart = regexp.MustCompile(`^` + number + `\.\.`)
)

// expand returns the values of a range, or else the item itself.
func expand(item string) ([]string, error) {
	parts := wholeRange.FindStringSubmatch(item)
	if parts == nil && !rangeStart.MatchString(item) {
		return []string{item}, nil
	}
	if parts == nil || strings.Contains(item, "...") { // 1...5 could mean 1 to 5, or 1 to .5
		return nil, errors.New("a range is FROM..TO or FROM..TO:STEP, in plain numbers")
	}
	from, to, increment := fraction(parts[1]), fraction(parts[2]), big.NewRat(1, 1)
	if parts[3] != "" {
		increment = fraction(parts[3])
	} else if !from.IsInt() || !to.IsInt() {
		return nil, fmt.Errorf("%s needs a step, as in 0.1..0.5:0.1, since its ends are not whole", item)
	}
	return rangeValues(item, from, to, increment)
}

// rangeValues lists the values from one end of a range to the other. It counts in exact fractions, so that three
// increments of 0.1 make 0.3. A positive increment also serves for a falling range. item names the range in errors.
func rangeValues(item string, from, to, increment *big.Rat) ([]string, error) {
	if increment.Sign() == 0 {
		return nil, fmt.Errorf("the step of %s must not be 0", item)
	}
	if to.Cmp(from) < 0 && increment.Sign() > 0 {
		increment.Neg(increment)
	}
	count := new(big.Rat).Sub(to, from) // how many increments lie between the ends
	count.Quo(count, increment)
	switch {
	case count.Sign() < 0:
		return nil, fmt.Errorf("the step of %s leads away from its end", item)
	case count.Cmp(big.NewRat(MaxRuns, 1)) >= 0:
		return nil, errTooMany
	}

	values := make([]string, 1+new(big.Int).Quo(count.Num(), count.Denom()).Int64())
	for i := range values {
		digits, _ := from.FloatPrec()
		values[i] = from.FloatString(digits)
		from.Add(from, increment)
	}
	return values, nil
}

// fraction returns the exact value of a decimal that the pattern number has matched.
func fraction(decimal string) *big.Rat {
	r, _ := new(big.Rat).SetString(strings.ReplaceAll(decimal, "_", ""))
	return r
}
