package scenario

import (
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

// Override replaces one value of a scenario. It edits the document before the document is read, so that a flag's
// value passes the same checks as a file's.
type Override struct {
	Setting string // KEY=VALUE, where KEY is a path such as agents.ada.params.a
	Flag    string // what messages call the value, if a flag of its own gave it, such as --timeout
}

// removeKey is the VALUE that takes a key out of the scenario.
const removeKey = "none"

// edit applies one override. Its methods return a changed copy of a node and never change the node itself,
// because an alias may share the node with other entries, and a File may be loaded again.
type edit struct {
	*reader
	at    location   // of the override
	value *yaml.Node // the new value
}

// applyOverrides returns a copy of the document in which every override is applied, in order.
func (r *reader) applyOverrides(root *yaml.Node) *yaml.Node {
	for i, override := range r.overrides {
		keyPath, value, found := strings.Cut(override.Setting, "=")
		keyPath = NormalName(strings.TrimSpace(keyPath))
		e := edit{reader: r, at: overrideLocation(i)}
		if !found || keyPath == "" {
			r.failf(e.at, "must be KEY=VALUE, such as unit_cost=2 or agents.ada.endowment=100")
		}
		e.value = e.parseValue(strings.TrimSpace(value))
		if r.err == nil {
			root = e.setInMapping(root, "", keyPath)
		}
	}
	return root
}

// parseValue turns the VALUE of an override into a node. A list, a mapping or quoted text is parsed as YAML.
// Anything else is taken literally, so that a formula needs no quotes.
func (e edit) parseValue(value string) *yaml.Node {
	if value == "" {
		return e.blankNode()
	}
	if !strings.ContainsAny(value[:1], `[{"'`) {
		return &yaml.Node{Kind: yaml.ScalarNode, Value: value, Line: int(e.at)}
	}
	root, err := parseDocument("VALUE", value)
	if err != nil {
		e.failf(e.at, "%v", err)
		return nil
	}
	walk(root, func(n *yaml.Node) { n.Line = int(e.at) })
	return root
}

// blankNode returns an empty value that is located at the override.
func (e edit) blankNode() *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null", Line: int(e.at)}
}

// setInMapping returns a copy of a mapping in which the value at keyPath, such as "barrier.timeout", is the
// override's. The mapping is itself the value of the key parent, which is "" at the top level. A missing key is
// added, and keys that conflict with it are removed. The value `none` removes the key itself.
func (e edit) setInMapping(mapping *yaml.Node, parent, keyPath string) *yaml.Node {
	m := e.mapping(field{key: parent, name: cmp.Or(parent, "a scenario"), at: locationOf(mapping), node: mapping}, "")
	index, key, rest := findKey(m, parent, keyPath)
	isNewKey := index < 0
	if isNewKey {
		index, m = len(m), append(m, field{key: key, at: e.at, node: e.blankNode()})
	}

	f := &m[index]
	switch {
	case rest == "":
		f.at, f.node = e.at, e.value
	case f.node.Kind == yaml.SequenceNode:
		f.node = e.setInList(f.node, key, rest)
	case f.node.Kind == yaml.MappingNode || isBlank(f.node):
		f.node = e.setInMapping(f.node, key, rest)
	default:
		e.failf(e.at, "%s is a single value, so it has no %s", key, text.Quote(rest))
	}

	asksForRemoval := rest == "" && e.value.Value == removeKey && isPlainScalar(e.value)
	if parent == "" && key == "completion" { // There none is a value, and not the default one.
		asksForRemoval = false
	}
	isMisspelt := isNewKey && !isScenarioKey(key) // Such a key stays, so that it is reported as unknown.
	if asksForRemoval && !isMisspelt {
		return mappingNode(m.without(key), mapping.Line)
	}
	return mappingNode(m.without(conflictingKeys(parent, key)...), mapping.Line)
}

// findKey finds the field of a mapping that keyPath begins with. It returns the field's index, its key and the rest of
// the path. If the mapping has no such field, the index is -1 and the key is the one to add.
func findKey(m fields, parent, keyPath string) (index int, key, rest string) {
	first, _, _ := strings.Cut(keyPath, ".")
	keyPath = canonicalKey(parent, first) + keyPath[len(first):]
	var keys []string
	for _, f := range m {
		keys = append(keys, NormalName(f.key))
	}
	if index, rest = longestPrefix(keys, keyPath); index >= 0 {
		return index, m[index].key, rest
	}
	if parent == "columns" { // A key of columns may be a path itself, such as claims.demand.
		return -1, keyPath, ""
	}
	key, rest, _ = strings.Cut(keyPath, ".")
	return -1, key, rest
}

// mappingNode builds the mapping that has the given fields, each at its own location.
func mappingNode(m fields, line int) *yaml.Node {
	mapping := &yaml.Node{Kind: yaml.MappingNode, Line: line}
	for _, f := range m {
		mapping.Content = append(mapping.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: f.key, Line: int(f.at)}, f.node)
	}
	return mapping
}

// setInList returns a copy of a list in which the value at keyPath, such as "ada.weight", is the override's.
// The list is the value of the key parent, and the path begins with the name or the position of one of its items.
func (e edit) setInList(list *yaml.Node, parent, keyPath string) *yaml.Node {
	index, rest := e.findItem(list, parent, keyPath)
	if index < 0 {
		return list
	}
	edited := *list
	edited.Content = slices.Clone(list.Content)
	if rest == "" {
		edited.Content[index] = e.value
	} else {
		edited.Content[index] = e.setInMapping(resolveAlias(list.Content[index]), parent, rest)
	}
	return &edited
}

// findItem returns the index of the item of a list that keyPath begins with, and the rest of the path. It looks first
// for the item's name or file, then for its file without the folder, and then for its position counted from 1.
// If no item matches, it records an error and returns -1.
func (e edit) findItem(list *yaml.Node, parent, keyPath string) (index int, rest string) {
	var names, baseNames, positions []string
	for i, item := range list.Content {
		position := strconv.Itoa(i + 1)
		name := e.itemName(resolveAlias(item), position)
		names, positions = append(names, name), append(positions, position)
		baseNames = append(baseNames, path.Base(strings.ReplaceAll(name, `\`, "/")))
	}
	for _, labels := range [][]string{names, baseNames, positions} {
		if index, rest = longestPrefix(labels, keyPath); index < 0 {
			continue
		}
		if slices.Contains(labels[index+1:], labels[index]) {
			e.failf(e.at, "%s has %s twice; choose one by its position, as in %[1]s.%[3]d",
				parent, text.Quote(labels[index]), index+1)
		}
		return index, rest
	}
	e.failForMissingItem(parent, keyPath, names)
	return -1, ""
}

// itemName returns the name or the file of an item of a list, or fallback if the item has neither.
func (e edit) itemName(item *yaml.Node, fallback string) string {
	if item.Kind != yaml.MappingNode {
		return fallback
	}
	if naming := e.mapping(field{node: item}, "").among("name", "file"); len(naming) > 0 {
		return NormalName(naming[0].node.Value)
	}
	return fallback
}

// failForMissingItem records that keyPath begins with none of the names in a list. It suggests a similar name if
// there is one. A name may contain dots, so each part of the path that ends at a dot is tried, the longest first.
func (e edit) failForMissingItem(parent, keyPath string, names []string) {
	for end := len(keyPath); end > 0; end = strings.LastIndex(keyPath[:end], ".") {
		typed := keyPath[:end]
		nearest := spelling.Nearest(typed, names)
		if nearest != "" && strings.Count(nearest, ".") == strings.Count(typed, ".") {
			e.failf(e.at, "%s has no %s; did you mean %s?", parent, text.Quote(typed), text.Quote(nearest))
			return
		}
	}
	first, _, _ := strings.Cut(keyPath, ".")
	e.failf(e.at, "%s has no %s, only %s", parent, text.Quote(first), text.QuoteAll(names))
}

// longestPrefix returns the index of the longest name that keyPath begins with, or -1, and the rest of the path.
// Names may contain dots: with the names "J" and "J. Ng", the path "J. Ng.weight" gives 1 and "weight".
func longestPrefix(names []string, keyPath string) (index int, rest string) {
	index = -1
	for i, name := range names {
		after, matches := strings.CutPrefix(keyPath+".", name+".")
		if matches && (index < 0 || len(name) > len(names[index])) {
			index, rest = i, strings.TrimSuffix(after, ".")
		}
	}
	return index, rest
}
