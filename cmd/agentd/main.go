// Command agentd answers a planner for some agents, and prints their bills.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/google/uuid"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"publicgood/internal/agent"
	"publicgood/internal/bus"
	"publicgood/internal/bus/cause"
	"publicgood/internal/cli"
	"publicgood/internal/metrics"
	"publicgood/internal/result"
)

const (
	name        = "agentd"
	description = `Answers a planner's questions for a scenario's agents, and prints each bill as a line of JSON.

Example: agentd town.yaml --only ada --creds enrolment/agents/ada.creds --once`
)

type command struct {
	choice
	Once    bool          `help:"Exit after one run. A run that is suspended is waited for."`
	Bus     bus.Flags     `embed:"" group:"Bus"`
	Serving metrics.Flags `embed:""`
}

func main() {
	// Otherwise a reader of the bills that goes away would kill the process without a word.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	cli.Main(name, description, &command{})
}

func (c *command) Run(ctx context.Context, env *cli.Env) error {
	group, model, err := c.gather(ctx, env)
	if err != nil {
		return err
	}
	if group.Present() == 0 {
		return c.idle(ctx, env, group)
	}
	serving := ctx
	if model != nil {
		defer func() { _ = model.Close() }()
		var cancel context.CancelFunc
		serving, cancel = cause.Until(ctx, model.Fatal())
		defer cancel()
	}

	err = cause.Explain(serving, c.serve(serving, env, group))
	var unsolved *agent.UnsolvedError
	switch {
	case ctx.Err() != nil && !c.Once:
		return nil // a signal is how a daemon ends
	case errors.Is(err, context.Canceled):
		env.Log.Warn("stopped before the run was over")
		return cli.Exit(result.Interrupted.ExitCode())
	case errors.Is(err, bus.ErrBadFlags), errors.Is(err, agent.ErrUnfit):
		return cli.BadInput(err)
	case errors.As(err, &unsolved):
		env.Log.Error(err.Error())
		return cli.Exit(unsolved.Status.ExitCode())
	default:
		return err
	}
}

// idle stands in for a shard without agents, or with absent ones only, which a fixed number of processes may be dealt.
func (c *command) idle(ctx context.Context, env *cli.Env, group *agent.Group) error {
	env.Log.Info("the file has no agents that answer, so there is nothing to serve", "scenario", group.Scenario())
	if c.Once {
		return nil
	}
	stopServing, err := c.Serving.Serve(newRegistry(group), func() error { return nil }, env.Log)
	if err != nil {
		return cli.BadInput(err)
	}
	defer stopServing()
	<-ctx.Done()
	return nil
}

func newRegistry(group *agent.Group) *prometheus.Registry {
	registry := metrics.NewRegistry()
	promauto.With(registry).NewGauge(prometheus.GaugeOpts{
		Name: "publicgood_agent_info", Help: "Always 1; the label names the scenario that this process serves.",
		ConstLabels: prometheus.Labels{"scenario": strings.ToValidUTF8(group.Scenario(), "\uFFFD")},
	}).Set(1)
	return registry
}

func (c *command) serve(ctx context.Context, env *cli.Env, group *agent.Group) error {
	secret, err := c.secretFor(group)
	if err != nil {
		return cli.BadInput(err)
	}
	instance, err := uuid.NewV7()
	if err != nil {
		return err
	}

	registry := newRegistry(group)
	troubles := metrics.NewConnection(registry)
	options := agent.Options{
		Instance: instance.String(), Secret: secret, Once: c.Once,
		Bills: billPrinter(env.Stdout), Metrics: agent.NewMetrics(registry), Log: env.Log,
	}
	var readiness cli.Readiness
	stopServing, err := c.Serving.Serve(registry, readiness.Check, env.Log)
	if err != nil {
		return cli.BadInput(err)
	}
	defer stopServing()

	var serving atomic.Pointer[agent.Host]
	conn, err := bus.Connect(ctx, bus.Options{
		Flags: c.Bus, Name: name, Log: env.Log, OnSlowConsumer: troubles.SlowConsumer.Inc,
		OnReconnect: func() {
			troubles.Reconnects.Inc()
			if host := serving.Load(); host != nil {
				host.Announce()
			}
		},
	})
	if err != nil {
		return err
	}
	defer conn.Close()
	defer func() {
		if conn.IsConnected() {
			_ = conn.FlushTimeout(time.Second) // the last message may be a receipt
		}
	}()
	host := agent.NewHost(group, conn, options)
	inbox, err := host.Subscribe(conn.Conn)
	if err != nil {
		return err
	}
	serving.Store(host)
	readiness.Follow(conn.Ready, host.Ready)
	env.Log.Info("waiting for a planner", "scenario", group.Scenario(), "agents", group.Len(), "host", group.Identity())

	ctx, cancel := cause.Until(ctx, conn.Fatal())
	defer cancel()
	return cause.Explain(ctx, host.Serve(ctx, inbox))
}

// secretFor returns the secret of the credentials, if they are for this group.
// The server would refuse others too, but could not say why.
func (c *command) secretFor(group *agent.Group) ([]byte, error) {
	if c.Bus.Creds == "" {
		return nil, nil
	}
	credentials, err := bus.ReadCredentials(c.Bus.Creds)
	if err == nil && credentials.Identity != "" && credentials.Identity != group.Identity() {
		err = fmt.Errorf("the credentials in %s are not for %s: choose exactly the agents that they were issued for, with --only or --shard",
			c.Bus.Creds, group)
	}
	return credentials.Secret, err
}
