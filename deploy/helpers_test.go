package deploy

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"sigs.k8s.io/yaml"
)

const (
	demo      = "demo/harbour.yaml"
	lamps     = "testdata/lamps/plans/lamps.yaml"
	lampsName = "St Anne's lamps"
	shards    = 4
)

// patience bounds every wait. No test depends on how long one takes.
const patience = 3 * time.Minute

// eventually tries until attempt returns nil.
func eventually(t *testing.T, what string, attempt func() error) {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(200 * time.Millisecond) {
		err := attempt()
		if err == nil {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("waiting for %s: %v", what, err)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	contents, err := os.ReadFile(path)
	check(t, err)
	return contents
}

func readYAML(t *testing.T, path string, into any) {
	t.Helper()
	check(t, yaml.Unmarshal(readFile(t, path), into))
}

// output runs a command. If it fails, the error has what it wrote.
func output(command *exec.Cmd) ([]byte, error) {
	var stderr bytes.Buffer
	command.Stderr = &stderr
	stdout, err := command.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", command, err, stdout, &stderr)
	}
	return stdout, err
}

func mustRun(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	stdout, err := output(command)
	check(t, err)
	return strings.TrimSpace(string(stdout))
}

func get(url string) ([]byte, error) {
	response, err := (&http.Client{Timeout: patience}).Get(url)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s: %s", url, response.Status, body)
	}
	return body, err
}

type dashboardQuery struct {
	Panel   string
	Expr    string
	Instant bool
}

// dashboardQueries returns the queries as Grafana would send them for a scenario.
func dashboardQueries(t *testing.T, scenario string) (queries []dashboardQuery) {
	t.Helper()
	var dashboard struct {
		Panels []struct {
			Title   string
			Targets []dashboardQuery
		}
	}
	check(t, json.Unmarshal(readFile(t, "grafana/dashboards/publicgood.json"), &dashboard))
	variables := strings.NewReplacer("${scenario:doublequote}", strconv.Quote(scenario), "$__rate_interval", "4s") // four scrapes
	for _, panel := range dashboard.Panels {
		for _, query := range panel.Targets {
			query.Panel, query.Expr = panel.Title, variables.Replace(query.Expr)
			queries = append(queries, query)
		}
	}
	if len(queries) == 0 {
		t.Fatal("the dashboard has no queries")
	}
	return queries
}

type alert struct {
	Alert, Expr string
	Annotations struct{ Action string }
}

func alerts(t *testing.T) []alert {
	t.Helper()
	var file struct{ Groups []struct{ Rules []alert } }
	readYAML(t, "prometheus/alerts.yml", &file)
	if len(file.Groups) != 1 {
		t.Fatalf("got %d groups of alerts, want 1", len(file.Groups))
	}
	return file.Groups[0].Rules
}
