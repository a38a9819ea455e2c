package agent

import (
	"testing"

	"publicgood/internal/messages"
)

func TestABillIsNewOnlyIfAFigureOfItChanges(t *testing.T) {
	digest := func(m messages.Message, rounded float64) uint64 {
		return digestOf(&m, messages.Due{Contribution: 100.0 / 3, Rounded: &rounded})
	}
	first := digest(messages.Message{Level: 1}, 33.34)
	if digest(messages.Message{Level: 1, Cost: 100, Currency: "EUR"}, 33.34) != first {
		t.Error("a bill would be printed twice because an upgraded planner adds the cost and the currency")
	}
	if digest(messages.Message{Level: 1}, 16.67) == first {
		t.Error("a bill with another amount due would not be printed")
	}
}
