package e2e_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"publicgood/internal/bus/bustest"
)

func TestFilesFromFormsAreReadOrExplained(t *testing.T) {
	t.Parallel()
	type expectation struct {
		Paid  map[string]float64
		Says  string
		Quiet bool
	}
	for _, path := range glob(t, "testdata/files/*.yaml") {
		stem := strings.TrimSuffix(path, ".yaml")
		t.Run(filepath.Base(stem), func(t *testing.T) {
			want := decode[expectation](t, readFile(t, stem+".want.json"))[0]
			p := start(t, "planner", "simulate", path, "--json", "--timeout", "1m")
			bustest.Receive(t, p.exited)
			said := p.stderr.String()
			if said != "" && (want.Quiet || !strings.HasPrefix(said, "planner: ")) {
				t.Errorf("the message is needless, or is not a plain sentence: %s", said)
			}
			if want.Says != "" && regexp.MustCompile("(?i)"+want.Says).MatchString(said) {
				return
			}
			p.exit(0)
			paid := map[string]float64{}
			for _, row := range decode[fields](t, p.stdout.String())[0].agents() {
				paid[row["name"].(string)] = row.number("contribution")
			}
			const tolerance = 1e-6
			if diff := cmp.Diff(want.Paid, paid, cmpopts.EquateApprox(0, tolerance)); diff != "" {
				t.Errorf("(-want +got)\n%s%s", diff, said)
			}
		})
	}
}
