package messages

import (
	"math"

	"publicgood/internal/economy"
)

// Period is the kind of question that asks for the moves of a game.
const Period Kind = "period"

var periodLayout = layout{
	kind: Period, reply: Rows,
	entry:    []string{"period", "members", "part_per_share", "level", "total", "spread"},
	personal: []string{"own", "bill"}, columns: []string{"move", "obstacle"},
	read: readPeriod,
	flaw: func(row []float64, _ float64, _ *Question, terms *economy.Terms) string {
		const noEndowment = 0 // the planner does not know the member's
		move := economy.Period{}.Read(row)
		if !isCount(float64(move.Obstacle), float64(economy.NotFinite)) {
			return "an obstacle is unknown"
		}
		return unless(terms.AllowedMove(move.Amount, noEndowment) == move.Amount, "a move is outside the range that the terms allow")
	},
}

func periodQuestion(q economy.Period) Question {
	return Question{
		Kind:     Period,
		List:     []float64{float64(q.Number), float64(q.Members), q.PartPerShare, q.Level, q.Total, q.Spread},
		Personal: [][]float64{q.Moves, q.Bills},
	}
}

func readPeriod(q Question, terms *economy.Terms) (economy.Question, *Fault) {
	number, members, leastMembers := q.List[0], q.List[1], 1.0
	if terms.Outcome == economy.GrovesLedyard {
		leastMembers = 3
	}
	period := economy.Period{
		Number: int(number), Members: int(members), PartPerShare: q.List[2], Level: q.List[3], Total: q.List[4], Spread: q.List[5],
		Moves: q.Personal[0], Bills: q.Personal[1],
	}
	switch {
	case number < 1 || !isCount(number, float64(terms.Periods)):
		return nil, Faultf(OutOfRange, "there is no period %g among the %d of the terms", number, terms.Periods)
	case members < leastMembers || !isCount(members, math.MaxInt32):
		return nil, Faultf(OutOfRange, "the members must be a whole number, and at least %g", leastMembers)
	case period.PartPerShare < 0 || period.Spread < 0:
		return nil, Faultf(OutOfRange, "the part for each cost share, or the spread, is negative")
	}
	return period, checkLevel(period.Level, terms)
}
