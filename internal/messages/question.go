package messages

import (
	"math"
	"slices"

	"publicgood/internal/economy"
)

// PublicTerms is the wire form of economy.Terms.
type PublicTerms struct {
	Outcome         economy.Outcome `json:"outcome"`
	MaxLevel        float64         `json:"max_level"`
	UnitCost        float64         `json:"unit_cost"`
	MinContribution *float64        `json:"min_contribution,omitzero"` // nil allows any transfer
}

// TermsOf returns the Terms message for a page of weights.
func TermsOf(terms economy.Terms, weights []float64) Message {
	public := &PublicTerms{Outcome: terms.Outcome, MaxLevel: terms.MaxLevel, UnitCost: terms.UnitCost}
	if !math.IsInf(terms.Floor, -1) {
		public.MinContribution = &terms.Floor
	}
	return Message{Kind: Terms, Terms: public, Numbers: weights}
}

// ReadTerms returns the terms of a Terms message for a page of this many agents.
// Its Numbers are their weights.
func (m *Message) ReadTerms(agents int) (economy.Terms, *Fault) {
	if m.Terms == nil || len(m.Numbers) != agents {
		return economy.Terms{}, Faultf(Malformed, "want the terms and %d weights", agents)
	}
	terms := economy.Terms{Outcome: m.Terms.Outcome, MaxLevel: m.Terms.MaxLevel, UnitCost: m.Terms.UnitCost, Floor: math.Inf(-1)}
	if m.Terms.MinContribution != nil {
		terms.Floor = *m.Terms.MinContribution
	}
	valid := terms.MaxLevel > 0 && terms.UnitCost > 0 && terms.Floor <= 0 &&
		(terms.Outcome == economy.Welfare || terms.Outcome == economy.Lindahl)
	for _, weight := range m.Numbers {
		valid = valid && weight >= 0
	}
	if !valid {
		return economy.Terms{}, Faultf(OutOfRange, "the terms or a weight are out of range")
	}
	return terms, nil
}

// Ask returns the message that asks q. Its Personal prices are those of one page.
func Ask(q economy.Question) Message {
	m := Message{Floor: q.Floor}
	switch q.Kind {
	case economy.AskQuote:
		m.Kind = Quote
		for _, quote := range q.Quotes {
			m.Numbers = append(m.Numbers, quote.Level, quote.Price)
		}
	case economy.AskSettle:
		m.Kind = Settle
		for _, blend := range q.Blends {
			m.Numbers = append(m.Numbers, blend.Level, blend.Price, blend.Pay, blend.Value)
		}
	default:
		m.Kind, m.Price, m.Numbers = Prices, q.Price, q.Personal
	}
	return m
}

// ReadQuestion returns what a Quote, Settle or Prices message asks of a page of this many agents.
func (m *Message) ReadQuestion(outcome economy.Outcome, agents int) (economy.Question, *Fault) {
	q := economy.Question{Kind: economy.Kind(m.Kind), Floor: m.Floor}
	if m.Kind != Quote && m.Kind != Settle && m.Kind != Prices {
		return q, Faultf(Malformed, "%q is no question", m.Kind)
	}
	if m.Floor > 0 {
		return q, Faultf(OutOfRange, "the floor is positive")
	}
	if m.Kind == Prices {
		if len(m.Numbers) != agents || outcome != economy.Welfare {
			return q, Faultf(Malformed, "want %d personal prices, for the welfare outcome", agents)
		}
		q.Price, q.Personal = m.Price, m.Numbers
		return q, nil
	}

	width := 4
	if m.Kind == Quote {
		width = 2
	}
	rows := len(m.Numbers) / width
	if rows < 1 || rows > economy.MaxQuotes || rows*width != len(m.Numbers) {
		return q, Faultf(Malformed, "want 1 to %d rows of %d numbers", economy.MaxQuotes, width)
	}
	if m.Kind == Quote {
		q.Quotes = make([]economy.Quote, 0, rows)
	}
	for row := m.Numbers; len(row) > 0; row = row[width:] {
		quote := economy.Quote{Level: row[0], Price: row[1]}
		if quote.Level <= 0 || quote.Price <= 0 && outcome == economy.Welfare {
			return q, Faultf(OutOfRange, "a quote's level and price must be positive")
		}
		if m.Kind == Quote {
			q.Quotes = append(q.Quotes, quote)
		} else {
			q.Blends = append(q.Blends, economy.Blend{Quote: quote, Pay: row[2], Value: row[3]})
		}
	}
	return q, nil
}

// SetReplies makes m the Answer, Stakes or Demands that carries the replies, reusing its memory.
func (m *Message) SetReplies(asked economy.Kind, replies economy.Replies) {
	numbers := slices.Grow(m.Numbers[:0], 3*len(replies))
	for _, row := range replies {
		numbers = append(numbers, row[:]...)
	}
	*m = Message{Kind: Answer, Numbers: numbers}
	switch asked {
	case economy.AskSettle:
		m.Kind = Stakes
	case economy.AskPrices:
		m.Kind = Demands
	}
}

// Rows is the body of an Answer, Stakes or Demands: three numbers for each quote, or for each agent of a page.
type Rows []float64

// ReadRows returns the body of a reply that should have this many rows.
func (m *Message) ReadRows(rows int) (Rows, *Fault) {
	if len(m.Numbers) != 3*rows {
		return nil, Faultf(Malformed, "the answer has %d numbers, want %d", len(m.Numbers), 3*rows)
	}
	for i, number := range m.Numbers {
		if math.Abs(number) > economy.Huge {
			return nil, Faultf(OutOfRange, "number %d of the answer is beyond ±%g", i, economy.Huge)
		}
	}
	return m.Numbers, nil
}

// Answer reads row i of the answer to a Quote.
func (r Rows) Answer(i int) economy.Answer {
	return economy.Answer{Contribution: r[3*i], Marginal: r[3*i+1], Welfare: r[3*i+2]}
}

// Stake reads row i of the answer to a Settle.
func (r Rows) Stake(i int) economy.Stake {
	return economy.Stake{Contribution: r[3*i], Marginal: r[3*i+1], Leeway: r[3*i+2]}
}

// Demand reads row i of the answer to Prices.
func (r Rows) Demand(i int) economy.Demand {
	return economy.Demand{Level: r[3*i], Contribution: r[3*i+1], Surplus: r[3*i+2]}
}
