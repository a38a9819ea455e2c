package agent

import (
	"hash/crc32"
	"math/rand/v2"
)

// losses decides which of a host's replies a simulation loses. That depends on the
// scenario's seed, the host, and the count of its replies in the run.
type losses struct {
	chance float64
	run    string
	draws  *rand.Rand
}

// losesReply reports whether the group's next reply in a run is lost.
func (g *Group) losesReply(run string) bool {
	l := &g.losses
	if l.chance == 0 {
		return false
	}
	if l.run != run {
		l.run, l.draws = run, rand.New(rand.NewPCG(uint64(crc32.ChecksumIEEE([]byte(g.identity))), uint64(g.records.Seed)))
	}
	return l.draws.Float64() < l.chance
}
