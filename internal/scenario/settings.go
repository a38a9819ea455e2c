package scenario

import (
	"cmp"
	"math"
	"path/filepath"
	"strings"
	"time"

	"publicgood/internal/economy"
)

// fileFormat is the latest version of the scenario file.
const fileFormat = 1

// roundsLimit is the most that max_rounds and max_stale may be.
const roundsLimit = 1_000_000_000

// setting describes one key at the top level of a scenario. The table [settings] drives which keys are known, what
// `planner check` shows, what a result records and what `planner split` passes to the hosts. To add a setting, add a
// field to [Settings], a row to the table, and a line to reader.settings.
type setting struct {
	key string

	// isTerm marks a field of economy.Terms. The terms are encoded by package economy, so a term needs no value
	// function. A host's file repeats the terms, so that the host can tell if the planner has different ones.
	isTerm bool
	// forHosts marks any other setting that a host's file repeats.
	forHosts bool
	// value returns the setting for a result or a summary, or nil if it is not set.
	// A setting without this function appears in neither.
	value func(Settings) any
}

var settings = []setting{
	{key: "format", forHosts: true},
	{key: "name", value: func(s Settings) any { return s.Name }},
	{key: "good", forHosts: true, value: func(s Settings) any { return nilIfZero(s.Words.Good) }},
	{key: "unit", forHosts: true, value: func(s Settings) any { return nilIfZero(s.Words.Unit) }},
	{key: "currency", forHosts: true, value: func(s Settings) any { return nilIfZero(s.Words.Currency) }},
	{key: "letters", forHosts: true, value: func(s Settings) any { return nilIfZero(s.Letters) }},
	{key: "levels", isTerm: true},
	{key: "max_level", isTerm: true},
	{key: "unit_cost", isTerm: true},
	{key: "cost", isTerm: true},
	{key: "marginal_cost", isTerm: true},
	{key: "options", isTerm: true},
	{key: "fixed_cost", isTerm: true},
	{key: "min_contribution", isTerm: true},
	{key: "budget", isTerm: true},
	{key: "projects", isTerm: true},
	{key: "fund", value: fundOf},
	{key: "notice", value: func(s Settings) any { return nilIfZero(s.Billing.Notice) }},
	{key: "outcome", isTerm: true},
	{key: "majority", value: func(s Settings) any { return nilIfZero(s.Majority) }},
	{key: "min_score", value: underOutcome(economy.Greedy, func(c economy.Counting) any { return c.MinScore })},
	{key: "on_unaffordable", value: underOutcome(economy.Greedy, func(c economy.Counting) any { return string(c.OnUnaffordable) })},
	{key: "completion", value: underOutcome(economy.EqualShares, func(c economy.Counting) any { return string(c.Completion) })},
	{key: "increment", value: underOutcome(economy.EqualShares, func(c economy.Counting) any { return c.Increment })},
	{key: "method", value: func(s Settings) any { return string(s.Method) }},
	{key: "periods", isTerm: true},
	{key: "penalty", isTerm: true},
	{key: "tolerance", value: func(s Settings) any { return s.Tolerance }},
	{key: "max_rounds", value: maxRoundsOf},
	{key: "step", value: func(s Settings) any { return nilIfZero(s.StepSize) }},
	{key: "barrier", value: func(s Settings) any { return s.Barrier.byKey() }},
	{key: "seed", forHosts: true, value: func(s Settings) any { return s.Seed }},
	{key: "warning"},
}

// settingKeysWhere lists the keys of the settings that meet a condition.
func settingKeysWhere(condition func(setting) bool) []string {
	var keys []string
	for _, s := range settings {
		if condition(s) {
			keys = append(keys, s.key)
		}
	}
	return keys
}

// nilIfZero returns v, or nil if v is the zero value of its type.
func nilIfZero[T comparable](v T) any {
	var zero T
	if v == zero {
		return nil
	}
	return v
}

// Public returns the settings, defaults included, under the keys that a scenario has for them.
// A result records them, so that whoever also has the agents can repeat the run.
func (s Settings) Public() map[string]any {
	public := termsByKey[any](s.Terms)
	for _, setting := range settings {
		if setting.value == nil {
			continue
		}
		if value := setting.value(s); value != nil {
			public[setting.key] = value
		}
	}
	if s.Terms.IsElection() {
		delete(public, "unit_cost") // The terms have its default, which an election may not state.
	}
	return public
}

// byKey returns the barrier's settings under the keys that a scenario has for them.
func (b Barrier) byKey() map[string]any {
	return map[string]any{
		"join_timeout": b.JoinTimeout.String(),
		"timeout":      b.Timeout.String(),
		"on_timeout":   string(b.OnTimeout),
		"quorum":       b.Quorum,
		"max_stale":    b.MaxStale,
	}
}

// checkFormat refuses a file whose format is later than this release reads.
// It must run before the keys are checked, because a later format's new keys would be reported as unknown.
func (r *reader) checkFormat(f field) {
	if version := r.count(f, math.MaxInt32, fileFormat); version > fileFormat {
		r.failf(f.at, "format %d needs a later release; this one reads format %d", version, fileFormat)
	}
}

// settings reads the top level of a scenario apart from its agents, and fills in the defaults. The one exception is
// Barrier.Timeout, which stays 0 if it is left out, because its default depends on the number of agents.
func (r *reader) settings(top fields, procedures []economy.Procedure) Settings {
	barrier := r.mapping(top.get("barrier"), "barrier.")
	r.refuseUnknownKeys(barrier, barrierKeys)
	procedures = r.proceduresFor(top, procedures)
	procedure := r.procedure(top.get("outcome"), top.get("method"), procedures)
	r.currencySetting = r.name(top.get("currency"), "") // Amounts in the other settings are checked against it.
	letters := r.letters(top.get("letters"))

	s := Settings{
		Letters:   letters,
		Name:      r.name(top.get("name"), fileStem(r.path)),
		Terms:     r.terms(top, procedure.Outcome, letters),
		Method:    procedure.Method,
		Majority:  r.number(top.get("majority"), halfToOne, 0),
		Tolerance: r.number(top.get("tolerance"), betweenZeroAndOne, procedure.Tolerance),
		MaxRounds: r.count(top.get("max_rounds"), roundsLimit, procedure.MaxRounds),
		Seed:      r.integer(top.get("seed"), 1),
		StepSize:  r.number(top.get("step"), positive, 0),
		Words: economy.Words{
			Good:     r.name(top.get("good"), ""),
			Unit:     r.name(top.get("unit"), ""),
			Currency: r.currencySetting,
		},
		Billing: r.billing(top),
		Barrier: Barrier{
			JoinTimeout: r.duration(barrier.get("join_timeout"), positive, defaultJoinTimeout),
			Timeout:     r.duration(barrier.get("timeout"), positive, 0),
			OnTimeout:   readChoice(r, barrier.get("on_timeout"), Stop, Drop, Reuse),
			Quorum:      r.number(barrier.get("quorum"), zeroToOne, 0.5),
			MaxStale:    r.count(barrier.get("max_stale"), roundsLimit, 10),
		},
	}
	r.readElection(top, &s)
	r.readGame(top, &s)
	if s.Barrier.OnTimeout == Reuse {
		r.checkReuse(barrier.get("on_timeout"), procedure, procedures)
	}
	return s
}

// fileStem returns a file's name without its folder and its ending: "town" for "configs/town.yaml".
// A name that is only an ending, such as ".yaml", is returned whole.
func fileStem(path string) string {
	base := strings.ToValidUTF8(filepath.Base(path), "\ufffd")
	return cmp.Or(strings.TrimSuffix(base, filepath.Ext(base)), base)
}

// defaultJoinTimeout is how long the roster may take to assemble if the scenario does not say.
const defaultJoinTimeout = time.Minute

// defaultTimeout returns how long a round waits if the scenario does not say: 5 s, or 20 s for each million agents if
// that is more. The wait grows with the roster because one host may have to answer for all the agents.
func defaultTimeout(agents int) time.Duration {
	return max(5*time.Second, (time.Duration(agents) * 20 * time.Microsecond).Round(time.Second))
}
