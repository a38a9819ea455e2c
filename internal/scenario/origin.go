package scenario

import (
	"cmp"
	"fmt"

	"go.yaml.in/yaml/v3"
)

// location identifies where a value was given, so that a message can point there. A positive location is a line of
// the file, or in a scenario that is built from [Data] an index in origin.labels. A negative location is an
// override: -1 is the first, -2 the second. The encoding lets a location travel in the Line of a YAML node.
type location int

const (
	noLocation location = 0
	topOfFile  location = 1
)

// locationOf returns where a node was given.
func locationOf(n *yaml.Node) location { return location(n.Line) }

// overrideLocation returns the location of the override with the given index, counted from 0.
func overrideLocation(index int) location { return location(-index - 1) }

// isOverride reports whether the value came from an override, and not from the scenario itself.
func (at location) isOverride() bool { return at < 0 }

// origin is everything that a scenario's values came from. It turns a location into words.
type origin struct {
	path      string // of the file, or Data.Source
	overrides []Override

	// labels is nil for a file. Data has no lines, so labels has words such as "member 3" for each location.
	labels []string
}

// describeLocation names a location at the start of a message. Examples are "town.yaml:14" for a file,
// "roof: member 3" for data, and "--timeout" or "unit_cost=2" for an override.
func (o origin) describeLocation(at location) string {
	switch {
	case at.isOverride():
		override := o.overrideAt(at)
		return cmp.Or(override.Flag, fmt.Sprintf("%.200s", override.Setting))
	case o.labels == nil:
		return fmt.Sprintf("%s:%d", o.path, at)
	case at <= topOfFile:
		return o.path
	}
	return o.path + ": " + o.labels[at]
}

// label names a location without the path, as "line 14" or "member 3", for text that has named the file already.
func (o origin) label(at location) string {
	if o.wasTyped(at) {
		return fmt.Sprintf("line %d", at)
	}
	return o.labels[at]
}

// wasTyped reports whether a person typed the value at a location, in a file or on the command line.
// A value from [Data] was not typed, so it cannot hold a typing mistake.
func (o origin) wasTyped(at location) bool { return o.labels == nil || at.isOverride() }

// flagAt returns the flag, such as "--timeout", that gave the value at a location.
// It returns "" for a value from the scenario itself or from --set.
func (o origin) flagAt(at location) string {
	if !at.isOverride() {
		return ""
	}
	return o.overrideAt(at).Flag
}

// overrideAt returns the override that a negative location stands for.
func (o origin) overrideAt(at location) Override { return o.overrides[-at-1] }
