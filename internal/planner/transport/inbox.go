package transport

import (
	"slices"
	"sync"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
)

// A host owes one reply at a time, so a few waiting messages are plenty. Its own
// limit keeps a noisy host from crowding out the others; the overall one holds
// on an open bus, where a sender can make up identities.
const (
	maxWaitingPerHost = 32
	maxWaitingBytes   = 256 << 20
	overheadBytes     = 512
)

// Incoming is a host's message, with the identity that the server vouches for.
type Incoming struct {
	From messages.Identity
	messages.Message
	Unreadable *messages.Fault // if set, Message holds only what could be read
}

// inbox is a bounded queue between the bus's goroutine and the planner's.
type inbox struct {
	metrics *Metrics
	arrived chan struct{}

	mu       sync.Mutex
	open     bool // a standby neither keeps nor counts what is meant for the leader
	queue    []Incoming
	waiting  map[messages.Identity]int
	bytes    int
	received int64
}

func newInbox(metrics *Metrics) *inbox {
	return &inbox{metrics: metrics, arrived: make(chan struct{}, 1), waiting: map[messages.Identity]int{}}
}

func (in *inbox) setOpen(open bool) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.open = open
}

func (in *inbox) put(from messages.Identity, data []byte) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if !in.open {
		return
	}
	in.received++
	waiting := in.waiting[from]
	if waiting > maxWaitingPerHost || in.bytes > maxWaitingBytes {
		in.metrics.received.Count("", len(data))
		in.metrics.rejected[messages.Flood].Inc()
		return
	}

	in.queue = slices.Grow(in.queue, 1)[:len(in.queue)+1]
	m := &in.queue[len(in.queue)-1]
	m.From = from
	if waiting < maxWaitingPerHost {
		m.Unreadable = m.Decode(data)
	} else { // one entry stands for the flood, so that its sender is told
		m.Message, m.Unreadable = messages.Message{}, messages.Faultf(messages.Flood, "too many of this host's messages are waiting")
	}
	in.metrics.received.Count(m.Kind, len(data))
	in.waiting[from] = waiting + 1
	in.bytes += len(data) + overheadBytes
	select {
	case in.arrived <- struct{}{}:
	default:
	}
}

// take empties the inbox. It reuses the memory of spent, the messages that it
// last returned, except for large ones, which would pile up.
func (in *inbox) take(spent []Incoming) []Incoming {
	for i := range spent {
		if numbers := spent[i].Numbers; cap(numbers) > 4*economy.MaxQuotes {
			spent[i] = Incoming{}
		} else {
			spent[i] = Incoming{Message: messages.Message{Numbers: numbers}}
		}
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	queue := in.queue
	in.queue, in.bytes = spent[:0], 0
	for i := range queue {
		delete(in.waiting, queue[i].From)
	}
	return queue
}

// count returns how many messages have ever been received.
func (in *inbox) count() int64 {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.received
}
