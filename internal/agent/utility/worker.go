package utility

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
)

// task is what all agents have in common in one call.
type task struct {
	terms   economy.Terms
	floor   float64
	quotes  []quote
	lindahl bool
}

func newTask(terms economy.Terms, floor float64) task {
	return task{terms: terms, floor: floor, lindahl: terms.Outcome == economy.Lindahl}
}

// quote is a Quote with the logarithms that most agents need.
type quote struct {
	economy.Quote
	logLevel, logPrice float64
}

// worker is one goroutine's share of a task, with its scratch space.
type worker struct {
	task
	answers   [economy.MaxQuotes]economy.Answer
	evaluator formula.Evaluator
	lastLog   lastLog
	grid      []site
	failure   *Error // the first one
}

var workers = sync.Pool{New: func() any { return new(worker) }}

// blockSize is the number of agents whose answers are added up together. It is
// fixed, so that sums do not depend on the number of cores.
const blockSize = 512

// block is the agents [from, to).
type block struct{ index, from, to int }

func blockCount(from, to int) int { return (to - from + blockSize - 1) / blockSize }

// inBlocks visits the agents [from, to) on every core, and returns the error of
// the first block that has one. A single block needs no goroutine.
func inBlocks(t task, from, to int, visit func(*worker, block) error) error {
	errs := make([]error, blockCount(from, to))
	var taken atomic.Int64
	work := func() {
		w := workers.Get().(*worker)
		defer workers.Put(w)
		w.task, w.failure = t, nil
		for {
			i := int(taken.Add(1)) - 1
			if i >= len(errs) {
				return
			}
			start := from + i*blockSize
			if errs[i] = visit(w, block{i, start, min(start+blockSize, to)}); errs[i] != nil {
				taken.Store(int64(len(errs))) // every earlier block is taken already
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
