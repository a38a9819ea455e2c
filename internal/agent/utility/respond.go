package utility

import (
	"fmt"
	"sync"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// Respond answers a question for the agents [from, to). The weighting is that of
// every agent of the population, and a weight of 0 leaves an agent out: its rows are zeros.
// The question's personal figures and the replies start at the agent from.
//
// Every answer is found from a fixed start, so it depends on its own quote or step
// alone, to the last bit. An agent's failure is an *Error; other errors mean
// that the question is malformed.
func (p *Population) Respond(
	terms economy.Terms, weighting economy.Weighting, q economy.Question, from, to int,
) (economy.Replies, error) {
	if !weighting.Fit(p.Len()) || from < 0 || from > to || to > p.Len() {
		return economy.Replies{}, fmt.Errorf("agents %d to %d with %d weights do not fit a population of %d",
			from, to, len(weighting.Weights), p.Len())
	}
	c := calls.Get().(*call)
	defer calls.Put(c)
	c.population, c.weighting, c.setting, c.from, c.to = p, weighting, newSetting(terms), from, to
	c.setting.floor = 0 // unless the question has a floor

	var err error
	if c.respond, err = c.responderFor(q); err != nil {
		return economy.Replies{}, err
	}
	if c.shape = q.Shape(); c.shape.PerAgent {
		return c.rowsByAgent()
	}
	return c.sums()
}

// call is one call of Respond. Once its responder is made, the workers only read it.
type call struct {
	population *Population
	weighting  economy.Weighting
	setting    setting
	from, to   int // the agents that are asked
	shape      economy.Shape
	respond    responder

	// A question's quotes or steps are prepared here, once for all the agents.
	batch      quoteBatch
	quoteSpace [economy.MaxQuotes]quote
	stepSpace  [economy.MaxQuotes]step
}

// calls spares each of thousands of small populations a large allocation in every round.
var calls = sync.Pool{New: func() any { return new(call) }}

// A responder fills in one agent's rows of the replies to a question.
type responder func(s *setting, a *agent, space *scratch, rows economy.Replies)

// responderFor refuses a malformed question. Otherwise it works out what
// all the agents need, and returns the function that answers for each.
func (c *call) responderFor(q economy.Question) (responder, error) {
	switch q := q.(type) {
	case economy.WelfareQuotes:
		return c.welfareQuotes(q)
	case economy.LindahlQuotes:
		return c.lindahlQuotes(q)
	case economy.Settlement[economy.WelfareQuote]:
		return c.welfareSettlement(q)
	case economy.Settlement[economy.LindahlQuote]:
		return c.lindahlSettlement(q)
	case economy.PersonalPrices:
		return c.personalPrices(q)
	case economy.Valuation:
		return c.valuation(q)
	case economy.Ballot:
		return c.ballot(q)
	case economy.Appeal:
		return c.appeal(q)
	case economy.Review:
		return c.review(q)
	}
	return nil, fmt.Errorf("a preference cannot answer the question %T", q)
}

// setFloor checks the question's least contribution, and makes it the setting's floor. A floor is never positive: 0
// forbids transfers to an agent, and a negative floor limits them.
func (c *call) setFloor(floor float64) error {
	if !numeric.Finite(floor) || floor > 0 {
		return fmt.Errorf("the floor must be finite and at most 0 (got %v)", floor)
	}
	c.setting.floor = floor
	return nil
}

// checkPersonal refuses a question's prices or payments unless there is a finite
// personal figure for each agent that is asked, and the figure common to all is finite too.
func (c *call) checkPersonal(personal []float64, common float64) error {
	if len(personal) != c.to-c.from {
		return fmt.Errorf("%d personal figures do not fit %d agents", len(personal), c.to-c.from)
	}
	for _, figure := range personal {
		if !numeric.Finite(figure) || !numeric.Finite(common) {
			return fmt.Errorf("prices must be finite (got %v for an agent, %v for all)", figure, common)
		}
	}
	return nil
}

// checkCount refuses a question that has no entries, or more than the protocol allows in one message. An entry is one
// thing that is asked about: a quote, a weighted quote of a settlement, or a step between two levels.
func checkCount(entries int) error {
	if entries == 0 || entries > economy.MaxQuotes {
		return fmt.Errorf("a question needs 1 to %d quotes, blends or steps (got %d)", economy.MaxQuotes, entries)
	}
	return nil
}

// sums returns each row summed over the agents. Every block of agents is summed by
// itself, and then the blocks in their order, so the number of cores makes no difference.
func (c *call) sums() (economy.Replies, error) {
	size := c.shape.Rows * c.shape.Width
	byBlock := make([]float64, max(blockCount(c.from, c.to), 1)*size)
	err := inBlocks(&c.setting, c.from, c.to, func(w *worker, b block) error {
		return c.sumBlock(w, b, byBlock[b.index*size:][:size])
	})
	if err != nil {
		return economy.Replies{}, err
	}
	totals := byBlock[:size] // the totals overwrite the first block's sums
	for j := range totals {
		var sum numeric.Sum
		for at := j; at < len(byBlock); at += size {
			sum.Add(byBlock[at])
		}
		totals[j] = economy.Saturate(sum.Value())
	}
	return economy.Replies{Width: c.shape.Width, Numbers: totals}, nil
}

// sumBlock asks the agents of one block that are in the run, and writes the sums of their rows to totals. A weight of
// 0 marks an agent that is not in the run.
func (c *call) sumBlock(w *worker, b block, totals []float64) error {
	a, space := &w.agent, &w.scratch
	space.rows, space.sums = resized(space.rows, len(totals)), resized(space.sums, len(totals))
	figures, sums := space.rows[:len(totals)], space.sums[:len(totals)] // equal lengths spare a bounds check below
	rows := economy.Replies{Width: c.shape.Width, Numbers: figures}
	clear(sums)
	for i := b.from; i < b.to; i++ {
		weight := c.weighting.Weight(i)
		if weight == 0 {
			continue
		}
		a.load(c.population, i, weight)
		c.respond(&w.setting, a, space, rows)
		for j := range sums {
			sums[j].Add(a.saturate(figures[j]))
		}
		if err := a.err(); err != nil {
			return err
		}
	}
	for j := range sums {
		totals[j] = sums[j].Value()
	}
	return nil
}

// rowsByAgent returns every agent's own rows. Those of an agent that is not in the run stay zeros.
func (c *call) rowsByAgent() (economy.Replies, error) {
	replies := economy.NewReplies(c.shape, c.to-c.from)
	err := inBlocks(&c.setting, c.from, c.to, func(w *worker, b block) error { return c.answerBlock(w, b, replies) })
	if err != nil {
		return economy.Replies{}, err
	}
	return replies, nil
}

// answerBlock asks the agents of one block that are in the run, and writes each one's own rows into the replies. A
// weight of 0 marks an agent that is not in the run. Figures are clamped to the range that a reply can carry.
func (c *call) answerBlock(w *worker, b block, replies economy.Replies) error {
	a := &w.agent
	for i := b.from; i < b.to; i++ {
		weight := c.weighting.Weight(i)
		if weight == 0 {
			continue
		}
		rows := replies.Slice((i-c.from)*c.shape.Rows, c.shape.Rows)
		a.load(c.population, i, weight)
		c.respond(&w.setting, a, &w.scratch, rows)
		for j, v := range rows.Numbers {
			rows.Numbers[j] = a.saturate(v)
		}
		if err := a.err(); err != nil {
			return err
		}
	}
	return nil
}
