package report

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"publicgood/internal/numeric"
	"publicgood/internal/report/account"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// A studyRun is one run of a sweep or a comparison, and one row of its table.
type studyRun struct {
	*result.Result // nil if the run was refused

	values  []string // what was typed for each varied key
	refusal error
	totals  account.Totals
}

// newStudyRun describes a run that has a result, or else a refusal.
func newStudyRun(values []string, r *result.Result, refusal error) studyRun {
	run := studyRun{Result: r, values: values, refusal: refusal}
	if run.allocated() {
		run.totals = account.TotalsOf(r)
	}
	return run
}

// These say which figures a run has. A refused run never started, and a run that started may have
// found no allocation. An election has winners in place of an allocation.

func (r studyRun) always() bool      { return true }
func (r studyRun) started() bool     { return r.Result != nil }
func (r studyRun) hasSettings() bool { return r.started() && !r.Settings.IsZero() }
func (r studyRun) allocated() bool   { return r.started() && r.Allocation != nil }
func (r studyRun) played() bool      { return r.started() && r.Game != nil && len(r.Periods) > 0 }
func (r studyRun) elected() bool     { return r.started() && r.Election != nil }
func (r studyRun) lied() bool        { return r.started() && r.Lie != nil }

// runFields follow the varied keys in a table with a row for each run. Every such table has all of them,
// because its header is written before the runs are known.
var runFields = func() []tabular.Field[studyRun] {
	type run = studyRun
	type cell = tabular.Cell
	always, started, allocated, lied := run.always, run.started, run.allocated, run.lied
	return []tabular.Field[run]{
		runField("status", always, run.statusCell),
		runField("level", allocated, func(r run) cell { return tabular.Number(r.Level) }),
		runField("cost", started, run.costCell),
		runField("rounds", started, func(r run) cell { return tabular.Count(r.Rounds) }),
		runField("messages", started, func(r run) cell { return tabular.Count(r.Messages.Total()) }),
		runField("surplus", allocated, func(r run) cell { return tabular.Optional(r.Surplus) }),
		runField("agents", allocated, func(r run) cell { return tabular.Count(r.Agents.Len()) }),
		runField("payers", allocated, func(r run) cell { return tabular.Count(r.totals.Payers) }),
		runField("losers", allocated, func(r run) cell { return tabular.Optional(r.totals.Losers) }),
		runField("taxes", allocated, func(r run) cell { return tabular.Optional(r.totals.Taxes) }),
		runField("option", allocated, func(r run) cell { return tabular.Text(r.Option) }),
		runField("price", allocated, func(r run) cell { return tabular.Optional(r.Price) }),
		runField("welfare", allocated, func(r run) cell { return tabular.Optional(r.Welfare) }),
		runField("gap", allocated, func(r run) cell { return tabular.Optional(r.Gap) }),
		runField("level_open", allocated, func(r run) cell { return tabular.Bool(r.LevelOpen) }),
		runField("split_open", allocated, func(r run) cell { return tabular.Bool(r.SplitOpen) }),
		runField("binding", allocated, func(r run) cell { return tabular.Text(strings.Join(r.Binding, " ")) }),
		runField("honest_level", lied, func(r run) cell { return tabular.Number(r.Lie.HonestLevel) }),
		runField("lie_gained", lied, func(r run) cell { return tabular.Optional(r.Lie.Gained) }),
		runField("lie_others", lied, func(r run) cell { return tabular.Optional(r.Lie.Others) }),
		runField("messages_sent", started, func(r run) cell { return tabular.Count(r.Messages.Sent) }),
		runField("messages_received", started, func(r run) cell { return tabular.Count(r.Messages.Received) }),
		runField("hosts", started, func(r run) cell { return tabular.Count(r.Hosts) }),
		runField("dropped", started, func(r run) cell { return tabular.Count(len(r.Dropped)) }),
		runField("outcome", started, func(r run) cell { return tabular.Text(r.Outcome) }),
		runField("method", started, func(r run) cell { return tabular.Text(r.Method) }),
		runField("tolerance", started, func(r run) cell { return tabular.Number(r.Tolerance) }),
		runField("seed", run.hasSettings, run.seedCell),
		runField("reason", always, run.reasonCell),
		runField("notes", started, func(r run) cell { return tabular.Text(strings.Join(r.Notes, " | ")) }),
	}
}()

// equivalentFields follow the runFields in the table of a study in which some member has a utility.
var equivalentFields = []tabular.Field[studyRun]{
	runField("equivalent_surplus", studyRun.allocated,
		func(r studyRun) tabular.Cell { return tabular.Optional(r.EquivalentSurplus) }),
	runField("reference_level", studyRun.allocated,
		func(r studyRun) tabular.Cell { return tabular.Optional(r.ReferenceLevel) }),
}

// sweepFields end the table of a sweep's runs. Scripts may count the columns before them, so a new one goes last.
var sweepFields = func() []tabular.Field[studyRun] {
	type run = studyRun
	type cell = tabular.Cell
	played, elected := run.played, run.elected
	return []tabular.Field[run]{
		runField("seconds", run.started, func(r run) cell { return tabular.Number(r.Seconds) }),
		runField("mean_move", played, func(r run) cell { return tabular.Number(r.Periods[len(r.Periods)-1].MeanMove) }),
		runField("settled", played, func(r run) cell { return tabular.Bool(r.Settled) }),
		runField("budget", elected, func(r run) cell { return tabular.Number(r.Election.Budget) }),
		runField("voters", elected, func(r run) cell { return tabular.Count(r.Election.Voters) }),
		runField("unserved", elected, func(r run) cell { return tabular.Count(r.Election.Unserved) }),
		runField("winners", elected, func(r run) cell { return tabular.Count(len(r.Election.Winners())) }),
		runField("winner_names", elected, func(r run) cell { return tabular.Text(strings.Join(r.Election.Winners(), " | ")) }),
	}
}()

// runField returns a column that is empty for the runs which do not have its figure.
func runField(key string, has func(studyRun) bool, cell func(studyRun) tabular.Cell) tabular.Field[studyRun] {
	return tabular.NewField(key, tabular.Figures, func(r studyRun) tabular.Cell {
		if !has(r) {
			return tabular.Cell{}
		}
		return cell(r)
	})
}

// statusCell holds the result's status, or "refused" for a run that never started.
func (r studyRun) statusCell() tabular.Cell {
	if !r.started() {
		return tabular.Text("refused")
	}
	return tabular.Text(r.Status)
}

// reasonCell says why the run was refused, or why it ended without an answer.
func (r studyRun) reasonCell() tabular.Cell {
	if !r.started() {
		return tabular.Text(r.refusal.Error())
	}
	return tabular.Text(r.Reason)
}

// costCell holds what the level costs, or what an election spends.
func (r studyRun) costCell() tabular.Cell {
	switch {
	case r.elected():
		return tabular.Number(r.Election.Cost)
	case r.allocated():
		return tabular.Number(r.Cost)
	}
	return tabular.Cell{}
}

// seedCell holds all the seed's digits.
func (r studyRun) seedCell() tabular.Cell {
	return tabular.Digits(strconv.FormatInt(r.Settings.Seed, 10))
}

// studyFields returns the columns of a study that varies these keys: one for each key, and then the runFields.
func studyFields(keys []string) []tabular.Field[studyRun] {
	return afterKeys(keys, func(r studyRun) []string { return r.values }, runFields)
}

// afterKeys returns a column for each varied key, and then the fields. valuesOf gives what was typed for the keys of a
// row. A field that has a key's name, such as "seed", is left out, since both would hold the same value.
func afterKeys[R any](keys []string, valuesOf func(R) []string, fields []tabular.Field[R]) []tabular.Field[R] {
	var keyFields []tabular.Field[R]
	others := slices.Clone(fields)
	for i, key := range keys {
		// The setting cost is a formula and the column is an amount. The setting name is the scenario's, and the
		// column is a member's.
		isMember := key == "name" && slices.ContainsFunc(fields, func(f tabular.Field[R]) bool { return f.Heading == key })
		if key == "cost" || isMember {
			key = "settings." + key
		}
		cell := func(row R) tabular.Cell { return typedCell(valuesOf(row)[i]) }
		keyFields = append(keyFields, tabular.NewField(key, tabular.Labels, cell))
		others = slices.DeleteFunc(others, func(f tabular.Field[R]) bool { return f.Heading == key })
	}
	return append(keyFields, others...)
}

// typedCell holds a value that a user typed: as a number if it is one, and otherwise as text.
// An integer keeps all its digits.
func typedCell(typed string) tabular.Cell {
	if _, err := strconv.ParseUint(strings.TrimPrefix(typed, "-"), 10, 64); err == nil && json.Valid([]byte(typed)) {
		return tabular.Digits(typed)
	}
	if v, err := strconv.ParseFloat(typed, 64); err == nil && numeric.Finite(v) {
		return tabular.Number(v)
	}
	return tabular.Text(typed)
}
