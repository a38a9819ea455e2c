package scenario

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
)

// fileFormat is the latest version of the scenario file.
const fileFormat = 1

const maxRounds = 1_000_000_000

var (
	topKeys = []string{
		"format", "name", "max_level", "unit_cost", "min_contribution", "outcome", "method",
		"tolerance", "max_rounds", "step", "barrier", "seed", "agents",
	}
	barrierKeys = []string{"join_timeout", "timeout", "on_timeout", "quorum", "max_stale"}
)

// checkFormat comes before all else, since a later format's keys are unknown here.
func (r *reader) checkFormat(f field) {
	if version := r.count(f, math.MaxInt32, fileFormat); version > fileFormat {
		r.failf(f.line, "format %d needs a later release; this one reads format %d", version, fileFormat)
	}
}

func (r *reader) settings(top fields, o Options) Settings {
	barrier := r.mapping(top.get("barrier"), "barrier.")
	r.allow(barrier, barrierKeys...)

	var (
		outcome   = orFlag(top.get("outcome"), "--outcome", nonEmpty(o.Overrides.Outcome))
		method    = orFlag(top.get("method"), "--method", nonEmpty(o.Overrides.Method))
		tolerance = orFlag(top.get("tolerance"), "--tolerance", o.Overrides.Tolerance)
		rounds    = orFlag(top.get("max_rounds"), "--max-rounds", o.Overrides.MaxRounds)
		step      = orFlag(top.get("step"), "--step", o.Overrides.Step)
		timeout   = orFlag(barrier.get("timeout"), "--timeout", o.Overrides.Timeout)
		onTimeout = orFlag(barrier.get("on_timeout"), "--on-timeout", nonEmpty(o.Overrides.OnTimeout))
	)
	s := Settings{
		Name: r.name(top.get("name"), stem(r.path)),
		Terms: economy.Terms{
			Outcome:  choice(r, outcome, economy.Welfare, economy.Lindahl),
			MaxLevel: r.number(top.get("max_level"), positive, 0),
			UnitCost: r.number(top.get("unit_cost"), positive, 1),
			Floor:    r.number(top.get("min_contribution"), notPositive, math.Inf(-1)),
		},
		Method: choice(r, method, economy.Bracket, economy.Subgradient),
		Step:   r.number(step, positive, 0),
		Barrier: Barrier{
			JoinTimeout: r.duration(barrier.get("join_timeout"), positive, time.Minute),
			Timeout:     r.duration(timeout, positive, 5*time.Second),
			OnTimeout:   choice(r, onTimeout, Stop, Drop, Reuse),
			Quorum:      r.number(barrier.get("quorum"), fraction, 0.5),
			MaxStale:    r.count(barrier.get("max_stale"), maxRounds, 10),
		},
	}
	s.Tolerance, s.MaxRounds = 1e-9, 500
	if s.Method == economy.Subgradient {
		s.Tolerance, s.MaxRounds = 1e-4, 100_000
	}
	s.Tolerance = r.number(tolerance, openUnit, s.Tolerance)
	s.MaxRounds = r.count(rounds, maxRounds, s.MaxRounds)

	switch {
	case s.Terms.MaxLevel == 0 && o.View != Private:
		r.failf(1, "max_level is missing: give the most of the good that could be provided")
	case s.Method == economy.Subgradient && s.Terms.Outcome == economy.Lindahl:
		r.failf(method.line, "%s subgradient finds only the welfare outcome, but %s is lindahl; use the method bracket", method.name, outcome.name)
	case s.Method == economy.Bracket && s.Barrier.OnTimeout == Reuse:
		r.failf(onTimeout.line, "%s reuse needs the method subgradient, because bracket cannot use an answer to old prices; use stop or drop", onTimeout.name)
	}
	return s
}

// orFlag replaces a field by a flag that was given, so that one rule judges both.
func orFlag[T any](f field, flag string, value *T) field {
	if value == nil {
		return f
	}
	return field{name: flag, node: &yaml.Node{Kind: yaml.ScalarNode, Value: fmt.Sprint(*value)}}
}

func nonEmpty(s string) *string {
	if s == "" {
		return nil
	}
	return &s
}

// stem is a file's name without its ending, unless that is all there is.
func stem(path string) string {
	base := strings.ToValidUTF8(filepath.Base(path), "\ufffd")
	return cmp.Or(strings.TrimSuffix(base, filepath.Ext(base)), base)
}
