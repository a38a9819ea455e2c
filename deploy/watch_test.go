//go:build integration

package deploy

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Each run is over before Prometheus has started.
func TestWatchingSimulations(t *testing.T) {
	t.Parallel()
	welfare, lindahl := t.TempDir(), t.TempDir()
	s := startWatching(t,
		start(t, nil, "planner", "simulate", demo, "--linger=1h", "--out", welfare),
		start(t, nil, "planner", "simulate", lamps, "--linger=1h", "--out", lindahl))

	for _, c := range []struct{ scenario, rule, results string }{{"harbour", "welfare", welfare}, {lampsName, "lindahl", lindahl}} {
		panels := panelQueries(t, c.scenario)
		s.await(panels["Last run"] + ` and publicgood_last_run_status{status="converged"}`)
		if rule := s.await(panels["Rule"]).labels["outcome"]; rule != c.rule {
			t.Errorf("%s has the rule %s, want %s", c.scenario, rule, c.rule)
		}
		for panel, want := range courseOf(t, c.results) {
			samples, _ := s.query(panels[panel]) // a rule may have no gap
			got := map[string]float64{}
			for _, sample := range samples {
				got[sample.labels["round"]] = sample.value
			}
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("%s of %s (-trace +panel):\n%s", panel, c.scenario, diff)
			}
			s.await("count" + panels[panel]) // with no rows, the panel would show an error
		}
	}

	panels := panelQueries(t, "no such scenario")
	for panel, want := range map[string]map[string]string{"Leader": {"instance": "no leader"}, "Last run": {"status": "none yet"}} {
		if diff := cmp.Diff(want, s.await(panels[panel]).labels); diff != "" {
			t.Errorf("%s without data (-want +got):\n%s", panel, diff)
		}
	}
	s.await("count by (round) " + panels["Level by round"] + " == 1")
}

// courseOf returns what each panel should draw of a run's trace, by round.
func courseOf(t *testing.T, results string) map[string]map[string]float64 {
	const floor = 1e-12
	level, gap, imbalance := map[string]float64{}, map[string]float64{}, map[string]float64{}
	eventually(t, "the trace", func() error {
		_, err := os.Stat(filepath.Join(results, "trace.jsonl"))
		return err
	})
	for line := range strings.Lines(string(readFile(t, filepath.Join(results, "trace.jsonl")))) {
		var r struct {
			Round            int
			Level, Imbalance float64
			Gap              *float64
		}
		check(t, json.Unmarshal([]byte(line), &r))
		round := strconv.Itoa(r.Round)
		level[round], imbalance[round] = r.Level, max(r.Imbalance, floor)
		if r.Gap != nil {
			gap[round] = max(*r.Gap, floor)
		}
	}
	return map[string]map[string]float64{"Level by round": level, "Gap by round": gap, "Imbalance by round": imbalance}
}

// startWatching uses free ports in place of the usual ones, and the settings of a user who has a proxy.
func startWatching(t *testing.T, simulations ...process) *stack {
	dir := t.TempDir()
	write := func(name, contents string) string {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(contents), 0o644))
		return filepath.Join(dir, name)
	}
	port := freePort(t)
	home, _ := os.UserHomeDir()
	write("config.json", fmt.Sprintf(`{"proxies": {"default": {"httpProxy": "http://127.0.0.1:%d", "noProxy": "127.0.0.1"}}, "cliPluginsExtraDirs": [%q]}`,
		freePort(t), filepath.Join(home, ".docker", "cli-plugins")))

	var targets []string
	for _, simulation := range simulations {
		targets = append(targets, strings.TrimPrefix(simulation.metricsURL(), "http://"))
	}
	settings, _, _ := strings.Cut(string(readFile(t, "prometheus/watch.yml")), "targets:")
	config := write("watch.yml", settings+"targets: ["+strings.Join(targets, ", ")+"]\n")

	s := newStack(t, watchFile, "DOCKER_CONFIG="+dir, fmt.Sprint("PROMETHEUS_PORT=", port))
	s.files = append(s.files, write("override.yml", fmt.Sprintf(`services: {prometheus: {volumes: [%q]}}`, config+":/etc/prometheus/watch.yml:ro")))
	check(t, s.up())
	s.awaitHealth()
	s.prometheus = prometheus{t, fmt.Sprint("http://127.0.0.1:", port)}
	return s
}

func freePort(t *testing.T) int {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}
