package main

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"publicgood/internal/bus"
	"publicgood/internal/cli"
	"publicgood/internal/metrics"
	"publicgood/internal/planner"
	"publicgood/internal/report"
	"publicgood/internal/result"
)

// conductFlags are those that simulate and run share.
type conductFlags struct {
	Scenario  string        `arg:"" help:"The scenario file."`
	Output    outputFlags   `embed:"" group:"Output"`
	Overrides overrideFlags `embed:"" group:"In place of the file's values"`

	TraceAgents bool `group:"Output" help:"Add to the trace what each agent was quoted, and what it answered."`

	Serving metrics.Flags `embed:"" group:"Watching"`
	Pace    time.Duration `group:"Watching" placeholder:"DURATION" help:"The least time that a round takes."`
	Linger  time.Duration `group:"Watching" placeholder:"DURATION" help:"Keep serving metrics for this long after the run."`
	Repeat  time.Duration `group:"Watching" placeholder:"DURATION" help:"Start another run this long after each one ends, until stopped."`
}

func (f *conductFlags) Validate() error {
	if min(f.Pace, f.Linger, f.Repeat) < 0 {
		return errors.New("--pace, --linger and --repeat cannot be negative")
	}
	return nil
}

// stage is what a planner needs around it, whichever bus it is on.
type stage struct {
	registry   *prometheus.Registry
	options    planner.Options
	connection bus.Options
	job        planner.Job
}

// conduct prepares what simulate and run both need: the outputs, the progress, the log and the metrics. It
// then calls play, which conducts the runs, and turns the last run's status into the exit code. inputs are
// the files that no output may replace, and ready answers /readyz.
func (f *conductFlags) conduct(
	ctx context.Context, env *cli.Env, problem planner.Problem, inputs []string, logFloor slog.Level,
	ready func() error, play func(stage) (result.Status, error),
) error {
	write, err := f.Output.reporter(env.Stdout, problem.Method, problem.Roster.Names.Len(), inputs...)
	if err != nil {
		return err
	}
	progress := report.StartProgress(env.Stderr)
	defer progress.Stop()
	progress.ExpectPeriods(problem.Terms.Periods)
	log := env.Logger(progress, logFloor)

	registry := metrics.NewRegistry()
	troubles := metrics.NewConnection(registry)
	s := stage{
		registry: registry,
		options: planner.Options{
			Scenario: problem.Name, Pace: f.Pace, TraceAgents: f.TraceAgents,
			Progress: progress, Metrics: planner.NewMetrics(registry), Log: log,
		},
		connection: bus.Options{
			Name: name, Log: log, OnReconnect: troubles.Reconnects.Inc, OnSlowConsumer: troubles.SlowConsumer.Inc,
		},
		job: planner.Job{
			Problem: func() planner.Problem { return problem },
			Repeat:  f.Repeat,
			Report: func(r *result.Result, trace []result.Round) error {
				progress.Stop() // its line would garble the result
				if r.Status == result.Failed {
					log.Error(r.Reason) // the result may be going to a file
				}
				return write(r, trace)
			},
		},
	}
	s.options.Metrics.Describe(problem.Settings) // a run does this too, but a standby planner may never start one
	stopServing, err := f.Serving.Serve(registry, ready, env.Log)
	if err != nil {
		return cli.BadInput(err)
	}
	defer stopServing()

	status, err := play(s)
	if err != nil {
		return err
	}
	select {
	case <-ctx.Done():
	case <-time.After(f.Linger):
	}
	if code := status.ExitCode(); code != 0 {
		return cli.Exit(code)
	}
	return nil
}
