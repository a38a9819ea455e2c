package planner

import (
	"strconv"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"

	"publicgood/internal/result"
)

// maxCourseRounds bounds the values of the label "round".
const maxCourseRounds = 64

// course exports a run's trace by round, since a whole run may fit between two scrapes.
type course struct {
	level, gap, imbalance *prometheus.Desc
	trace                 atomic.Pointer[[]result.Round] // whose rounds never change
}

func newCourse() *course {
	describe := func(name, help string) *prometheus.Desc {
		return prometheus.NewDesc("publicgood_run_"+name, help+", by round of the current or last run.", []string{"round"}, nil)
	}
	c := &course{
		level:     describe("level", "Level of the good"),
		gap:       describe("gap_ratio", "Proven bound on the welfare that is lost, relative"),
		imbalance: describe("imbalance_ratio", "Difference between contributions and cost, relative to the larger"),
	}
	c.trace.Store(new([]result.Round))
	return c
}

func (c *course) Describe(descs chan<- *prometheus.Desc) {
	descs <- c.level
	descs <- c.gap
	descs <- c.imbalance
}

// Collect thins the rounds evenly, and keeps the first and the last.
func (c *course) Collect(series chan<- prometheus.Metric) {
	trace := *c.trace.Load()
	shown := min(len(trace), maxCourseRounds)
	for i := range shown {
		round := trace[i*(len(trace)-1)/max(shown-1, 1)]
		if round.Count != nil { // an election has none of these figures
			continue
		}
		show := func(desc *prometheus.Desc, value float64) {
			series <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, strconv.Itoa(round.Round))
		}
		show(c.level, round.Level)
		show(c.imbalance, round.Imbalance)
		if round.Gap != nil {
			show(c.gap, *round.Gap)
		}
	}
}
