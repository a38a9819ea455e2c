package utility

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"publicgood/internal/economy"
)

// Respond answers a question for the agents [from, to). There is a weight for
// every agent of the population, and 0 leaves one out. The question's Personal
// and the replies' Stakes and Demands are indexed from `from`.
//
// Every answer is found from a fixed start, so it depends on its own quote
// alone, to the last bit. An agent's failure is an *Error; other errors mean
// that the question is malformed.
func (p *Population) Respond(terms economy.Terms, weights []float64, q economy.Question, from, to int) (economy.Replies, error) {
	if len(weights) != p.Len() || from < 0 || from > to || to > p.Len() {
		return economy.Replies{}, fmt.Errorf("agents %d to %d with %d weights do not fit a population of %d", from, to, len(weights), p.Len())
	}
	room := quoteRoom.Get().(*[economy.MaxQuotes]quote)
	defer quoteRoom.Put(room)
	t, err := taskFor(terms, q, to-from, room)
	if err != nil {
		return economy.Replies{}, err
	}
	r := round{p, weights, t, from, to}
	var replies economy.Replies
	switch {
	case len(q.Quotes) > 0:
		replies, err = rowsOf(r.sums())
	case len(q.Blends) > 0:
		replies, err = rowsOf(r.stakes(q.Blends))
	default:
		replies, err = rowsOf(r.demands(q.Personal, q.Price))
	}
	if err != nil {
		return economy.Replies{}, err
	}
	return replies, nil
}

func rowsOf[T interface{ Row() economy.Row }](items []T, err error) (economy.Replies, error) {
	return economy.RepliesOf(items...), err
}

// quoteRoom spares each of thousands of small populations an allocation in every round.
var quoteRoom = sync.Pool{New: func() any { return new([economy.MaxQuotes]quote) }}

// taskFor refuses a question that has no answer.
func taskFor(terms economy.Terms, q economy.Question, agents int, room *[economy.MaxQuotes]quote) (task, error) {
	count := len(q.Quotes) + len(q.Blends)
	switch {
	case !isFinite(q.Floor) || q.Floor > 0:
		return task{}, fmt.Errorf("the floor must be finite and at most 0 (got %v)", q.Floor)
	case count > economy.MaxQuotes:
		return task{}, fmt.Errorf("a question may have %d quotes (got %d)", economy.MaxQuotes, count)
	case len(q.Quotes) > 0 && len(q.Blends) > 0:
		return task{}, errors.New("a question cannot have both quotes and blends")
	case count == 0 && len(q.Personal) != agents:
		return task{}, fmt.Errorf("%d personal prices do not fit %d agents", len(q.Personal), agents)
	}
	t := newTask(terms, q.Floor)
	t.quotes = room[:count]
	for i := range t.quotes {
		var at economy.Quote
		if len(q.Quotes) > 0 {
			at = q.Quotes[i]
		} else {
			at = q.Blends[i].Quote
		}
		priced := t.lindahl || at.Price > 0
		if !priced || at.Level <= 0 || !isFinite(at.Level) || !isFinite(at.Price) {
			return task{}, fmt.Errorf("a quote must be positive and finite (got level %v, price %v)", at.Level, at.Price)
		}
		t.quotes[i] = quote{at, math.Log(at.Level), math.Log(at.Price)}
	}
	return t, nil
}

// round is one call of Respond.
type round struct {
	population *Population
	weights    []float64
	task       task
	from, to   int
}

// each visits the agents of a block that are in the run, until one fails.
func (r *round) each(w *worker, b block, visit func(i int, f form, a agent)) error {
	for i := b.from; i < b.to; i++ {
		if r.weights[i] == 0 {
			continue
		}
		k, a := r.population.agent(i, r.weights[i])
		visit(i-r.from, k.form, a)
		if w.failure != nil {
			w.failure.Agent = i
			return w.failure
		}
	}
	return nil
}

func (r *round) sums() ([]economy.Answer, error) {
	count := len(r.task.quotes)
	byBlock := make([]economy.Answer, max(blockCount(r.from, r.to), 1)*count)
	err := inBlocks(r.task, r.from, r.to, func(w *worker, b block) error {
		// AnswerSum.Add is too large to be inlined, and this is the hottest loop.
		var sums [economy.MaxQuotes]struct{ contribution, marginal, welfare economy.Sum }
		err := r.each(w, b, func(_ int, f form, a agent) {
			for j, answer := range w.answersOf(f, a) {
				sum := &sums[j]
				sum.contribution.Add(answer.Contribution)
				sum.marginal.Add(answer.Marginal)
				sum.welfare.Add(answer.Welfare)
			}
		})
		for j, sum := range sums[:count] {
			byBlock[b.index*count+j] = economy.Answer{
				Contribution: sum.contribution.Value(), Marginal: sum.marginal.Value(), Welfare: sum.welfare.Value(),
			}
		}
		return err
	})
	answers := byBlock[:count] // each total replaces its first term
	for j := range answers {
		var sum economy.AnswerSum
		for at := j; at < len(byBlock); at += count {
			sum.Add(byBlock[at])
		}
		answers[j] = sum.Value()
	}
	return answers, err
}

func (r *round) stakes(blends []economy.Blend) ([]economy.Stake, error) {
	stakes := make([]economy.Stake, r.to-r.from)
	return stakes, inBlocks(r.task, r.from, r.to, func(w *worker, b block) error {
		return r.each(w, b, func(i int, f form, a agent) {
			var contribution, marginal economy.Sum
			least, most := math.Inf(1), math.Inf(-1)
			answers := w.answersOf(f, a)
			for j, answer := range answers {
				t := answer.Contribution
				contribution.Add(w.carry(blends[j].Pay * t))
				marginal.Add(w.carry(blends[j].Value * answer.Marginal))
				if blends[j].Pay != 0 {
					least, most = min(least, t), max(most, t)
				}
			}
			if jumpy, ok := f.(sloped); ok && w.lindahl {
				w.checkJump(jumpy, a, blends, answers)
			}
			if n, ok := f.(numeric); ok && w.lindahl {
				n.checkSubsistence(w, a, blends)
			}
			stakes[i] = economy.Stake{
				Contribution: w.carry(contribution.Value()),
				Marginal:     w.carry(marginal.Value()),
				Leeway:       w.carry(max(most-least, 0)),
			}
		})
	})
}

func (r *round) demands(personal []float64, price float64) ([]economy.Demand, error) {
	for _, p := range personal {
		if !isFinite(p) || !isFinite(price) {
			return nil, fmt.Errorf("prices must be finite (got %v for the good, %v for money)", p, price)
		}
	}
	demands := make([]economy.Demand, len(personal))
	return demands, inBlocks(r.task, r.from, r.to, func(w *worker, b block) error {
		return r.each(w, b, func(i int, f form, a agent) {
			d := f.demand(w, a, personal[i], price)
			demands[i] = economy.Demand{Level: w.carry(d.Level), Contribution: w.carry(d.Contribution), Surplus: w.carry(d.Surplus)}
		})
	})
}

// answersOf returns one agent's answers to the quotes, valid until the next call.
func (w *worker) answersOf(f form, a agent) []economy.Answer {
	answers := w.answers[:len(w.quotes)]
	if w.lindahl {
		for j, at := range w.quotes {
			t := f.payment(w, a, at.Level)
			answers[j] = economy.Answer{Contribution: t, Marginal: t / at.Level}
		}
	} else {
		f.answer(w, a, answers)
	}
	for j := range answers {
		// The sum of squares is a cheap test that passes nearly every answer.
		if a := &answers[j]; !(a.Contribution*a.Contribution+a.Marginal*a.Marginal+a.Welfare*a.Welfare <= economy.Huge) {
			*a = economy.Answer{Contribution: w.carry(a.Contribution), Marginal: w.carry(a.Marginal), Welfare: w.carry(a.Welfare)}
		}
	}
	return answers
}

// carry holds v to the range of an answer.
func (w *worker) carry(v float64) float64 {
	if math.IsNaN(v) {
		w.fail(refuse("utility", "has no answer at these prices: its figures are beyond the range of numbers"))
		return 0
	}
	return economy.Clamp(v)
}

func (w *worker) fail(err *Error) {
	if w.failure == nil {
		w.failure = err
	}
}

// newDemand completes a demand from the weighted utility at (x, t).
func newDemand(x, t, welfare, p, q float64) economy.Demand {
	surplus := economy.Clamp(welfare) + economy.Clamp(q*t) - economy.Clamp(p*x)
	return economy.Demand{Level: x, Contribution: t, Surplus: surplus}
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
