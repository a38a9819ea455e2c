package scenario

import (
	"strconv"
	"strings"
)

// maxRosterBytes bounds the names of all generated agents together.
const maxRosterBytes = 512 << 20

// population is the agents of an entry with a count: NAME-from, NAME-(from + every)
// and so on, up to NAME-count.
type population struct {
	name               string
	from, every, count int
	fields             fields // the entry's
}

// population returns nil for an entry that is one agent.
func (r *reader) population(m fields, name string) *population {
	count, shard := m.get("count"), m.get("shard")
	if !count.given() {
		if shard.given() {
			r.failf(shard.line, "shard needs a count, since it picks among generated agents")
		}
		return nil
	}
	p := &population{name: name, from: 1, every: 1, count: r.count(count, MaxAgents, 1), fields: m}
	if shard.given() {
		i, n, _ := strings.Cut(shard.node.Value, "/")
		from, _ := strconv.Atoi(i)
		every, _ := strconv.Atoi(n)
		if from < 1 || from > min(every, p.count) || every > MaxAgents {
			r.refuse(shard, "I/N, such as 2/4, with I from 1 to N and within the count")
			return p
		}
		p.from, p.every = from, every
	}
	return p
}

func (p *population) size() int { return (p.count-p.from)/p.every + 1 }

func (p *population) nameOf(k int) string { return p.name + "-" + strconv.Itoa(p.from+k*p.every) }

func (l *loader) generate(e *entry) {
	p := e.population
	longest := p.nameOf(p.size() - 1)
	if len(longest) > MaxNameBytes {
		l.failf(e.line, "%s", longName(longest))
		return
	}
	l.nameBytes += p.size() * len(longest)
	if l.nameBytes > maxRosterBytes {
		l.failf(e.line, "the generated names take more than the limit of %d MiB; shorten the name", maxRosterBytes>>20)
		return
	}
	l.reserve(p.size(), p.size()*len(longest))
	buffer := append(make([]byte, 0, len(longest)), p.name+"-"...)
	for number := p.from; number <= p.count; number += p.every {
		// The name is stored only if it is kept, so a shard holds none but its own.
		l.addNamed(e, string(strconv.AppendInt(buffer, int64(number), 10)))
	}
}
