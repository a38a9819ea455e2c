package transport

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"publicgood/internal/messages"
	"publicgood/internal/metrics"
)

// Metrics count a planner's messages.
type Metrics struct {
	sent, received metrics.Flow
	resends        prometheus.Counter
	rejected       map[messages.Code]prometheus.Counter
}

// NewMetrics registers the series, all at zero.
func NewMetrics(registry prometheus.Registerer) *Metrics {
	auto := promauto.With(registry)
	m := &Metrics{
		resends:  auto.NewCounter(prometheus.CounterOpts{Name: "publicgood_resends_total", Help: "Requests that were sent again for want of a reply."}),
		rejected: map[messages.Code]prometheus.Counter{},
	}
	m.sent, m.received = metrics.NewTraffic(registry, "publicgood", messages.PlannerKinds(), messages.HostKinds())
	rejected := auto.NewCounterVec(prometheus.CounterOpts{Name: "publicgood_replies_rejected_total", Help: "Messages that were not used."}, []string{"reason"})
	for _, code := range messages.Rejections() {
		m.rejected[code] = rejected.WithLabelValues(string(code))
	}
	return m
}
