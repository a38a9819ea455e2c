package scenario

import (
	"strconv"
	"strings"
)

// maxGeneratedNameBytes bounds the names of all generated agents together.
const maxGeneratedNameBytes = 512 << 20

// population is the agents that an entry with a count generates. They are called NAME-first, NAME-(first + stride)
// and so on, up to NAME-count. Without the key shard, both first and stride are 1.
type population struct {
	name                 string
	first, stride, count int
	entryFields          fields // as written, for `planner split` to pass on
}

// population reads an entry's keys count and shard. It returns nil for an entry without a count, which is one agent.
func (r *reader) population(m fields, name string) *population {
	count, shard := m.get("count"), m.get("shard")
	if !count.given() {
		if shard.given() {
			r.failf(shard.at, "shard needs a count, since it picks among generated agents")
		}
		return nil
	}
	p := &population{name: name, first: 1, stride: 1, count: r.count(count, MaxAgents, 1), entryFields: m}
	if shard.given() {
		p.first, p.stride = r.shard(shard, p.count)
	}
	return p
}

// shard reads `shard: I/N`, which keeps every N-th of count generated agents, starting with the I-th.
// It returns 1 and 1 if the field is refused.
func (r *reader) shard(f field, count int) (first, stride int) {
	before, after, _ := strings.Cut(f.node.Value, "/")
	first, _ = strconv.Atoi(before) // Text that is no number gives 0, which is refused below.
	stride, _ = strconv.Atoi(after)
	if first < 1 || first > min(stride, count) || stride > MaxAgents {
		r.refuse(f, "I/N, such as 2/4, with I from 1 to N and within the count")
		return 1, 1
	}
	return first, stride
}

// size returns the number of agents in the population.
func (p *population) size() int { return (p.count-p.first)/p.stride + 1 }

// numberOf returns the number in the name of the population's k-th agent, with k counted from 0.
func (p *population) numberOf(k int) int { return p.first + k*p.stride }

// nameOf returns the name of the population's k-th agent, with k counted from 0.
func (p *population) nameOf(k int) string { return p.name + "-" + strconv.Itoa(p.numberOf(k)) }

// addPopulation generates the agents of an entry with a count, after checking that their names are within the limits.
func (l *loader) addPopulation(e *entry) {
	p := e.population
	longestName := p.nameOf(p.size() - 1)
	if len(longestName) > MaxNameBytes {
		l.failf(e.at, "%s", nameTooLong(longestName))
		return
	}
	nameBytes := p.size() * len(longestName)
	l.generatedNameBytes += nameBytes
	if l.generatedNameBytes > maxGeneratedNameBytes {
		l.failf(e.at, "the generated names take more than the limit of %d MiB; shorten the name", maxGeneratedNameBytes>>20)
		return
	}
	l.reserve(p.size(), nameBytes)
	// Every name is built in one buffer, and stored only if its agent is kept, so a shard holds only its own names.
	prefix := append(make([]byte, 0, len(longestName)), p.name+"-"...)
	for k := range p.size() {
		l.addAgentOfEntry(e, string(strconv.AppendInt(prefix, int64(p.numberOf(k)), 10)))
	}
}
