package utility

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"publicgood/internal/economy"
)

// Population is the preferences of the agents that one host serves, at 16
// bytes an agent and 8 a parameter. Its preferences never change, and it is
// safe for concurrent use.
type Population struct {
	kinds   []*kind
	members []member
	params  []float64

	lastCost atomic.Pointer[economy.Cost] // spares every round the parsing of a formula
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

func (p *Population) paramsOf(m member) []float64 {
	return p.params[m.firstParam:][:len(p.kinds[m.kind].params)]
}

func (p *Population) costOn(terms economy.Terms) (*economy.Cost, error) {
	if cost := p.lastCost.Load(); cost != nil && cost.IsOf(terms) {
		return cost, nil
	}
	cost, err := economy.NewCost(terms)
	p.lastCost.Store(cost)
	return cost, err
}

// Accept returns the traits of the agents that are in the run, or an *Error for the
// first that cannot take part on these terms. Answers mean nothing on terms that have not passed it.
func (p *Population) Accept(terms economy.Terms, members economy.Members) (economy.Traits, error) {
	if len(members.Weights) != p.Len() {
		return economy.Traits{}, fmt.Errorf("%d weights do not fit a population of %d", len(members.Weights), p.Len())
	}
	byBlock := make([]economy.Traits, blockCount(0, p.Len()))
	err := inBlocks(newSetting(terms, terms.Floor), 0, p.Len(), func(w *worker, b block) error {
		var traits economy.Traits
		checked := -1
		for i := b.from; i < b.to; i++ {
			weight := members.Weights[i]
			if weight == 0 {
				continue
			}
			if checked < 0 || !p.alike(checked, i) {
				f, a := w.load(p, i, 1)
				w.risesUntil = 0
				if err := f.check(w, a); err != nil {
					err.Agent = i
					return err
				}
				checked = i
			}
			if w.kind.inMoney() {
				traits.Add(traitsInMoney(weight, w.stated, w.risesUntil))
			}
		}
		byBlock[b.index] = traits
		return nil
	})
	var traits economy.Traits
	for _, some := range byBlock {
		traits.Add(some)
	}
	return traits, err
}

func traitsInMoney(weight, endowment, risesUntil float64) economy.Traits {
	traits := economy.Traits{InMoney: 1, Heaviest: weight, RisesUntil: risesUntil}
	if endowment > 0 {
		traits.Budgeted = 1
	} else {
		traits.LightestUnlimited = weight
	}
	return traits
}

func (p *Population) alike(i, j int) bool {
	a, b := p.members[i], p.members[j]
	return a.kind == b.kind && a.endowment == b.endowment && slices.Equal(p.paramsOf(a), p.paramsOf(b))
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
	labels := make([]string, len(p.kinds))
	for i, k := range p.kinds {
		labels[i] = k.label()
	}
	for _, m := range p.members {
		if label := labels[m.kind]; label == previous {
			record = append(record, 0)
		} else {
			record = append(binary.AppendUvarint(record, uint64(len(label))+1), label...)
			previous = label
		}
		record = binary.BigEndian.AppendUint64(record, math.Float64bits(m.endowment))
		for _, v := range p.paramsOf(m) {
			record = binary.BigEndian.AppendUint64(record, math.Float64bits(v))
		}
		_, _ = out.Write(record)
		record = record[:0]
	}
	_ = out.Flush()
}

// label tells kinds apart in a digest. That of a kind of format 1 is its text alone.
func (k *kind) label() string {
	if !k.inMoney() && len(k.aliases) == 0 {
		return k.text
	}
	return strings.Join(append([]string{string(k.statement), k.text}, k.parameterNames()...), separator)
}
