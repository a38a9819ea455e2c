package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/numeral"
	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

// maxKeys bounds a mapping, and so an agent's parameters and a table's columns.
const maxKeys = 256

// field is a key of the file with its value, or a flag with its value. The zero
// field stands for a key that was left out.
type field struct {
	key  string // as typed
	name string // for messages: "barrier.timeout" or "--timeout"
	line int    // negative for an override
	node *yaml.Node
}

func (f field) given() bool { return f.node != nil }

// fields are a mapping's, in the file's order.
type fields []field

func (m fields) get(key string) field {
	for _, f := range m {
		if f.key == key {
			return f
		}
	}
	return field{}
}

// among returns the fields that have one of the keys.
func (m fields) among(keys ...string) fields {
	var found fields
	for _, f := range m {
		if slices.Contains(keys, f.key) {
			found = append(found, f)
		}
	}
	return found
}

func (m fields) keys() []string {
	keys := make([]string, len(m))
	for i, f := range m {
		keys[i] = f.key
	}
	return keys
}

// lineOf returns a key's line, or else the first.
func (m fields) lineOf(key string) int { return cmp.Or(m.get(key).line, 1) }

// reader turns fields into values. It keeps the first error and goes on with
// default values, so that callers can read as a list of rules.
type reader struct {
	origin
	subject       subject // whom messages are about
	err           error
	warnings      []string
	currency      *numeral.Currency // of the first amount that has one
	namedCurrency string            // the scenario's, which is looked up only if an amount has one
}

// subject is an agent or a table, or nobody.
type subject struct{ kind, name string }

func (s subject) String() string {
	if s.kind == "" {
		return ""
	}
	return s.kind + " " + text.Quote(s.name) + ": "
}

func (r *reader) place(line int) string {
	if r.flagAt(line) != "" {
		return ""
	}
	return r.at(line) + ": " + r.subject.String()
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *reader) failf(line int, format string, args ...any) {
	r.fail(errors.New(r.place(line) + fmt.Sprintf(format, args...)))
}

func (r *reader) warnf(line int, format string, args ...any) {
	r.warnings = append(r.warnings, r.place(line)+fmt.Sprintf(format, args...))
}

// refuse fails with a rule that f breaks, what f holds and, if given, a hint.
func (r *reader) refuse(f field, rule string, hint ...string) {
	message := fmt.Sprintf("%s must be %s (got %s)", f.name, rule, describe(f.node))
	r.failf(f.line, "%s", strings.Join(append([]string{message}, hint...), "; "))
}

func describe(n *yaml.Node) string {
	switch {
	case n.Kind == yaml.MappingNode:
		return "a mapping"
	case n.Kind == yaml.SequenceNode:
		return fmt.Sprintf("a list of %d", len(n.Content))
	case isBlank(n):
		return "nothing"
	case len(n.Value) < 40 && decimalNumber.MatchString(n.Value):
		return n.Value
	}
	return text.Quote(n.Value)
}

// mapping returns the fields of f, whose names get the prefix. Those merged in
// with << come last, and yield to the mapping's own.
func (r *reader) mapping(f field, prefix string) fields {
	if !f.given() || isBlank(f.node) {
		return nil
	}
	if f.node.Kind != yaml.MappingNode {
		r.refuse(f, "a mapping of `key: value`")
		return nil
	}
	if len(f.node.Content) > 2*maxKeys {
		r.failf(f.line, "%s has more than the limit of %d keys", f.name, maxKeys)
		return nil
	}
	m := make(fields, 0, len(f.node.Content)/2)
	var merged []*yaml.Node
	for pair := range slices.Chunk(f.node.Content, 2) {
		key, value := resolve(pair[0]), resolve(pair[1])
		word := canonicalKey(f.key, key.Value)
		switch first := m.get(word); {
		case key.Kind != yaml.ScalarNode:
			r.failf(pair[0].Line, "a key must be a word (got %s)", describe(key))
		case key.Tag == "!!merge" && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case key.Tag == "!!merge":
			merged = append(merged, value)
		case first.given():
			r.failf(pair[0].Line, "key %s is given twice; the first is on line %d", text.Quote(first.name), first.line)
		default:
			m = append(m, field{word, cmp.Or(r.flagAt(pair[0].Line), prefix+word), pair[0].Line, value})
		}
	}
	for _, source := range merged {
		for _, inherited := range r.mapping(field{key: f.key, name: "<<", line: source.Line, node: resolve(source)}, prefix) {
			if !m.get(inherited.key).given() {
				m = append(m, inherited)
			}
		}
		if len(m) > maxKeys {
			r.failf(f.line, "%s has more than the limit of %d keys", f.name, maxKeys)
			return nil
		}
	}
	return m
}

// canonicalKey reads a key of the format whatever its case. Under some parents the keys are the user's own.
func canonicalKey(parent, key string) string {
	if parent == "params" || parent == "columns" || parent == "benefit" || !strings.ContainsAny(key, "ABCDEFGHIJKLMNOPQRSTUVWXYZ -") {
		return key
	}
	if plain := plainKey(key); homeOf(plain) != "" || slices.Contains(distributionKeys, plain) {
		return plain
	}
	return key
}

// allow refuses any key of m that is not known.
func (r *reader) allow(m fields, known ...string) {
	for _, f := range m {
		if !slices.Contains(known, f.key) {
			r.failf(f.line, "unknown key %s; %s", text.Quote(f.name), adviseKey(f, known))
		}
	}
}

const commaHint = "inside { } a comma ends a value, so put quotes around text that has one"

// homeOf says where a key belongs, if anywhere.
func homeOf(key string) string {
	for _, home := range []struct {
		keys  []string
		where string
	}{
		{topKeys, "at the top level, with no indentation"},
		{barrierKeys, "under barrier"},
		{entryKeys, "in an entry under agents"},
		{tableKeys, "beside file, in an entry under agents"},
	} {
		if slices.Contains(home.keys, key) {
			return "it belongs " + home.where
		}
	}
	return ""
}

func adviseKey(f field, known []string) string {
	switch near, home := spelling.Nearest(f.key, known), homeOf(f.key); {
	case home != "" && f.key == "cost" && slices.Contains(known, "cost_share"):
		return home + `; an agent's part of it is "cost_share"`
	case home != "":
		return home
	case isBlank(f.node) && strings.Contains(f.key, ":"):
		return "put a space after the colon"
	case near != "":
		return fmt.Sprintf("did you mean %q?", near)
	case isBlank(f.node):
		return commaHint
	case len(f.key) == 1 && slices.Contains(known, "params"):
		return "a parameter belongs under params"
	}
	return "the keys here are " + strings.Join(known, ", ")
}
