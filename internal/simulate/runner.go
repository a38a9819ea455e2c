package simulate

import (
	"context"

	"github.com/prometheus/client_golang/prometheus"

	"publicgood/internal/agent"
	"publicgood/internal/bus/busserver"
	"publicgood/internal/planner"
	"publicgood/internal/result"
)

// Runner conducts runs that nobody watches, one after another on one bus. Their
// results are those of Run, at a fraction of its cost: the bus starts once, and
// the hosts share a connection. The zero value is ready for use.
type Runner struct {
	server  *busserver.Server
	options Options
}

// Run conducts a run. Every way in which it can end is a result.
func (r *Runner) Run(ctx context.Context, parties *Parties, detail Detail) *result.Result {
	ended := r.decide(ctx, parties)
	r.appraise(ctx, parties, ended, detail)
	return ended
}

// decide returns the result as the planner has it.
func (r *Runner) decide(ctx context.Context, parties *Parties) (ended *result.Result) {
	job := planner.Job{
		Problem: func() planner.Problem { return parties.Problem },
		Report: func(reported *result.Result, _ []result.Round) error {
			ended = reported
			return nil
		},
	}
	// A single run has no errors but those of Report.
	if err := r.start(); err != nil {
		_, _ = job.Abort(ctx, r.options.Planner.Metrics, err)
		return ended
	}
	s := simulation{Options: r.options, server: r.server}
	s.Planner.Scenario = parties.Problem.Name
	_, _ = s.serve(ctx, parties.groups, 1, job)
	return ended
}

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

type noProgress struct{}

func (noProgress) Joining(int, int)   {}
func (noProgress) Round(result.Round) {}
