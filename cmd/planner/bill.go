package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/prometheus/client_golang/prometheus"

	"publicgood/internal/bus"
	"publicgood/internal/bus/cause"
	"publicgood/internal/cli"
	"publicgood/internal/messages"
	"publicgood/internal/planner"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

type billCommand struct {
	Scenario string    `arg:"" help:"The scenario file."`
	Bus      bus.Flags `embed:"" group:"Bus"`
}

func (*billCommand) Help() string { return "Example: planner bill town.yaml" }

// Run delivers the stored bills that hosts have not acknowledged. If some agents are still away, or another
// planner keeps the lead, it says so and exits as a run that timed out does.
func (c *billCommand) Run(ctx context.Context, env *cli.Env) error {
	s, err := load(c.Scenario, scenario.Options{View: scenario.Public}, env)
	if err != nil {
		return err
	}
	conn, err := connectBriefly(ctx, c.Bus, env)
	if err != nil {
		return err
	}
	defer conn.Close()
	ctx, cancel := cause.Until(ctx, conn.Fatal())
	defer cancel()

	options := planner.Options{Scenario: s.Name, Metrics: planner.NewMetrics(prometheus.NewRegistry()), Log: env.Log}
	p, err := newPlanner(ctx, conn, problemOf(s), options, journal.Options{AllOwing: true})
	if err != nil {
		return cause.Explain(ctx, err)
	}
	delivered, unbilled, err := p.Bill(ctx, problemOf(s))
	if errors.Is(err, planner.ErrLeadTaken) {
		env.Log.Error(err.Error() + "; that planner delivers them with its next run, or stop it and run this command again")
		return cli.Exit(result.TimedOut.ExitCode())
	}
	// Bills that went out before an error or a signal are counted all the same.
	_, printErr := fmt.Fprintf(env.Stdout, "Bills delivered: %d.\n", delivered)
	if err := cmp.Or(cause.Explain(ctx, err), printErr); err != nil || len(unbilled) == 0 {
		return err
	}
	_, _ = fmt.Fprintf(env.Stdout, "Still away: %s.\n", messages.Abridge(slices.Values(unbilled)))
	return cli.Exit(result.TimedOut.ExitCode())
}
