package utility

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"publicgood/internal/numeric"
)

// worker is the memory that one goroutine needs to work through agents. Workers are
// pooled, so that a call allocates nothing for each agent. A form never sees a worker.
type worker struct {
	setting setting // a copy of the call's setting
	agent   agent   // the agent that is being asked
	scratch scratch
}

// scratch is temporary space. What it holds means nothing once a block of agents is done.
type scratch struct {
	answers []float64     // one agent's answers to welfare quotes, before they are blended or reviewed
	rows    []float64     // one agent's rows, before they are added to sums
	sums    []numeric.Sum // the running totals of a block
}

// resized returns a slice of the given length with arbitrary contents. It reuses the memory of s if that is enough.
func resized[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

var workers = sync.Pool{New: func() any { return new(worker) }}

// borrowWorker takes a worker from the pool. The caller must release it.
func borrowWorker(s setting) *worker {
	w := workers.Get().(*worker)
	w.setting = s
	return w
}

// release returns the worker to the pool.
func (w *worker) release() { workers.Put(w) }

// loadUnweighted loads agent i with a weight of 1, for work that does not depend
// on weights. It returns the two arguments that every method of a form takes.
func (w *worker) loadUnweighted(p *Population, i int) (*setting, *agent) {
	const weight = 1
	w.agent.load(p, i, weight)
	return &w.setting, &w.agent
}

// blockSize is the number of agents whose answers are added up together. It is
// fixed, so that sums do not depend on the number of cores.
const blockSize = 512

// block is the agents [from, to). The blocks of one call are numbered by index, from 0.
type block struct{ index, from, to int }

// blockCount returns how many blocks the agents [from, to) fill.
func blockCount(from, to int) int { return (to - from + blockSize - 1) / blockSize }

// inBlocks divides the agents [from, to) into blocks, and visits the blocks in parallel on all
// cores. It returns the error of the earliest block that has one, however the cores were scheduled.
func inBlocks(s *setting, from, to int, visit func(*worker, block) error) error {
	if blockCount(from, to) == 1 { // a single block needs no goroutine
		w := borrowWorker(*s)
		defer w.release()
		return visit(w, block{0, from, to})
	}
	errs := make([]error, blockCount(from, to))
	var taken atomic.Int64 // how many blocks have been handed out, in order
	work := func() {
		w := borrowWorker(*s)
		defer w.release()
		for {
			i := int(taken.Add(1)) - 1
			if i >= len(errs) {
				return
			}
			start := from + i*blockSize
			errs[i] = visit(w, block{i, start, min(start+blockSize, to)})
			if errs[i] != nil {
				taken.Store(int64(len(errs))) // skip the later blocks; every earlier one is taken already
			}
		}
	}
	var others sync.WaitGroup
	for range min(len(errs), runtime.GOMAXPROCS(0)) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	return cmp.Or(errs...)
}
