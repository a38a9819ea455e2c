package ask

import (
	"bytes"
	"slices"

	"publicgood/internal/report/account"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// LinksCSV returns the table of every person's name and link, for a mail merge.
func (m *Meeting) LinksCSV() []byte {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return m.linksCSV()
}

func (m *Meeting) linksCSV() []byte {
	people := slices.DeleteFunc(m.people(), func(p Person) bool { return p.Link == "" })
	return csvOf(people,
		tabular.NewField("name", tabular.Labels, func(p Person) tabular.Cell { return tabular.Name(p.Name) }),
		tabular.NewField("link", tabular.Labels, func(p Person) tabular.Cell { return tabular.Text(p.Link) }),
	)
}

// HasBills reports whether a decision has given the members amounts to pay.
func (s Status) HasBills() bool {
	return s.Result != nil && account.SendsBills(s.Result)
}

// DuesCSV returns the table of what each member has to pay, which is the amount on their statement.
// The result must have bills. It lists no absent member whom the rule leaves out.
func DuesCSV(r *result.Result) []byte {
	fromFund := r.FromFund()
	return csvOf(slices.Collect(tabular.Indices(r.Agents.Len())),
		tabular.NewField("name", tabular.Labels, func(i int) tabular.Cell { return tabular.Name(r.Agents.Names.At(i)) }),
		tabular.NewField("due", tabular.Money, func(i int) tabular.Cell {
			if r.Agents.Dues == nil {
				return tabular.Number(r.Agents.Paid(i) - fromFund(i))
			}
			return tabular.Number(r.Agents.Dues[i])
		}),
	)
}

// Turn is one member's part in one period of a game.
type Turn struct {
	Period result.Period
	Own    result.Move
}

// Turns returns the named member's part in each period of a game that has ended. The game may be nil.
func Turns(game *result.Result, name string) []Turn {
	return turnsWhere(game, func(move result.Move) bool { return move.Name == name })
}

// turnsWhere returns the turns of a game whose moves meet a condition. The game may be nil.
func turnsWhere(game *result.Result, condition func(result.Move) bool) (turns []Turn) {
	if game == nil {
		return nil
	}
	for _, period := range game.Periods {
		for _, move := range period.Moves {
			if condition(move) {
				turns = append(turns, Turn{period, move})
			}
		}
	}
	return turns
}

// MovesCSV returns the table of every move in the game so far. It has the columns of periods.csv, and then says who made
// the move: a person, a simulated member, or the default for a person who did not move in time.
func (m *Meeting) MovesCSV() []byte {
	m.mu.RLock()
	defer m.mu.RUnlock()
	madeBy := func(t Turn) string {
		switch {
		case !m.entries[t.Own.Name].isPerson:
			return "simulated"
		case m.store.Missed[t.Period.Period-1][t.Own.Name]:
			return "default"
		}
		return "person"
	}
	return csvOf(turnsWhere(m.game, func(result.Move) bool { return true }),
		tabular.NewField("period", tabular.Figures, func(t Turn) tabular.Cell { return tabular.Count(t.Period.Period) }),
		tabular.NewField("name", tabular.Labels, func(t Turn) tabular.Cell { return tabular.Name(t.Own.Name) }),
		tabular.NewField("move", tabular.Figures, func(t Turn) tabular.Cell { return tabular.Number(t.Own.Move) }),
		tabular.NewField("contribution", tabular.Money, func(t Turn) tabular.Cell { return tabular.Number(t.Own.Contribution) }),
		tabular.NewField("gain", tabular.Money, func(t Turn) tabular.Cell { return tabular.Optional(t.Own.Gain) }),
		tabular.NewField("made_by", tabular.Labels, func(t Turn) tabular.Cell { return tabular.Text(madeBy(t)) }),
	)
}

// csvOf returns a table with a row for each record.
func csvOf[R any](records []R, fields ...tabular.Field[R]) []byte {
	var out bytes.Buffer
	_ = tabular.Of(slices.Values(records), fields).WriteCSV(&out) // A buffer takes any write.
	return out.Bytes()
}
