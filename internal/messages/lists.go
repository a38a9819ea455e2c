package messages

import (
	"math"

	"publicgood/internal/economy"
)

var quoteList = list{
	width: 2,
	write: func(numbers []float64, q *economy.Question) []float64 {
		for _, quote := range q.Quotes {
			numbers = append(numbers, quote.Level, quote.Price)
		}
		return numbers
	},
	read: func(q *economy.Question, rest []float64, terms economy.Terms) *Fault {
		quote := economy.Quote{Level: rest[0], Price: rest[1]}
		q.Quotes = push(q.Quotes, quote, rest)
		return checkQuote(quote, terms)
	},
}

var blendList = list{
	width: 4,
	write: func(numbers []float64, q *economy.Question) []float64 {
		for _, blend := range q.Blends {
			numbers = append(numbers, blend.Level, blend.Price, blend.Pay, blend.Value)
		}
		return numbers
	},
	read: func(q *economy.Question, rest []float64, terms economy.Terms) *Fault {
		quote := economy.Quote{Level: rest[0], Price: rest[1]}
		q.Blends = append(q.Blends, economy.Blend{Quote: quote, Pay: rest[2], Value: rest[3]})
		return checkQuote(quote, terms)
	},
}

var stepList = list{
	width: 2,
	write: func(numbers []float64, q *economy.Question) []float64 {
		for _, step := range q.Steps {
			numbers = append(numbers, step.From, step.To)
		}
		return numbers
	},
	read: func(q *economy.Question, rest []float64, terms economy.Terms) *Fault {
		q.Steps = push(q.Steps, economy.Step{From: rest[0], To: rest[1]}, rest)
		if fault := checkLevel(rest[0], terms); fault != nil {
			return fault
		}
		return checkLevel(rest[1], terms)
	},
}

// push appends an entry of two numbers. With the first it makes room for the
// rest of the body, which saves thousands of hosts from growing a slice each round.
func push[T any](items []T, item T, rest []float64) []T {
	if items == nil {
		items = make([]T, 0, len(rest)/2)
	}
	return append(items, item)
}

// leastLevel stands for level 0 in a quote, whose level must be positive.
const leastLevel = 1e-100

func checkQuote(quote economy.Quote, terms economy.Terms) *Fault {
	if quote.Level <= 0 || quote.Price <= 0 && terms.Outcome == economy.Welfare {
		return Faultf(OutOfRange, "a quote's level and price must be positive")
	}
	if quote.Level <= leastLevel {
		return nil
	}
	return checkLevel(quote.Level, terms)
}

func checkLevel(level float64, terms economy.Terms) *Fault {
	switch {
	case level < 0:
		return Faultf(OutOfRange, "a level is negative")
	case terms.Whole() && level != math.Trunc(level):
		return Faultf(OutOfRange, "level %g is not whole", level)
	case len(terms.Options) > 0 && level > terms.Top():
		return Faultf(OutOfRange, "there is no option %g", level)
	}
	return nil
}
