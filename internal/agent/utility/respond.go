package utility

import (
	"errors"
	"fmt"
	"sync"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// A responder answers one kind of question.
type responder struct {
	// prepare refuses a question that has no answer, and works out what all agents need.
	prepare func(s *setting, room *room, agents int) error
	// respond fills in the rows of one agent.
	respond func(w *worker, f form, a agent, own own, rows []economy.Row)
}

// own is what a question holds for one agent alone.
type own struct {
	personal  float64
	costShare float64
}

var responders = map[economy.Kind]responder{
	economy.AskQuote:  {prepareQuotes, answerQuotes},
	economy.AskSettle: {prepareBlends, answerBlends},
	economy.AskPrices: {preparePrices, answerPrices},
	economy.AskValue:  {prepareSteps, answerValues},
	economy.AskBallot: {prepareSteps, answerBallots},
	economy.AskGift:   {prepareSteps, answerGifts},
	economy.AskReview: {prepareReview, answerReview},
}

// room holds a call and its question's prepared parts. Pooling it spares each of thousands of
// small populations an allocation in every round.
type room struct {
	round  round
	quotes [economy.MaxQuotes]quote
	steps  [economy.MaxQuotes]step
}

var rooms = sync.Pool{New: func() any { return new(room) }}

// Respond answers a question for the agents [from, to). Members is about
// every agent of the population, and a weight of 0 leaves one out: its rows are zeros.
// The question's Personal and the replies are indexed from `from`.
//
// Every answer is found from a fixed start, so it depends on its own quote or step
// alone, to the last bit. An agent's failure is an *Error; other errors mean
// that the question is malformed.
func (p *Population) Respond(terms economy.Terms, members economy.Weighting, q economy.Question, from, to int) (economy.Replies, error) {
	responder, known := responders[q.Kind]
	switch {
	case !members.Fit(p.Len()) || from < 0 || from > to || to > p.Len():
		return nil, fmt.Errorf("agents %d to %d with %d weights do not fit a population of %d", from, to, len(members.Weights), p.Len())
	case !known:
		return nil, fmt.Errorf("there is no question of the kind %q", q.Kind)
	case !numeric.Finite(q.Floor) || q.Floor > 0:
		return nil, fmt.Errorf("the floor must be finite and at most 0 (got %v)", q.Floor)
	case min(len(q.Quotes), 1)+min(len(q.Blends), 1)+min(len(q.Steps), 1) > 1:
		return nil, errors.New("a question can have only one of quotes, blends and steps")
	case max(len(q.Quotes), len(q.Blends), len(q.Steps)) > economy.MaxQuotes:
		return nil, fmt.Errorf("a question may have at most %d quotes, blends or steps", economy.MaxQuotes)
	}
	room := rooms.Get().(*room)
	defer rooms.Put(room)
	r := &room.round
	*r = round{population: p, members: members, responder: responder, setting: newSetting(terms, q.Floor), from: from, to: to}
	r.question = q
	if len(q.Steps) > 0 {
		var err error
		if r.cost, err = p.costOn(terms); err != nil {
			return nil, err
		}
	}
	if err := responder.prepare(&r.setting, room, to-from); err != nil {
		return nil, err
	}
	if q.Summed() {
		return r.sums()
	}
	return r.rowsByAgent()
}

// round is one call of Respond.
type round struct {
	population *Population
	members    economy.Weighting
	responder
	setting
	from, to int
}

// answer returns the rows of one agent, valid until the worker's next, or nil if it is not in the run.
func (r *round) answer(w *worker, i, count int) []economy.Row {
	weight := r.members.Weight(i)
	if weight == 0 {
		return nil
	}
	own := own{costShare: r.members.CostShare(i)}
	if personal := r.question.Personal; i-r.from < len(personal) {
		own.personal = personal[i-r.from]
	}
	rows := w.rows[:count]
	f, a := w.load(r.population, i, weight)
	r.respond(w, f, a, own, rows)
	w.carryAll(rows)
	if w.failure != nil {
		w.failure.Agent = i
	}
	return rows
}

func (r *round) sums() (economy.Replies, error) {
	count := r.question.Rows()
	byBlock := make(economy.Replies, max(blockCount(r.from, r.to), 1)*count)
	err := inBlocks(&r.setting, r.from, r.to, func(w *worker, b block) error {
		var sums [economy.MaxQuotes][3]numeric.Sum
		for i := b.from; i < b.to; i++ {
			rows := r.answer(w, i, count)
			if w.failure != nil {
				return w.failure
			}
			for j := range rows {
				sum, row := &sums[j], &rows[j]
				sum[0].Add(row[0])
				sum[1].Add(row[1])
				sum[2].Add(row[2])
			}
		}
		for j, sum := range sums[:count] {
			byBlock[b.index*count+j] = economy.Row{sum[0].Value(), sum[1].Value(), sum[2].Value()}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	totals := byBlock[:count] // each total replaces its first term
	for j := range totals {
		for column := range totals[j] {
			var sum numeric.Sum
			for at := j; at < len(byBlock); at += count {
				sum.Add(byBlock[at][column])
			}
			totals[j][column] = economy.Saturate(sum.Value())
		}
	}
	return totals, nil
}

func (r *round) rowsByAgent() (economy.Replies, error) {
	count := r.question.Rows()
	replies := make(economy.Replies, (r.to-r.from)*count)
	err := inBlocks(&r.setting, r.from, r.to, func(w *worker, b block) error {
		for i := b.from; i < b.to; i++ {
			copy(replies[(i-r.from)*count:], r.answer(w, i, count))
			if w.failure != nil {
				return w.failure
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return replies, nil
}
