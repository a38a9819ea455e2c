package scenario

import (
	"slices"
	"time"

	"publicgood/internal/economy"
)

var (
	privateKeys = slices.Concat([]string{"endowment"}, preferenceKeys, []string{"claims", "delay", "loss"})
	entryKeys   = append([]string{"name", "count", "shard", "file", "weight", "cost_share"}, privateKeys...)
	tableKeys   = []string{"columns", "sheet", "header_row", "last_row", "all_rows", "encoding", "delimiter", "decimal"}

	tableEntryKeys = slices.Concat(entryKeys, tableKeys)
)

// entry is what one item under agents says of all the agents that it stands for.
type entry struct {
	line              int
	weight, costShare quantity
	population        *population // nil without a count

	// The private part, which stays zero in the Public view.
	endowment quantity
	stated    model // as typed: its formulas' parameters are not bound
	delay     time.Duration
	loss      float64
}

func (l *loader) readPublic(e *entry, m fields) {
	e.weight = l.quantity(m.get("weight"), positive)
	e.costShare = l.quantity(m.get("cost_share"), notNegative)
}

func (l *loader) readPrivate(e *entry, m fields) {
	e.endowment = l.quantity(m.get("endowment"), positive)
	e.delay = l.duration(m.get("delay"), notNegative, 0)
	e.loss = l.number(m.get("loss"), fraction, 0)

	claims := l.mapping(m.get("claims"), claimsPrefix)
	l.allow(claims, preferenceKeys...)
	if f := m.get("claims"); f.given() && len(claims) == 0 {
		l.refuse(f, "another preference, such as {marginal_benefit: 80 - x}")
	}
	e.stated = model{l.preference(m, ""), l.preference(claims, claimsPrefix)}
}

const preferenceHint = "or else one of benefit, marginal_benefit and demand"

// modelOf returns the model of an entry that has no table, and so must say all itself.
func (l *loader) modelOf(e *entry) model {
	truth := e.stated.truth
	if truth.statement == "" && !l.options.UtilityOptional {
		l.failf(e.line, "utility is missing: give a family or a formula, %s, or serve this agent with `agentd --exec`", preferenceHint)
	}
	if e.endowment.shape == absent && needsEndowment(truth) {
		l.failf(e.line, "endowment is missing")
	}
	m := l.bind(truth, e.stated.claims, func(*preference, string) int { return -1 })
	for _, p := range []preference{m.truth, m.claims} {
		if fault := l.formulaFault(p); fault != "" {
			l.failf(p.line, "%s", fault)
		}
		l.requireOptions(p)
	}
	if e.endowment.shape == absent && m.claims.statement == economy.ByUtility {
		l.failf(e.line, "endowment is missing, and claims.utility needs it")
	}
	l.addStrays(&m)
	return m
}

// needsEndowment is true of a utility, which a program supplies if nothing is stated.
func needsEndowment(p preference) bool { return p.statement == "" || p.statement == economy.ByUtility }
