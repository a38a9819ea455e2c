package scenario

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/numeral"
	"publicgood/internal/text"
)

// People type things that YAML reads otherwise than they mean. Where there is one
// sensible reading, the text or the tree is mended to it before it is read.

var (
	tightColon   = regexp.MustCompile(`(?m)^([ -]*)(\pL[\pL\pN_ ]*):(\S)`)
	tightBracket = regexp.MustCompile(`([{,] *\w+:)([{\[])`)
	quotedPath   = regexp.MustCompile(`(?i)\bfile: *"[^"\n]*"`)
	meantEscape  = regexp.MustCompile(`\\([\\/ ]|x[[:xdigit:]]{2}|u[[:xdigit:]]{4}|U[[:xdigit:]]{8})`)
)

// mendText adds the space that a line's key lacks after its colon, and keeps the
// backslashes of a quoted Windows path from being read as escapes.
func mendText(source string) string {
	source = tightColon.ReplaceAllStringFunc(source, func(match string) string {
		key, first, _ := strings.Cut(match, ":")
		if homeOf(plainKey(strings.TrimLeft(key, " -"))) != "" || strings.ContainsAny(first, "0123456789.-−$€£[{") {
			return key + ": " + first
		}
		return match
	})
	if strings.Contains(source, ":{") || strings.Contains(source, ":[") {
		source = tightBracket.ReplaceAllString(source, "$1 $2")
	}
	if !strings.Contains(source, `\`) {
		return source
	}
	return quotedPath.ReplaceAllStringFunc(source, func(match string) string {
		if strings.Contains(meantEscape.ReplaceAllString(match, ""), `\`) && !strings.HasSuffix(match, `\"`) {
			return strings.ReplaceAll(match, `\`, "/")
		}
		return match
	})
}

// plainKey spells "Max level" as max_level.
func plainKey(key string) string {
	return strings.Map(func(r rune) rune {
		if r == ' ' || r == '-' {
			return '_'
		}
		return r
	}, strings.ToLower(key))
}

// mendFlow mends one node that is written inside { } or [ ].
func mendFlow(n *yaml.Node) {
	switch {
	case n.Style&yaml.FlowStyle == 0:
	case n.Kind == yaml.MappingNode:
		mendPairs(n)
	case n.Kind == yaml.SequenceNode:
		mendItems(n)
	}
}

// mendPairs gives meaning to the keys without a value that are left by {a:1},
// {endowment: $1,200} and {utility: min(x, y)}.
func mendPairs(n *yaml.Node) {
	var pairs []*yaml.Node
	for pair := range slices.Chunk(n.Content, 2) {
		key, value := pair[0], pair[1]
		if isPlain(key) && isBlank(value) {
			if name, rest, found := strings.Cut(key.Value, ":"); found && name != "" && rest != "" {
				value = &yaml.Node{Kind: yaml.ScalarNode, Value: rest, Line: key.Line, Column: key.Column + utf8.RuneCountInString(name) + 1}
				key.Value = name
			} else if last := len(pairs) - 1; last > 0 && isPlain(pairs[last]) && (isOpen(pairs[last].Value) || splitsDigits(pairs[last], key)) {
				join(pairs[last], key)
				continue
			}
		}
		pairs = append(pairs, key, value)
	}
	n.Content = pairs
}

// mendItems keeps the amounts of [$1,200, $900] whole. Without a currency the
// comma is in doubt, which reader.items judges.
func mendItems(n *yaml.Node) {
	var items []*yaml.Node
	for _, item := range n.Content {
		if last := len(items) - 1; last >= 0 && splitsDigits(items[last], item) {
			before, after := numeral.Read(items[last].Value), numeral.Read(item.Value)
			if (before.Currency == nil) != (after.Currency == nil) && numeral.Read(items[last].Value+","+item.Value).Valid != 0 {
				join(items[last], item)
				continue
			}
		}
		items = append(items, item)
	}
	n.Content = items
}

func isPlain(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Style == 0 && n.Value != "" }

func isOpen(formula string) bool { return strings.Count(formula, "(") > strings.Count(formula, ")") }

// touches reports whether nothing but a comma lies between two values.
func touches(a, b *yaml.Node) bool {
	return a.Line == b.Line && b.Column == a.Column+utf8.RuneCountInString(a.Value)+1
}

// splitsDigits reports whether the comma between two values has a digit on each side.
func splitsDigits(a, b *yaml.Node) bool {
	return isPlain(a) && isPlain(b) && touches(a, b) && numeral.CountDigits(a.Value[len(a.Value)-1:]) > 0 && numeral.CountDigits(b.Value) > 0
}

func join(a, b *yaml.Node) {
	separator := ", "
	if touches(a, b) {
		separator = ","
	}
	a.Value, a.Tag = a.Value+separator+b.Value, ""
}

// items returns a list's items, and judges the commas that may belong to a number.
func (r *reader) items(f field) []*yaml.Node {
	const cure = "write numbers with a decimal point and no thousands separator, and put a space after each comma"
	items := f.node.Content
	spaced := false
	for i := 1; i < len(items); i++ {
		spaced = spaced || items[i-1].Line == items[i].Line && !touches(items[i-1], items[i])
	}
	for i := 1; i < len(items); i++ {
		a, b := items[i-1], items[i]
		if !splitsDigits(a, b) {
			continue
		}
		switch digits := numeral.CountDigits(b.Value); {
		case spaced || digits > 1 && b.Value[0] == '0':
			r.failf(b.Line, "%s is ambiguous: %s,%s may be one number or two; %s", f.name, a.Value, b.Value, cure)
		case digits == 3 && len(a.Value) < 3 && f.key != "uniform":
			r.warnf(b.Line, "%s has %s,%s, which is read as two numbers; %s", f.name, a.Value, b.Value, cure)
		}
	}
	if len(items) == 1 && strings.Contains(items[0].Value, " ") && decimalNumber.MatchString(strings.ReplaceAll(items[0].Value, " ", "")) {
		r.failf(f.line, "%s is ambiguous: %s may be one number or several; %s", f.name, text.Quote(items[0].Value), cure)
	}
	return items
}

// thousandsByPoint finds a number that no program would write, and that much of the world reads as thousands.
var thousandsByPoint = regexp.MustCompile(`(?:^|[^\w.,])([1-9]\d{0,2}\.\d\d0)(?:$|[^\d.,eE%]|, )`)

// doubtOfPoint words the doubt about such a number in a figure or a formula, or returns "".
func doubtOfPoint(typed string) string {
	if !strings.Contains(typed, ".") || strings.ContainsFunc(typed, func(r rune) bool { return unicode.Is(unicode.Sc, r) }) {
		return "" // a currency settles the matter, or has it refused
	}
	m := thousandsByPoint.FindStringSubmatch(typed)
	if m == nil {
		return ""
	}
	verb, number := "has", m[1]
	if decimalNumber.MatchString(typed) {
		verb, number = "is", typed
	}
	return fmt.Sprintf("%s %s, which is read as %s; if the point separates thousands, write %s",
		verb, number, strings.TrimSuffix(strings.TrimRight(number, "0"), "."), strings.Replace(number, ".", "", 1))
}

// doubt warns of a figure or a formula that is probably not what was meant.
func (r *reader) doubt(f field) {
	typed := f.node.Value
	var currency *numeral.Currency
	if !decimalNumber.MatchString(typed) && !looksLikeFormula(typed) {
		currency = numeral.Read(typed).Currency
	}
	if doubt := doubtOfPoint(typed); doubt != "" && currency == nil {
		r.warnf(f.line, "%s %s", f.name, doubt)
	}
	if currency != nil {
		r.noteCurrency(currency, f.line, f.name+" is "+text.Quote(typed))
	}
}

// noteCurrency warns of an amount that is not in the scenario's currency, or in that of the first amount.
func (r *reader) noteCurrency(c *numeral.Currency, line int, clause string) {
	r.currency = cmp.Or(r.currency, numeral.FindCurrency(r.namedCurrency), c)
	if c.Differs(r.currency) {
		r.warnf(line, "%s, but the currency so far is %s; nothing is converted", clause, r.currency)
	}
}

// figureRange is what would pass for a subtraction.
var figureRange = regexp.MustCompile(`^\d[\d.]* *[-–] *\d[\d.]*$`)

// looksLikeFormula tells R - 5 and 2r from amounts of a currency that is written in letters.
var looksLikeFormula = regexp.MustCompile(`^[A-Za-z]+ *[-−+]|\d *[rR]$`).MatchString

// cutByHash is a comment that looks like the rest of a name, as in Flat #3.
var cutByHash = regexp.MustCompile(`^(#\d|# \d+\pL?$|#\pL\d*$)`)

// cutNames has a sentence for each name or header that a # seems to have cut short.
func cutNames(path string, root *yaml.Node) (sentences []string) {
	check := func(key, value *yaml.Node) {
		if isPlain(value) && cutByHash.MatchString(value.LineComment) {
			sentences = append(sentences, fmt.Sprintf("%s:%d: %s is read as %s, since a # after a space begins a comment; to keep it, write %s in quotes",
				path, value.Line, key.Value, text.Quote(value.Value), text.Quote(value.Value+" "+value.LineComment)))
		}
	}
	walk(root, func(n *yaml.Node) {
		for i := 0; n.Kind == yaml.MappingNode && i < len(n.Content); i += 2 {
			switch key, value := n.Content[i], n.Content[i+1]; plainKey(key.Value) {
			case "name", "file", "sheet", "good":
				check(key, value)
			case "columns":
				for k := 0; value.Kind == yaml.MappingNode && k < len(value.Content); k += 2 {
					if value.Content[k].Value != "name" { // which the walk comes to
						check(value.Content[k], value.Content[k+1])
					}
				}
			}
		}
	})
	return sentences
}
