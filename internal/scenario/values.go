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

	"publicgood/internal/numeral"
	"publicgood/internal/spelling"

	"go.yaml.in/yaml/v3"
)

// Each method here reads one field, and returns its fallback if the field was
// left out or is refused.

// rule is a condition on a finite number, and the words for it.
type rule struct {
	words string
	holds func(float64) bool
}

var (
	anyNumber   = rule{"a number", func(float64) bool { return true }}
	positive    = rule{"positive", func(v float64) bool { return v > 0 }}
	notNegative = rule{"0 or more", func(v float64) bool { return v >= 0 }}
	notPositive = rule{"0 or negative", func(v float64) bool { return v <= 0 }}
	fraction    = rule{"from 0 to 1", func(v float64) bool { return 0 <= v && v <= 1 }}
	openUnit    = rule{"above 0 and below 1", func(v float64) bool { return 0 < v && v < 1 }}
)

// decimalNumber leaves out YAML's octal, hexadecimal and base-60 forms: 010 is ten.
var decimalNumber = regexp.MustCompile(`^[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

func (r *reader) number(f field, want rule, fallback float64) float64 {
	if !f.given() {
		return fallback
	}
	v, err := readNumber(f.node.Value)
	switch {
	case errors.Is(err, numeral.ErrNoFigure):
		r.refuse(f, "a finite number")
	case err != nil:
		r.failf(f.line, "%s %v", f.name, err)
	case !want.holds(v):
		r.refuse(f, want.words)
	default:
		r.doubt(f)
		return v + 0 // which turns -0 into 0
	}
	return fallback
}

// readNumber takes a number as programs write it, or else as people do: $1,200, 25% or 1/3.
func readNumber(s string) (float64, error) {
	s = strings.TrimSpace(s)
	if v, err := strconv.ParseFloat(strings.ReplaceAll(s, "_", ""), 64); err == nil && decimalNumber.MatchString(s) {
		return v, nil
	}
	return numeral.Figure(s)
}

func isNumber(n *yaml.Node) bool {
	_, err := readNumber(n.Value)
	return !errors.Is(err, numeral.ErrNoFigure) && !looksLikeFormula(n.Value)
}

// formula reads the text of a formula, which may be just a number.
func (r *reader) formula(f field) string {
	if f.given() && isNumber(f.node) {
		return strconv.FormatFloat(r.number(f, anyNumber, 0), 'g', -1, 64)
	}
	typed := strings.TrimSpace(r.text(f, ""))
	if figureRange.MatchString(typed) {
		r.refuse(f, "one number or a formula, and not a range")
	} else if typed != "" {
		r.doubt(f)
	}
	return typed
}

// count reads a whole number from 1 to most, which may be written as 1e6.
func (r *reader) count(f field, most, fallback int) int {
	if !f.given() {
		return fallback
	}
	if n := numeral.Read(f.node.Value); n.Ambiguous() && strings.Contains(f.node.Value, ",") {
		f.node = numberNode(n.Under(numeral.Point)) // a count has no decimals
	}
	return int(r.number(f, rule{
		fmt.Sprintf("a whole number from 1 to the limit of %d", most),
		func(v float64) bool { return v == math.Trunc(v) && 1 <= v && v <= float64(most) },
	}, float64(fallback)))
}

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

// maxDuration leaves room to add durations without overflow.
const maxDuration = 365 * 24 * time.Hour

func (r *reader) duration(f field, want rule, fallback time.Duration) time.Duration {
	if !f.given() {
		return fallback
	}
	d, err := time.ParseDuration(strings.ReplaceAll(f.node.Value, " ", ""))
	switch {
	case err != nil:
		r.refuse(f, "a duration with its unit, such as 250ms, 5s or 2m")
	case !want.holds(d.Seconds()):
		r.refuse(f, want.words)
	case d > maxDuration:
		r.refuse(f, "at most a year")
	default:
		return d
	}
	return fallback
}

// text reads a value as it was typed, whatever YAML would make of no or 007.
func (r *reader) text(f field, fallback string) string {
	switch {
	case !f.given():
	case f.node.Kind != yaml.ScalarNode || isBlank(f.node):
		r.refuse(f, "text", "put quotes around it if it begins with # & [ or {")
	case strings.TrimSpace(f.node.Value) == "":
		r.refuse(f, "text that is not blank")
	default:
		return f.node.Value
	}
	return fallback
}

func (r *reader) name(f field, fallback string) string {
	name := NormalName(r.text(f, fallback))
	if f.given() && f.node.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) == 0 {
		name = strings.TrimSpace(name) // YAML leaves no-break spaces, and a block's line end
	}
	if len(name) > MaxNameBytes {
		r.failf(f.line, "%s", longName(name))
		return fallback
	}
	if f.given() && name != strings.TrimSpace(name) {
		r.warnf(f.line, "name %s begins or ends with a space, which every file must repeat", describe(f.node))
	}
	return name
}

func longName(name string) string {
	return fmt.Sprintf("name is longer than the limit of %d bytes (got %d)", MaxNameBytes, len(name))
}

// choice reads one of the options, of which the first is the default.
func choice[T ~string](r *reader, f field, options ...T) T {
	if !f.given() {
		return options[0]
	}
	if chosen := T(strings.ToLower(f.node.Value)); slices.Contains(options, chosen) {
		return chosen
	}
	var words, hint []string
	for _, option := range options {
		words = append(words, string(option))
	}
	if near := spelling.Nearest(f.node.Value, words); near != "" {
		hint = []string{fmt.Sprintf("did you mean %q?", near)}
	}
	r.refuse(f, oneOf(words), hint...)
	return options[0]
}

// oneOf lists words as "a, b or c".
func oneOf[T ~string](words []T) string {
	var list strings.Builder
	for i, word := range words {
		switch {
		case i == 0:
		case i == len(words)-1:
			list.WriteString(" or ")
		default:
			list.WriteString(", ")
		}
		list.WriteString(string(word))
	}
	return list.String()
}
