package messages

import (
	"slices"

	"publicgood/internal/economy"
)

// Question is a question as the wire has it, before it is cut into pages.
// What its fields mean depends on its Kind, and [QuestionOf] fills them in.
type Question struct {
	Kind         Kind
	Floor, Price float64
	Each         bool

	List     []float64   // the quotes, blends or steps, which are the same for every agent
	Personal [][]float64 // blocks that each have one figure for every agent, or nil
}

// Ask returns the message that asks q, for the agents whose Personal figures it has.
func (q Question) Ask() Message {
	return Message{Kind: q.Kind, Floor: q.Floor, Price: q.Price, Each: q.Each, Numbers: slices.Concat(q.List, slices.Concat(q.Personal...))}
}

// IsQuestion reports whether kind asks a host about its agents' preferences.
func IsQuestion(kind Kind) bool { return layoutOf(kind) != nil }

// PageEndOf returns where the page of replies that starts at offset ends, among count
// agents. Sums cover all the agents, and any other page has at most PageSize rows.
func PageEndOf(shape economy.Shape, offset, count int) int {
	if !shape.PerAgent {
		return count
	}
	return min(offset+PageSize/shape.Rows, count)
}

// ReadPage returns what m asks of a host of count agents on these terms, and of which positions:
// from up to, but without, to. The question's personal figures share the memory of m.
func (m *Message) ReadPage(terms economy.Terms, count int) (q economy.Question, from, to int, fault *Fault) {
	if m.Offset >= count {
		return nil, 0, 0, Faultf(OutOfRange, "the offset is beyond the host's %d agents", count)
	}
	if q, fault = m.readQuestion(&terms, PageEnd(m.Offset, count)-m.Offset); fault != nil {
		return nil, 0, 0, fault
	}
	if shape := q.Shape(); shape.PerAgent {
		return q, m.Offset, PageEndOf(shape, m.Offset, count), nil
	}
	return q, 0, count, nil
}

// readQuestion checks the lengths of the lists in m, for a page of so many agents, and converts it.
func (m *Message) readQuestion(terms *economy.Terms, agents int) (economy.Question, *Fault) {
	l := layoutOf(m.Kind)
	switch {
	case l == nil:
		return nil, Faultf(Malformed, "%q is no question", m.Kind)
	case l.forProjects != terms.IsElection():
		return nil, Faultf(Malformed, "the question %q does not suit the terms, since only one of the two is about projects", m.Kind)
	case l.forProjects:
		return l.read(Question{Kind: m.Kind, List: m.Numbers}, terms)
	case m.Floor > 0:
		return nil, Faultf(OutOfRange, "the floor is positive")
	}
	q := Question{Kind: m.Kind, Floor: m.Floor, Price: m.Price, Each: m.Each, List: m.Numbers}
	width, length := len(l.entry), len(m.Numbers)
	if blocks := len(l.personal); blocks > 0 { // the list then has one entry, and the personal figures follow it
		if length != width+blocks*agents {
			return nil, Faultf(Malformed, "want %d numbers, and then %d for each of %d agents", width, blocks, agents)
		}
		q.List, q.Personal = m.Numbers[:width], slices.Collect(slices.Chunk(m.Numbers[width:], agents))
	} else if length == 0 || length > economy.MaxQuotes*width || length%width != 0 {
		return nil, Faultf(Malformed, "want 1 to %d rows of %d numbers", economy.MaxQuotes, width)
	}
	return l.read(q, terms)
}

// Entries returns each entry of the question's List with its figures named, as a trace shows
// what was quoted. A question without a list has one entry, which holds its price. A question of an election has none.
func (q Question) Entries() (entries []map[string]float64) {
	l := layoutOf(q.Kind)
	if l.forProjects {
		return nil
	}
	names := l.entry
	if len(names) == 0 {
		return []map[string]float64{{"price": q.Price}}
	}
	for numbers := range slices.Chunk(q.List, len(names)) {
		figures := named(names, numbers)
		if q.Price != 0 {
			figures["price"] = q.Price
		} else if figures["price"] == 0 {
			delete(figures, "price")
		}
		entries = append(entries, figures)
	}
	return entries
}

// NamePersonal returns one agent's Personal figures with their names, as a trace shows them.
func (q Question) NamePersonal(agent int) map[string]float64 {
	figures := map[string]float64{}
	for block, name := range layoutOf(q.Kind).personal {
		figures[name] = q.Personal[block][agent]
	}
	return figures
}

// NameRow returns a row of the replies with its figures named, as a trace shows what was answered.
func (q Question) NameRow(row []float64) map[string]float64 {
	return named(layoutOf(q.Kind).columns, row)
}

func named(names []string, numbers []float64) map[string]float64 {
	figures := map[string]float64{}
	for i, number := range numbers {
		if names[i] != "" {
			figures[names[i]] = number
		}
	}
	return figures
}

// Needs lists the abilities that a host must have to be asked q.
func (q Question) Needs() []string {
	if layoutOf(q.Kind).original {
		return nil
	}
	return []string{string(q.Kind)}
}

// Abilities lists all that a host of this release can do beyond what every host can.
func Abilities() []string { return append(PlannerAbilities(), CountsVotes, CanReadDues) }

// PlannerAbilities lists the terms, the outcomes and the kinds of question that
// a planner of this release knows beyond those of the first. It sends them with the terms.
func PlannerAbilities() []string {
	abilities := economy.AllNeeds()
	for _, outcome := range outcomes {
		abilities = append(abilities, NeedsOfOutcome(outcome)...)
	}
	for _, l := range layouts {
		abilities = append(abilities, Question{Kind: l.kind}.Needs()...)
	}
	return abilities
}
