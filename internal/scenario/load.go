package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/text"
)

// maxRosterBytes bounds the names of all generated agents together.
const maxRosterBytes = 512 << 20

// Load reads the scenario at path, with the tables that it names. Every error
// is bad input, and is one line that gives the place, the field and the cause.
func Load(path string, o Options) (*Scenario, error) {
	data, err := text.ReadFile(path, maxFileBytes)
	if err != nil {
		return nil, printable(fmt.Errorf("%s: %w", path, err))
	}
	s, err := parse(path, data, o)
	return s, printable(err)
}

// printable keeps whatever a path or a key may hold from reaching a terminal.
func printable(err error) error {
	if err == nil {
		return nil
	}
	if safe := text.Escape(err.Error()); safe != err.Error() {
		return errors.New(safe)
	}
	return err
}

// loader builds a Scenario, entry by entry.
type loader struct {
	reader
	options    Options
	scenario   *Scenario
	names      []string
	weights    []float64
	nameChunk  strings.Builder
	nameBytes  int
	parameters map[string]lookup // by utility
}

// lookup is an answer of Options.Parameters.
type lookup struct {
	names []string
	err   error
}

func parse(path, data string, o Options) (*Scenario, error) {
	decoded, err := text.Decode(data, "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	root, err := parseDocument(path, decoded.Text)
	if err != nil {
		return nil, err
	}

	s := &Scenario{path: path}
	l := &loader{reader: reader{path: path}, options: o, scenario: s, parameters: map[string]lookup{}}
	if decoded.Guess != "" {
		l.warnings = append(l.warnings, fmt.Sprintf("%s: %s; if that is wrong, save it as UTF-8", path, decoded.Guess))
	}
	top := l.mapping(field{name: "a scenario", line: root.Line, node: root}, "")
	l.checkFormat(top.get("format"))
	l.allow(top, topKeys...)
	s.Settings = l.settings(top, o)
	s.seed = uint64(l.integer(top.get("seed"), 1))
	l.addEntries(top.get("agents"))
	if l.err != nil {
		return nil, l.err
	}

	var repeated int
	if s.Roster, repeated = indexRoster(l.names, l.weights); repeated >= 0 {
		first, _ := s.Roster.Index(l.names[repeated])
		return nil, s.Fault(repeated, "name", "is a duplicate; the first is at "+s.place(first, "name"))
	}
	for _, warning := range l.warnings {
		s.Warnings = append(s.Warnings, text.Escape(warning))
	}
	return s, nil
}

func (l *loader) addEntries(agents field) {
	switch {
	case !agents.given():
		l.failf(1, "agents is missing: list at least one agent")
	case isBlank(agents.node) || agents.node.Kind == yaml.SequenceNode && len(agents.node.Content) == 0:
		l.failf(agents.line, "agents is empty: list at least one agent")
	case agents.node.Kind != yaml.SequenceNode:
		l.refuse(agents, "a list", "begin each entry with `- name:` or `- file:`")
	}
	for i := 0; l.err == nil && i < len(agents.node.Content); i++ {
		l.addEntry(agents.node.Content[i])
	}
}

func (l *loader) addEntry(item *yaml.Node) {
	l.subject = subject{}
	m := l.mapping(field{name: "an entry under agents", line: item.Line, node: resolve(item)}, "")
	for _, key := range privateKeys {
		if m.get(key).given() {
			l.notePrivate(key)
		}
	}
	e := &entry{line: item.Line}
	if m.get("file").given() {
		l.addTable(e, m)
		return
	}

	name := l.name(m.get("name"), "")
	if name != "" {
		l.subject = subject{"agent", name}
	}
	l.allow(m, entryKeys...)
	if name == "" {
		l.failf(e.line, "an entry under agents needs a name or a file")
	}
	e.weight = l.quantity(m.get("weight"), positive)
	source := Source{Line: e.line, Name: name, Agents: l.count(m.get("count"), MaxAgents, 1), Generated: m.get("count").given(), entry: e}
	if !l.hasRoom(e.line, source.Agents) {
		return
	}

	first := len(l.names)
	if source.Generated {
		l.generate(e, name, source.Agents)
	} else if l.keeps(name) {
		l.enlist(name, l.weight(e, name))
	}
	if len(l.names) == first {
		return
	}
	if l.options.View != Public {
		l.readPrivate(e, m)
		l.requirePrivate(e)
	}
	l.scenario.groups = append(l.scenario.groups, group{first: first, entry: e})
	l.scenario.Sources = append(l.scenario.Sources, source)
}

func (l *loader) requirePrivate(e *entry) {
	if e.endowment.shape == absent {
		l.failf(e.line, "endowment is missing")
	}
	if e.utility == "" && !l.options.UtilityOptional {
		l.failf(e.line, "utility is missing: give a family or a formula, or serve this agent with `agentd --exec`")
	}
	if _, err := l.parametersOf(e.utility); err != nil {
		l.failf(e.utilityLine, "%s", aboutUtility(err))
	}
}

// generate adds the agents prefix-1 to prefix-count.
func (l *loader) generate(e *entry, prefix string, count int) {
	longest := prefix + "-" + strconv.Itoa(count)
	if len(longest) > MaxNameBytes {
		l.failf(e.line, "%s", longName(longest))
		return
	}
	if l.nameBytes += count * len(longest); l.nameBytes > maxRosterBytes {
		l.failf(e.line, "the generated names take more than the limit of %d MiB; shorten the name", maxRosterBytes>>20)
		return
	}
	l.reserve(count)
	buffer := append(make([]byte, 0, len(longest)), prefix+"-"...)
	for i := range count {
		// The name is stored only if it is kept, so a shard holds none but its own.
		if name := string(strconv.AppendInt(buffer, int64(i+1), 10)); l.keeps(name) {
			l.enlist(name, l.weight(e, name))
		}
	}
}

func (l *loader) hasRoom(line, count int) bool {
	if total := l.scenario.Total + count; total > MaxAgents {
		l.failf(line, "the roster has more than the limit of %d agents (got %d so far)", MaxAgents, total)
	}
	return l.err == nil
}

// reserve makes room for count more agents, if all are to be kept.
func (l *loader) reserve(count int) {
	if l.options.Keep == nil {
		l.names, l.weights = slices.Grow(l.names, count), slices.Grow(l.weights, count)
	}
}

// keeps counts the file's next agent, and reports whether to hold it.
func (l *loader) keeps(name string) bool {
	l.scenario.Total++
	// The copy lets a generated name stay on the stack when there is no Keep.
	return l.options.Keep == nil || l.options.Keep(l.scenario.Total-1, strings.Clone(name))
}

// enlist adds an agent to the roster. Names are copied into shared chunks: a
// million cost few allocations, and none keeps a table's private cells alive.
func (l *loader) enlist(name string, weight float64) {
	const chunkBytes = 64 << 10
	chunk := &l.nameChunk
	if chunk.Cap()-chunk.Len() < len(name) {
		chunk.Reset()
		chunk.Grow(chunkBytes)
	}
	chunk.WriteString(name)
	l.names = append(l.names, chunk.String()[chunk.Len()-len(name):])
	l.weights = append(l.weights, weight)
}

func (l *loader) weight(e *entry, name string) float64 {
	if e.weight.shape == absent {
		return 1
	}
	return e.weight.draw(l.scenario.seed, name)
}

func (l *loader) notePrivate(key string) {
	if s := l.scenario; !slices.Contains(s.PrivateFields, key) {
		s.PrivateFields = append(s.PrivateFields, key)
	}
}

func (l *loader) parametersOf(utility string) ([]string, error) {
	found, known := l.parameters[utility]
	if !known && utility != "" && l.options.Parameters != nil {
		found.names, found.err = l.options.Parameters(utility)
		l.parameters[utility] = found
	}
	return found.names, found.err
}

// aboutUtility words an error of Options.Parameters, which may name the field itself.
func aboutUtility(err error) string {
	if strings.HasPrefix(err.Error(), "utility") {
		return err.Error()
	}
	return "utility: " + err.Error()
}
