//go:build integration

package deploy

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/url"
	"strconv"
	"strings"
	"testing"
	"time"
)

// prometheus is a client for a running Prometheus.
type prometheus struct {
	t   *testing.T
	url string
}

type sample struct {
	labels map[string]string
	value  float64
}

// service is the name under which Compose knows the sample's source.
func (s sample) service() string { return strings.TrimSuffix(s.labels["instance"], ":9100") }

func (p prometheus) query(expr string) ([]sample, error) {
	return p.ask("query", url.Values{"query": {expr}})
}

func (p prometheus) querySince(expr string, start time.Time) ([]sample, error) {
	return p.ask("query_range", url.Values{
		"query": {expr}, "step": {"1s"}, "start": {start.Format(time.RFC3339)}, "end": {time.Now().Format(time.RFC3339)},
	})
}

// ask returns the samples that a chart could draw, and an error if there is none.
func (p prometheus) ask(endpoint string, parameters url.Values) (samples []sample, err error) {
	body, err := get(p.url + "/api/v1/" + endpoint + "?" + parameters.Encode())
	if err != nil {
		return nil, err
	}
	var answer struct {
		Data struct {
			Result []struct {
				Metric map[string]string
				Value  [2]any
				Values [][2]any
			}
		}
	}
	if err := json.Unmarshal(body, &answer); err != nil {
		return nil, err
	}
	for _, series := range answer.Data.Result {
		for _, point := range append(series.Values, series.Value) {
			if value, err := strconv.ParseFloat(fmt.Sprint(point[1]), 64); err == nil && !math.IsNaN(value) && !math.IsInf(value, 0) {
				samples = append(samples, sample{series.Metric, value})
			}
		}
	}
	if len(samples) == 0 {
		return nil, errors.New("no data")
	}
	return samples, nil
}

// await returns the first sample of expr, once it has one.
func (p prometheus) await(expr string) sample {
	p.t.Helper()
	var samples []sample
	eventually(p.t, expr, func() (err error) {
		samples, err = p.query(expr)
		return err
	})
	return samples[0]
}

// panelQueries returns a query of each panel by its title, in parentheses.
func panelQueries(t *testing.T, scenario string) map[string]string {
	panels := map[string]string{}
	for _, query := range dashboardQueries(t, scenario) {
		panels[query.Panel] = "(" + query.Expr + ")"
	}
	return panels
}
