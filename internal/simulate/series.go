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
	// recordsAtOnce is the most agents, rounds and moves in all the runs that are in memory together. A roster
	// of this size or more runs alone, and keeps all cores busy by itself.
	recordsAtOnce = 500_000
	// runsAhead is how many later runs each core may finish while an earlier, slow one is still awaited.
	runsAhead = 64
)

// Series is a numbered list of scenarios to run.
type Series struct {
	Len     int
	Load    func(i int) (*scenario.Scenario, error) // called in order
	Catalog *utility.Catalog

	KeepsTraces bool // each result gets its Trace

	yardstick yardstick // nil if the gains can be compared as they are
}

// Take receives the result of a series' run i. If that run's scenario could not run, r is nil and refusal
// says why.
type Take func(i int, r *result.Result, refusal error) error

// entry is one run of a series, from its loading until it is taken.
type entry struct {
	scenario *scenario.Scenario
	parties  *Parties
	size     int64 // how much it counts towards recordsAtOnce
	result   *result.Result
	refused  error
	done     chan struct{} // closed when result or refused is final
}

// Run conducts the runs on all cores, and passes their results to take in order, with the members' gains. An
// error from take ends the series. If ctx ends first, Run still passes on every run that had finished, which
// may leave gaps in the numbers, and then returns ctx's error. The results of a comparison get their
// equivalent gains only when Run returns.
func (s Series) Run(ctx context.Context, take Take) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	cores := min(runtime.GOMAXPROCS(0), s.Len)
	room := semaphore.NewWeighted(recordsAtOnce)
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
		interrupted := e.refused == nil && e.result.Status == result.Interrupted
		if err == nil && !interrupted {
			if s.yardstick != nil && e.refused == nil && e.result.Status.Solved() {
				s.yardstick.add(e.parties, e.result)
			}
			err = take(next, e.result, withoutFile(e.refused))
			taken++
		}
		if err != nil {
			stop()
		}
		room.Release(e.size)
		next++
	}
	if s.yardstick != nil {
		s.yardstick.finish()
	}
	if err == nil && taken < s.Len {
		return ctx.Err()
	}
	return err
}

// load reads the scenarios in order. As soon as there is room for a scenario's agents, it sends the entry
// both to waiting, for a worker to run, and to inOrder, for Run to await. It closes both channels at the end.
func (s Series) load(ctx context.Context, room *semaphore.Weighted, waiting, inOrder chan<- *entry) {
	defer close(waiting)
	defer close(inOrder)
	for i := range s.Len {
		e := &entry{done: make(chan struct{})}
		e.scenario, e.refused = s.Load(i)
		if e.refused == nil {
			e.size = min(s.recordsOf(e.scenario), recordsAtOnce)
		}
		if room.Acquire(ctx, e.size) != nil {
			return
		}
		inOrder <- e
		waiting <- e
	}
}

// recordsOf returns the most agents, rounds and moves that a scenario's result can hold until it is taken.
func (s Series) recordsOf(one *scenario.Scenario) int64 {
	agents, periods := int64(one.Roster.Names.Len()), int64(one.Terms.Periods)
	switch {
	case one.Terms.IsGame():
		return agents + periods + min(periods*agents, result.MaxMoves)
	case s.KeepsTraces:
		return agents + int64(one.MaxRounds)
	}
	return agents
}

// work runs the waiting entries one after another on a bus of its own, until the channel is closed.
func (s Series) work(ctx context.Context, waiting <-chan *entry) {
	runner := Runner{KeepsTrace: s.KeepsTraces}
	defer runner.Close()
	for e := range waiting {
		if e.refused == nil {
			e.parties, e.refused = NewParties(e.scenario, s.Catalog, 0)
		}
		if e.refused == nil {
			e.result = runner.Run(ctx, e.parties, Gains)
		}
		close(e.done)
	}
}
