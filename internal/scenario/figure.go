package scenario

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
)

// figure describes one number that an agent has apart from its preference, such as its weight.
// The table [figures] drives how an entry and a table's column give the number, how `planner check` shows it,
// and which party gets it from `planner split`. To add such a key, add a figureID and a row to the table.
type figure struct {
	key      string
	synonyms []string // other words for the key, by which an unused column's header may refer to the figure
	allowed  numberRange
	fallback float64 // the value for an agent that is given none

	// An entry may give a distribution in place of any figure but a flag.
	isDuration   bool // The figure is written as a duration, such as 250ms, and is held in nanoseconds.
	isProportion bool // A cell may hold a fraction such as 1/3, or an area such as 72 m².
	isFlag       bool // The figure is written as true or false, and is held as 1 or 0.
	isWhole      bool // The figure is written as a whole number, and a draw is rounded down.

	// ofNetwork marks a figure that describes the agent's simulated connection, and not the member.
	ofNetwork bool

	// onlyIfChosen keeps a column from giving the figure unless the entry's `columns` says so. Tables that were
	// written before the figure existed may have a column with its header, and their results must not change.
	onlyIfChosen bool

	// A public figure has inRoster, which points to the figure's slice in a roster.
	// The slice stays nil if no agent is given the figure, unless alwaysInRoster is set.
	inRoster       func(*Roster) *[]float64
	alwaysInRoster bool

	// A private figure has get and set, which read and write it in an agent's record.
	get func(*economy.Agent) float64
	set func(*economy.Agent, float64)
}

// figureID is an index in [figures].
type figureID int

const (
	weight figureID = iota
	costShare
	votes
	absent
	endowment
	delay
	loss
	leavesAfter
	figureCount
)

var figures = [figureCount]figure{
	weight: {
		key: "weight", allowed: positive, fallback: 1, isProportion: true,
		inRoster: func(r *Roster) *[]float64 { return &r.Weights }, alwaysInRoster: true,
	},
	costShare: {
		key: "cost_share", allowed: notNegative, fallback: 1, isProportion: true,
		inRoster: func(r *Roster) *[]float64 { return &r.CostShares }, synonyms: []string{"share"},
	},
	votes: {
		key: "votes", allowed: countOfVotes, fallback: 1, isProportion: true,
		onlyIfChosen: true, inRoster: func(r *Roster) *[]float64 { return &r.Votes },
	},
	absent: {
		key: "absent", isFlag: true,
		onlyIfChosen: true, inRoster: func(r *Roster) *[]float64 { return &r.absences },
	},
	endowment: {
		key: "endowment", allowed: positive,
		get: func(a *economy.Agent) float64 { return a.Endowment },
		set: func(a *economy.Agent, v float64) { a.Endowment = v },
	},
	delay: {
		key: "delay", allowed: upToAYear, isDuration: true, ofNetwork: true, onlyIfChosen: true,
		get: func(a *economy.Agent) float64 { return float64(a.Delay) },
		set: func(a *economy.Agent, v float64) { a.Delay = time.Duration(v) },
	},
	loss: {
		key: "loss", allowed: zeroToOne, ofNetwork: true, onlyIfChosen: true,
		get: func(a *economy.Agent) float64 { return a.Loss },
		set: func(a *economy.Agent, v float64) { a.Loss = v },
	},
	leavesAfter: {
		key: "leaves_after", allowed: countOfRounds, fallback: -1, isWhole: true, ofNetwork: true, onlyIfChosen: true,
		get: func(a *economy.Agent) float64 { return float64(a.SilentFrom - 1) },
		set: func(a *economy.Agent, v float64) { a.SilentFrom = int(v) + 1 },
	},
}

// maxLeavesAfter is beyond the length of any run, and fits an int on every platform.
const maxLeavesAfter = 1e9

// These are the ranges of a delay, in nanoseconds, and of the rounds after which an agent leaves.
var (
	upToAYear = numberRange{
		"0 or more, and at most a year", func(v float64) bool { return 0 <= v && v <= float64(maxDuration) },
	}
	countOfRounds = numberRange{
		"a number of rounds from 0 to 1e9", func(v float64) bool { return 0 <= v && v <= maxLeavesAfter },
	}
)

// These are selections from [figures], in the order of that table.
var (
	publicFigures        = figuresWhere(func(f *figure) bool { return f.isPublic() })
	privateFigures       = figuresWhere(func(f *figure) bool { return !f.isPublic() })
	memberFigures        = figuresWhere(func(f *figure) bool { return !f.ofNetwork })
	privateMemberFigures = figuresWhere(func(f *figure) bool { return !f.ofNetwork && !f.isPublic() })
	networkFigures       = figuresWhere(func(f *figure) bool { return f.ofNetwork })
)

// isPublic reports whether the planner may know the figure. A private figure is for the agent's host alone.
func (f *figure) isPublic() bool { return f.inRoster != nil }

// figuresWhere lists the figures that meet a condition.
func figuresWhere(condition func(*figure) bool) []figureID {
	var selected []figureID
	for id := range figureCount {
		if condition(&figures[id]) {
			selected = append(selected, id)
		}
	}
	return selected
}

// keysOf returns the keys that a scenario has for the given figures.
func keysOf(ids []figureID) []string {
	keys := make([]string, len(ids))
	for i, id := range ids {
		keys[i] = figures[id].key
	}
	return keys
}

// figureWithKey finds the figure that a key such as "cost_share" gives.
func figureWithKey(key string) (id figureID, found bool) {
	for id := range figureCount {
		if figures[id].key == key {
			return id, true
		}
	}
	return 0, false
}

// figureCells holds the figures of one row of a table. NaN stands for an empty cell or a missing column.
type figureCells [figureCount]float64

// emptyFigureCells returns the cells of an agent that takes every figure from its entry.
func emptyFigureCells() (cells figureCells) {
	for id := range cells {
		cells[id] = math.NaN()
	}
	return cells
}

// figure reads the value that an entry gives for a figure. If the entry leaves the key out, the quantity is not given.
func (r *reader) figure(entry fields, id figureID) quantity {
	spec := &figures[id]
	f := entry.get(spec.key)
	switch {
	case !f.given():
		return quantity{}
	case spec.isFlag:
		return constantQuantity(r.flag(f), f.at)
	case f.node.Kind == yaml.MappingNode:
		return r.distribution(f, spec.allowed, spec.isDuration)
	case spec.isDuration:
		return constantQuantity(float64(r.duration(f, notNegative, 0)), f.at)
	}
	return constantQuantity(r.number(f, spec.written(), 1), f.at)
}

// written returns the numbers that an entry or a cell may state for the figure. A draw has the range f.allowed.
func (f *figure) written() numberRange {
	if !f.isWhole {
		return f.allowed
	}
	return numberRange{
		description: f.allowed.description + ", without a fraction",
		contains:    func(v float64) bool { return f.allowed.contains(v) && v == math.Trunc(v) },
	}
}

// describe writes an entry's value of the figure for `planner check`, as in "weight 2" or "delay 20ms".
// It returns "" if there is nothing to say: the entry gives no value, or gives a private figure its default.
func (f *figure) describe(q quantity) string {
	isPrivateDefault := !f.isPublic() && q.isConstant(f.fallback)
	switch {
	case !q.given() || isPrivateDefault:
		return ""
	case q.distribution == constant && (f.isDuration || f.isFlag):
		return fmt.Sprint(f.key, " ", f.exactText(q.a))
	}
	return fmt.Sprint(f.key, " ", q)
}

// exactText writes a value of the figure so that a scenario or a table reads it back unchanged.
func (f *figure) exactText(v float64) string {
	switch {
	case f.isDuration:
		return time.Duration(v).String()
	case f.isFlag:
		return strconv.FormatBool(v != 0)
	}
	return exactNumber(v)
}

// cellText writes a value of the figure for the list of agents in `planner check`. A flag shows only if it is true.
func (f *figure) cellText(v float64) string {
	switch {
	case f.isDuration:
		return f.exactText(v)
	case !f.isFlag:
		return formatValue(v)
	case v != 0:
		return "yes"
	}
	return ""
}

// figureOf returns a figure of the agent at position i of the roster, whose record is a.
// It reports false if the roster lacks a public figure, or if the agent has the default for a private one.
func (s *Scenario) figureOf(id figureID, i int, a *economy.Agent) (value float64, has bool) {
	spec := &figures[id]
	if !spec.isPublic() {
		value = spec.get(a)
		return value, value != spec.fallback
	}
	values := *spec.inRoster(&s.Roster)
	if values == nil {
		return spec.fallback, false
	}
	return values[i], true
}
