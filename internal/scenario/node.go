package scenario

import (
	"fmt"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/text"
)

// walk calls visit for n and for every node below n. It does not follow aliases.
func walk(n *yaml.Node, visit func(*yaml.Node)) {
	visit(n)
	for _, child := range n.Content {
		walk(child, visit)
	}
}

// resolveAlias returns the node that an alias such as *ada stands for, and any other node unchanged.
func resolveAlias(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// isBlank reports whether nothing at all was typed for a value, as after `endowment:`.
func isBlank(n *yaml.Node) bool {
	return n.Kind == yaml.ScalarNode && n.Value == "" && n.Tag == "!!null"
}

// isPlainScalar reports whether a node is a single value that is not empty, and has neither quotes nor a tag.
func isPlainScalar(n *yaml.Node) bool {
	return n.Kind == yaml.ScalarNode && n.Style == 0 && n.Value != ""
}

// isQuoted reports whether a value is written in single or double quotes.
func isQuoted(n *yaml.Node) bool {
	return n.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0
}

// describeNode says briefly what a node holds, for the "(got …)" part of an error.
func describeNode(n *yaml.Node) string {
	const longestBareNumber = 39 // A longer number is quoted, which also shortens it.
	switch {
	case n.Kind == yaml.MappingNode:
		return "a mapping"
	case n.Kind == yaml.SequenceNode:
		return fmt.Sprintf("a list of %d", len(n.Content))
	case isBlank(n):
		return "nothing"
	case len(n.Value) <= longestBareNumber && decimalNumber.MatchString(n.Value):
		return n.Value
	}
	return text.Quote(n.Value)
}

// addPair appends a key and its value to a mapping.
func addPair(mapping *yaml.Node, key string, value *yaml.Node) {
	mapping.Content = append(mapping.Content, textNode(key), value)
}

// textNode returns a node that is read back as exactly the text s. It asks for quotes where a reader would otherwise
// drop the space around a name, or take the text << for a merge key.
func textNode(s string) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: s}
	if s != strings.TrimSpace(s) || strings.ContainsAny(s, "\n<") {
		n.Style = yaml.DoubleQuotedStyle
	}
	return n
}

// plainNode returns a node that is written without quotes, for a number or a word such as true.
func plainNode(s string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Value: s} }

// numberNode returns a node that is read back as exactly the number v.
func numberNode(v float64) *yaml.Node { return plainNode(exactNumber(v)) }

// exactNumber writes a number so that it reads back bit for bit. It uses an exponent only if the number would be
// long without one.
func exactNumber(v float64) string {
	const longestWithoutExponent = 20
	if s := strconv.FormatFloat(v, 'f', -1, 64); len(s) <= longestWithoutExponent {
		return s
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// exactList writes numbers in brackets, as in "[7; 6; 5]", so that each reads back bit for bit.
func exactList(values []float64, separator string) string {
	items := make([]string, len(values))
	for i, v := range values {
		items[i] = exactNumber(v)
	}
	return "[" + strings.Join(items, separator) + "]"
}

// copyWithoutComments copies a node and all below it, with aliases written out. The copy has no comments or anchors,
// which might reveal something to a party that gets only a part of the scenario.
func copyWithoutComments(n *yaml.Node) *yaml.Node {
	n = resolveAlias(n)
	copied := &yaml.Node{Kind: n.Kind, Style: n.Style, Tag: n.Tag, Value: n.Value}
	if n.Tag == "!!merge" {
		copied.Tag = "" // The encoder would write the tag in front of <<.
	}
	for _, child := range n.Content {
		copied.Content = append(copied.Content, copyWithoutComments(child))
	}
	return copied
}
