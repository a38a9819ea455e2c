package agent

import (
	"cmp"
	"hash/crc32"
	"math/rand/v2"
	"time"

	"publicgood/internal/economy"
)

// conditions are the simulated faults of one agent's connection. They affect only its answers to questions,
// so it still joins a run and takes its bill.
type conditions struct {
	delay      time.Duration // before each answer
	loss       float64       // the chance that an answer is lost
	silentFrom int           // the first round without an answer, or 0 if there is none
}

// network is a host's simulated connection. A host answers for all its agents at once, so it has the worst of
// their conditions.
type network struct {
	conditions
	hasAgents bool
	isUneven  bool // the agents' own conditions differ

	run   string     // the run of the last answer
	draws *rand.Rand // decide which of that run's answers are lost
}

// add takes one more agent's conditions into account.
func (n *network) add(a *economy.Agent) {
	if a.Absent {
		return
	}
	own := conditions{a.Delay, a.Loss, a.SilentFrom}
	n.isUneven = n.isUneven || n.hasAgents && own != n.conditions
	n.hasAgents = true
	n.delay, n.loss = max(n.delay, own.delay), max(n.loss, own.loss)
	if own.silentFrom > 0 {
		n.silentFrom = min(cmp.Or(n.silentFrom, own.silentFrom), own.silentFrom)
	}
}

// Slow reports whether the group's host is to wait before each answer.
func (g *Group) Slow() bool { return g.network.delay > 0 }

// SharesFaults reports whether some agent suffers a delay, a loss or a silence that is only another agent's.
func (g *Group) SharesFaults() bool { return g.network.isUneven }

// hasLeftBy reports whether the group is silent in a round. The planner numbers the rounds, so neither a question
// that is asked again nor a restart of the host affects that.
func (g *Group) hasLeftBy(round int) bool {
	return g.network.silentFrom > 0 && round >= g.network.silentFrom
}

// losesReply reports whether the group's next reply in a run is lost. That depends on the
// scenario's seed, the host, and the count of its replies in the run.
func (g *Group) losesReply(run string) bool {
	n := &g.network
	if n.loss == 0 {
		return false
	}
	if n.run != run {
		n.run, n.draws = run, rand.New(rand.NewPCG(uint64(crc32.ChecksumIEEE([]byte(g.identity))), uint64(g.records.Seed)))
	}
	return n.draws.Float64() < n.loss
}
