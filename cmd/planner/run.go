package main

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"time"

	"github.com/google/uuid"

	"publicgood/internal/bus"
	"publicgood/internal/bus/cause"
	"publicgood/internal/cli"
	"publicgood/internal/planner"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

type runCommand struct {
	conductFlags
	Bus   bus.Flags `embed:"" group:"Bus"`
	Fresh bool      `help:"Abandon a run that has no final result rather than resume it."`
	Keep  uint      `placeholder:"N" help:"Delete the oldest stored runs beyond N, once they are billed (keep all)."`
}

func (*runCommand) Help() string {
	return "Example: planner run town.yaml --creds enrolment/planner.creds --metrics 127.0.0.1:9100"
}

// Run conducts runs with the agents on an outside bus. It reads only the scenario's public view.
func (c *runCommand) Run(ctx context.Context, env *cli.Env) error {
	began := time.Now()
	public := scenario.Options{Overrides: c.Overrides.overrides(), View: scenario.Public}
	s, err := loadToRun(c.Scenario, public, env)
	if err != nil {
		return err
	}
	if len(s.PrivateFields) > 0 {
		env.Warn("the scenario holds private fields, which a planner should never be given; they are ignored",
			slog.String("fields", strings.Join(s.PrivateFields, ",")))
	}

	var readiness cli.Readiness
	problem := problemOf(s)
	env.ExpectResult(s.Roster.Names.Len())
	return c.conduct(ctx, env, problem, s.Files(), slog.LevelDebug, readiness.Check, func(stage stage) (result.Status, error) {
		stage.job.Fresh, stage.job.Began = c.Fresh, began
		if c.Repeat > 0 {
			stage.job.Problem = rereader(c.Scenario, public, problem, env)
		}
		stage.connection.Flags, stage.connection.Wait = c.Bus, problem.Patience()
		conn, err := bus.Connect(ctx, stage.connection)
		if errors.Is(err, bus.ErrBadFlags) {
			return "", cli.BadInput(err)
		} else if err != nil {
			return "", planner.NoRun(ctx, err)
		}
		defer conn.Close()
		readiness.Follow(conn.Ready)
		stage.options.Log.Info("connected to the bus", "address", conn.ConnectedAddr())
		ctx, cancel := cause.Until(ctx, conn.Fatal())
		defer cancel()

		p, err := newPlanner(ctx, conn, problem, stage.options, journal.Options{Keep: int(c.Keep), Fresh: c.Fresh})
		if err != nil {
			return "", planner.NoRun(ctx, err)
		}
		if stored, ok := p.Journal.(*journal.Journal); ok {
			readiness.Follow(conn.Ready, stored.Ready)
		}
		return p.Serve(ctx, stage.job)
	})
}

// newPlanner returns a planner that listens on conn, and keeps its journal there if it can.
func newPlanner(
	ctx context.Context, conn *bus.Conn, problem planner.Problem, options planner.Options, storing journal.Options,
) (*planner.Planner, error) {
	opening, cancel := context.WithTimeout(ctx, problem.Patience())
	defer cancel()
	switch log, err := bus.OpenLog(opening, conn, problem.Name); {
	case errors.Is(err, bus.ErrNoJetStream):
		options.Log.Warn("the bus has no JetStream, so the run is not stored and cannot be resumed")
		options.Journal = journal.None{}
	case err != nil:
		return nil, err
	default:
		storing.Holder, storing.Outage = uuid.NewString(), problem.Patience()
		options.Journal = journal.New(log, storing)
	}
	p := planner.New(conn, options)
	return p, p.Subscribe(conn.Conn)
}

// rereader returns a function that reads the file anew, and falls back on its
// last good reading, so that a bad edit does not take a service down.
func rereader(path string, options scenario.Options, last planner.Problem, env *cli.Env) func() planner.Problem {
	return func() planner.Problem {
		s, err := loadToRun(path, options, env)
		if err == nil && s.Name != last.Name {
			err = errors.New("a new name needs a restart of the planner")
		}
		if err != nil {
			env.Log.Error("cannot use the scenario as it is now; keeping its last good version", "error", err)
		} else {
			last = problemOf(s)
		}
		return last
	}
}
