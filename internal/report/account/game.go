package account

import (
	"fmt"
	"slices"

	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

// game tells of repeated play. It says what happened, and never that play found an equilibrium or the best level.
type game struct{}

// Periods returns the periods of a game that were played. Any other result has none.
func Periods(r *result.Result) []result.Period {
	if r.Game == nil {
		return nil
	}
	return r.Periods
}

func (game) when(r *result.Result) string { return after(max(len(Periods(r)), r.Rounds), "period") }
func (game) fateOfDropped() string        { return "had no further part in the game" }
func (game) noAnswer() string             { return "The game ended without bills" }

// decision says what the last period bought, and at what cost.
func (game) decision(r *result.Result) string {
	words, periods := WordsOf(r), len(Periods(r))
	when := fmt.Sprintf("In the last of %s", display.Counted(periods, "period"))
	if periods == 1 {
		when = "In the only period"
	}
	if r.Level == 0 {
		return fmt.Sprintf("%s the group bought %s.", when, qualified("nothing", words.Good))
	}
	return fmt.Sprintf("%s the group bought %s, at a cost of %s.",
		when, qualified(words.Quantity(r.Level, r.Option), words.Good), words.Money(r.Cost))
}

func (game) findings(r *result.Result) []Remark {
	var all remarkList
	if !Decided(r) {
		all.add("Bills", "None were sent.")
		return all
	}
	all.add("Play", append([]string{settling(r)}, reusedMoves(r)...)...)
	if len(Periods(r)) > 1 {
		all.add("Bills", "Only the last period is billed, and the members' payments and gains are those of that period.")
	}
	all.add("Fund", fund(r, WordsOf(r))...)
	all.add("Gain", gains(r)...)
	all.add("Lie", lie(r)...)
	return all
}

// settling says whether the moves of a finished game had stopped changing.
func settling(r *result.Result) string {
	tolerance := display.Ratio(r.Tolerance) + " of the largest move."
	switch {
	case len(Periods(r)) < 2:
		return "One period cannot show whether play settles."
	case r.Periods[len(r.Periods)-1].Reused:
		return "Whether it had settled is not known, since not every member moved in the last period."
	case r.Settled:
		return "It had settled: no move changed in the last period by more than " + tolerance
	}
	return "It had not settled: in the last period a move changed by more than " + tolerance
}

// reusedMoves says in how many periods a silent member's last move stood in for a new one, if in any.
func reusedMoves(r *result.Result) []string {
	reused := slices.DeleteFunc(slices.Clone(Periods(r)), func(p result.Period) bool { return !p.Reused })
	if len(reused) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("In %s of the periods a member was silent, and its last move was repeated.", display.Integer(len(reused)))}
}

func (game) sections(r *result.Result, limit int) []Section {
	const title = "The course of play"
	if !slices.ContainsFunc(Periods(r), func(p result.Period) bool { return p.Surplus != nil }) {
		return sectionOf("course", title, course(r, limit, "Level"))
	}
	table := course(r, limit, "Level", surplusField(r))
	table.Legend = ExplainSurplus(WordsOf(r), nil)
	return sectionOf("course", title, table)
}

// publicSections leaves out the surplus, which comes from the members' private preferences.
func (game) publicSections(r *result.Result, limit int) []Section {
	return sectionOf("course", "What happened in each period", course(r, limit, "Amount"))
}

// announce names the period by its number, since a class that is still playing sees its latest period as the last.
func (game) announce(r *result.Result, p *Public) {
	if !p.Decided {
		p.Details = []string{nobodyPays}
		return
	}
	bought := "nothing"
	if r.Level > 0 {
		bought, p.Money = purchase(r), moneyFacts(r)
	}
	if r.Option != "" {
		bought = "“" + text.Printable(r.Option) + "”"
	}
	period := "period " + display.Integer(len(Periods(r)))
	p.Decision = fmt.Sprintf("In %s the group bought %s", period, bought)
	if len(Periods(r)) > 1 {
		p.Details = []string{"Each period stands alone, and the amounts to pay are those of " + period + "."}
	}
	p.Details = append(p.Details, sharedWithoutDropped(r)...)
}
