//go:build unix

package e2e_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"publicgood/internal/starter"
)

func TestEveryStarterRunsAsInitSays(t *testing.T) {
	t.Parallel()
	for _, kind := range starter.Names() {
		dir := t.TempDir()
		file := filepath.Join(dir, "new", kind+".yaml")
		said := start(t, "planner", "init", kind, "--out", file).exit(0).stdout.String()
		wantEqual(t, "the schema", readFile(t, dir, "new", starter.SchemaFile), string(starter.Schema))

		args := strings.Fields(regexp.MustCompile(`\n  planner (.*)\n`).FindStringSubmatch(said)[1])
		if args[0] == "ask" {
			server := start(t, "planner", "ask", file, "--data", filepath.Join(dir, "data"), "--listen", anyPort)
			awaitFile(t, dir, "data", "links.csv")
			server.kill()
			continue
		}
		p := start(t, "planner", append(args, "--timeout", "1m")...).exit(0)
		if warnings := p.stderr.String(); strings.Contains(strings.ToLower(warnings), "warn") {
			t.Errorf("the starter %s draws %s", kind, warnings)
		}
	}
}

func TestInitLeavesAnExistingFileAlone(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "s.yaml")
	start(t, "planner", "init", "game", "--out", file).exit(0)
	before := readFile(t, file)
	wantHolds(t, start(t, "planner", "init", "--out", file).exit(2).stderr.String(), "already exists")
	wantHolds(t, start(t, "planner", "init", "gam", "--out", file).exit(2).stderr.String(), "quantity")
	wantEqual(t, "the file", readFile(t, file), before)
}
