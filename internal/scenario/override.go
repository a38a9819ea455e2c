package scenario

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

// An override edits the document before it is read, so that one set of rules
// judges the file and the flags. Its nodes have a negative line: -1 for the first.

// Override replaces one value of the file.
type Override struct {
	Setting string // KEY=VALUE, where KEY is a path such as agents.ada.params.a
	Flag    string // what messages call the value, if a flag of its own gave it
}

// unset is the VALUE that takes a key out of the file.
const unset = "none"

// origin is where a scenario's values came from.
type origin struct {
	path      string
	overrides []Override
}

// at names a line of the file, or an override.
func (o origin) at(line int) string {
	if line >= 0 {
		return fmt.Sprintf("%s:%d", o.path, line)
	}
	override := o.overrides[-line-1]
	return cmp.Or(override.Flag, fmt.Sprintf("%.200s", override.Setting))
}

// flagAt returns the flag that stands in place of a line, if it names its value itself.
func (o origin) flagAt(line int) string {
	if line >= 0 {
		return ""
	}
	return o.overrides[-line-1].Flag
}

// edit is one override at work.
type edit struct {
	*reader
	line  int
	value *yaml.Node
}

// applyOverrides returns the edited document. It copies what it changes, since an
// alias may share that with other entries.
func (r *reader) applyOverrides(root *yaml.Node) *yaml.Node {
	for i, override := range r.overrides {
		key, value, found := strings.Cut(override.Setting, "=")
		e := edit{reader: r, line: -i - 1}
		if !found || strings.TrimSpace(key) == "" {
			r.failf(e.line, "must be KEY=VALUE, such as unit_cost=2 or agents.ada.endowment=100")
		}
		e.value = e.parseValue(strings.TrimSpace(value))
		if r.err == nil {
			root = e.inMapping(root, "", NormalName(strings.TrimSpace(key)))
		}
	}
	return root
}

// parseValue takes a list, a mapping or quoted text as YAML, and all else as it stands.
func (e edit) parseValue(value string) *yaml.Node {
	if value == "" {
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null", Line: e.line}
	}
	if !strings.ContainsAny(value[:1], `[{"'`) {
		return e.scalar(value)
	}
	root, err := parseDocument("VALUE", value)
	if err != nil {
		e.failf(e.line, "%v", err)
		return nil
	}
	walk(root, func(n *yaml.Node) { n.Line = e.line })
	return root
}

func (e edit) scalar(value string) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Value: value, Line: e.line}
}

// inMapping sets a key below n, a mapping that lies under the key parent.
func (e edit) inMapping(n *yaml.Node, parent, key string) *yaml.Node {
	m := e.mapping(field{key: parent, name: cmp.Or(parent, "a scenario"), line: n.Line, node: n}, "")
	var keys []string
	for _, f := range m {
		keys = append(keys, NormalName(f.key))
	}
	first, _, _ := strings.Cut(key, ".")
	key = canonicalKey(parent, first) + key[len(first):]
	at, rest := longestPrefix(keys, key)
	if at < 0 {
		first = key
		if parent != "columns" { // whose keys are paths themselves
			first, rest, _ = strings.Cut(key, ".")
		}
		at, m = len(m), append(m, field{key: first, line: e.line, node: e.parseValue("")})
	}

	f := &m[at]
	switch {
	case rest == "":
		f.line, f.node = e.line, e.value
	case f.node.Kind == yaml.SequenceNode:
		f.node = e.inList(f.node, f.key, rest)
	case f.node.Kind == yaml.MappingNode || isBlank(f.node):
		f.node = e.inMapping(f.node, f.key, rest)
	default:
		e.failf(e.line, "%s is a single value, so it has no %s", f.key, text.Quote(rest))
	}

	gone := displacedBy(parent, f.key)
	if rest == "" && e.value.Value == unset && e.value.Style == 0 && (at < len(keys) || homeOf(f.key) != "") {
		gone = []string{f.key}
	}
	edited := &yaml.Node{Kind: yaml.MappingNode, Line: n.Line}
	for _, f := range m {
		if !slices.Contains(gone, f.key) {
			edited.Content = append(edited.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: f.key, Line: f.line}, f.node)
		}
	}
	return edited
}

// displacedBy lists the keys that cannot stand beside a key.
func displacedBy(parent, key string) []string {
	var kinds []string
	switch {
	case parent == "" && key == "options":
		kinds = slices.Concat(costKeys, levelKeys)
	case parent == "":
		kinds = costKeys
	case parent == "agents" || parent == "claims":
		kinds = statementKeys
	}
	if !slices.Contains(kinds, key) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(kinds), func(kind string) bool { return kind == key })
}

// inList sets a key below n, a list that lies under the key parent. An item goes
// by its name or its file, or else by its position from 1.
func (e edit) inList(n *yaml.Node, parent, key string) *yaml.Node {
	var names, files, positions []string
	for i, item := range n.Content {
		name := strconv.Itoa(i + 1)
		positions = append(positions, name)
		item = resolve(item)
		if item.Kind == yaml.MappingNode {
			if given := e.mapping(field{node: item}, "").among("name", "file"); len(given) > 0 {
				name = NormalName(given[0].node.Value)
			}
		}
		names, files = append(names, name), append(files, path.Base(strings.ReplaceAll(name, `\`, "/")))
	}
	at, rest := -1, ""
	for _, labels := range [][]string{names, files, positions} {
		at, rest = longestPrefix(labels, key)
		if at < 0 {
			continue
		}
		if slices.Contains(labels[at+1:], labels[at]) {
			e.failf(e.line, "%s has %s twice; choose one by its position, as in %[1]s.%[3]d", parent, text.Quote(labels[at]), at+1)
		}
		break
	}
	if at < 0 {
		e.failLackingItem(parent, key, names)
		return n
	}

	edited := *n
	edited.Content = slices.Clone(n.Content)
	if rest == "" {
		edited.Content[at] = e.value
	} else {
		edited.Content[at] = e.inMapping(resolve(n.Content[at]), parent, rest)
	}
	return &edited
}

func (e edit) failLackingItem(parent, key string, names []string) {
	for end := len(key); end > 0; end = strings.LastIndex(key[:end], ".") {
		if near := spelling.Nearest(key[:end], names); near != "" && strings.Count(near, ".") == strings.Count(key[:end], ".") {
			e.failf(e.line, "%s has no %s; did you mean %s?", parent, text.Quote(key[:end]), text.Quote(near))
		}
	}
	first, _, _ := strings.Cut(key, ".")
	e.failf(e.line, "%s has no %s, only %s", parent, text.Quote(first), text.QuoteAll(names))
}

// longestPrefix finds the longest name that a path begins with, or -1, and what
// follows it. Names may have dots of their own.
func longestPrefix(names []string, key string) (at int, rest string) {
	at = -1
	for i, name := range names {
		if after, found := strings.CutPrefix(key+".", name+"."); found && (at < 0 || len(name) > len(names[at])) {
			at, rest = i, strings.TrimSuffix(after, ".")
		}
	}
	return at, rest
}
