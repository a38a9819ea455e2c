//go:build unix

package e2e_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

func TestTheManualOfScenarios(t *testing.T) {
	t.Parallel()
	page := readFile(t, root, "docs/scenario.md")
	folder := filepath.Dir(bustest.WriteFile(t, "flats.csv", blocks(page, "csv")[0]))
	for i, text := range blocks(page, "yaml") {
		path := filepath.Join(folder, fmt.Sprintf("example-%d.yaml", i+1))
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		r := start(t, "planner", "simulate", path, "--json").result(result.Converged)
		if i == 0 && (math.Abs(r.Level-50) > 1e-6 || math.Abs(*r.Surplus-3*1250) > 1e-4) {
			t.Errorf("the first example buys %v with a surplus of %v", r.Level, *r.Surplus)
		}
	}

	// Each preference in a table works, unless it is the example of a fault.
	for heading, code := range map[string]int{"### In money": 0, "### What is refused": 2} {
		_, section, _ := strings.Cut(page, heading)
		section, _, _ = strings.Cut(section, "\n#")
		examples := regexp.MustCompile("(?m)^\\| [^|]+ \\| `(\\w+): ([^`]+)`").FindAllStringSubmatch(section, -1)
		if len(examples) == 0 {
			t.Fatalf("the page has no example under %s", heading)
		}
		for _, example := range examples {
			scenario := fmt.Sprintf("max_level: 100\nagents:\n- name: ada\n  endowment: 500\n  %s: %s", example[1], example[2])
			start(t, "planner", "simulate", bustest.WriteFile(t, "s.yaml", scenario)).exit(code)
		}
	}
}
