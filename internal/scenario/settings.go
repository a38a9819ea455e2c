package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// fileFormat is the latest version of the scenario file.
const fileFormat = 1

const maxRounds = 1_000_000_000

var (
	wordKeys = []string{"good", "unit", "currency"}
	topKeys  = slices.Concat([]string{"format", "name"}, wordKeys, termKeys,
		[]string{"method", "tolerance", "max_rounds", "step", "barrier", "seed", "warning", "agents"})
	barrierKeys = []string{"join_timeout", "timeout", "on_timeout", "quorum", "max_stale"}
)

// checkFormat comes before all else, since a later format's keys are unknown here.
func (r *reader) checkFormat(f field) {
	if version := r.count(f, math.MaxInt32, fileFormat); version > fileFormat {
		r.failf(f.line, "format %d needs a later release; this one reads format %d", version, fileFormat)
	}
}

func (r *reader) settings(top fields, procedures []economy.Procedure) Settings {
	barrier := r.mapping(top.get("barrier"), "barrier.")
	r.allow(barrier, barrierKeys...)
	p := r.procedure(top.get("outcome"), top.get("method"), procedures)
	currency := r.name(top.get("currency"), "")
	r.namedCurrency = currency

	s := Settings{
		Name:      r.name(top.get("name"), stem(r.path)),
		Terms:     r.terms(top),
		Method:    p.Method,
		Tolerance: r.number(top.get("tolerance"), openUnit, p.Tolerance),
		MaxRounds: r.count(top.get("max_rounds"), maxRounds, p.MaxRounds),
		Seed:      r.integer(top.get("seed"), 1),
		StepSize:  r.number(top.get("step"), positive, 0),
		Words: economy.Words{
			Good:     r.name(top.get("good"), ""),
			Unit:     r.name(top.get("unit"), ""),
			Currency: currency,
		},
		Barrier: Barrier{
			JoinTimeout: r.duration(barrier.get("join_timeout"), positive, time.Minute),
			Timeout:     r.duration(barrier.get("timeout"), positive, 0), // 0 until the roster is known
			OnTimeout:   choice(r, barrier.get("on_timeout"), Stop, Drop, Reuse),
			Quorum:      r.number(barrier.get("quorum"), fraction, 0.5),
			MaxStale:    r.count(barrier.get("max_stale"), maxRounds, 10),
		},
	}
	s.Terms.Outcome = p.Outcome

	if f := barrier.get("on_timeout"); s.Barrier.OnTimeout == Reuse && len(procedures) > 0 && !p.StaleAnswers {
		_, able := choices(procedures, func(p economy.Procedure) bool { return p.StaleAnswers })
		r.failProcedure(f.line, "%s reuse needs the method %s, because %s cannot use an answer to old prices; use stop or drop", f.name, oneOf(able), p.Method)
	}
	return s
}

// procedure reads the outcome and the method. With no procedures to choose from, it judges neither.
func (r *reader) procedure(outcome, method field, procedures []economy.Procedure) economy.Procedure {
	if len(procedures) == 0 {
		return economy.Procedure{
			Outcome: economy.Outcome(strings.ToLower(r.text(outcome, ""))),
			Method:  economy.Method(strings.ToLower(r.text(method, ""))),
		}
	}
	outcomes, methods := choices(procedures, func(economy.Procedure) bool { return true })
	o, m := choice(r, outcome, outcomes...), choice(r, method, methods...)
	for _, p := range procedures {
		if p.Outcome == o && (p.Method == m || !method.given()) {
			return p
		}
	}
	found, _ := choices(procedures, func(p economy.Procedure) bool { return p.Method == m })
	_, able := choices(procedures, func(p economy.Procedure) bool { return p.Outcome == o })
	r.failProcedure(method.line, "%s %s finds only the %s outcome, but %s is %s; use the method %s",
		method.name, m, oneOf(found), cmp.Or(outcome.name, "outcome"), o, oneOf(able))
	return procedures[0]
}

// ErrProcedure matches the errors about an outcome, a method and a policy that are each known, but do not go together.
var ErrProcedure = errors.New("the settings do not go together")

type procedureError string

func (e procedureError) Error() string      { return string(e) }
func (procedureError) Is(target error) bool { return target == ErrProcedure }

func (r *reader) failProcedure(line int, format string, args ...any) {
	r.fail(procedureError(text.Escape(r.place(line) + fmt.Sprintf(format, args...))))
}

// choices lists the outcomes and the methods of the procedures that pass, each once.
func choices(procedures []economy.Procedure, pass func(economy.Procedure) bool) (outcomes []economy.Outcome, methods []economy.Method) {
	for _, p := range procedures {
		if pass(p) && !slices.Contains(outcomes, p.Outcome) {
			outcomes = append(outcomes, p.Outcome)
		}
		if pass(p) && !slices.Contains(methods, p.Method) {
			methods = append(methods, p.Method)
		}
	}
	return outcomes, methods
}

// stem is a file's name without its ending, unless that is all there is.
func stem(path string) string {
	base := strings.ToValidUTF8(filepath.Base(path), "\ufffd")
	return cmp.Or(strings.TrimSuffix(base, filepath.Ext(base)), base)
}

// Public returns the settings under the keys that a scenario has for them, so that
// whoever has the agents too can repeat the run.
func (s Settings) Public() map[string]any {
	b := s.Barrier
	public := map[string]any{
		"name": s.Name, "method": string(s.Method), "tolerance": s.Tolerance, "max_rounds": s.MaxRounds, "seed": s.Seed,
		"barrier": map[string]any{
			"join_timeout": b.JoinTimeout.String(), "timeout": b.Timeout.String(),
			"on_timeout": string(b.OnTimeout), "quorum": b.Quorum, "max_stale": b.MaxStale,
		},
	}
	if s.StepSize > 0 {
		public["step"] = s.StepSize
	}
	maps.Copy(public, byKey[any](s.Terms))
	maps.Copy(public, byKey[any](s.Words))
	return public
}

// defaultTimeout grows with the roster, since one host may have to answer for all of it.
func defaultTimeout(agents int) time.Duration {
	return max(5*time.Second, (time.Duration(agents) * 20 * time.Microsecond).Round(time.Second))
}
