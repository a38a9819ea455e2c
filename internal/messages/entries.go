package messages

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// flatten lays the entries of a question's list end to end.
func flatten[T any](entries []T, appendEntry func([]float64, T) []float64) (list []float64) {
	for _, entry := range entries {
		list = appendEntry(list, entry)
	}
	return list
}

// entryReader reads one entry of a list, and checks it against the terms.
type entryReader[T any] func(numbers []float64, terms *economy.Terms) (T, *Fault)

// unflatten is the inverse of flatten, for entries of width numbers each.
func unflatten[T any](list []float64, width int, terms *economy.Terms, read entryReader[T]) ([]T, *Fault) {
	entries := make([]T, 0, len(list)/width)
	for numbers := range slices.Chunk(list, width) {
		entry, fault := read(numbers, terms)
		if fault != nil {
			return nil, fault
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

func appendWelfareQuote(list []float64, q economy.WelfareQuote) []float64 {
	return append(list, q.Level, q.Price)
}

func readWelfareQuote(numbers []float64, terms *economy.Terms) (economy.WelfareQuote, *Fault) {
	quote := economy.WelfareQuote{Level: numbers[0], Price: numbers[1]}
	if quote.Price <= 0 {
		return quote, Faultf(OutOfRange, notPositive)
	}
	return quote, checkQuotedLevel(quote.Level, terms)
}

func appendLindahlQuote(list []float64, q economy.LindahlQuote) []float64 {
	return append(list, q.Level, q.Units)
}

func readLindahlQuote(numbers []float64, terms *economy.Terms) (economy.LindahlQuote, *Fault) {
	quote := economy.LindahlQuote{Level: numbers[0], Units: numbers[1]}
	return quote, checkQuotedLevel(quote.Level, terms)
}

func flattenBlends[Q economy.Quote](blends []economy.Blend[Q], appendQuote func([]float64, Q) []float64) []float64 {
	return flatten(blends, func(list []float64, b economy.Blend[Q]) []float64 {
		return append(appendQuote(list, b.Quote), b.Pay, b.Value)
	})
}

func readSettlement[Q economy.Quote](q Question, terms *economy.Terms, readQuote entryReader[Q]) (economy.Question, *Fault) {
	blends, fault := unflatten(q.List, 4, terms, func(numbers []float64, terms *economy.Terms) (economy.Blend[Q], *Fault) {
		quote, fault := readQuote(numbers, terms)
		return economy.Blend[Q]{Quote: quote, Pay: numbers[2], Value: numbers[3]}, fault
	})
	return economy.Settlement[Q]{Floor: q.Floor, Blends: blends}, fault
}

func appendStep(list []float64, s economy.Step) []float64 { return append(list, s.From, s.To) }

func readStep(numbers []float64, terms *economy.Terms) (economy.Step, *Fault) {
	step := economy.Step{From: numbers[0], To: numbers[1]}
	if fault := checkLevel(step.From, terms); fault != nil {
		return step, fault
	}
	return step, checkLevel(step.To, terms)
}

const notPositive = "a quote's level and price must be positive"

// checkQuotedLevel is checkLevel for a quote. A quote's level must be positive,
// so a tiny one stands for level 0, even where levels are whole.
func checkQuotedLevel(level float64, terms *economy.Terms) *Fault {
	switch {
	case level <= 0:
		return Faultf(OutOfRange, notPositive)
	case level <= numeric.LeastLevel:
		return nil
	}
	return checkLevel(level, terms)
}

// checkLevel refuses a level that the good does not come in.
func checkLevel(level float64, terms *economy.Terms) *Fault {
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
