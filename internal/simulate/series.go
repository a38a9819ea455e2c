package simulate

import (
	"context"
	"runtime"
	"sync"

	"golang.org/x/sync/semaphore"

	"publicgood/internal/agent/utility"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

const (
	// agentsAtOnce bounds the memory of a series. A roster this large runs alone,
	// and keeps all cores busy by itself.
	agentsAtOnce = 500_000
	// runsAhead is how far each core may get ahead of a slow run.
	runsAhead = 64
)

// Series is a numbered list of scenarios to run.
type Series struct {
	Len     int
	Load    func(i int) (*scenario.Scenario, error) // called in order
	Catalog *utility.Catalog
}

// Take gets a run's result, or else why its scenario could not run.
type Take func(i int, r *result.Result, refusal error) error

// entry is one run of a series, from its loading until it is taken.
type entry struct {
	scenario *scenario.Scenario
	size     int64 // its part of agentsAtOnce
	result   *result.Result
	refused  error
	done     chan struct{}
}

// Run conducts the runs on all cores, and passes them to take in order, with their
// gains. An error of take ends the series. If ctx ends first, Run returns that
// error once take has had every run that was finished, which may leave gaps.
func (s Series) Run(ctx context.Context, take Take) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	cores := min(runtime.GOMAXPROCS(0), s.Len)
	room := semaphore.NewWeighted(agentsAtOnce)
	waiting, inOrder := make(chan *entry), make(chan *entry, cores*runsAhead)

	var workers sync.WaitGroup
	defer workers.Wait()
	workers.Go(func() { s.load(ctx, room, waiting, inOrder) })
	for range cores {
		workers.Go(func() { s.work(ctx, waiting) })
	}

	var err error
	next, taken := 0, 0
	for e := range inOrder {
		<-e.done
		if err == nil && (e.refused != nil || e.result.Status != result.Interrupted) {
			err = take(next, e.result, withoutFile(e.refused))
			taken++
		}
		if err != nil {
			stop()
		}
		room.Release(e.size)
		next++
	}
	if err == nil && taken < s.Len {
		return ctx.Err()
	}
	return err
}

// load hands each scenario to the workers as soon as there is room for it.
func (s Series) load(ctx context.Context, room *semaphore.Weighted, waiting, inOrder chan<- *entry) {
	defer close(waiting)
	defer close(inOrder)
	for i := range s.Len {
		e := &entry{done: make(chan struct{})}
		e.scenario, e.refused = s.Load(i)
		if e.refused == nil {
			e.size = int64(min(e.scenario.Roster.Names.Len(), agentsAtOnce))
		}
		if room.Acquire(ctx, e.size) != nil {
			return
		}
		inOrder <- e
		waiting <- e
	}
}

func (s Series) work(ctx context.Context, waiting <-chan *entry) {
	var runner Runner
	defer runner.Close()
	for e := range waiting {
		var parties *Parties
		if e.refused == nil {
			parties, e.refused = NewParties(e.scenario, s.Catalog, 0)
		}
		if e.refused == nil {
			e.result = runner.Run(ctx, parties, Gains)
		}
		close(e.done)
	}
}
