package agent

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"publicgood/internal/messages"
	"publicgood/internal/metrics"
)

// Metrics are the series of all the hosts in one process.
type Metrics struct {
	sent, received metrics.Flow
	hosted         prometheus.Gauge
	bills, ignored prometheus.Counter
	solveSeconds   prometheus.Histogram
}

// NewMetrics registers the hosts' series.
func NewMetrics(registry prometheus.Registerer) *Metrics {
	auto := promauto.With(registry)
	m := &Metrics{
		hosted: auto.NewGauge(prometheus.GaugeOpts{
			Name: "publicgood_agent_hosted", Help: "Agents that this process serves.",
		}),
		bills: auto.NewCounter(prometheus.CounterOpts{
			Name: "publicgood_agent_bills_total", Help: "Bills passed on to hosted agents.",
		}),
		ignored: auto.NewCounter(prometheus.CounterOpts{
			Name: "publicgood_agent_ignored_total", Help: "Messages ignored as malformed, or as coming from a deposed planner.",
		}),
		solveSeconds: auto.NewHistogram(prometheus.HistogramOpts{
			Name: "publicgood_agent_solve_duration_seconds", Help: "Time to work out the answer to one question.",
			Buckets: append([]float64{.00001, .000025, .00005}, metrics.DurationBuckets()...),
		}),
	}
	m.sent, m.received = metrics.NewTraffic(registry, "publicgood_agent", messages.HostKinds(), messages.PlannerKinds())
	return m
}
