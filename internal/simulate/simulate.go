// Package simulate runs a whole scenario in one process. It is the one package
// that starts both sides, and it joins them by nothing but a real NATS server.
package simulate

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"publicgood/internal/agent"
	"publicgood/internal/agent/utility"
	"publicgood/internal/bus"
	"publicgood/internal/bus/busserver"
	"publicgood/internal/planner"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

// Up to ownConnections agents each get a host; more share a few. That number is
// fixed, since the grouping decides the result's last bits.
const (
	ownConnections = 1000
	sharedHosts    = 4
)

// Groups deals the scenario's agents to hosts as "agentd --shard" does, and checks
// their preferences against its terms. With hosts 0 it chooses their number.
func Groups(s *scenario.Scenario, catalog *utility.Catalog, hosts int) ([]*agent.Group, error) {
	agents := len(s.Roster.Names)
	if hosts == 0 && agents > ownConnections {
		hosts = sharedHosts
	}
	hosts = min(cmp.Or(hosts, agents), agents)

	groups, faults := make([]*agent.Group, hosts), make([]error, hosts)
	workers := newWorkers()
	for i := range groups {
		workers.Go(func() error {
			members := make([]int, 0, agents/hosts+1)
			for member := i; member < agents; member += hosts {
				members = append(members, member)
			}
			if groups[i], faults[i] = agent.Gather(s, members, catalog, nil); faults[i] == nil {
				faults[i] = groups[i].Check(s.Terms)
			}
			return nil
		})
	}
	_ = workers.Wait() // faults has them in an order that does not depend on timing
	return groups, cmp.Or(faults...)
}

// Options configure a simulation.
type Options struct {
	Listen     string          // an address on which others can watch the bus; by default none
	Planner    planner.Options // without a Journal
	Agents     *agent.Metrics
	Connection bus.Options // the planner's hooks
}

// Run starts a bus and a host for each group, and has a planner do the job.
// What keeps the run from starting is reported as its result.
func Run(ctx context.Context, groups []*agent.Group, job planner.Job, options Options) (result.Status, error) {
	ctx, stop := context.WithCancelCause(ctx)
	s := &simulation{Options: options, stop: stop}
	defer s.close()

	p, err := s.start(ctx, groups)
	if err != nil {
		return job.Abort(ctx, options.Planner.Metrics, err)
	}
	return p.Serve(ctx, job)
}

type simulation struct {
	Options
	stop    context.CancelCauseFunc
	server  *busserver.Server
	conns   []*bus.Conn
	serving sync.WaitGroup
	dismiss []context.CancelFunc
}

func (s *simulation) start(ctx context.Context, groups []*agent.Group) (_ *planner.Planner, err error) {
	if s.server, err = busserver.Start(busserver.Options{Listen: s.Listen, Log: s.Planner.Log}); err != nil {
		return nil, err
	}
	s.conns, s.dismiss = make([]*bus.Conn, len(groups)), make([]context.CancelFunc, len(groups))
	workers := newWorkers()
	for i, group := range groups {
		workers.Go(func() error { return s.startHost(ctx, i, group) })
	}
	if err := workers.Wait(); err != nil {
		return nil, err
	}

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

func (s *simulation) startHost(ctx context.Context, i int, group *agent.Group) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	conn, err := bus.Connect(ctx, bus.Options{InProcess: s.server})
	if err != nil {
		return fmt.Errorf("connecting host %d: %w", i+1, err)
	}
	s.conns[i] = conn
	host := agent.NewHost(group, conn, agent.Options{
		Instance: "1",
		Bills:    func([]agent.Bill) error { return nil }, // the result shows them all
		Metrics:  s.Agents,
		Log:      quiet,
	})
	inbox, err := host.Subscribe(conn.Conn)
	if err != nil {
		return err
	}

	// Hosts outlast an interruption, so that the planner can still settle.
	ctx, s.dismiss[i] = context.WithCancel(context.WithoutCancel(ctx))
	s.serving.Go(func() {
		if err := host.Serve(ctx, inbox); ctx.Err() == nil {
			s.stop(err) // nobody could restart it, so waiting would be in vain
		}
	})
	return conn.Flush()
}

// quiet is the hosts' log: the planner's tells the same story once.
var quiet = slog.New(slog.DiscardHandler)

func (s *simulation) close() {
	s.stop(nil)
	for _, dismiss := range s.dismiss {
		if dismiss != nil {
			dismiss()
		}
	}
	s.serving.Wait()
	for _, conn := range s.conns {
		if conn != nil {
			conn.Close()
		}
	}
	if s.server != nil {
		s.server.Close()
	}
}

func newWorkers() *errgroup.Group {
	workers := new(errgroup.Group)
	workers.SetLimit(runtime.GOMAXPROCS(0))
	return workers
}
