package report

import (
	"io"
	"iter"
	"slices"

	"publicgood/internal/report/account"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// periodsTable returns a row for each period of a game, with the fields that a period has in JSON.
func periodsTable(r *result.Result) tabular.Table {
	type period = result.Period
	type cell = tabular.Cell
	field := tabular.NewField[period]
	return tabular.Of(slices.Values(account.Periods(r)), []tabular.Field[period]{
		field("period", tabular.Figures, func(p period) cell { return tabular.Count(p.Period) }),
		field("level", tabular.Figures, func(p period) cell { return tabular.Number(p.Level) }),
		field("cost", tabular.Money, func(p period) cell { return tabular.Number(p.Cost) }),
		field("mean_move", tabular.Figures, func(p period) cell { return tabular.Number(p.MeanMove) }),
		field("surplus", tabular.Money, func(p period) cell { return tabular.Optional(p.Surplus) }),
	})
}

// hasMoves reports whether r is a game that kept each member's moves.
func hasMoves(r *result.Result) bool {
	return slices.ContainsFunc(account.Periods(r), func(p result.Period) bool { return len(p.Moves) > 0 })
}

// A moveRow is one member's move in one period.
type moveRow struct {
	result.Move
	period int
}

// movesOf yields each move that a game kept, period by period.
func movesOf(r *result.Result) iter.Seq[moveRow] {
	return func(yield func(moveRow) bool) {
		for _, p := range account.Periods(r) {
			for _, m := range p.Moves {
				if !yield(moveRow{m, p.Period}) {
					return
				}
			}
		}
	}
}

// movesTable returns a row for each move that a game kept.
func movesTable(r *result.Result) tabular.Table {
	type cell = tabular.Cell
	field := tabular.NewField[moveRow]
	return tabular.Of(movesOf(r), []tabular.Field[moveRow]{
		field("period", tabular.Figures, func(m moveRow) cell { return tabular.Count(m.period) }),
		field("name", tabular.Labels, func(m moveRow) cell { return tabular.Name(m.Name) }),
		field("move", tabular.Figures, func(m moveRow) cell { return tabular.Number(m.Move.Move) }),
		field("contribution", tabular.Money, func(m moveRow) cell { return tabular.Number(m.Contribution) }),
		field("gain", tabular.Money, func(m moveRow) cell { return tabular.Optional(m.Gain) }),
	})
}

// WritePeriods writes periods.csv, which has a row for each move that a game kept.
func WritePeriods(w io.Writer, r *result.Result) error {
	names := func(yield func(string) bool) { movesOf(r)(func(m moveRow) bool { return yield(m.Name) }) }
	return writeCSVWithNames(w, movesTable(r), names)
}
