//go:build integration && unix

package compat

import (
	"errors"
	"strings"
	"sync"
	"testing"

	"github.com/nats-io/nats.go"

	"publicgood/internal/bus"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/messages"
	"publicgood/internal/messages/messagestest"
)

// relayTwoQuestions starts a second bus for the hosts, and returns the flag that leads to it.
// It keeps the third question from them, and all after it, and then closes the channel.
func relayTwoQuestions(t *testing.T, plannersFlag string) (hostsFlag string, held <-chan struct{}) {
	hostsBus, subjects := bustest.Start(t), messages.SubjectsOf("town")
	hosts := bustest.Connect(t, hostsBus.Flags())
	planners := bustest.Connect(t, bus.Flags{NATS: strings.TrimPrefix(plannersFlag, "--nats=")})

	var mu sync.Mutex
	asked, holding := map[int]bool{}, make(chan struct{})
	hold := sync.OnceFunc(func() { close(holding) })
	toHosts := func(msg *nats.Msg) {
		mu.Lock()
		defer mu.Unlock()
		if m := messagestest.Decode(msg.Data); messages.IsQuestion(m.Kind) {
			asked[m.Sequence] = true
		}
		if len(asked) > 2 {
			hold()
			return
		}
		_ = hosts.Publish(msg.Subject, msg.Data)
	}
	_, errAll := planners.Subscribe(subjects.All(), toHosts)
	_, errTo := planners.Subscribe(subjects.To("*"), toHosts)
	_, errFrom := hosts.Subscribe(subjects.From("*"), func(msg *nats.Msg) { _ = planners.Publish(msg.Subject, msg.Data) })
	if err := errors.Join(errAll, errTo, errFrom, planners.Flush(), hosts.Flush()); err != nil {
		t.Fatal(err)
	}
	return "--nats=" + hostsBus.URL(), holding
}
