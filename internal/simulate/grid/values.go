package grid

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
)

// split cuts a list at its commas, but for those within brackets or quotes. As in
// YAML, a quote opens only at the start of a value, so an apostrophe is plain text.
func split(list string) ([]string, error) {
	var items []string
	var quote byte
	start, depth, previous := 0, 0, byte(',')
	for i := 0; i < len(list); i++ {
		c := list[i]
		switch {
		case quote == '"' && c == '\\', quote == '\'' && strings.HasPrefix(list[i:], "''"):
			i++
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
		case (c == '"' || c == '\'') && strings.IndexByte(",:[{", previous) >= 0:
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

const number = `\s*([-+]?(?:\d[\d_]*(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*`

var (
	rangeForm  = regexp.MustCompile(`^` + number + `\.\.` + number + `(?::` + number + `)?$`)
	rangeStart = regexp.MustCompile(`^` + number + `\.\.`)
)

// expand returns the values of a range, or else the item itself. It counts in exact
// fractions, so that three steps of 0.1 make 0.3.
func expand(item string) ([]string, error) {
	parts := rangeForm.FindStringSubmatch(item)
	switch {
	case parts == nil && rangeStart.MatchString(item), parts != nil && strings.Contains(item, "..."):
		return nil, errors.New("a range is FROM..TO or FROM..TO:STEP, in plain numbers")
	case parts == nil:
		return []string{item}, nil
	}
	from, to, step := fraction(parts[1]), fraction(parts[2]), big.NewRat(1, 1)
	if parts[3] != "" {
		step = fraction(parts[3])
	} else if !from.IsInt() || !to.IsInt() {
		return nil, fmt.Errorf("%s needs a step, as in 0.1..0.5:0.1, since its ends are not whole", item)
	}
	if step.Sign() == 0 {
		return nil, fmt.Errorf("the step of %s must not be 0", item)
	}
	if to.Cmp(from) < 0 && step.Sign() > 0 {
		step.Neg(step)
	}
	steps := new(big.Rat).Sub(to, from)
	steps.Quo(steps, step)
	switch {
	case steps.Sign() < 0:
		return nil, fmt.Errorf("the step of %s leads away from its end", item)
	case steps.Cmp(big.NewRat(MaxRuns, 1)) >= 0:
		return nil, errTooMany
	}

	values := make([]string, 1+new(big.Int).Quo(steps.Num(), steps.Denom()).Int64())
	for i := range values {
		digits, _ := from.FloatPrec()
		values[i] = from.FloatString(digits)
		from.Add(from, step)
	}
	return values, nil
}

// fraction reads what the pattern number has matched.
func fraction(decimal string) *big.Rat {
	r, _ := new(big.Rat).SetString(strings.ReplaceAll(decimal, "_", ""))
	return r
}
