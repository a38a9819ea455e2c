package main

import (
	"github.com/prometheus/client_golang/prometheus"

	"publicgood/internal/bus/busserver"
)

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("publicgood_bus_"+name, help, labels, nil)
}

var (
	connections   = describe("connections", "Clients connected to this node.")
	routes        = describe("routes", "Other nodes that this node has a route to.")
	messages      = describe("messages_total", "Messages that this node received and sent.", "direction")
	payloadBytes  = describe("bytes_total", "Bytes of the messages that this node received and sent.", "direction")
	slowConsumers = describe("slow_consumers_total", "Times that a client or route fell too far behind.")
	healthy       = describe("jetstream_healthy", "1 if this node's store is in step with a leader.")
	leader        = describe("jetstream_leader", "1 on the node that leads JetStream.")
	storeBytes    = describe("jetstream_storage_bytes", "Size of the stored runs on this node.")
)

// register exports the server's series, and returns the gauge for reloads.
func register(registry prometheus.Registerer, server *busserver.Server) prometheus.Gauge {
	reloaded := prometheus.NewGauge(prometheus.GaugeOpts{
		Name: "publicgood_bus_config_last_reload_successful",
		Help: "0 if the last reload failed, so that a revocation may not be in force.",
	})
	reloaded.Set(1)
	registry.MustRegister(reloaded, prometheus.CollectorFunc(func(out chan<- prometheus.Metric) { collect(server, out) }))
	return reloaded
}

func collect(server *busserver.Server, out chan<- prometheus.Metric) {
	stats, err := server.Stats()
	if err != nil {
		out <- prometheus.NewInvalidMetric(connections, err)
		return
	}
	gauge := func(desc *prometheus.Desc, value float64) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value)
	}
	counter := func(desc *prometheus.Desc, value int64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.CounterValue, float64(value), labels...)
	}
	gauge(connections, float64(stats.Connections))
	gauge(routes, float64(stats.Peers))
	counter(messages, stats.MessagesIn, "received")
	counter(messages, stats.MessagesOut, "sent")
	counter(payloadBytes, stats.BytesIn, "received")
	counter(payloadBytes, stats.BytesOut, "sent")
	counter(slowConsumers, stats.SlowConsumers)
	gauge(healthy, oneIf(stats.JetStream && server.Ready() == nil))
	gauge(leader, oneIf(stats.Leader))
	gauge(storeBytes, float64(stats.StoreBytes))
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
