//go:build integration

package deploy

import (
	"bytes"
	"os/exec"
	"testing"
)

func TestPrometheusConfigurationIsValid(t *testing.T) {
	mustRun(t, exec.Command("promtool", "check", "config", "prometheus/prometheus.yml", "prometheus/watch.yml"))
}

func TestAlertsFireWhenTheyShould(t *testing.T) {
	mustRun(t, exec.Command("promtool", "test", "rules", "prometheus/alerts_test.yml"))
}

func TestMetricsFollowPrometheusConventions(t *testing.T) {
	for command, scrape := range scrapeCommands(t) {
		lint := exec.Command("promtool", "check", "metrics")
		lint.Stdin = bytes.NewReader(scrape)
		if _, err := output(lint); err != nil {
			t.Errorf("%s: %v", command, err)
		}
	}
}
