package web

import (
	"cmp"

	"publicgood/internal/ask"
	"publicgood/internal/ask/questionnaire"
	"publicgood/internal/economy"
	"publicgood/internal/report/account"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

// fact is a figure with its name.
type fact struct{ Name, Value string }

// history is a game so far, as one member may know it.
type history struct {
	LastPeriod int
	Last       []fact // about the last period that has ended

	Headings  []string
	Rows      [][]string // one for each period
	TotalGain string     // empty unless every period's gain is known
}

func (s *server) words() account.Words { return questionnaire.WordsOf(s.meeting.Plan.Settings) }

// moveNoun returns what the game's players call a move.
func (s *server) moveNoun() string {
	switch s.meeting.Plan.Terms.Outcome {
	case economy.Voluntary:
		return "gift"
	case economy.Vote:
		return "vote"
	}
	return "addition"
}

// showMove writes a move: as money if it is a gift, and otherwise as a number.
func (s *server) showMove(move float64) string {
	if s.meeting.Plan.Terms.Outcome == economy.Voluntary {
		return s.words().Money(move)
	}
	return display.Figure(move)
}

// factsOf returns what everybody may know of a period.
func (s *server) factsOf(period result.Period) []fact {
	bought := "nothing"
	if period.Level > 0 {
		bought = cmp.Or(text.Printable(s.meeting.Plan.Terms.OptionAt(period.Level)), questionnaire.Quantity(s.words(), period.Level))
	}
	return []fact{{"The group bought", bought}, {"Average " + s.moveNoun(), s.showMove(period.MeanMove)}}
}

// historyOf puts a member's turns into words.
func (s *server) historyOf(turns []ask.Turn) (h history) {
	words, total, allKnown := s.words(), 0.0, true
	h.Headings = []string{"Period", "Your " + s.moveNoun(), "Average", "Your gain"}
	for _, turn := range turns {
		h.LastPeriod = turn.Period.Period
		h.Last = append(s.factsOf(turn.Period),
			fact{"Your " + s.moveNoun(), s.showMove(turn.Own.Move)}, fact{"You paid", words.Money(turn.Own.Contribution)})
		gain := "–"
		if turn.Own.Gain != nil {
			gain, total = words.Amount(*turn.Own.Gain), total+*turn.Own.Gain
			h.Last = append(h.Last, fact{"Your gain", words.Money(*turn.Own.Gain)})
		} else {
			allKnown = false
		}
		h.Rows = append(h.Rows, []string{
			display.Integer(turn.Period.Period), words.Amount(turn.Own.Move), words.Amount(turn.Period.MeanMove), gain,
		})
	}
	if allKnown {
		h.TotalGain = words.Amount(total)
	}
	return h
}
