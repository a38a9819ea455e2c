package utility

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"publicgood/internal/economy"
)

// Population is the preferences of the agents that one host serves, at 16
// bytes an agent and 8 a parameter. It never changes, and is safe for
// concurrent use.
type Population struct {
	kinds   []*kind
	members []member
	params  []float64
}

type member struct {
	endowment  float64
	kind       uint32 // an index into kinds
	firstParam uint32 // an index into params
}

// Len returns the number of agents.
func (p *Population) Len() int { return len(p.members) }

func (p *Population) addKind(k *kind) uint32 {
	p.kinds = append(p.kinds, k)
	return uint32(len(p.kinds) - 1)
}

func (p *Population) agent(i int, weight float64) (*kind, agent) {
	m := p.members[i]
	k := p.kinds[m.kind]
	return k, agent{weight, m.endowment, p.params[m.firstParam:][:len(k.params)]}
}

// Check returns an *Error for the first agent that cannot take part on these
// terms. Answers mean nothing on terms that have not passed it.
func (p *Population) Check(terms economy.Terms) error {
	return inBlocks(newTask(terms, terms.Floor), 0, p.Len(), func(w *worker, b block) error {
		for i := b.from; i < b.to; i++ {
			if i > b.from && p.alike(i-1, i) {
				continue
			}
			k, a := p.agent(i, 1)
			if err := k.check(w, a); err != nil {
				err.Agent = i
				return err
			}
		}
		return nil
	})
}

func (p *Population) alike(i, j int) bool {
	kindA, a := p.agent(i, 1)
	kindB, b := p.agent(j, 1)
	return kindA == kindB && a.endowment == b.endowment && slices.Equal(a.params, b.params)
}

// digestVersion opens the bytes that Digest writes.
const digestVersion = 1

// Digest writes every private figure, so that a hash of the bytes changes when
// preferences do. Of a Model it can write only the endowment. The writer is
// meant to be a hash, which never fails, so its errors are ignored.
func (p *Population) Digest(w io.Writer) {
	out := bufio.NewWriterSize(w, min(64*(p.Len()+1), 1<<16))
	record := []byte{digestVersion}
	previous := ""
	for i := range p.members {
		k, a := p.agent(i, 1)
		if k.text == previous {
			record = append(record, 0)
		} else {
			record = append(binary.AppendUvarint(record, uint64(len(k.text))+1), k.text...)
			previous = k.text
		}
		record = binary.BigEndian.AppendUint64(record, math.Float64bits(a.endowment))
		for _, v := range a.params {
			record = binary.BigEndian.AppendUint64(record, math.Float64bits(v))
		}
		_, _ = out.Write(record)
		record = record[:0]
	}
	_ = out.Flush()
}
