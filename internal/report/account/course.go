package account

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// course returns the table of a game's periods, or nil if none was played. Of more than limit periods it lists
// those at each end, and says in one row what was bought in between. levelWord is what the table calls the level.
func course(r *result.Result, limit int, levelWord string, more ...tabular.Field[result.Period]) *tabular.Table {
	periods := Periods(r)
	if len(periods) == 0 {
		return nil
	}
	fields := append(courseFields(r, levelWord), more...)
	t := tabular.Of(slices.Values(periods), fields)
	if len(periods) > limit {
		fromEachEnd := (limit - 1) / 2
		between := periods[fromEachEnd : len(periods)-fromEachEnd]
		omitted := tabular.Row{
			Role: tabular.Omitted, Message: describeLevels(r, between, strings.ToLower(levelWord)),
			Cells: []tabular.Cell{tabular.Text(display.Integer(len(between)) + " more")},
		}
		t = tabular.Of(slices.Values(periods[:fromEachEnd]), fields).EndingWith(omitted).
			FollowedBy(tabular.Of(slices.Values(periods[len(periods)-fromEachEnd:]), fields).Rows)
	}
	return &t
}

// courseFields returns the columns of a game's course that every member may see.
func courseFields(r *result.Result, levelWord string) []tabular.Field[result.Period] {
	type period = result.Period
	words, terms := WordsOf(r), r.Settings.Terms
	var topLevel, topCost, topMove float64
	for _, p := range r.Periods {
		topLevel, topCost, topMove = max(topLevel, p.Level), max(topCost, p.Cost), max(topMove, math.Abs(p.MeanMove))
	}
	bought := tabular.Field[period]{
		Column: tabular.Column{Heading: words.InUnits(levelWord), Format: levelNotation(terms, topLevel).Format},
		Cell:   func(p period) tabular.Cell { return tabular.Number(p.Level) },
	}
	if len(terms.Options) > 0 {
		bought.Heading = "Option"
		bought.Cell = func(p period) tabular.Cell { return tabular.Name(cmp.Or(terms.OptionAt(p.Level), "none")) }
	}
	return []tabular.Field[period]{
		tabular.NewField("Period", tabular.Labels, func(p period) tabular.Cell {
			return tabular.Text(display.Integer(p.Period))
		}),
		bought,
		{
			Column: tabular.Column{Heading: words.InMoney("Cost"), Format: words.MoneyNotation(topCost).Format},
			Cell:   func(p period) tabular.Cell { return tabular.Number(p.Cost) },
		},
		{
			Column: tabular.Column{Heading: MoveHeading(r, "Mean %s"), Format: moveNotation(r)(topMove).Format},
			Cell:   func(p period) tabular.Cell { return tabular.Number(p.MeanMove) },
		},
	}
}

// surplusField returns the column of each period's surplus.
func surplusField(r *result.Result) tabular.Field[result.Period] {
	var top float64
	for _, p := range r.Periods {
		if p.Surplus != nil {
			top = max(top, math.Abs(*p.Surplus))
		}
	}
	words := WordsOf(r)
	return tabular.Field[result.Period]{
		Column: tabular.Column{Heading: SurplusHeading(words, nil), Format: words.MoneyNotation(top).Format, Missing: dash},
		Cell:   func(p result.Period) tabular.Cell { return tabular.Optional(p.Surplus) },
	}
}

// levelNotation returns the notation for a column of levels, of which top is the greatest.
func levelNotation(terms economy.Terms, top float64) display.Notation {
	if terms.Whole() {
		return display.Decimals(0)
	}
	return display.NotationFor(top, 4)
}

// describeLevels says what some periods bought, so that an abridged table cannot hide a cycle.
func describeLevels(r *result.Result, periods []result.Period, levelWord string) string {
	low, high, purchases := math.Inf(1), 0.0, 0
	for _, p := range periods {
		low, high = min(low, p.Level), max(high, p.Level)
		if p.Level > 0 {
			purchases++
		}
	}
	switch least, most := display.Figure(low), display.Figure(high); {
	case len(r.Settings.Terms.Options) > 0:
		return fmt.Sprintf("an option was bought in %s of them", display.Integer(purchases))
	case least == most:
		return fmt.Sprintf("the %s stayed at %s", levelWord, least)
	default:
		return fmt.Sprintf("the %s lay between %s and %s", levelWord, least, most)
	}
}

// MoveHeading puts the word for a game's moves into a pattern such as "Mean %s", and adds their unit.
func MoveHeading(r *result.Result, pattern string) string {
	words := WordsOf(r)
	word, unit := "move", words.Unit
	if r.Outcome == economy.Voluntary {
		word, unit = "gift", words.Currency
	} else if len(r.Settings.Terms.Options) > 0 {
		unit = "1 is yes"
	}
	heading := fmt.Sprintf(pattern, word)
	return qualified(strings.ToUpper(heading[:1])+heading[1:], unit)
}

// moveNotation returns the notation for a column of a game's moves.
func moveNotation(r *result.Result) func(typical float64) display.Notation {
	if r.Outcome == economy.Voluntary {
		return WordsOf(r).MoneyNotation
	}
	return significantDigits(4)
}
