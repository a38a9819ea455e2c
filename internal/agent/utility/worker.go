package utility

import (
	"cmp"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
	"publicgood/internal/numeric"
)

// setting is what all agents have in common in one call.
type setting struct {
	terms   economy.Terms
	top     float64
	whole   bool
	welfare bool // the outcome needs utilities' values, and not only their order
	floor   float64
	brief   bool // a check may survey a formula briefly

	// These belong to a question.
	cost           *economy.Cost
	quotes         []quote
	steps          []step
	reportsWelfare bool // the Welfare of the answers to the quotes goes into the replies
}

func newSetting(terms economy.Terms, floor float64) setting {
	return setting{terms: terms, top: terms.Top(), whole: terms.Whole(), welfare: terms.Outcome == economy.Welfare, floor: floor}
}

// worker is one goroutine's share of a call, with its scratch space.
type worker struct {
	setting

	// These describe the agent that is loaded.
	kind        *kind
	weight      float64
	costShare   float64
	stated      float64 // its endowment, or 0 for none
	evaluator   formula.Evaluator
	subsistence formula.Subsistence

	// Its check leaves these.
	risesUntil      float64
	surveyedBriefly bool

	answers [economy.MaxQuotes]economy.WelfareAnswer
	rows    []float64 // the loaded agent's, before they are added to sums
	sums    []numeric.Sum
	lastLog lastLog
	grid    []site
	failure *Error // the first one
}

// load readies the worker for one agent.
func (w *worker) load(p *Population, i int, weight float64) (form, agent) {
	m := p.member(i)
	k, a := m.kind, agent{m.endowment(), m.params()}
	w.kind, w.weight, w.stated, w.subsistence = k, weight, m.endowment(), formula.Subsistence{}
	if k.formula != nil {
		w.evaluator.Bind(k.formula, w.stated, a.params)
		if !k.inMoney() {
			w.subsistence = w.evaluator.Subsistence()
			a.endowment -= w.subsistence.Kept
		}
	}
	if w.stated == 0 {
		a.endowment = math.Inf(1)
	}
	return k.form, a
}

// carry holds v to the range of an answer.
func (w *worker) carry(v float64) float64 {
	if math.IsNaN(v) {
		w.fail(refuse(w.kind.statement, "has no answer to this question: its figures are beyond the range of numbers"))
		return 0
	}
	return economy.Saturate(v)
}

// carryAll holds every figure to the range of an answer.
func (w *worker) carryAll(figures []float64) {
	for i, v := range figures {
		if !(math.Abs(v) <= economy.Huge) {
			figures[i] = w.carry(v)
		}
	}
}

func (w *worker) fail(err *Error) {
	if w.failure == nil {
		w.failure = err
	}
}

var workers = sync.Pool{New: func() any { return new(worker) }}

func borrowWorker(s setting) *worker {
	w := workers.Get().(*worker)
	w.setting, w.failure = s, nil
	return w
}

// blockSize is the number of agents whose answers are added up together. It is
// fixed, so that sums do not depend on the number of cores.
const blockSize = 512

// block is the agents [from, to).
type block struct{ index, from, to int }

func blockCount(from, to int) int { return (to - from + blockSize - 1) / blockSize }

// inBlocks visits the agents [from, to) on every core, and returns the error of
// the first block that has one. A single block needs no goroutine.
func inBlocks(s *setting, from, to int, visit func(*worker, block) error) error {
	if blockCount(from, to) == 1 {
		w := borrowWorker(*s)
		defer workers.Put(w)
		return visit(w, block{0, from, to})
	}
	errs := make([]error, blockCount(from, to))
	var taken atomic.Int64
	work := func() {
		w := borrowWorker(*s)
		defer workers.Put(w)
		for {
			i := int(taken.Add(1)) - 1
			if i >= len(errs) {
				return
			}
			start := from + i*blockSize
			errs[i] = visit(w, block{i, start, min(start+blockSize, to)})
			if errs[i] != nil {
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
