package report

import (
	"iter"
	"slices"

	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// A Grain is what one row of a sweep stands for.
type Grain string

// The grains of a sweep. A period of a game is a round.
const (
	ByRun    Grain = "run"
	ByRound  Grain = "round"
	ByMember Grain = "member"
)

// A sweepLayout turns runs into rows. All its tables have the same columns, whatever the runs.
type sweepLayout struct {
	tableOf      func(...studyRun) tabular.Table
	namesMembers bool
}

// layoutOf returns the layout for a sweep's grain and keys.
func layoutOf(o SweepOptions) sweepLayout {
	switch o.Rows {
	case ByRound:
		return sweepLayout{tableOf: tableOfParts(o.Keys, roundsOf, roundFields)}
	case ByMember:
		return sweepLayout{tableOf: tableOfParts(o.Keys, membersOf, memberFields), namesMembers: true}
	}
	fields := slices.Concat(runFields, sweepFields)
	if o.HasUtilities {
		fields = slices.Concat(runFields, equivalentFields, sweepFields)
	}
	fields = afterKeys(o.Keys, func(r studyRun) []string { return r.values }, fields)
	return sweepLayout{tableOf: func(runs ...studyRun) tabular.Table { return tabular.Of(slices.Values(runs), fields) }}
}

// tableOfParts returns a function that gives a row to each part of some runs, such as each round. A row has the keys,
// the run's status, and the part's fields. A run without parts still gets one row, with its reason, so that no
// combination goes missing unseen.
func tableOfParts[P any](
	keys []string, partsOf func(*result.Result) iter.Seq[*P], partFields []tabular.Field[*P],
) func(...studyRun) tabular.Table {
	type row struct {
		run  *studyRun
		part *P // nil for a run without parts
	}
	fields := []tabular.Field[row]{
		tabular.NewField("status", tabular.Labels, func(r row) tabular.Cell { return r.run.statusCell() }),
	}
	for _, field := range partFields {
		fields = append(fields, tabular.NewField(field.Heading, field.Type, func(r row) tabular.Cell {
			if r.part == nil {
				return tabular.Cell{}
			}
			return field.Cell(r.part)
		}))
	}
	fields = append(fields, tabular.NewField("reason", tabular.Labels, func(r row) tabular.Cell {
		if r.part != nil {
			return tabular.Cell{}
		}
		return r.run.reasonCell()
	}))
	fields = afterKeys(keys, func(r row) []string { return r.run.values }, fields)

	rowsOf := func(run *studyRun, yield func(row) bool) (goesOn bool) {
		hasParts := false
		if run.started() {
			for part := range partsOf(run.Result) {
				if hasParts = true; !yield(row{run, part}) {
					return false
				}
			}
		}
		return hasParts || yield(row{run: run})
	}
	return func(runs ...studyRun) tabular.Table {
		return tabular.Of(func(yield func(row) bool) {
			for i := 0; i < len(runs) && rowsOf(&runs[i], yield); {
				i++
			}
		}, fields)
	}
}

// A roundRow is one round of a run. A figure that its kind of run lacks is nil.
type roundRow struct {
	*result.Round
	level, cost, meanMove, surplus, contributions, imbalance *float64
}

// roundsOf yields the rounds of a run's trace. A row is valid only until the next is yielded.
func roundsOf(r *result.Result) iter.Seq[*roundRow] {
	return func(yield func(*roundRow) bool) {
		var row roundRow
		for i := range r.Trace {
			round := &r.Trace[i]
			row = roundRow{Round: round}
			switch {
			case round.Count != nil:
				row.cost = &round.Count.Spent
			case r.Game != nil && i < len(r.Periods):
				period := &r.Periods[i]
				row.level, row.cost, row.meanMove, row.surplus = &period.Level, &period.Cost, &period.MeanMove, period.Surplus
			default:
				row.level, row.contributions, row.imbalance = &round.Level, &round.Contributions, &round.Imbalance
			}
			if !yield(&row) {
				return
			}
		}
	}
}

// roundFields have the names of a trace and of a game's periods.
var roundFields = func() []tabular.Field[*roundRow] {
	field := func(key string, of func(*roundRow) *float64) tabular.Field[*roundRow] {
		return tabular.NewField(key, tabular.Figures, func(r *roundRow) tabular.Cell { return tabular.Optional(of(r)) })
	}
	return []tabular.Field[*roundRow]{
		tabular.NewField("round", tabular.Figures, func(r *roundRow) tabular.Cell { return tabular.Count(r.Round.Round) }),
		field("level", func(r *roundRow) *float64 { return r.level }),
		field("cost", func(r *roundRow) *float64 { return r.cost }),
		field("mean_move", func(r *roundRow) *float64 { return r.meanMove }),
		field("surplus", func(r *roundRow) *float64 { return r.surplus }),
		field("contributions", func(r *roundRow) *float64 { return r.contributions }),
		field("imbalance", func(r *roundRow) *float64 { return r.imbalance }),
		field("price", func(r *roundRow) *float64 { return r.Price }),
		field("dual_value", func(r *roundRow) *float64 { return r.DualValue }),
		field("gap", func(r *roundRow) *float64 { return r.Gap }),
		field("seconds", func(r *roundRow) *float64 { return &r.Seconds }),
	}
}()

// A memberRow is one agent of a result.
type memberRow struct {
	*result.Result
	figures []result.Figure // all that a result can have
	agent   int
}

// membersOf yields the agents of a result. A row is valid only until the next is yielded.
func membersOf(r *result.Result) iter.Seq[*memberRow] {
	return func(yield func(*memberRow) bool) {
		row := memberRow{Result: r, figures: r.Agents.AllFigures()}
		for row.agent < r.Agents.Len() && yield(&row) {
			row.agent++
		}
	}
}

// memberFields are the name, the run's level, and every column that agents.csv can have.
var memberFields = func() []tabular.Field[*memberRow] {
	fields := []tabular.Field[*memberRow]{
		tabular.NewField("name", tabular.Labels,
			func(m *memberRow) tabular.Cell { return tabular.Name(m.Agents.Names.At(m.agent)) }),
		tabular.NewField("level", tabular.Figures, func(m *memberRow) tabular.Cell { return tabular.Number(m.Level) }),
	}
	for i, figure := range new(result.Agents).AllFigures() {
		fields = append(fields, tabular.NewField(figure.Name, columnTypes[figure.Unit], func(m *memberRow) tabular.Cell {
			return tabular.Number(result.Optional(m.figures[i].Values).At(m.agent))
		}))
	}
	return fields
}()
