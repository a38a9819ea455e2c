// Package plannertest gives the planner's parts a bus in memory with scripted
// hosts, which reply at once. A test that waits runs under synctest.
package plannertest

import (
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"publicgood/internal/messages"
	"publicgood/internal/messages/messagestest"
	"publicgood/internal/planner/roster"
	"publicgood/internal/planner/transport"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

// Timeout is that of a round.
const Timeout = 4 * time.Second

// Log discards what it is given.
var Log = slog.New(slog.DiscardHandler)

var subjects = messages.SubjectsOf("town")

// Bus joins an endpoint that leads epoch 1 of the run "today" to its hosts.
type Bus struct {
	Endpoint *transport.Endpoint
	Registry *prometheus.Registry
	Down     bool
	Limit    int64 // its max_payload, if it tells one

	hosts []*Host
}

// NewBus returns a bus without hosts.
func NewBus() *Bus {
	b := &Bus{Registry: prometheus.NewRegistry()}
	b.Endpoint = transport.New(b, "town", transport.NewMetrics(b.Registry), Log)
	b.Endpoint.Lead(1)
	b.Endpoint.SetRun("today", result.Messages{})
	return b
}

// Publish delivers a message of the planner.
func (b *Bus) Publish(subject string, data []byte) error {
	for _, h := range b.hosts {
		if !b.Down && (subject == subjects.All() || subject == subjects.To(h.Identity())) {
			h.hear(messagestest.Decode(data))
		}
	}
	return nil
}

// IsConnected is false while the bus is Down.
func (b *Bus) IsConnected() bool { return !b.Down }

// FlushTimeout never fails.
func (*Bus) FlushTimeout(time.Duration) error { return nil }

// Reconnected is never.
func (*Bus) Reconnected() time.Time { return time.Time{} }

// MaxPayload returns Limit.
func (b *Bus) MaxPayload() int64 { return b.Limit }

// Host plays a host's part of the protocol, without preferences.
type Host struct {
	Names                 []string // sorted
	Instance, Fingerprint string
	Can                   []string

	Silent bool
	// Edit, if set, may change each reply. One whose Kind it clears is lost.
	Edit func(reply *messages.Message)
	// Heard is all that the planner has sent it.
	Heard []*messages.Message

	bus *Bus
}

// Start adds a host of this release. It is younger than those before it.
func (b *Bus) Start(names ...string) *Host {
	h := &Host{Names: names, Instance: string(rune('A' + len(b.hosts))), Fingerprint: "same", Can: messages.Abilities(), bus: b}
	b.hosts = append(b.hosts, h)
	return h
}

// Identity returns that of its names.
func (h *Host) Identity() messages.Identity { return messages.IdentityOf(h.Names...) }

// Hello returns its answer to a who of this turn.
func (h *Host) Hello(turn messages.Turn) *messages.Message {
	return &messages.Message{
		Kind: messages.Hello, Turn: turn, Instance: h.Instance, Fingerprint: h.Fingerprint, Can: h.Can,
		Count: len(h.Names), Names: messages.NamePage(slices.Values(h.Names[turn.Offset:])),
	}
}

// Send sends the planner a message as it is.
func (h *Host) Send(m messages.Message) {
	h.bus.Endpoint.Receive(subjects.From(h.Identity()), messagestest.Encode(m))
}

// Got returns the messages of a kind that it has heard.
func (h *Host) Got(kind messages.Kind) []*messages.Message {
	return slices.DeleteFunc(slices.Clone(h.Heard), func(m *messages.Message) bool { return m.Kind != kind })
}

// Refusals returns the codes of the errors that were meant for it, but for routine ones.
func (h *Host) Refusals() (codes []messages.Code) {
	for _, m := range h.Got(messages.Error) {
		if m.Instance == h.Instance && !m.Code.Routine() {
			codes = append(codes, m.Code)
		}
	}
	return codes
}

func (h *Host) hear(m *messages.Message) {
	h.Heard = append(h.Heard, m)
	reply := messages.Message{Turn: m.Turn, Instance: h.Instance}
	switch m.Kind {
	case messages.Call, messages.Who:
		reply = *h.Hello(m.Turn)
	case messages.Terms:
		reply.Kind = messages.Ready
	case messages.Quote:
		reply.Kind = messages.Answer
	case messages.Bill:
		reply.Kind = messages.Receipt
	}
	if h.Edit != nil && reply.Kind != "" {
		h.Edit(&reply)
	}
	if reply.Kind != "" && !h.Silent {
		h.Send(reply)
	}
}

// Roster returns a roster without hosts, whose agents have the weights 1, 2, ….
func Roster(names ...string) *roster.Roster {
	weights := make([]float64, len(names))
	for i := range weights {
		weights[i] = float64(i + 1)
	}
	return roster.New(scenario.NewRoster(names, weights))
}

// Scrape returns the lines of a scrape that hold a text.
func Scrape(registry prometheus.Gatherer, text string) (lines string) {
	page := httptest.NewRecorder()
	promhttp.HandlerFor(registry, promhttp.HandlerOpts{}).ServeHTTP(page, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	all, _ := io.ReadAll(page.Body)
	for line := range strings.Lines(string(all)) {
		if strings.Contains(line, text) {
			lines += line
		}
	}
	return lines
}

// Want fails the test unless got is want. NaNs are equal, and so are nil and empty.
func Want[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// WantText fails the test unless a text holds every part.
func WantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q lacks %q", text, part)
		}
	}
}
