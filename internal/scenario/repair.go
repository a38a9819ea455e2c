package scenario

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/numeral"
)

// People type things that YAML reads differently from what they mean. Where there is only one sensible reading,
// the functions in this file repair the text or the parsed tree. Where there is doubt, mistyped.go warns.

var (
	colonWithoutSpace   = regexp.MustCompile(`(?m)^([ -]*)(\pL[\pL\pN_ ]*):(\S)`)
	bracketWithoutSpace = regexp.MustCompile(`([{,] *\w+:)([{\[])`)
	quotedFilePath      = regexp.MustCompile(`(?i)\bfile: *"[^"\n]*"`)
	deliberateEscape    = regexp.MustCompile(`\\([\\/ ]|x[[:xdigit:]]{2}|u[[:xdigit:]]{4}|U[[:xdigit:]]{8})`)
)

// repairText corrects the typing mistakes that must be corrected before a file is parsed.
func repairText(source string) string {
	return repairWindowsPaths(addSpaceAfterColons(source))
}

// addSpaceAfterColons turns "max_level:10" into "max_level: 10", and "{params:{" into "{params: {".
// Without the space, YAML takes the key and the value together for one piece of text. At the start of a line the
// space is added only after a known key, or before what begins a number, a list or a mapping.
func addSpaceAfterColons(source string) string {
	source = colonWithoutSpace.ReplaceAllStringFunc(source, func(match string) string {
		key, firstCharacter, _ := strings.Cut(match, ":")
		isKnownKey := isScenarioKey(snakeCase(strings.TrimLeft(key, " -")))
		beginsValue := strings.ContainsAny(firstCharacter, "0123456789.-−$€£[{")
		if isKnownKey || beginsValue {
			return key + ": " + firstCharacter
		}
		return match
	})
	if strings.Contains(source, ":{") || strings.Contains(source, ":[") { // This test is faster than the pattern.
		source = bracketWithoutSpace.ReplaceAllString(source, "$1 $2")
	}
	return source
}

// repairWindowsPaths turns `file: "data\town.csv"` into `file: "data/town.csv"`, because YAML would read \t as a tab.
// It leaves a path alone if all its backslashes are deliberate escapes, such as \\ or \u00e9.
func repairWindowsPaths(source string) string {
	if !strings.Contains(source, `\`) {
		return source
	}
	return quotedFilePath.ReplaceAllStringFunc(source, func(match string) string {
		hasBareBackslash := strings.Contains(deliberateEscape.ReplaceAllString(match, ""), `\`)
		endsInEscapedQuote := strings.HasSuffix(match, `\"`)
		if hasBareBackslash && !endsInEscapedQuote {
			return strings.ReplaceAll(match, `\`, "/")
		}
		return match
	})
}

// repairFlowNode repairs a mapping that is written in { } or a list that is written in [ ].
// There YAML ends a value at every comma, even at one inside a number or a formula.
func repairFlowNode(n *yaml.Node) {
	if n.Style&yaml.FlowStyle == 0 {
		return
	}
	switch n.Kind {
	case yaml.MappingNode:
		repairFlowMapping(n)
	case yaml.SequenceNode:
		repairFlowList(n)
	}
}

// repairFlowMapping repairs the keys without a value that YAML finds in two mistakes. In {a:1} the space is missing,
// so the "key" a:1 is cut into a key and a value. In {endowment: $1,200} and {utility: min(x, y)} a comma has cut a
// value in two, so the "key" after the comma is joined to the value before it.
func repairFlowMapping(mapping *yaml.Node) {
	var repaired []*yaml.Node
	for pair := range slices.Chunk(mapping.Content, 2) {
		key, value := pair[0], pair[1]
		lacksValue := isPlainScalar(key) && isBlank(value)
		name, rest, _ := strings.Cut(key.Value, ":")
		switch {
		case lacksValue && name != "" && rest != "":
			column := key.Column + utf8.RuneCountInString(name) + 1
			key.Value = name
			repaired = append(repaired, key, &yaml.Node{Kind: yaml.ScalarNode, Value: rest, Line: key.Line, Column: column})
		case lacksValue && len(repaired) > 0 && continuesValue(repaired[len(repaired)-1], key):
			rejoin(repaired[len(repaired)-1], key)
		default:
			repaired = append(repaired, key, value)
		}
	}
	mapping.Content = repaired
}

// continuesValue reports whether the text after a comma is the rest of the value before the comma.
// It is if the value has an open parenthesis, as "min(x" has, or if the comma stands between two digits.
func continuesValue(value, next *yaml.Node) bool {
	hasOpenParenthesis := strings.Count(value.Value, "(") > strings.Count(value.Value, ")")
	return isPlainScalar(value) && (hasOpenParenthesis || isCommaBetweenDigits(value, next))
}

// repairFlowList joins the halves of each amount of money that a comma has cut in two, as in [$1,200, $900].
func repairFlowList(list *yaml.Node) {
	var repaired []*yaml.Node
	for _, item := range list.Content {
		if last := len(repaired) - 1; last >= 0 && areHalvesOfAmount(repaired[last], item) {
			rejoin(repaired[last], item)
		} else {
			repaired = append(repaired, item)
		}
	}
	list.Content = repaired
}

// areHalvesOfAmount reports whether two neighbouring items are surely one amount of money, as $1 and 200 are in
// [$1,200]. Exactly one of them must have a currency. With none, as in [1,200], they may well be two numbers.
func areHalvesOfAmount(first, second *yaml.Node) bool {
	if !isCommaBetweenDigits(first, second) {
		return false
	}
	firstHasCurrency := numeral.Read(first.Value).Currency != nil
	secondHasCurrency := numeral.Read(second.Value).Currency != nil
	return firstHasCurrency != secondHasCurrency && numeral.Read(first.Value+","+second.Value).Valid != 0
}

// isOnlyCommaBetween reports whether two neighbouring values have a comma between them and no space.
func isOnlyCommaBetween(first, second *yaml.Node) bool {
	return first.Line == second.Line && second.Column == first.Column+utf8.RuneCountInString(first.Value)+1
}

// isCommaBetweenDigits reports whether the comma between two neighbouring values has a digit directly on each side.
func isCommaBetweenDigits(first, second *yaml.Node) bool {
	if !isPlainScalar(first) || !isPlainScalar(second) || !isOnlyCommaBetween(first, second) {
		return false
	}
	endsInDigit := numeral.CountDigits(first.Value[len(first.Value)-1:]) > 0
	beginsWithDigit := numeral.CountDigits(second.Value) > 0
	return endsInDigit && beginsWithDigit
}

// rejoin appends the second value to the first, with the comma that was typed between them.
func rejoin(first, second *yaml.Node) {
	separator := ", "
	if isOnlyCommaBetween(first, second) {
		separator = ","
	}
	first.Value, first.Tag = first.Value+separator+second.Value, ""
}
