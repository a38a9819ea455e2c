// Package starter holds what someone with only the binary needs to begin: a commented
// scenario of each kind, and the JSON Schema that lets an editor complete a scenario's keys.
package starter

import (
	"embed"
	"fmt"
	"slices"
	"strings"
)

// SchemaFile is the name of the file that holds Schema. A starter scenario looks for it in its own folder.
const SchemaFile = "scenario.schema.json"

// Schema is the JSON Schema of a scenario.
//
//go:embed scenario.schema.json
var Schema []byte

//go:embed scenarios/*.yaml
var scenarios embed.FS

// Starter is one kind of starter scenario.
type Starter struct {
	Name    string
	About   string
	Command string // the planner's command that runs it, with %s for the file
}

// All lists the starters. The first is the default.
var All = []Starter{
	{"quantity", "how much of a good to buy", "simulate %s"},
	{"options", "which of several offers to accept, by a vote", "simulate %s"},
	{"crowd", "many generated members with budgets and utilities", "simulate %s"},
	{"game", "members who give and learn over several periods", "simulate %s"},
	{"projects", "which projects to fund from one budget", "simulate %s"},
	{"people", "people who answer in their browsers", "ask %s --data data"},
}

// Names lists the names of the starters.
func Names() (names []string) {
	for _, s := range All {
		names = append(names, s.Name)
	}
	return names
}

// Find returns the starter with a name.
func Find(name string) (Starter, error) {
	i := slices.Index(Names(), name)
	if i < 0 {
		return Starter{}, fmt.Errorf("there is no starter scenario %q, only %s", name, strings.Join(Names(), ", "))
	}
	return All[i], nil
}

// Text returns the starter's scenario.
func (s Starter) Text() []byte {
	text, _ := scenarios.ReadFile("scenarios/" + s.Name + ".yaml") // a test reads every starter
	return append([]byte("# yaml-language-server: $schema="+SchemaFile+"\n"), text...)
}
