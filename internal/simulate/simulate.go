// Package simulate runs whole scenarios in one process. It is the one package
// that starts both sides, and it joins them by nothing but a real NATS server.
// Since it holds both, it can add to a result what no planner knows: the gains.
package simulate

import (
	"context"
	"fmt"
	"log/slog"
	"runtime"
	"sync"

	"publicgood/internal/agent"
	"publicgood/internal/bus"
	"publicgood/internal/bus/busserver"
	"publicgood/internal/planner"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
)

// Options configure a simulation.
type Options struct {
	Listen     string          // an address on which others can watch the bus; by default none
	Planner    planner.Options // its Journal is ignored, since a simulation stores nothing
	Agents     *agent.Metrics
	Connection bus.Options // for the planner's connection to the bus
	Detail     Detail
}

// Run starts a bus and a host for each group, and has a planner do the job. It adds the gains to the result
// before the job reports it. What keeps the run from starting is a *planner.NoRunError.
func Run(ctx context.Context, parties *Parties, job planner.Job, options Options) (result.Status, error) {
	var honest Runner // if members lie, it repeats the run with honest answers, on a bus that nobody watches
	defer honest.Close()
	report := job.Report
	job.Report = func(r *result.Result, trace []result.Round) error {
		honest.appraise(ctx, parties, r, options.Detail)
		return report(r, trace)
	}

	server, err := busserver.Start(busserver.Options{Listen: options.Listen, Log: options.Planner.Log})
	if err != nil {
		return "", planner.NoRun(ctx, err)
	}
	defer server.Close()
	s := simulation{Options: options, server: server}
	s.Planner.WatchPeriod = parties.watchPeriod
	return s.serve(ctx, parties.groups, len(parties.groups), job)
}

// simulation is a planner and its hosts on a bus.
type simulation struct {
	Options
	server  *busserver.Server
	conns   []*bus.Conn
	serving sync.WaitGroup
}

// serve starts a host for each group, spread over so many connections to the bus, and has a planner do the
// job. It stops the hosts and closes the connections before it returns.
func (s *simulation) serve(
	ctx context.Context, groups []*agent.Group, connections int, job planner.Job,
) (result.Status, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	// Hosts outlast an interruption, so that the planner can still ask for the bills of its best allocation so far.
	hosting, dismiss := context.WithCancel(context.WithoutCancel(ctx))
	defer s.close()
	defer dismiss()

	s.conns = make([]*bus.Conn, connections)
	teams, teamOf := teamsOf(groups)
	err := inParallel(connections, func(i int) (err error) {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if s.conns[i], err = bus.Connect(ctx, bus.Options{InProcess: s.server}); err != nil {
			return fmt.Errorf("connecting host %d: %w", i+1, err)
		}
		for k := i; k < len(groups); k += connections {
			host := agent.NewHost(groups[k], s.conns[i], agent.Options{
				Instance: "1",
				Metrics:  s.Agents,
				Log:      quiet, // each host's log would repeat the planner's
			})
			if err := teamOf[k].Subscribe(host, s.conns[i].Conn); err != nil {
				return err
			}
		}
		return s.conns[i].Flush()
	})
	if err != nil {
		return "", planner.NoRun(ctx, err)
	}
	for _, team := range teams {
		// A host that breaks down stops the run, since nobody could restart it.
		s.serving.Go(func() { team.Serve(hosting, stop) })
	}
	p, err := s.startPlanner(ctx)
	if err != nil {
		return "", planner.NoRun(ctx, err)
	}
	return p.Serve(ctx, job)
}

// startPlanner connects a planner that stores nothing to the bus.
func (s *simulation) startPlanner(ctx context.Context) (*planner.Planner, error) {
	s.Connection.InProcess = s.server
	conn, err := bus.Connect(ctx, s.Connection)
	if err != nil {
		return nil, err
	}
	s.conns = append(s.conns, conn)
	s.Planner.Journal = journal.None{}
	p := planner.New(conn, s.Planner)
	return p, p.Subscribe(conn.Conn)
}

// teamsOf deals the groups to teams, each of which serves its hosts on one goroutine. There are a few teams
// for each core. A group with a simulated delay gets a team of its own, so that it holds up no other. byGroup
// has each group's team.
func teamsOf(groups []*agent.Group) (teams, byGroup []*agent.Team) {
	const teamsPerCore = 4
	shared := min(len(groups), teamsPerCore*runtime.GOMAXPROCS(0))
	for range shared {
		teams = append(teams, agent.NewTeam((len(groups)+shared-1)/shared))
	}
	for i, group := range groups {
		team := teams[i%shared]
		if group.Slow() {
			team = agent.NewTeam(1)
			teams = append(teams, team)
		}
		byGroup = append(byGroup, team)
	}
	return teams, byGroup
}

// quiet is a logger that discards everything.
var quiet = slog.New(slog.DiscardHandler)

// close waits for the hosts to stop, and then closes every connection.
func (s *simulation) close() {
	s.serving.Wait()
	for _, conn := range s.conns {
		if conn != nil {
			_ = conn.Flush() // so that no last message reaches the next run on this bus
			conn.Close()
		}
	}
}
