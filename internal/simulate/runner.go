package simulate

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"publicgood/internal/agent"
	"publicgood/internal/bus/busserver"
	"publicgood/internal/planner"
	"publicgood/internal/result"
)

// Runner conducts runs one after another on one bus, without progress, logs or metrics. Their results are
// those of the function Run, but they cost less, because the bus starts once and the hosts share a
// connection. The zero value is ready for use.
type Runner struct {
	KeepsTrace bool // each result gets its Trace

	server  *busserver.Server
	options Options
}

// Run conducts a run and adds the given detail to its result. It has no error, because a failure is a result
// too.
func (r *Runner) Run(ctx context.Context, parties *Parties, detail Detail) *result.Result {
	ended := r.decide(ctx, parties)
	r.appraise(ctx, parties, ended, detail)
	return ended
}

// decide conducts a run, and returns the result as the planner has it, without the gains.
func (r *Runner) decide(ctx context.Context, parties *Parties) (ended *result.Result) {
	if err := r.start(); err != nil {
		return planner.Unstarted(parties.Problem, err)
	}
	began := time.Now()
	job := planner.Job{
		Problem: func() planner.Problem { return parties.Problem },
		Report: func(reported *result.Result, trace []result.Round) error {
			ended = reported
			ended.Seconds = time.Since(began).Seconds()
			if r.KeepsTrace {
				ended.Trace = trace
			}
			return nil
		},
	}
	s := simulation{Options: r.options, server: r.server}
	s.Planner.Scenario, s.Planner.WatchPeriod = parties.Problem.Name, parties.watchPeriod
	if _, err := s.serve(ctx, parties.groups, 1, job); err != nil { // Report has no error, so there was no run
		return planner.Unstarted(parties.Problem, err)
	}
	return ended
}

// start starts the bus, unless it is already running. The metrics go to a registry that nobody reads.
func (r *Runner) start() (err error) {
	if r.server != nil {
		return nil
	}
	unread := prometheus.NewRegistry()
	r.options = Options{
		Planner: planner.Options{Progress: noProgress{}, Metrics: planner.NewMetrics(unread), Log: quiet},
		Agents:  agent.NewMetrics(unread),
	}
	r.server, err = busserver.Start(busserver.Options{})
	return err
}

// Close stops the bus.
func (r *Runner) Close() {
	if r.server != nil {
		r.server.Close()
	}
}

// noProgress is a planner's Progress that shows nothing.
type noProgress struct{}

func (noProgress) Joining(int, int)   {}
func (noProgress) Round(result.Round) {}
