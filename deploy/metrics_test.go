package deploy

import (
	"bytes"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"
)

const manual = "../docs/operations-reference.md"

// A metric is one family of series, as a command exports it.
type metric struct {
	name, kind string
	labels     map[string][]string // with their values
}

func parseMetrics(t *testing.T, scrape []byte) (metrics []metric) {
	t.Helper()
	parser := expfmt.NewTextParser(model.LegacyValidation)
	families, err := parser.TextToMetricFamilies(bytes.NewReader(scrape))
	check(t, err)
	for name, family := range families {
		if !strings.HasPrefix(name, "publicgood_") {
			continue
		}
		m := metric{name, strings.ToLower(family.GetType().String()), map[string][]string{}}
		for _, series := range family.GetMetric() {
			for _, label := range series.GetLabel() {
				m.labels[label.GetName()] = append(m.labels[label.GetName()], label.GetValue())
			}
		}
		metrics = append(metrics, m)
	}
	return metrics
}

// String is the start of the metric's row in the manual.
func (m metric) String() string {
	braces := "{" + strings.Join(slices.Sorted(maps.Keys(m.labels)), ",") + "}"
	return fmt.Sprintf("| `%s%s` | %s |", m.name, strings.TrimPrefix(braces, "{}"), m.kind)
}

func TestMetrics(t *testing.T) {
	exported := map[string]metric{}
	page := string(readFile(t, manual))
	for command, scrape := range scrapeCommands(t) {
		metrics := parseMetrics(t, scrape)
		t.Run("the manual lists those of "+command, func(t *testing.T) { requireListed(t, page, command, metrics) })
		for _, m := range metrics {
			exported[m.name] = m
		}
	}

	t.Run("the dashboard and the alerts name only what is exported", func(t *testing.T) {
		for _, query := range dashboardQueries(t, "harbour") {
			requireExported(t, query.Panel, query.Expr, exported)
		}
		for _, alert := range alerts(t) {
			requireExported(t, alert.Alert, alert.Expr, exported)
		}
	})
}

var metricRow = regexp.MustCompile("(?m)^\\| `publicgood_\\S+` \\| \\w+ \\|")

// requireListed compares metrics with the rows under each heading that names the command.
func requireListed(t *testing.T, page, command string, metrics []metric) {
	var listed, want []string
	for section := range strings.SplitSeq(page, "\n### ") {
		if heading, _, _ := strings.Cut(section, "\n"); strings.Contains(heading, "`"+command+"`") {
			listed = append(listed, metricRow.FindAllString(section, -1)...)
		}
	}
	for _, m := range metrics {
		want = append(want, m.String())
		for label, values := range m.labels {
			for _, value := range values {
				if !strings.HasSuffix(m.name, "_info") && label != "round" && !strings.Contains(page, "`"+value+"`") {
					t.Errorf("%s lacks the %s %q of %s", manual, label, value, m.name)
				}
			}
		}
	}
	slices.Sort(listed)
	slices.Sort(want)
	if diff := cmp.Diff(want, listed); diff != "" {
		t.Errorf("%s (-exported +listed):\n%s", manual, diff)
	}
}

var (
	selector = regexp.MustCompile(`(publicgood_\w+)(?:\{(\w+)[=!~]+"([^"]*)"\})?`)
	grouping = regexp.MustCompile(`by \((\w+)\)`)
)

func requireExported(t *testing.T, user, expr string, exported map[string]metric) {
	labels := []string{"le", "instance"}
	for _, match := range selector.FindAllStringSubmatch(expr, -1) {
		name, isBucket := strings.CutSuffix(match[1], "_bucket")
		m, found := exported[name]
		if !found || isBucket != (m.kind == "histogram") {
			t.Errorf("%s: no command exports %s", user, match[1])
		}
		for value := range strings.SplitSeq(match[3], "|") {
			if match[2] != "" && !slices.Contains(m.labels[match[2]], value) {
				t.Errorf("%s: %s has no %s %q", user, name, match[2], value)
			}
		}
		labels = slices.AppendSeq(labels, maps.Keys(m.labels))
	}
	for _, match := range grouping.FindAllStringSubmatch(expr, -1) {
		if !slices.Contains(labels, match[1]) {
			t.Errorf("%s: groups by %s, which its metrics lack", user, match[1])
		}
	}
}

func TestEveryAlertIsExplainedAndFiresInATest(t *testing.T) {
	var cases struct {
		Tests []struct {
			Checks []struct {
				Alertname string
				Firing    []any `json:"exp_alerts"`
			} `json:"alert_rule_test"`
		}
	}
	readYAML(t, "prometheus/alerts_test.yml", &cases)
	fires := map[string]bool{}
	for _, test := range cases.Tests {
		for _, c := range test.Checks {
			fires[c.Alertname] = fires[c.Alertname] || len(c.Firing) > 0
		}
	}

	page := string(readFile(t, manual))
	for _, alert := range alerts(t) {
		if !fires[alert.Alert] {
			t.Errorf("%s fires in no case of alerts_test.yml", alert.Alert)
		}
		if alert.Annotations.Action == "" || !strings.Contains(page, "| `"+alert.Alert+"` |") {
			t.Errorf("%s needs an action, and a row in %s", alert.Alert, manual)
		}
	}
}
