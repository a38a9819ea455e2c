package scenario

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// Values are the settings of a scenario, or the fields of one member, under the keys that a scenario file has for
// them. A value is a number, a string, a bool, a time.Duration, an economy.Option, an economy.Project or a
// []economy.Support, or else a slice of values or a map from strings to values.
// A string is read as the same text in a file would be, so "2/3" can give a number.
// The keys of a map are read in alphabetical order.
type Values map[string]any

// Data is a scenario as Go values, for a program that has no YAML text, such as a web server:
//
//	scenario.Data{
//		Source:   "roof",
//		Settings: scenario.Values{"options": []economy.Option{{Name: "patch", Cost: 4000}}},
//		Members:  []scenario.Values{{"name": "ada", "benefit": map[string]float64{"patch": 2500}}},
//	}
//
// Data passes the same checks as a file, and gets the same defaults. Its errors name a member where a file's name a
// line: `roof: member 1: agent "ada": weight must be positive (got 0)`. Nobody typed the values, so there are no
// warnings about typing, such as the one that takes the comma in [98,144] for a thousands separator.
type Data struct {
	// Source stands for the path of a file. It begins every error, gives the scenario its default name, and is where
	// the relative path of a table starts.
	Source   string
	Settings Values   // the top-level keys other than agents
	Members  []Values // the entries under agents
}

// Set gives a setting a value, and removes the settings that cannot stand beside it, as an override does.
// For example, setting options removes unit_cost, levels and max_level.
func (d *Data) Set(key string, value any) {
	if d.Settings == nil {
		d.Settings = Values{}
	}
	for _, conflicting := range conflictingKeys("", key) {
		delete(d.Settings, conflicting)
	}
	d.Settings[key] = value
}

// Build is [Load] for a scenario that is given as data.
func Build(d Data, o Options) (*Scenario, error) {
	f, err := FromData(d)
	if err != nil {
		return nil, err
	}
	return f.Load(o)
}

// FromData is [Open] for a scenario that is given as data. It fails only for a value that no file could hold, such as
// NaN, or text that is not UTF-8. Later changes to d do not affect the File.
func FromData(d Data) (*File, error) {
	b := treeBuilder{reader{origin: origin{path: d.Source, labels: []string{noLocation: "", topOfFile: "settings"}}}}
	root := b.mappingOf(reflect.ValueOf(d.Settings), nil, topOfFile)
	agents := &yaml.Node{Kind: yaml.SequenceNode, Line: int(topOfFile)}
	for i, member := range d.Members {
		if name, ok := member["name"].(string); ok {
			b.subject = subject{"agent", name}
		}
		at := b.newLocation(fmt.Sprintf("member %d", i+1))
		agents.Content = append(agents.Content, b.mappingOf(reflect.ValueOf(member), nil, at))
		b.subject = subject{}
	}
	root.Content = append(root.Content, located(textNode("agents"), topOfFile), agents)
	if b.err != nil {
		return nil, printable(b.err)
	}
	return &File{origin: b.origin, root: root}, nil
}

// treeBuilder turns Go values into the tree of nodes that parsing a file with the same values would give.
// In its methods, path is the keys and positions that lead to a value, such as ["benefit", "slate"].
type treeBuilder struct{ reader }

// newLocation returns a new location, which messages call by the given label.
func (b *treeBuilder) newLocation(label string) location {
	b.labels = append(b.labels, label)
	return location(len(b.labels) - 1)
}

// located sets the location of a node, and returns the node.
func located(n *yaml.Node, at location) *yaml.Node {
	n.Line = int(at)
	return n
}

// nodeOf returns the node for any value that [Values] allows. For another value it records an error, and returns a
// node that must not be read.
func (b *treeBuilder) nodeOf(value any, path []string, at location) *yaml.Node {
	switch value := value.(type) {
	case time.Duration:
		return located(plainNode(value.String()), at)
	case economy.Option:
		return b.nodeOf(Values{"name": value.Name, "cost": value.Cost}, path, at)
	case economy.Project:
		return b.nodeOf(Values{"name": value.Name, "cost": value.Cost}, path, at)
	case []economy.Support:
		points := Values{}
		for _, support := range value {
			points[support.Project] = support.Points
		}
		return b.nodeOf(points, path, at)
	}
	var problem string
	switch v := reflect.ValueOf(value); {
	case len(path) > maxDepth:
		problem = fmt.Sprintf("nests deeper than the limit of %d levels, or contains itself", maxDepth)
	case v.Kind() == reflect.String && !utf8.ValidString(v.String()):
		problem = fmt.Sprintf("must be text in UTF-8 (got %s)", text.Quote(v.String()))
	case v.CanFloat() && (math.IsNaN(v.Float()) || math.IsInf(v.Float(), 0)):
		problem = fmt.Sprintf("must be a finite number (got %v)", value)
	case v.Kind() == reflect.Slice:
		return b.listOf(v, path, at)
	case v.Kind() == reflect.Map && v.Type().Key().Kind() == reflect.String:
		return b.mappingOf(v, path, at)
	default:
		if scalar := scalarOf(v); scalar != nil {
			return located(scalar, at)
		}
		problem = fmt.Sprintf("must be a number, text, a list or a mapping (got %T)", value)
	}
	b.failf(at, "%s %s", strings.Join(path, "."), problem)
	return nil
}

// scalarOf returns the node for a string, a bool or a number, or nil for a value of any other type.
func scalarOf(v reflect.Value) *yaml.Node {
	switch {
	case v.Kind() == reflect.String:
		return textNode(v.String())
	case v.Kind() == reflect.Bool:
		return plainNode(strconv.FormatBool(v.Bool()))
	case v.CanInt():
		return plainNode(strconv.FormatInt(v.Int(), 10))
	case v.CanUint():
		return plainNode(strconv.FormatUint(v.Uint(), 10))
	case v.CanFloat():
		return numberNode(v.Float())
	}
	return nil
}

// listOf returns the node for a slice. Each item of a list among the settings gets a location of its own, so that an
// error can say which of the options it is about.
func (b *treeBuilder) listOf(slice reflect.Value, path []string, at location) *yaml.Node {
	list := &yaml.Node{Kind: yaml.SequenceNode, Line: int(at)}
	for i := 0; i < slice.Len() && b.err == nil; i++ {
		position, itemAt := strconv.Itoa(i+1), at
		if at == topOfFile {
			itemAt = b.newLocation("item " + position + " of " + strings.Join(path, "."))
		}
		list.Content = append(list.Content, b.nodeOf(slice.Index(i).Interface(), append(path, position), itemAt))
	}
	return list
}

// mappingOf returns the node for a map whose keys are strings. The keys are sorted, so that the same data always gives
// the same scenario and the same first error.
func (b *treeBuilder) mappingOf(m reflect.Value, path []string, at location) *yaml.Node {
	values := make(map[string]any, m.Len())
	for key, value := range m.Seq2() {
		values[key.String()] = value.Interface()
	}
	mapping := &yaml.Node{Kind: yaml.MappingNode, Line: int(at)}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if b.err != nil {
			break
		}
		keyPath := append(slices.Clip(path), key)
		mapping.Content = append(mapping.Content, b.nodeOf(key, keyPath, at), b.nodeOf(values[key], keyPath, at))
	}
	return mapping
}

// Data returns the scenario's source and settings without any members, for a caller that will supply its own.
// The settings are those that were given, with any overrides applied. They have no defaults, so that a default which
// depends on the method or on the number of members suits the new scenario. Every single value is a string.
func (s *Scenario) Data() Data {
	r := reader{origin: s.origin}
	return Data{Source: s.origin.path, Settings: r.valuesOf(s.givenSettings)}
}

// Member returns everything that the scenario's view knows about the agent at position i of the roster, as an item
// for Data.Members. An agent that was generated, or read from a table, becomes a member with its own numbers.
// Every single value is a string.
func (s *Scenario) Member(i int) Values {
	var a economy.Agent
	s.Agent(i, &a)
	r := reader{origin: s.origin}
	member := Values{}
	for _, party := range []partWriter{{Scenario: s}, {Scenario: s, forHost: true}} {
		maps.Copy(member, r.valuesOf(r.mapping(field{node: party.agentEntry(i, &a)}, "")))
	}
	return member
}

// valuesOf turns fields that have passed the checks into Values that mean the same.
func (r *reader) valuesOf(m fields) Values {
	values := make(Values, len(m))
	for _, f := range m {
		values[f.key] = r.valueOf(f)
	}
	return values
}

// valueOf returns the value of a field as Values, as a slice or as a string. A blank value is an empty mapping, since
// only a mapping may be left blank. Space around text is dropped unless the text was in quotes.
func (r *reader) valueOf(f field) any {
	switch {
	case f.node.Kind == yaml.MappingNode || isBlank(f.node):
		return r.valuesOf(r.mapping(f, ""))
	case f.node.Kind == yaml.SequenceNode:
		items := make([]any, len(f.node.Content))
		for i, item := range f.node.Content {
			items[i] = r.valueOf(itemField(f.name, item))
		}
		return items
	case isQuoted(f.node):
		return f.node.Value
	}
	return strings.TrimSpace(f.node.Value)
}
