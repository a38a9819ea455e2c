package scenario

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
)

// Part is one file of a scenario that is split among the parties.
type Part struct {
	Name  string
	Write func(io.Writer) error
}

// PartHeading is the first line of every YAML file among the parts.
const PartHeading = "# Written by planner split, which replaces this file each time.\n"

// fewAgents is the most agents of one entry that a part lists one by one.
const fewAgents = 20

// PlannerParts returns STEM.yaml, which has the settings and the roster, and the tables that it names.
func (s *Scenario) PlannerParts(stem string) []Part {
	w := partWriter{Scenario: s, stem: stem}
	settings := s.top
	// A warning may quote a private figure, so the result can only say that there was one.
	if own := settings.among("warning"); len(s.Warnings) > len(own) {
		warning := fmt.Sprintf("the scenario gave %s when it was split; `planner check` on the whole scenario shows why", plural(len(s.Warnings), "warning"))
		settings = slices.DeleteFunc(slices.Clone(settings), func(f field) bool { return f.key == "warning" })
		settings = append(settings, field{key: "warning", node: textNode(warning)})
	}
	return w.parts(settings, 0, 1)
}

// HostParts returns STEM.yaml, which has the private fields of the agents at the positions
// first, first + step and so on, and the tables that it names. It repeats the terms that the
// scenario gives, so that the host can tell if the planner has others.
func (s *Scenario) HostParts(stem string, first, step int) []Part {
	w := partWriter{Scenario: s, stem: stem, private: true}
	return w.parts(s.top.among(slices.Concat([]string{"format", "seed"}, wordKeys, termKeys)...), first, step)
}

// partWriter builds one party's files. It writes values and not the source's
// text, so no comment, anchor or unused column reaches a part.
type partWriter struct {
	*Scenario
	stem    string
	private bool
	entries []*yaml.Node
	tables  []Part
}

func (w *partWriter) parts(settings fields, first, step int) []Part {
	for at := first; at < w.Roster.Names.Len(); {
		g := w.groupOf(at)
		var positions []int
		for ; at < g.end; at += step {
			positions = append(positions, at)
		}
		if g.entry.population != nil && (len(positions) > fewAgents || !w.private) {
			w.addPopulation(g, positions[0], step)
			continue
		}
		for _, b := range w.batches(positions) {
			w.addBatch(b)
		}
	}

	root := &yaml.Node{Kind: yaml.MappingNode}
	put(root, "name", textNode(w.Name))
	for _, f := range settings {
		if f.key != "name" {
			put(root, f.key, bare(f.node))
		}
	}
	put(root, "agents", &yaml.Node{Kind: yaml.SequenceNode, Content: w.entries})
	return append(w.tables, Part{w.stem + ".yaml", func(out io.Writer) error {
		if _, err := io.WriteString(out, PartHeading); err != nil {
			return err
		}
		encoder := yaml.NewEncoder(out)
		encoder.SetIndent(2)
		if err := encoder.Encode(root); err != nil {
			return err
		}
		return encoder.Close()
	}})
}

// addPopulation adds generated agents by their distributions, which give the same draws in any file.
func (w *partWriter) addPopulation(g *group, first, step int) {
	p := g.entry.population
	keys := []string{"name", "count", "weight", "cost_share"}
	if w.private {
		keys = append([]string{"name", "count"}, privateKeys...)
	}
	node := &yaml.Node{Kind: yaml.MappingNode}
	for _, f := range p.fields.among(keys...) {
		put(node, f.key, bare(f.node))
	}
	if every := p.every * step; every > 1 {
		put(node, "shard", textNode(fmt.Sprintf("%d/%d", p.from+(first-g.first)*p.every, every)))
	}
	w.entries = append(w.entries, node)
}

func (w *partWriter) addBatch(b *batch) {
	if len(b.positions) > fewAgents {
		w.addTable(b)
		return
	}
	var a economy.Agent
	for _, at := range b.positions {
		w.Agent(at, &a)
		node := &yaml.Node{Kind: yaml.MappingNode}
		put(node, "name", textNode(a.Name))
		for _, f := range w.figures(at, &a) {
			put(node, f.key, numberNode(f.value))
		}
		if w.private {
			putPreferences(node, &a, preferenceNodes)
			putFaults(node, &a)
		}
		w.entries = append(w.entries, node)
	}
}

type figure struct {
	key   string
	value float64
}

// figures are an agent's numbers that are no part of a preference, and that this party is to have.
func (w *partWriter) figures(at int, a *economy.Agent) []figure {
	switch {
	case w.private && a.Endowment > 0:
		return []figure{{"endowment", a.Endowment}}
	case w.private:
		return nil
	}
	var figures []figure
	if g := w.groupOf(at); g.entry.weight.shape != absent || g.rows != nil && g.rows.columns["weight"] >= 0 {
		figures = append(figures, figure{"weight", a.Weight})
	}
	if w.Roster.CostShares != nil {
		figures = append(figures, figure{"cost_share", w.Roster.CostShares[at]})
	}
	return figures
}

// putPreferences adds the keys and values that nodes gives for an agent's true preference and its claims.
func putPreferences(entry *yaml.Node, a *economy.Agent, nodes func(p economy.Preference, prefix string) []*yaml.Node) {
	entry.Content = append(entry.Content, nodes(a.Preference, "")...)
	if claims := nodes(a.Claims, claimsPrefix); claims != nil {
		put(entry, "claims", &yaml.Node{Kind: yaml.MappingNode, Content: claims})
	}
}

func putFaults(entry *yaml.Node, a *economy.Agent) {
	if a.Delay > 0 {
		put(entry, "delay", textNode(a.Delay.String()))
	}
	if a.Loss > 0 {
		put(entry, "loss", numberNode(a.Loss))
	}
}

func preferenceNodes(p economy.Preference, _ string) []*yaml.Node {
	values := &yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle}
	for i, v := range p.Values {
		if len(p.Names) == 0 {
			values.Kind, values.Content = yaml.SequenceNode, append(values.Content, numberNode(v))
		} else {
			put(values, p.Names[i], numberNode(v))
		}
	}
	key := textNode(string(p.Statement))
	switch {
	case p.Statement == "":
		return nil
	case p.Text == "":
		return []*yaml.Node{key, values}
	case isOneNumber(p):
		return []*yaml.Node{key, numberNode(p.Values[0])}
	case len(p.Values) == 0:
		return []*yaml.Node{key, textNode(p.Text)}
	}
	return []*yaml.Node{key, textNode(p.Text), textNode("params"), values}
}

func put(mapping *yaml.Node, key string, value *yaml.Node) {
	mapping.Content = append(mapping.Content, textNode(key), value)
}

func textNode(s string) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: s}
	if s != strings.TrimSpace(s) || strings.ContainsAny(s, "\n<") { // which a name would lose, or a key would merge by
		n.Style = yaml.DoubleQuotedStyle
	}
	return n
}

func numberNode(v float64) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Value: exact(v)}
}

// exact writes a number so that it reads back bit for bit.
func exact(v float64) string {
	if s := strconv.FormatFloat(v, 'f', -1, 64); len(s) <= 20 {
		return s
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// bare copies a node with its aliases written out, and without comments.
func bare(n *yaml.Node) *yaml.Node {
	n = resolve(n)
	c := &yaml.Node{Kind: n.Kind, Style: n.Style, Tag: n.Tag, Value: n.Value}
	if n.Tag == "!!merge" {
		c.Tag = "" // the encoder would spell it out
	}
	for _, child := range n.Content {
		c.Content = append(c.Content, bare(child))
	}
	return c
}
