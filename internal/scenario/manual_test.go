package scenario

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// keysInManual returns the keys in the first column of the manual's tables of keys, by the header of that column.
// A table of keys is one whose first header has the word "key".
func keysInManual(t *testing.T) map[string][]string {
	t.Helper()
	page, err := os.ReadFile("../../docs/scenario.md")
	if err != nil {
		t.Fatal(err)
	}
	tablePattern := regexp.MustCompile(`(?m)^\| ([^|]*\b[Kk]ey\b[^|]*) \|.*\n\| --- .*\n((?:\|.*\n)+)`)
	keys := map[string][]string{}
	for _, table := range tablePattern.FindAllStringSubmatch(string(page), -1) {
		header, rows := table[1], table[2]
		for row := range strings.Lines(rows) {
			firstCell := strings.Split(row, "|")[1]
			for key := range strings.SplitSeq(firstCell, ",") {
				keys[header] = append(keys[header], strings.Trim(key, " `"))
			}
		}
	}
	return keys
}

// prefixed returns the keys, each with the prefix before it.
func prefixed(prefix string, keys []string) (paths []string) {
	for _, key := range keys {
		paths = append(paths, prefix+key)
	}
	return paths
}

// Each key of the loader must be listed exactly once, in a table for the place where it belongs, and no other key may be.
func TestTheManualHasTheLoadersKeys(t *testing.T) {
	got := keysInManual(t)
	want := map[string][]string{
		"Top-level key": slices.Concat(topKeys, prefixed("barrier.", barrierKeys), prefixed("letters.", letterKeys),
			prefixed("options[].", optionKeys), prefixed("projects[].", projectKeys)),
		"Key of an entry":       slices.Concat(entryKeys, prefixed("supports.NAME.", supportKeys)),
		"Key beside `file`":     slices.Clone(tableKeys),
		"Key of a distribution": slices.Concat(distributionKeys[:2], prefixed("lognormal.", distributionKeys[2:])),
	}
	for header := range want {
		slices.Sort(want[header])
		slices.Sort(got[header])
	}
	wantEqual(t, got, want)
}
