package roster

import (
	"slices"

	"publicgood/internal/messages"
)

// Host is the planner's view of a process that serves some agents.
type Host struct {
	Identity messages.Identity
	Instance string
	Count    int    // the agents it serves, in the run or not
	Seats    []Seat // those in the run, by position

	fingerprint string
	can         []string
	heard       int // the highest sequence number of a roll call that it has answered
}

// Seat joins an agent's position in its host to its index in the roster.
// These are narrow, as there may be millions.
type Seat struct {
	Position, Agent int32
}

// Page returns the seats at the positions from one up to, but without, another.
func (h *Host) Page(from, to int) []Seat {
	start := func(position int) int {
		i, _ := slices.BinarySearchFunc(h.Seats, position, func(s Seat, position int) int { return int(s.Position) - position })
		return i
	}
	return h.Seats[start(from):start(to)]
}

// Lacks returns those of the abilities that the host did not say it has.
func (h *Host) Lacks(abilities []string) (lacking []string) {
	for _, ability := range abilities {
		if !slices.Contains(h.can, ability) {
			lacking = append(lacking, ability)
		}
	}
	return lacking
}
