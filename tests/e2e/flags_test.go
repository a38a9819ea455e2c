//go:build unix

package e2e_test

import (
	"maps"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// These read the output of --help, where a line of a list begins with the command or the flag that it explains.
var (
	commandInHelp = regexp.MustCompile(`(?m)^  ([a-z][a-z-]*)  `)
	flagInHelp    = regexp.MustCompile(`(?m)^ {2,6}(?:-\w, )?--(\[no-\])?([a-z][a-z-]*)`)
)

// These read docs/commands.md.
var (
	heading = regexp.MustCompile(`(?m)^#+ `)
	// appliesTo matches the sentence with which a group of shared flags names its commands.
	appliesTo = regexp.MustCompile(`(?m)^(?:These flags apply|This flag applies) to ([^.]+)\.`)
	// itemSubject matches the code that begins an item of a list, as in "- `--a` (note), `--b` and `--c` set…".
	itemSubject = regexp.MustCompile("(?m)^- (?:`[^`]+`(?: \\([^)]+\\))?(?:, | and )?)+")
	codeSpan    = regexp.MustCompile("`([^`]+)`")
	flagSpan    = regexp.MustCompile("`(--[a-z][a-z-]*)")
)

// captures returns the first group of every match.
func captures(pattern *regexp.Regexp, text string) (found []string) {
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

// helpOf does not use start, which would bury a failure under the help of every command.
func helpOf(t *testing.T, command string) string {
	noteSources()
	words := strings.Fields(command + " --help")
	help, err := exec.Command(filepath.Join(binaries, words[0]), words[1:]...).Output()
	if err != nil {
		t.Fatalf("%s --help: %v", command, err)
	}
	return string(help)
}

// flagsByCommand returns the flags in the help of every command, under names such as "agentd" and "planner run".
func flagsByCommand(t *testing.T) map[string][]string {
	commands := []string{"agentd", "embedded-bus"}
	_, list, _ := strings.Cut(helpOf(t, "planner"), "\nCommands:\n")
	for _, name := range captures(commandInHelp, list) {
		commands = append(commands, "planner "+name)
	}
	flags := map[string][]string{}
	for _, command := range commands {
		for _, match := range flagInHelp.FindAllStringSubmatch(helpOf(t, command), -1) {
			flags[command] = append(flags[command], "--"+match[2])
			if isNegatable := match[1] != ""; isNegatable {
				flags[command] = append(flags[command], "--no-"+match[2])
			}
		}
	}
	return flags
}

// commandsOf returns the commands that a section of the page is about: the one in its title, or those that it says
// its shared flags apply to. It does not check that they exist.
func commandsOf(title, body string, all []string) []string {
	if slices.Contains(all, title) || strings.HasPrefix(title, "planner ") {
		return []string{title}
	}
	sentence := strings.Join(captures(appliesTo, body), " ")
	if sentence == "every command" {
		return all
	}
	commands := captures(codeSpan, sentence)
	for i, name := range commands {
		if !slices.Contains(all, name) {
			commands[i] = "planner " + name
		}
	}
	return commands
}

// TestTheManualHasExactlyTheFlagsOfEachCommand holds docs/commands.md to --help in both directions. A flag counts as
// described only where it begins an item of a list, so a mention in passing is not enough. But even a flag that a
// section only mentions must exist in every command that the section is about.
func TestTheManualHasExactlyTheFlagsOfEachCommand(t *testing.T) {
	t.Parallel()
	inHelp := flagsByCommand(t)
	all := slices.Sorted(maps.Keys(inHelp))

	var titles []string
	described := map[string][]string{}
	for _, section := range heading.Split(readFile(t, root, "docs/commands.md"), -1) {
		title, body, _ := strings.Cut(section, "\n")
		titles = append(titles, title)
		subjects := captures(flagSpan, strings.Join(itemSubject.FindAllString(body, -1), " "))
		commands := commandsOf(title, body, all)
		if len(subjects) > 0 && len(commands) == 0 {
			t.Errorf("the section %q describes %v, but names no command", title, subjects)
		}
		for _, command := range commands {
			if !slices.Contains(all, command) {
				t.Errorf("the section %q is about %s, which does not exist", title, command)
				continue
			}
			described[command] = append(described[command], subjects...)
			for _, flag := range captures(flagSpan, body) {
				if !slices.Contains(inHelp[command], flag) {
					t.Errorf("the section %q has %s, which %s does not take", title, flag, command)
				}
			}
		}
	}

	for _, command := range all {
		if !slices.Contains(titles, command) {
			t.Errorf("%s has no section", command)
		}
		for _, flag := range inHelp[command] {
			if !slices.Contains(described[command], flag) {
				t.Errorf("%s %s is not described", command, flag)
			}
		}
	}
}
