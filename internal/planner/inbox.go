package planner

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
	letterOverhead    = 512
)

// letter is a message with the identity that the server vouches for.
type letter struct {
	from messages.Identity
	messages.Message
	fault *messages.Fault // if it is unfit for use
}

// inbox is a bounded queue between the bus's goroutine and the planner's.
type inbox struct {
	metrics *Metrics
	arrived chan struct{} // signals that take has something

	mu       sync.Mutex
	open     bool // a standby neither keeps nor counts what is meant for the leader
	letters  []letter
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

	in.letters = slices.Grow(in.letters, 1)[:len(in.letters)+1]
	l := &in.letters[len(in.letters)-1]
	if l.from = from; waiting < maxWaitingPerHost {
		l.fault = l.Decode(data)
	} else { // one letter stands for the flood, so that its sender is told
		l.Message, l.fault = messages.Message{}, messages.Faultf(messages.Flood, "too many of this host's messages are waiting")
	}
	in.metrics.received.Count(l.Kind, len(data))
	in.waiting[from]++
	in.bytes += len(data) + letterOverhead
	select {
	case in.arrived <- struct{}{}:
	default:
	}
}

// take empties the inbox. It reuses the memory of spent, the letters that it
// last returned, except for large ones, which would pile up.
func (in *inbox) take(spent []letter) []letter {
	for i := range spent {
		if numbers := spent[i].Numbers; cap(numbers) > 4*economy.MaxQuotes {
			spent[i] = letter{}
		} else {
			spent[i] = letter{Message: messages.Message{Numbers: numbers}}
		}
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	letters := in.letters
	in.letters, in.bytes = spent[:0], 0
	for i := range letters {
		delete(in.waiting, letters[i].from)
	}
	return letters
}

// count returns how many messages have ever been received.
func (in *inbox) count() int64 {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.received
}
