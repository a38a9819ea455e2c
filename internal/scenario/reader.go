package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
	"publicgood/internal/numeral"
	"publicgood/internal/text"
)

// maxKeys is the most keys that a mapping may have. It also bounds an agent's parameters and an entry's `columns`.
const maxKeys = 256

// field is a key of the scenario with its value. The zero field stands for a key that was left out.
type field struct {
	key  string // such as "timeout"
	name string // what messages call the field, such as "barrier.timeout" or "--timeout"
	at   location
	node *yaml.Node
}

// given reports whether the scenario has the field.
func (f field) given() bool { return f.node != nil }

// itemField wraps an item of a list, which has no key, as a field that messages call by the given name.
func itemField(name string, item *yaml.Node) field {
	return field{name: name, at: locationOf(item), node: resolveAlias(item)}
}

// fields are the contents of one mapping, in the order in which they were written.
type fields []field

// get returns the field with the given key, or the zero field if there is none.
func (m fields) get(key string) field {
	for _, f := range m {
		if f.key == key {
			return f
		}
	}
	return field{}
}

// has reports whether there is a field with the given key.
func (m fields) has(key string) bool { return m.get(key).given() }

// among returns the fields that have one of the keys, in the order in which they were written.
func (m fields) among(keys ...string) fields {
	var found fields
	for _, f := range m {
		if slices.Contains(keys, f.key) {
			found = append(found, f)
		}
	}
	return found
}

// without returns a copy of the fields that lacks those with the given keys.
func (m fields) without(keys ...string) fields {
	return slices.DeleteFunc(slices.Clone(m), func(f field) bool { return slices.Contains(keys, f.key) })
}

// keys returns the key of each field.
func (m fields) keys() []string {
	keys := make([]string, len(m))
	for i, f := range m {
		keys[i] = f.key
	}
	return keys
}

// reader turns fields into Go values. After an error it goes on with default values, and it keeps only the first
// error. A caller can therefore read many fields in a row, and look at err once.
type reader struct {
	origin
	subject  subject // what the messages are about at the moment
	err      error
	warnings []string

	currencySetting string            // the scenario's `currency`, which is looked up only if an amount has a currency
	currency        *numeral.Currency // the currency that all amounts should have, or nil until an amount has one
}

// subject is the agent, table or option that a message is about. The zero subject is the scenario as a whole.
type subject struct{ noun, name string }

// String returns the words that introduce the subject in a message, such as `agent "ada": `.
func (s subject) String() string {
	if s.noun == "" {
		return ""
	}
	return s.noun + " " + text.Quote(s.name) + ": "
}

// messageAt formats a message, and puts the location and the subject in front of it. A message about the value of a
// flag such as --timeout gets neither, because the field's name in the message is the flag itself.
func (r *reader) messageAt(at location, format string, args ...any) string {
	message := fmt.Sprintf(format, args...)
	if r.flagAt(at) != "" {
		return message
	}
	return r.describeLocation(at) + ": " + r.subject.String() + message
}

// fail records an error, unless an earlier one is recorded already.
func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// failf records an error about the value at a location, unless an earlier error is recorded already.
func (r *reader) failf(at location, format string, args ...any) {
	r.fail(errors.New(r.messageAt(at, format, args...)))
}

// warnf records a warning about the value at a location.
func (r *reader) warnf(at location, format string, args ...any) {
	r.warnings = append(r.warnings, r.messageAt(at, format, args...))
}

// refuse records the error "NAME must be REQUIREMENT (got VALUE)" about a field, followed by any hints.
func (r *reader) refuse(f field, requirement string, hints ...string) {
	message := fmt.Sprintf("%s must be %s (got %s)", f.name, requirement, describeNode(f.node))
	r.failf(f.at, "%s", strings.Join(append([]string{message}, hints...), "; "))
}

// refuseUnknownKeys records an error, with advice, for the first field whose key is not among the known keys.
func (r *reader) refuseUnknownKeys(m fields, known []string) {
	for _, f := range m {
		if !slices.Contains(known, f.key) {
			r.failf(f.at, "unknown key %s; %s", text.Quote(f.name), adviceForUnknownKey(f, known))
		}
	}
}

// mapping reads a field whose value is a mapping, and returns the fields inside. Messages call each of them by
// namePrefix and its key, as in "barrier.timeout". A field that is left out or blank has no fields inside.
//
// Fields that are merged in with YAML's << come last, and are dropped if the mapping has the same key itself.
func (r *reader) mapping(f field, namePrefix string) fields {
	if !f.given() || isBlank(f.node) {
		return nil
	}
	if f.node.Kind != yaml.MappingNode {
		r.refuse(f, "a mapping of `key: value`")
		return nil
	}
	if !r.checkKeyCount(f, len(f.node.Content)/2) {
		return nil
	}
	m, merged := r.ownFields(f, namePrefix)
	for _, source := range merged {
		sourceField := field{key: f.key, name: "<<", at: locationOf(source), node: resolveAlias(source)}
		for _, inherited := range r.mapping(sourceField, namePrefix) {
			if !m.has(inherited.key) {
				m = append(m, inherited)
			}
		}
		if !r.checkKeyCount(f, len(m)) {
			return nil
		}
	}
	return m
}

// ownFields returns the fields that are written in a mapping itself, and apart from them the mappings that it merges
// in with <<. It refuses a key that is repeated, or that is a list or a mapping.
func (r *reader) ownFields(f field, namePrefix string) (own fields, merged []*yaml.Node) {
	own = make(fields, 0, len(f.node.Content)/2)
	for pair := range slices.Chunk(f.node.Content, 2) {
		at, keyNode, value := locationOf(pair[0]), resolveAlias(pair[0]), resolveAlias(pair[1])
		key := canonicalKey(f.key, keyNode.Value)
		switch earlier := own.get(key); {
		case keyNode.Kind != yaml.ScalarNode:
			r.failf(at, "a key must be a word (got %s)", describeNode(keyNode))
		case keyNode.Tag == "!!merge" && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case keyNode.Tag == "!!merge":
			merged = append(merged, value)
		case earlier.given() && r.wasTyped(earlier.at):
			r.failf(at, "key %s is given twice; the first is on line %d", text.Quote(earlier.name), earlier.at)
		case earlier.given():
			r.failf(at, "key %s is given twice", text.Quote(earlier.name))
		default:
			own = append(own, field{key: key, name: cmp.Or(r.flagAt(at), namePrefix+key), at: at, node: value})
		}
	}
	return own, merged
}

// checkKeyCount reports whether the mapping f may have the given number of keys, and records an error if not.
func (r *reader) checkKeyCount(f field, count int) bool {
	limit := maxKeys
	if f.key == supportsKey {
		limit = economy.MaxProjects
	}
	if count > limit {
		r.failf(f.at, "%s has more than the limit of %d keys", f.name, limit)
	}
	return count <= limit
}
