package e2e_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// imports returns all the project's packages that pattern depends on, however indirectly.
func imports(t *testing.T, pattern string) (packages []string) {
	noteSources()
	out, err := exec.Command("go", "list", "-deps", "-f", "{{if .DepOnly}}{{.ImportPath}}{{end}}", "publicgood/"+pattern).Output()
	if err != nil {
		t.Fatalf("%s: %v", pattern, err)
	}
	for path := range strings.FieldsSeq(string(out)) {
		if name, ours := strings.CutPrefix(path, "publicgood/"); ours {
			packages = append(packages, strings.TrimPrefix(name, "internal/"))
		}
	}
	return packages
}

func TestTheWallBetweenPlannerAndAgents(t *testing.T) {
	t.Parallel()
	plannersSide := []string{"planner", "rule", "report", "enroll"}
	agentsSide := []string{"agent"}
	for _, wall := range [][2][]string{{plannersSide, agentsSide}, {agentsSide, plannersSide}} {
		for _, name := range wall[0] {
			for _, imported := range imports(t, "internal/"+name+"/...") {
				if top, _, _ := strings.Cut(imported, "/"); slices.Contains(wall[1], top) {
					t.Errorf("%s imports %s", name, imported)
				}
			}
		}
	}
	if imported := imports(t, "internal/agent/..."); slices.Contains(imported, "scenario") {
		t.Error("agent imports scenario, and should be built from plain records")
	}
	if both := imports(t, "internal/simulate"); !slices.Contains(both, "planner") || !slices.Contains(both, "agent/utility") {
		t.Errorf("the check is blind: simulate imports only %v", both)
	}
	wantEqual(t, "what the outsider imports of ours", imports(t, "tests/outsider"), []string(nil))
}
