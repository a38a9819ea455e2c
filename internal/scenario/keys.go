package scenario

import (
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/spelling"
)

// The keys of a scenario, by the place where they belong. A message about an unknown key lists them in this order.
var (
	topKeys     = append(settingKeysWhere(func(setting) bool { return true }), "agents")
	barrierKeys = []string{"join_timeout", "timeout", "on_timeout", "quorum", "max_stale"}
	letterKeys  = []string{"level", "money"}
	optionKeys  = []string{"name", "cost"}

	// termKeys give the public terms. Among them, costKeys are the ways to give the cost, of which a scenario has
	// at most one, and levelKeys limit the level, which a scenario with options may not do.
	termKeys  = settingKeysWhere(func(s setting) bool { return s.isTerm })
	costKeys  = []string{"unit_cost", "cost", "marginal_cost", "options"}
	levelKeys = []string{"levels", "max_level"}

	// statementKeys are the ways to state a preference, of which an agent has one.
	statementKeys      = append([]string{"utility"}, moneyStatementKeys...)
	moneyStatementKeys = []string{"benefit", "marginal_benefit", "demand"}
	preferenceKeys     = append(slices.Clone(statementKeys), "params")

	// entryKeys belong in an entry under agents. Among them, privateKeys are not for the planner to see.
	entryKeys   = slices.Concat([]string{"name", "count", "shard", "file"}, keysOf(publicFigures), privateKeys)
	privateKeys = slices.Concat(keysOf(privateMemberFigures), preferenceKeys, []string{"claims"}, behaviourKeys, []string{supportsKey}, keysOf(networkFigures))

	// tableKeys say how to read a table, and belong only in an entry that has a file.
	tableKeys      = []string{"columns", "sheet", "header_row", "last_row", "all_rows", "blank_rows", "encoding", "delimiter", "decimal"}
	tableEntryKeys = slices.Concat(entryKeys, tableKeys)

	distributionKeys = []string{"uniform", "lognormal", "median", "sigma"}
)

// homeOf says in words where a key belongs, such as "under barrier". It returns "" for an unknown key.
func homeOf(key string) string {
	switch {
	case slices.Contains(topKeys, key):
		return "at the top level, with no indentation"
	case slices.Contains(barrierKeys, key):
		return "under barrier"
	case slices.Contains(entryKeys, key):
		return "in an entry under agents"
	case slices.Contains(tableKeys, key):
		return "beside file, in an entry under agents"
	}
	return ""
}

// isScenarioKey reports whether a key is that of a setting, of the barrier or of an entry.
func isScenarioKey(key string) bool { return homeOf(key) != "" }

// canonicalKey returns a key in the format's own spelling, so that "Max level" is read as max_level. Any other key
// is returned unchanged. So is every key under the parents params, columns, benefit and supports: the user chooses
// the names there, and their case matters.
func canonicalKey(parent, key string) string {
	isUsersOwnName := parent == "params" || parent == "columns" || parent == "benefit" || parent == supportsKey
	isSnakeCase := !strings.ContainsAny(key, "ABCDEFGHIJKLMNOPQRSTUVWXYZ -")
	if isUsersOwnName || isSnakeCase {
		return key
	}
	if respelled := snakeCase(key); isScenarioKey(respelled) || slices.Contains(distributionKeys, respelled) {
		return respelled
	}
	return key
}

// snakeCase puts a key in lower case with underscores: "Max level" and "max-level" both become "max_level".
func snakeCase(key string) string {
	return strings.Map(func(r rune) rune {
		if r == ' ' || r == '-' {
			return '_'
		}
		return r
	}, strings.ToLower(key))
}

// commaHint explains a key that has no value. The usual cause is text such as {name: Ng, J.}.
const commaHint = "inside { } a comma ends a value, so put quotes around text that has one"

// adviceForUnknownKey returns the most likely remedy for a field whose key is not among the known keys of its mapping.
func adviceForUnknownKey(f field, known []string) string {
	home, nearest := homeOf(f.key), spelling.Nearest(f.key, known)
	switch {
	case f.key == "cost" && slices.Contains(known, "cost_share"):
		return "it belongs " + home + `; an agent's part of it is "cost_share"`
	case home != "":
		return "it belongs " + home
	case isBlank(f.node) && strings.Contains(f.key, ":"):
		return "put a space after the colon"
	case nearest != "":
		return fmt.Sprintf("did you mean %q?", nearest)
	case isBlank(f.node):
		return commaHint
	case len(f.key) == 1 && slices.Contains(known, "params"):
		return "a parameter belongs under params"
	}
	return "the keys here are " + strings.Join(known, ", ")
}

// conflictingKeys lists the keys that cannot stand beside a key in the mapping under parent, which is "" at the top
// level. Whatever sets the key must remove them: for example, setting cost removes unit_cost.
func conflictingKeys(parent, key string) []string {
	var alternatives []string
	switch {
	case parent == "" && key == "options":
		alternatives = slices.Concat(costKeys, levelKeys)
	case parent == "":
		alternatives = costKeys
	case parent == "agents" || parent == "claims":
		alternatives = statementKeys
	}
	if !slices.Contains(alternatives, key) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(alternatives), func(other string) bool { return other == key })
}
