package scenario

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/numeral"
	"publicgood/internal/scenario/ballots"
	"publicgood/internal/spelling"
)

// numberRange is the set of finite numbers that a field allows.
type numberRange struct {
	description string // completes "must be …" in an error
	contains    func(float64) bool
}

var (
	anyNumber         = numberRange{"a number", func(float64) bool { return true }}
	positive          = numberRange{"positive", func(v float64) bool { return v > 0 }}
	notNegative       = numberRange{"0 or more", func(v float64) bool { return v >= 0 }}
	notPositive       = numberRange{"0 or negative", func(v float64) bool { return v <= 0 }}
	zeroToOne         = numberRange{"from 0 to 1", func(v float64) bool { return 0 <= v && v <= 1 }}
	betweenZeroAndOne = numberRange{"above 0 and below 1", func(v float64) bool { return 0 < v && v < 1 }}
	halfToOne         = numberRange{"from 1/2 to 1, such as 2/3 or 60%", func(v float64) bool { return 0.5 <= v && v <= 1 }}
	// The bound keeps the sum of all votes far below the largest number that a reply can carry.
	countOfVotes  = numberRange{"0 or more, and at most 1e100", func(v float64) bool { return 0 <= v && v <= 1e100 }}
	countOfPoints = numberRange{"0 or more, and at most 1e15", func(v float64) bool { return 0 <= v && v <= ballots.MaxPoints }}
	// Beyond this bound, a float64 cannot count whole units of money with room to spare.
	amountOfMoney = numberRange{"positive, and at most 1e15", func(v float64) bool { return 0 < v && v <= 1e15 }}
)

// decimalNumber matches a number as programs write it. It leaves out YAML's octal, hexadecimal and base-60
// notations, so 010 is ten.
var decimalNumber = regexp.MustCompile(`^[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// number reads a finite number within the allowed range. It returns fallback if the field is left out or refused.
func (r *reader) number(f field, allowed numberRange, fallback float64) float64 {
	if !f.given() {
		return fallback
	}
	v, err := parseNumber(f.node.Value)
	switch {
	case errors.Is(err, numeral.ErrNoFigure):
		r.refuse(f, "a finite number")
	case err != nil:
		r.failf(f.at, "%s %v", f.name, err)
	case !allowed.contains(v):
		r.refuse(f, allowed.description)
	default:
		r.warnIfMistyped(f)
		return v + 0 // Adding 0 turns -0 into 0.
	}
	return fallback
}

// parseNumber reads a number as programs write it, such as 1e6, or else as people do, such as $1,200, 25% or 1/3.
// The error is [numeral.ErrNoFigure] if the text is no number at all.
func parseNumber(s string) (float64, error) {
	s = strings.TrimSpace(s)
	if v, err := strconv.ParseFloat(strings.ReplaceAll(s, "_", ""), 64); err == nil && decimalNumber.MatchString(s) {
		return v, nil
	}
	return numeral.Figure(s)
}

// isMeantAsNumber reports whether a value that may be a number or a formula is a number. An ambiguous number such
// as 1,200 counts, so that it is refused as a number and not as a formula.
func isMeantAsNumber(n *yaml.Node) bool {
	_, err := parseNumber(n.Value)
	return !errors.Is(err, numeral.ErrNoFigure) && !looksLikeFormula(n.Value)
}

// formula reads the text of a formula, or returns "" if the field is left out. A formula that is only a number, such
// as $1,200, is rewritten in the notation that formulas use.
func (r *reader) formula(f field) string {
	if f.given() && isMeantAsNumber(f.node) {
		return strconv.FormatFloat(r.number(f, anyNumber, 0), 'g', -1, 64)
	}
	formula := strings.TrimSpace(r.text(f, ""))
	if rangeOfNumbers.MatchString(formula) {
		r.refuse(f, "one number or a formula, and not a range")
	} else if formula != "" {
		r.warnIfMistyped(f)
	}
	return formula
}

// count reads a whole number from 1 to limit, which may be written as 1e6 or 1,200.
// It returns fallback if the field is left out or refused.
func (r *reader) count(f field, limit, fallback int) int {
	if !f.given() {
		return fallback
	}
	// A count has no decimals, so the comma in 1,200 can only separate thousands.
	if n := numeral.Read(f.node.Value); n.Ambiguous() && strings.Contains(f.node.Value, ",") {
		f.node = numberNode(n.Under(numeral.Point))
	}
	allowed := numberRange{
		description: fmt.Sprintf("a whole number from 1 to the limit of %d", limit),
		contains:    func(v float64) bool { return v == math.Trunc(v) && 1 <= v && v <= float64(limit) },
	}
	return int(r.number(f, allowed, float64(fallback)))
}

// integer reads a whole number of 64 bits exactly, which a float64 could not hold.
// It returns fallback if the field is left out or refused.
func (r *reader) integer(f field, fallback int64) int64 {
	if !f.given() {
		return fallback
	}
	v, err := strconv.ParseInt(strings.ReplaceAll(f.node.Value, "_", ""), 10, 64)
	if err != nil {
		r.refuse(f, "a whole number that fits in 64 bits")
		return fallback
	}
	return v
}

// flag reads a field that is true or false, as 1 or 0.
func (r *reader) flag(f field) float64 {
	value, ok := parseFlag(f.node.Value)
	if !ok {
		r.refuse(f, flagWords)
	}
	return value
}

// flagWords completes "must be …" in an error about a flag.
const flagWords = "true or false, or yes or no"

// parseFlag reads the ways in which people and spreadsheets say yes, as 1, and no, as 0. A cross is a yes.
func parseFlag(s string) (value float64, ok bool) {
	switch strings.ToLower(strings.TrimSpace(s)) {
	case "true", "yes", "y", "1", "x":
		return 1, true
	case "false", "no", "n", "0":
		return 0, true
	}
	return 0, false
}

// maxDuration is short enough that callers can add durations without overflow.
const maxDuration = 365 * 24 * time.Hour

// duration reads a duration such as 250ms, whose length in seconds is within the allowed range.
// It returns fallback if the field is left out or refused.
func (r *reader) duration(f field, allowed numberRange, fallback time.Duration) time.Duration {
	if !f.given() {
		return fallback
	}
	d, err := numeral.Duration(f.node.Value)
	switch {
	case err != nil:
		r.refuse(f, numeral.DurationExamples)
	case !allowed.contains(d.Seconds()):
		r.refuse(f, allowed.description)
	case d > maxDuration:
		r.refuse(f, "at most a year")
	default:
		return d
	}
	return fallback
}

// text reads a value as it was typed, even if YAML would take it for a boolean or a number, as with no or 007.
// It returns fallback if the field is left out or refused.
func (r *reader) text(f field, fallback string) string {
	if !f.given() {
		return fallback
	}
	switch {
	case f.node.Kind != yaml.ScalarNode || isBlank(f.node):
		r.refuse(f, "text", "put quotes around it if it begins with # & [ or {")
	case strings.TrimSpace(f.node.Value) == "":
		r.refuse(f, "text that is not blank")
	default:
		return f.node.Value
	}
	return fallback
}

// name reads a name, in the spelling of [NormalName]. Space around the name is dropped unless the name is in quotes.
// It returns fallback if the field is left out or refused.
func (r *reader) name(f field, fallback string) string {
	name := NormalName(r.text(f, fallback))
	if f.given() && !isQuoted(f.node) {
		name = strings.TrimSpace(name) // YAML leaves no-break spaces, and the line end of a block of text.
	}
	if len(name) > MaxNameBytes {
		r.failf(f.at, "%s", nameTooLong(name))
		return fallback
	}
	if f.given() && name != strings.TrimSpace(name) && r.wasTyped(f.at) {
		r.warnf(f.at, "name %s begins or ends with a space, which every file must repeat", describeNode(f.node))
	}
	return name
}

// nameTooLong returns the message about a name of more than MaxNameBytes.
func nameTooLong(name string) string {
	return fmt.Sprintf("name is longer than the limit of %d bytes (got %d)", MaxNameBytes, len(name))
}

// readChoice reads a field that must be one of the allowed words, in upper or lower case.
// It returns the first allowed word if the field is left out or refused.
func readChoice[T ~string](r *reader, f field, allowed ...T) T {
	if !f.given() {
		return allowed[0]
	}
	if chosen := wordIn[T](f); slices.Contains(allowed, chosen) {
		return chosen
	}
	var words, hints []string
	for _, word := range allowed {
		words = append(words, string(word))
	}
	if nearest := spelling.Nearest(f.node.Value, words); nearest != "" {
		hints = append(hints, fmt.Sprintf("did you mean %q?", nearest))
	}
	r.refuse(f, joinWithOr(words), hints...)
	return allowed[0]
}

// wordIn returns the value of a given field as a word in lower case.
func wordIn[T ~string](f field) T { return T(strings.ToLower(strings.TrimSpace(f.node.Value))) }

// joinWithOr lists words as "a, b or c".
func joinWithOr[T ~string](words []T) string {
	var list strings.Builder
	for i, word := range words {
		if i > 0 && i == len(words)-1 {
			list.WriteString(" or ")
		} else if i > 0 {
			list.WriteString(", ")
		}
		list.WriteString(string(word))
	}
	return list.String()
}
