package planner

import (
	"math"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"publicgood/internal/messages"
	"publicgood/internal/metrics"
	"publicgood/internal/result"
)

// Metrics are a planner's series. They hold counts and public figures only.
type Metrics struct {
	sent, received            metrics.Flow
	resends, rounds, timeouts prometheus.Counter
	rejected                  map[messages.Code]prometheus.Counter
	runs                      map[result.Status]prometheus.Counter
	roundSeconds, waitSeconds prometheus.Histogram

	leading, running, round, lastRoundAt, lastRunAt prometheus.Gauge
	level, price, gap, imbalance                    prometheus.Gauge
	answered, waiting, missing, dropped             prometheus.Gauge
	lastStatus                                      map[result.Status]prometheus.Gauge
}

// NewMetrics registers a planner's series, all at zero.
func NewMetrics(registry prometheus.Registerer) *Metrics {
	auto := promauto.With(prometheus.WrapRegistererWithPrefix("publicgood_", registry))
	counter := func(name, help string) prometheus.Counter {
		return auto.NewCounter(prometheus.CounterOpts{Name: name, Help: help})
	}
	gauge := func(name, help string) prometheus.Gauge {
		return auto.NewGauge(prometheus.GaugeOpts{Name: name, Help: help})
	}
	histogram := func(name, help string) prometheus.Histogram {
		return auto.NewHistogram(prometheus.HistogramOpts{Name: name, Help: help, Buckets: metrics.DurationBuckets()})
	}
	agents := auto.NewGaugeVec(prometheus.GaugeOpts{Name: "agents", Help: "Agents of the roster, by state."}, []string{"state"})
	rejected := auto.NewCounterVec(prometheus.CounterOpts{Name: "replies_rejected_total", Help: "Messages that were not used."}, []string{"reason"})
	runs := auto.NewCounterVec(prometheus.CounterOpts{Name: "runs_total", Help: "Runs that this planner has ended."}, []string{"status"})
	lastStatus := auto.NewGaugeVec(prometheus.GaugeOpts{Name: "last_run_status", Help: "1 for the status of the last run that ended."}, []string{"status"})

	m := &Metrics{
		resends:      counter("resends_total", "Requests that were sent again for want of a reply."),
		rounds:       counter("rounds_total", "Rounds that this planner has completed."),
		timeouts:     counter("barrier_timeouts_total", "Rounds and joins that reached their timeout."),
		roundSeconds: histogram("round_duration_seconds", "Time that a round took, pacing included."),
		waitSeconds:  histogram("barrier_wait_seconds", "Time that a round waited for its answers."),

		leading:     gauge("leader", "1 on the planner that leads, 0 on a standby."),
		running:     gauge("run_active", "1 while a run is under way."),
		round:       gauge("run_rounds", "Rounds of the current or last run, under any planner."),
		lastRoundAt: gauge("last_progress_timestamp_seconds", "When a run last started or completed a round."),
		lastRunAt:   gauge("last_run_timestamp_seconds", "When the last run ended."),
		level:       gauge("level", "Level of the good, in the latest round or result."),
		price:       gauge("price", "Price of money q, in the latest round or result."),
		gap:         gauge("gap_ratio", "Proven bound on the welfare that is lost, relative."),
		imbalance:   gauge("budget_imbalance_ratio", "Difference between contributions and cost, relative to the larger."),

		answered: agents.WithLabelValues("answered"), waiting: agents.WithLabelValues("waiting"),
		missing: agents.WithLabelValues("missing"), dropped: agents.WithLabelValues("dropped"),

		rejected: map[messages.Code]prometheus.Counter{}, runs: map[result.Status]prometheus.Counter{},
		lastStatus: map[result.Status]prometheus.Gauge{},
	}
	m.sent, m.received = metrics.NewTraffic(registry, "publicgood", messages.PlannerKinds(), messages.HostKinds())
	for _, code := range messages.Rejections() {
		m.rejected[code] = rejected.WithLabelValues(string(code))
	}
	for _, status := range result.Statuses() {
		m.runs[status], m.lastStatus[status] = runs.WithLabelValues(string(status)), lastStatus.WithLabelValues(string(status))
	}
	return m
}

// startRun takes the rounds that a resumed run has behind it.
func (m *Metrics) startRun(trace []result.Round) {
	m.running.Set(1)
	m.round.Set(float64(len(trace)))
	m.lastRoundAt.SetToCurrentTime()
	if len(trace) > 0 {
		m.showFigures(trace[len(trace)-1])
	}
}

func (m *Metrics) setAgents(answered, waiting, missing, dropped int) {
	m.answered.Set(float64(answered))
	m.waiting.Set(float64(waiting))
	m.missing.Set(float64(missing))
	m.dropped.Set(float64(dropped))
}

// unproven is the gap before there is a bound. A 0 would claim the optimum.
var unproven = math.NaN()

func (m *Metrics) showRound(r result.Round) {
	m.rounds.Inc()
	m.roundSeconds.Observe(r.Seconds)
	m.round.Set(float64(r.Round))
	m.lastRoundAt.SetToCurrentTime()
	m.showFigures(r)
}

func (m *Metrics) showFigures(r result.Round) {
	m.level.Set(r.Level)
	m.imbalance.Set(r.Imbalance)
	m.price.Set(valueOr(r.Price, 0))
	m.gap.Set(valueOr(r.Gap, unproven))
}

// endRun counts a run that this planner has ended.
func (m *Metrics) endRun(r *result.Result) {
	m.showResult(r)
	m.runs[r.Status].Inc()
}

// showResult keeps a run's outcome in view after it has ended.
func (m *Metrics) showResult(r *result.Result) {
	for status, gauge := range m.lastStatus {
		if gauge.Set(0); status == r.Status {
			gauge.Set(1)
		}
	}
	m.running.Set(0)
	m.lastRunAt.SetToCurrentTime()
	m.round.Set(float64(r.Rounds))
	if r.Allocation != nil {
		m.level.Set(r.Level)
		m.price.Set(valueOr(r.Price, 0))
		m.gap.Set(valueOr(r.Gap, unproven))
	}
}

func valueOr(v *float64, otherwise float64) float64 {
	if v == nil {
		return otherwise
	}
	return *v
}
