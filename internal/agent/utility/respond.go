package utility

import (
	"fmt"
	"slices"
	"sync"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// A responder fills in the rows of the agent that the worker has loaded.
// That agent is the nth of those that the question is for, counted from 0.
type responder func(w *worker, f form, a agent, nth int, rows economy.Replies)

// responderFor refuses a question that has no answer. Otherwise it works out what
// all the agents need, and returns the function that answers for each.
func (r *round) responderFor(q economy.Question) (responder, error) {
	switch q := q.(type) {
	case economy.WelfareQuotes:
		return r.welfareQuotes(q)
	case economy.LindahlQuotes:
		return r.lindahlQuotes(q)
	case economy.Settlement[economy.WelfareQuote]:
		return r.welfareSettlement(q)
	case economy.Settlement[economy.LindahlQuote]:
		return r.lindahlSettlement(q)
	case economy.PersonalPrices:
		return r.personalPrices(q)
	case economy.Valuation:
		return answerValuation, r.setSteps(q.Steps)
	case economy.Ballot:
		return r.ballot(q)
	case economy.Appeal:
		return answerAppeal, r.setSteps(q.Steps)
	case economy.Review:
		return r.review(q)
	}
	return nil, fmt.Errorf("a preference cannot answer the question %T", q)
}

// Respond answers a question for the agents [from, to). The weighting is that of
// every agent of the population, and a weight of 0 leaves an agent out: its rows are zeros.
// The question's personal figures and the replies start at the agent from.
//
// Every answer is found from a fixed start, so it depends on its own quote or step
// alone, to the last bit. An agent's failure is an *Error; other errors mean
// that the question is malformed.
func (p *Population) Respond(terms economy.Terms, weighting economy.Weighting, q economy.Question, from, to int) (economy.Replies, error) {
	if !weighting.Fit(p.Len()) || from < 0 || from > to || to > p.Len() {
		return economy.Replies{}, fmt.Errorf("agents %d to %d with %d weights do not fit a population of %d", from, to, len(weighting.Weights), p.Len())
	}
	r := rounds.Get().(*round)
	defer rounds.Put(r)
	r.population, r.weighting, r.setting, r.from, r.to = p, weighting, newSetting(terms, 0), from, to

	var err error
	if r.respond, err = r.responderFor(q); err != nil {
		return economy.Replies{}, err
	}
	if r.shape = q.Shape(); r.shape.PerAgent {
		return r.rowsByAgent()
	}
	return r.sums()
}

// round is one call of Respond.
type round struct {
	setting
	population *Population
	weighting  economy.Weighting
	from, to   int
	shape      economy.Shape
	respond    responder

	// These are the memory for the setting's quotes and steps.
	quoteSpace [economy.MaxQuotes]quote
	stepSpace  [economy.MaxQuotes]step
}

// rounds spares each of thousands of small populations a large allocation in every round.
var rounds = sync.Pool{New: func() any { return new(round) }}

// setFloor takes the question's least contribution.
func (r *round) setFloor(floor float64) error {
	if !numeric.Finite(floor) || floor > 0 {
		return fmt.Errorf("the floor must be finite and at most 0 (got %v)", floor)
	}
	r.floor = floor
	return nil
}

// checkPersonal refuses personal figures unless there is a finite one for each agent, and a finite common one.
func (r *round) checkPersonal(personal []float64, common float64) error {
	if len(personal) != r.to-r.from {
		return fmt.Errorf("%d personal figures do not fit %d agents", len(personal), r.to-r.from)
	}
	for _, figure := range personal {
		if !numeric.Finite(figure) || !numeric.Finite(common) {
			return fmt.Errorf("prices must be finite (got %v for an agent, %v for all)", figure, common)
		}
	}
	return nil
}

// checkCount refuses a list of quotes, blends or steps that is empty or too long.
func checkCount(entries int) error {
	if entries == 0 || entries > economy.MaxQuotes {
		return fmt.Errorf("a question needs 1 to %d quotes, blends or steps (got %d)", economy.MaxQuotes, entries)
	}
	return nil
}

// answer fills in the rows of agent i, which must be in the run.
func (r *round) answer(w *worker, i int, rows economy.Replies) error {
	f, a := w.load(r.population, i, r.weighting.Weight(i))
	w.costShare = r.weighting.CostShare(i)
	r.respond(w, f, a, i-r.from, rows)
	w.carryAll(rows.Numbers)
	if w.failure != nil {
		w.failure.Agent = i
		return w.failure
	}
	return nil
}

// sums returns each row summed over the agents. Every block of agents is summed by
// itself, and then the blocks in their order, so the number of cores makes no difference.
func (r *round) sums() (economy.Replies, error) {
	size := r.shape.Rows * r.shape.Width
	byBlock := make([]float64, max(blockCount(r.from, r.to), 1)*size)
	err := inBlocks(&r.setting, r.from, r.to, func(w *worker, b block) error {
		return r.sumBlock(w, b, byBlock[b.index*size:][:size])
	})
	if err != nil {
		return economy.Replies{}, err
	}
	totals := byBlock[:size] // each total replaces its first term
	for j := range totals {
		var sum numeric.Sum
		for at := j; at < len(byBlock); at += size {
			sum.Add(byBlock[at])
		}
		totals[j] = economy.Saturate(sum.Value())
	}
	return economy.Replies{Width: r.shape.Width, Numbers: totals}, nil
}

// sumBlock writes to totals the sums of the rows of one block's agents.
func (r *round) sumBlock(w *worker, b block, totals []float64) error {
	w.rows = slices.Grow(w.rows[:0], len(totals))[:len(totals)]
	w.sums = slices.Grow(w.sums[:0], len(totals))[:len(totals)]
	rows, sums := economy.Replies{Width: r.shape.Width, Numbers: w.rows}, w.sums
	clear(sums)
	for i := b.from; i < b.to; i++ {
		if r.weighting.Weight(i) == 0 {
			continue
		}
		if err := r.answer(w, i, rows); err != nil {
			return err
		}
		for j := range sums {
			sums[j].Add(rows.Numbers[j])
		}
	}
	for j := range sums {
		totals[j] = sums[j].Value()
	}
	return nil
}

// rowsByAgent returns every agent's own rows.
func (r *round) rowsByAgent() (economy.Replies, error) {
	replies := economy.NewReplies(r.shape, r.to-r.from)
	err := inBlocks(&r.setting, r.from, r.to, func(w *worker, b block) error {
		for i := b.from; i < b.to; i++ {
			if r.weighting.Weight(i) == 0 {
				continue
			}
			if err := r.answer(w, i, replies.Slice((i-r.from)*r.shape.Rows, r.shape.Rows)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return economy.Replies{}, err
	}
	return replies, nil
}
