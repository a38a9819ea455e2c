//go:build unix

package e2e_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"publicgood/internal/result"
)

func TestAWarningAboutTheInputStaysWithItsParty(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	save := func(name, contents string) error {
		return os.WriteFile(filepath.Join(dir, name), []byte(contents), 0o600)
	}
	if err := errors.Join(
		save("planner.yaml", "name: club\nunit_cost: 10\nagents: [{file: members.csv}]\n"),
		save("members.csv", "name\nAda Okoye\nada okoye\n"),
		save("host.yaml", "name: club\nagents:\n- {name: Ada Okoye, demand: 40 - p, endowment: 900.500}\n- {name: ada okoye, demand: 30 - p}\n"),
	); err != nil {
		t.Fatal(err)
	}
	const planners, hosts = "is counted as a member", "if the point separates thousands"

	_, url := startBus(t, "--listen", anyPort)
	host := start(t, "agentd", filepath.Join(dir, "host.yaml"), "--nats", url, "--once")
	r := start(t, "planner", "run", filepath.Join(dir, "planner.yaml"), "--nats", url, "--json", "--timeout", "1m", "--out", filepath.Join(dir, "out")).
		result(result.Converged)
	host.exit(0)

	wantOnly := func(where, text, own, other string) {
		if !strings.Contains(text, own) || strings.Contains(text, other) {
			t.Errorf("%s should have %q and not %q:\n%.2000s", where, own, other, text)
		}
	}
	wantOnly("the notes", strings.Join(r.Notes, "\n"), planners, hosts)
	wantOnly("the page", readFile(t, dir, "out", "report.html"), planners, hosts)
	wantOnly("the host's output", host.stdout.String()+host.stderr.String(), hosts, planners)
}
