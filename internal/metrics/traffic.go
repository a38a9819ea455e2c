package metrics

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"publicgood/internal/messages"
)

// otherKind labels what cannot be read, so that peers cannot add series.
const otherKind messages.Kind = "other"

// Flow counts the messages, and their bytes, that go in one direction.
type Flow map[messages.Kind]struct{ messages, bytes prometheus.Counter }

// NewTraffic registers prefix_messages_total and prefix_message_bytes_total.
func NewTraffic(registry prometheus.Registerer, prefix string, sends, receives []messages.Kind) (sent, received Flow) {
	vector := func(name, help string) *prometheus.CounterVec {
		return promauto.With(registry).NewCounterVec(prometheus.CounterOpts{Name: prefix + name, Help: help}, []string{"direction", "kind"})
	}
	counts := vector("_messages_total", "Protocol messages. A broadcast counts once.")
	sizes := vector("_message_bytes_total", "Payload bytes of protocol messages.")
	flow := func(direction string, kinds ...messages.Kind) Flow {
		flow := Flow{}
		for _, kind := range kinds {
			series := flow[kind]
			series.messages = counts.WithLabelValues(direction, string(kind))
			series.bytes = sizes.WithLabelValues(direction, string(kind))
			flow[kind] = series
		}
		return flow
	}
	return flow("sent", sends...), flow("received", append(receives, otherKind)...)
}

// Count counts one message.
func (f Flow) Count(kind messages.Kind, size int) {
	series, known := f[kind]
	if !known {
		series = f[otherKind]
	}
	series.messages.Inc()
	series.bytes.Add(float64(size))
}

// Connection counts the troubles of a command's connection to the bus.
type Connection struct {
	Reconnects, SlowConsumer prometheus.Counter
}

// NewConnection registers the series of a Connection.
func NewConnection(registry prometheus.Registerer) Connection {
	auto := promauto.With(registry)
	return Connection{
		Reconnects: auto.NewCounter(prometheus.CounterOpts{
			Name: "publicgood_reconnects_total", Help: "Times that the connection to the bus was restored.",
		}),
		SlowConsumer: auto.NewCounter(prometheus.CounterOpts{
			Name: "publicgood_slow_consumer_drops_total", Help: "Times that messages were dropped because they came faster than they were read.",
		}),
	}
}

// DurationBuckets reach from an in-process round of a few agents to a long timeout.
func DurationBuckets() []float64 {
	return []float64{.0001, .00025, .0005, .001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 5, 10, 30, 60}
}
