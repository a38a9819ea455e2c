package agent

import (
	"context"
	"maps"
	"sync"

	"github.com/nats-io/nats.go"

	"publicgood/internal/messages"
)

// Team is hosts that take turns on one goroutine. With thousands in a process, a
// goroutine for each would cost more in cache misses than all their work.
// None of them may be a Once host, and one that is Slow holds up the others.
type Team struct {
	inbox chan *nats.Msg

	joining sync.Mutex
	hosts   map[*nats.Subscription]*Host
}

// NewTeam returns a team with room for the messages of so many hosts.
func NewTeam(hosts int) *Team {
	return &Team{inbox: make(chan *nats.Msg, hosts*backlog), hosts: map[*nats.Subscription]*Host{}}
}

// Subscribe is Host.Subscribe for a host of the team. It is safe for concurrent use, but not once Serve runs.
func (t *Team) Subscribe(h *Host, conn *nats.Conn) error {
	subscriptions, err := h.subscribe(conn, t.inbox)
	t.joining.Lock()
	defer t.joining.Unlock()
	for _, s := range subscriptions {
		t.hosts[s] = h
	}
	return err
}

// Serve handles the hosts' messages until ctx ends. It tells left why a host serves no longer.
func (t *Team) Serve(ctx context.Context, left func(error)) {
	var decoded messages.Message
	for {
		select {
		case <-ctx.Done():
			return
		case msg := <-t.inbox:
			h := t.hosts[msg.Sub]
			if h == nil {
				continue
			}
			if err := h.receive(ctx, msg, &decoded); err != nil && ctx.Err() == nil {
				maps.DeleteFunc(t.hosts, func(_ *nats.Subscription, other *Host) bool { return other == h })
				left(err)
			}
		}
	}
}
