package outsider

import (
	"math"

	"github.com/nats-io/nats.go"
)

// Agent has the utility A·ln x + B·ln(Endowment − t). Its host is the least that
// the page allows: it gives no `can`, no traits and no fingerprint.
type Agent struct {
	Scenario, Name  string
	Endowment, A, B float64

	// BeforeAnswer, if set, is called with each question's step.
	BeforeAnswer func(step int)
	// Billed takes the run, level, contribution, share and charge.
	Billed func(run string, level, contribution, share, charge float64)
}

// Serve answers on conn until stop is closed.
func (a *Agent) Serve(conn *nats.Conn, stop <-chan struct{}) error {
	h := host{scenario: a.Scenario, name: a.Name, answer: a.answer, billed: func(bill header, row []float64) {
		a.Billed(bill.Run, bill.Level, row[1], row[2], row[3])
	}}
	return h.serve(conn, stop)
}

func (a *Agent) answer(b briefing, question header, numbers []float64) []float64 {
	if a.BeforeAnswer != nil {
		a.BeforeAnswer(question.Step)
	}
	respond := quoter(func(x, q float64) (t, marginal, welfare float64) {
		if b.Terms.Outcome == "lindahl" {
			t = a.Endowment * a.A / (a.A + a.B)
			return t, t / x, 0
		}
		t, kept := question.Floor, a.Endowment-question.Floor
		if q > 0 && b.weight*a.B/q < kept {
			kept = b.weight * a.B / q
			t = a.Endowment - kept
		}
		return t, b.weight * a.A / x, b.weight * (a.A*math.Log(x) + a.B*math.Log(kept))
	})
	switch question.Kind {
	case "quote":
		return respond.quotes(numbers)
	case "settle":
		return respond.settle(numbers)
	}
	p, x := numbers[0], b.Terms.MaxLevel
	if p > 0 {
		x = min(x, b.weight*a.A/p)
	}
	t, _, welfare := respond(x, question.Price)
	return []float64{x, t, welfare + question.Price*t - p*x}
}
