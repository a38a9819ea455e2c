package report

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"publicgood/internal/numeric"
	"publicgood/internal/report/account"
	"publicgood/internal/result"
)

// runColumns follow the varied keys in a table with a row for each run. They
// are fixed, because the first row is written before the others are known.
var runColumns = []string{
	"status", "level", "cost", "rounds", "messages", "surplus", "agents", "payers", "losers", "taxes", "option",
	"price", "welfare", "gap", "level_open", "split_open", "binding", "honest_level", "lie_gained", "lie_others",
	"messages_sent", "messages_received", "hosts", "dropped",
	"outcome", "method", "tolerance", "seed", "reason", "notes",
}

// refused is the status of a row whose run never started.
const refused = "refused"

// cells are a run's figures by column: each a float64, a bool, a string or a json.Number.
type cells map[string]any

// cellsOf returns the figures of r, or those of a refusal if r is nil.
func cellsOf(r *result.Result, refusal error) cells {
	if r == nil {
		return cells{"status": refused, "reason": refusal.Error()}
	}
	c := cells{
		"status": string(r.Status), "rounds": float64(r.Rounds), "hosts": float64(r.Hosts), "dropped": float64(len(r.Dropped)),
		"messages": float64(r.Messages.Sent + r.Messages.Received), "messages_sent": float64(r.Messages.Sent), "messages_received": float64(r.Messages.Received),
		"outcome": string(r.Outcome), "method": string(r.Method), "tolerance": r.Tolerance,
		"reason": r.Reason, "notes": strings.Join(r.Notes, " | "),
	}
	if !r.Settings.IsZero() {
		c["seed"] = json.Number(strconv.FormatInt(r.Settings.Seed, 10)) // a float64 would round a large seed
	}
	if r.Allocation != nil {
		tally := account.TallyOf(r)
		c["level"], c["cost"], c["option"] = r.Level, r.Cost, r.Option
		c["agents"], c["payers"] = float64(r.Agents.Len()), float64(tally.Payers)
		c["level_open"], c["split_open"], c["binding"] = r.LevelOpen, r.SplitOpen, strings.Join(r.Binding, " ")
		if tally.Losers != nil {
			c["losers"] = float64(*tally.Losers)
		}
		c.setOptional("surplus", r.Surplus)
		c.setOptional("taxes", tally.Taxes)
		c.setOptional("price", r.Price)
		c.setOptional("welfare", r.Welfare)
		c.setOptional("gap", r.Gap)
	}
	if r.Lie != nil {
		c["honest_level"] = r.Lie.HonestLevel
		c.setOptional("lie_gained", r.Lie.Gained)
		c.setOptional("lie_others", r.Lie.Others)
	}
	return c
}

func (c cells) setOptional(column string, v *float64) {
	if v != nil {
		c[column] = *v
	}
}

// valueOf returns a value as it was typed: a number if it is one, and otherwise text.
func valueOf(typed string) any {
	if _, err := strconv.ParseUint(strings.TrimPrefix(typed, "-"), 10, 64); err == nil && json.Valid([]byte(typed)) {
		return json.Number(typed)
	}
	if v, err := strconv.ParseFloat(typed, 64); err == nil && numeric.Finite(v) {
		return v
	}
	return typed
}

// A runTable writes a row for each run, as CSV or as a line of JSON.
type runTable struct {
	keys    []string // their columns' names
	columns []string
}

func newRunTable(keys []string) runTable {
	t := runTable{keys: slices.Clone(keys)}
	// The setting "cost" is a formula, and the result's is a figure. Other namesakes are the same thing.
	if at := slices.Index(keys, "cost"); at >= 0 {
		t.keys[at] = "settings.cost"
	}
	t.columns = slices.DeleteFunc(slices.Clone(runColumns), func(name string) bool { return slices.Contains(t.keys, name) })
	return t
}

func (t runTable) header() []byte {
	var row record
	for _, name := range slices.Concat(t.keys, t.columns) {
		row = row.word(name)
	}
	return row.line()
}

// row returns a cell for each key and each column; a missing one is nil or empty.
func (t runTable) row(values []string, c cells) []any {
	var row []any
	for _, typed := range values {
		row = append(row, valueOf(typed))
	}
	for _, name := range t.columns {
		row = append(row, c[name])
	}
	return row
}

func (t runTable) csv(values []string, c cells) []byte {
	var row record
	for _, cell := range t.row(values, c) {
		switch v := cell.(type) {
		case float64:
			row = row.number(v, true)
		case json.Number:
			row = append(append(row, v...), ',')
		case bool:
			row = row.word(strconv.FormatBool(v))
		case string:
			row = row.word(v)
		default:
			row = row.word("")
		}
	}
	return row.line()
}

func (t runTable) json(values []string, c cells) []byte {
	names, line := slices.Concat(t.keys, t.columns), []byte{'{'}
	for i, cell := range t.row(values, c) {
		if cell == nil || cell == "" {
			continue
		}
		if len(line) > 1 {
			line = append(line, ',')
		}
		line = append(appendString(line, names[i]), ':')
		if s, isText := cell.(string); isText {
			line = appendString(line, s)
		} else {
			encoded, _ := json.Marshal(cell) // a result's numbers are finite
			line = append(line, encoded...)
		}
	}
	return append(line, '}', '\n')
}
