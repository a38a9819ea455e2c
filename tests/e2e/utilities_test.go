//go:build unix

package e2e_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

func TestTheManualOfPreferences(t *testing.T) {
	t.Parallel()
	page := readFile(t, root, "docs/utilities.md")
	for i, text := range blocks(page, "yaml") {
		r := start(t, "planner", "simulate", bustest.WriteFile(t, "s.yaml", text), "--json").result(result.Converged)
		if i == 0 && (math.Abs(r.Level-50) > 1e-6 || math.Abs(*r.Surplus-3*1250) > 1e-4) {
			t.Errorf("the first example buys %v with a surplus of %v", r.Level, *r.Surplus)
		}
	}

	// Each preference in a table works, unless it is the example of a fault.
	working, faulty, _ := strings.Cut(page, "## What is refused")
	for code, text := range map[int]string{0: working, 2: faulty} {
		examples := regexp.MustCompile("(?m)^\\| [^|]+ \\| `(\\w+): ([^`]+)`").FindAllStringSubmatch(text, -1)
		if len(examples) == 0 {
			t.Fatalf("the page has no example that ends with code %d", code)
		}
		for _, example := range examples {
			scenario := fmt.Sprintf("max_level: 100\nagents: [{name: ada, endowment: 500, %s: %q}]", example[1], example[2])
			start(t, "planner", "simulate", bustest.WriteFile(t, "s.yaml", scenario)).exit(code)
		}
	}
}
