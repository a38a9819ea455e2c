package planner

import (
	"math"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"publicgood/internal/metrics"
	"publicgood/internal/planner/barrier"
	"publicgood/internal/planner/transport"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

// Metrics are a planner's series. They hold counts and public figures only.
type Metrics struct {
	transport *transport.Metrics
	course    *course
	info      *prometheus.GaugeVec
	described atomic.Pointer[[3]string]   // its labels
	leaseHeld atomic.Pointer[func() bool] // nil on a standby

	rounds, timeouts          prometheus.Counter
	runs                      map[result.Status]prometheus.Counter
	roundSeconds, waitSeconds prometheus.Histogram

	running, round, lastRoundAt, lastRunAt prometheus.Gauge
	level, price, gap, imbalance           prometheus.Gauge
	spent, completionSteps                 prometheus.Gauge
	answered, waiting, missing, dropped    prometheus.Gauge
	lastStatus                             map[result.Status]prometheus.Gauge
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
	runs := auto.NewCounterVec(prometheus.CounterOpts{Name: "runs_total", Help: "Runs that this planner has ended."}, []string{"status"})
	lastStatus := auto.NewGaugeVec(prometheus.GaugeOpts{Name: "last_run_status", Help: "1 for the status of the last run that ended."}, []string{"status"})

	m := &Metrics{
		transport: transport.NewMetrics(registry),
		course:    newCourse(),
		info:      auto.NewGaugeVec(prometheus.GaugeOpts{Name: "run_info", Help: "Always 1; the labels say what is being decided, and how."}, []string{"scenario", "outcome", "method"}),

		rounds:       counter("rounds_total", "Rounds that this planner has completed."),
		timeouts:     counter("barrier_timeouts_total", "Rounds and joins that reached their timeout."),
		roundSeconds: histogram("round_duration_seconds", "Time that a round took, pacing included."),
		waitSeconds:  histogram("barrier_wait_seconds", "Time that a round waited for its answers."),

		running:     gauge("run_active", "1 while a run is under way."),
		round:       gauge("run_rounds", "Rounds of the current or last run, under any planner."),
		lastRoundAt: gauge("last_progress_timestamp_seconds", "When a run last started or completed a round."),
		lastRunAt:   gauge("last_run_timestamp_seconds", "When the last run ended."),
		level:       gauge("level", "Level of the good, in the latest round or result."),
		price:       gauge("price", "Price of money q, in the latest round or result."),
		gap:         gauge("gap_ratio", "Proven bound on the welfare that is lost, relative."),
		imbalance:   gauge("budget_imbalance_ratio", "Difference between contributions and cost, relative to the larger."),

		spent:           gauge("election_spent", "Money that an election spends on projects, in the latest round or result."),
		completionSteps: gauge("election_completion_steps", "Steps that the completion of equal shares has taken."),

		answered: agents.WithLabelValues("answered"), waiting: agents.WithLabelValues("waiting"),
		missing: agents.WithLabelValues("missing"), dropped: agents.WithLabelValues("dropped"),

		runs:       map[result.Status]prometheus.Counter{},
		lastStatus: map[result.Status]prometheus.Gauge{},
	}
	registry.MustRegister(m.course)
	auto.NewGaugeFunc(prometheus.GaugeOpts{Name: "leader", Help: "1 on the planner that leads and can renew its lease, otherwise 0."}, m.leader)
	for _, status := range result.Statuses() {
		m.runs[status], m.lastStatus[status] = runs.WithLabelValues(string(status)), lastStatus.WithLabelValues(string(status))
	}
	return m
}

// Describe says in publicgood_run_info what the planner decides. Each run does
// so too, but a standby and a planner that waits for the bus have none.
func (m *Metrics) Describe(s scenario.Settings) {
	labels := [3]string{s.Name, string(s.Terms.Outcome), string(s.Method)}
	m.info.WithLabelValues(labels[:]...).Set(1)
	if old := m.described.Swap(&labels); old != nil && *old != labels {
		m.info.DeleteLabelValues(old[:]...)
	}
}

func (m *Metrics) leader() float64 {
	if held := m.leaseHeld.Load(); held != nil && (*held)() {
		return 1
	}
	return 0
}

// lead has each scrape ask whether the lease is held, since the planner itself may be waiting for the bus.
func (m *Metrics) lead(held func() bool) { m.leaseHeld.Store(&held) }

// freezeLead keeps a planner that resigns among the leaders, so that its last run stays in view.
func (m *Metrics) freezeLead() {
	led := m.leader() == 1
	m.lead(func() bool { return led })
}

func (m *Metrics) standBy() {
	m.leaseHeld.Store(nil)
	m.showAgents(barrier.Count{})
}

// startRun takes the rounds that a resumed run has behind it.
func (m *Metrics) startRun(trace []result.Round) {
	m.running.Set(1)
	m.round.Set(float64(len(trace)))
	m.lastRoundAt.SetToCurrentTime()
	m.showCourse(trace)
}

func (m *Metrics) showAgents(c barrier.Count) {
	m.answered.Set(float64(c.Answered))
	m.waiting.Set(float64(c.Waiting))
	m.missing.Set(float64(c.Missing))
	m.dropped.Set(float64(c.Dropped))
}

// unproven is the gap before there is a bound. A 0 would claim the optimum.
var unproven = math.NaN()

// countRound counts the last round of a trace.
func (m *Metrics) countRound(trace []result.Round) {
	m.rounds.Inc()
	m.roundSeconds.Observe(trace[len(trace)-1].Seconds)
	m.round.Set(float64(len(trace)))
	m.lastRoundAt.SetToCurrentTime()
	m.showCourse(trace)
}

// showCourse leaves the last run in view until the next has a round of its own.
func (m *Metrics) showCourse(trace []result.Round) {
	if len(trace) == 0 {
		return
	}
	m.course.trace.Store(&trace)
	r := trace[len(trace)-1]
	if r.Count != nil {
		m.showCount(*r.Count)
		return
	}
	m.level.Set(r.Level)
	m.imbalance.Set(r.Imbalance)
	m.price.Set(valueOr(r.Price, 0))
	m.gap.Set(valueOr(r.Gap, unproven))
}

// showCount shows the figures of an election, and withdraws those that only one good has.
func (m *Metrics) showCount(c result.CountProgress) {
	m.spent.Set(c.Spent)
	m.completionSteps.Set(float64(c.CompletionSteps))
	for _, gauge := range []prometheus.Gauge{m.level, m.price, m.gap, m.imbalance} {
		gauge.Set(math.NaN())
	}
}

// endRun counts a run that this planner has ended.
func (m *Metrics) endRun(r *result.Result) {
	m.showResult(r)
	m.runs[r.Status].Inc()
}

// showResult keeps a run's result in view after it has ended.
func (m *Metrics) showResult(r *result.Result) {
	for status, gauge := range m.lastStatus {
		if status == r.Status {
			gauge.Set(1)
		} else {
			gauge.Set(0)
		}
	}
	m.running.Set(0)
	m.lastRunAt.SetToCurrentTime()
	m.round.Set(float64(r.Rounds))
	if e := r.Election; e != nil {
		m.showCount(result.CountProgress{Spent: e.Cost, CompletionSteps: e.CompletionSteps})
	}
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
