// Package faults_test runs the real planner, journal and hosts on a simulated
// network, store and clock, where faults are cheap and repeatable.
//
// Each seed picks a rule, a problem and its own faults. The result must equal the
// fault-free one, no run may start before it is due, and every agent must get its bill.
// A failure prints the command that replays its seed. To try more seeds than the default:
//
//	go test ./tests/faults -run TestSeededFaults -seed 1 -seeds 100000 -cpu 1 -timeout 0
package faults_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"hash"
	"hash/fnv"
	"math/rand/v2"
	"strings"
	"sync"
	"time"

	"publicgood/internal/messages"
	"publicgood/internal/messages/messagestest"
)

// faultRates say how badly the network, the store and the hosts' output behave.
type faultRates struct {
	loss, doubling, straggling float64 // chances for each message
	storeFailure               float64 // chance for each operation
	outputFailure              float64 // chance for each page of bills that a supervised host prints
}

// network is a bus that delivers at most once, late and out of order.
type network struct {
	mu sync.Mutex
	faultRates
	seed      uint64
	processes []*process
	// tamper, if set, replaces a message by any number of others.
	tamper     func(from *process, m *messages.Message, data []byte) [][]byte
	watch      func(from *process, subject string, data []byte) // sees every message
	lean       bool                                             // saves time by keeping neither sent nor metrics
	sent       []sent
	transcript hash.Hash64
}

type sent struct {
	from    *process
	subject string
	*messages.Message
}

// process is one program's end of the network.
type process struct {
	*network
	name     string
	random   *rand.Rand // its own, so that other processes' draws do not change its own
	subjects []string
	deliver  func(subject string, data []byte)
	stop     context.CancelFunc
	exited   chan struct{}
	err      error // once exited

	lag        time.Duration // added to each message on its way to the process
	crashAfter int           // it crashes at this many operations; 0 never
	crashAt    messages.Kind // it crashes when it is sent a message of this kind
	dead       bool
	cutOff     bool
	noticed    bool // it knows that it is cut off

	reconnected time.Time
}

func newNetwork(seed uint64) *network {
	return &network{seed: seed, transcript: fnv.New64a()}
}

func (n *network) attach(name string, stop context.CancelFunc) *process {
	n.mu.Lock()
	defer n.mu.Unlock()
	p := &process{network: n, name: name, stop: stop, exited: make(chan struct{})}
	p.random = rand.New(rand.NewPCG(n.seed, uint64(len(n.processes)+1)))
	n.processes = append(n.processes, p)
	return p
}

// locked runs do with the whole simulation's state to itself.
func (n *network) locked(do func()) {
	n.mu.Lock()
	defer n.mu.Unlock()
	do()
}

// crash is kill -9: whatever the process still does has no effect.
func (p *process) crash() {
	p.locked(func() { p.dead = true })
	p.stop()
}

func (p *process) cut(off, noticed bool) {
	p.locked(func() {
		if p.noticed && !off {
			p.reconnected = time.Now()
		}
		p.cutOff, p.noticed = off, off && noticed
	})
}

// operate counts an operation, and reports whether the process can reach anything.
func (p *process) operate() bool {
	p.crashAfter--
	if p.crashAfter == 0 {
		p.dead = true
		p.stop()
	}
	return !p.dead && !p.cutOff
}

// latency is so finely random that no two events share an instant, which is
// what makes a seed replay exactly.
func (p *process) latency() time.Duration {
	longest := 5 * time.Millisecond
	if p.random.Float64() < p.straggling {
		longest = 3 * time.Second
	}
	return time.Duration(1 + p.random.Int64N(int64(longest)))
}

func (p *process) IsConnected() (connected bool) {
	p.locked(func() { connected = !p.noticed })
	return connected
}

func (p *process) Reconnected() (at time.Time) {
	p.locked(func() { at = p.reconnected })
	return at
}

func (p *process) FlushTimeout(patience time.Duration) error {
	var cutOff bool
	p.locked(func() { cutOff = p.cutOff })
	if cutOff {
		time.Sleep(patience)
		return context.DeadlineExceeded
	}
	return nil
}

func (p *process) Publish(subject string, data []byte) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(data) > messages.MaxSize {
		panic(fmt.Sprintf("%s sent %d bytes", p.name, len(data)))
	}
	if !p.operate() {
		return nil
	}
	data = bytes.Clone(data)
	p.watch(p, subject, data)
	p.transcript.Write(binary.AppendVarint(binary.AppendVarint([]byte(p.name), time.Now().UnixNano()), int64(len(data))))
	copies := [][]byte{data}
	if !p.lean {
		m := messagestest.Decode(data)
		p.sent = append(p.sent, sent{p, subject, m})
		if p.tamper != nil {
			copies = p.tamper(p, m, data)
		}
	}
	for _, data := range copies {
		for _, to := range p.processes {
			if !to.dead && to.hears(subject) {
				p.carry(to, subject, data)
			}
		}
	}
	return nil
}

func (p *process) carry(to *process, subject string, data []byte) {
	copies := 1
	if draw := p.random.Float64(); draw < p.loss {
		copies = 0
	} else if draw < p.loss+p.doubling {
		copies = 2
	}
	for range copies {
		time.AfterFunc(to.lag+p.latency(), func() {
			var reachable bool
			p.locked(func() {
				if to.crashAt != "" && messagestest.Decode(data).Kind == to.crashAt {
					to.dead = true
					to.stop()
				}
				reachable = !to.dead && !to.cutOff
			})
			if reachable {
				to.deliver(subject, data)
			}
		})
	}
}

func (p *process) hears(subject string) bool {
	for _, pattern := range p.subjects {
		if prefix, wild := strings.CutSuffix(pattern, "*"); subject == pattern || wild && strings.HasPrefix(subject, prefix) {
			return true
		}
	}
	return false
}

// count returns how many of the messages sent so far match.
func (n *network) count(match func(sent) bool) (count int) {
	n.locked(func() {
		for _, s := range n.sent {
			if match(s) {
				count++
			}
		}
	})
	return count
}
