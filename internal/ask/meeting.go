// Package ask lets people take part in a decision without running anything themselves. A [Meeting] keeps their
// answers, and when the organiser decides, it builds a scenario from the answers and runs that as a simulation does.
// So it holds both sides of the wall, and whoever runs it can read every answer.
//
// Package store keeps the events on disk, package questionnaire has the questions, and package web serves the pages.
package ask

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"publicgood/internal/agent"
	"publicgood/internal/ask/store"
	"publicgood/internal/planner"
	"publicgood/internal/result"
	"publicgood/internal/simulate"
)

// Meeting is one decision or one game, from the first link to the last bill. It is safe for concurrent use.
// A method that returns no error has its effect on disk, and one that returns an error has had none.
type Meeting struct {
	Plan *Plan
	Keys store.Keys

	options Options
	runs    simulate.Options
	ctx     context.Context // ends with the server, since a browser that goes away must not cut a run short

	mu      sync.RWMutex
	store   *store.Store
	inquiry *inquiry
	roster  roster
	entries map[string]*entry // those of the roster, by name
	shares  float64           // the sum of the roster's cost shares
	votes   voteCount
	game    *result.Result // of the periods that have ended, or nil
}

// Options say where a meeting is kept, and what surrounds it.
type Options struct {
	Dir      string
	Deadline store.Deadline            // the zero value keeps any deadline that is stored
	LinkOf   func(token string) string // returns a member's link
	Now      func() time.Time
	Registry prometheus.Registerer
	Log      *slog.Logger // It never gets a link, a name or an answer.
}

// Refusal is an error that is no fault of the server, in whole sentences for the person who is refused.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// ErrNoLink is the refusal of a link that is wrong, or that has been replaced.
const ErrNoLink Refusal = "This link does not work. Check that you have all of it, or ask the organiser for a new one."

// Open begins a meeting in a folder, or resumes the one that is there. Runs are interrupted when ctx ends.
func Open(ctx context.Context, plan *Plan, o Options) (*Meeting, error) {
	s, err := store.Open(o.Dir, store.Keys{Organiser: rand.Text(), Projector: rand.Text(), Room: newRoomCode()}, o.Now())
	if err != nil {
		return nil, err
	}
	m := &Meeting{Plan: plan, Keys: s.Keys, options: o, ctx: ctx, store: s}
	m.runs = simulate.Options{
		Planner: planner.Options{
			Scenario: plan.Name, Progress: noProgress{}, Metrics: planner.NewMetrics(o.Registry),
			Log: slog.New(slog.DiscardHandler), // A run's log may name members.
		},
		Agents: agent.NewMetrics(o.Registry),
	}
	m.runs.Planner.Metrics.Describe(plan.Settings)
	if err := m.resume(); err != nil {
		_ = s.Close()
		return nil, err
	}
	m.registerGauges()
	return m, nil
}

// Close releases the folder.
func (m *Meeting) Close() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.store.Close()
}

// newRoomCode returns a code that is short enough to type, and at 40 bits too long to guess over a network.
// It has no 0, O, 1 or I.
func newRoomCode() string {
	const alphabet, length = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789", 8
	code := make([]byte, length)
	_, _ = rand.Read(code) // It never fails.
	for i := range code {
		code[i] = alphabet[int(code[i])%len(alphabet)]
	}
	return string(code)
}

// IsOrganiser reports whether a key is the organiser's.
func (m *Meeting) IsOrganiser(key string) bool { return isSecret(key, m.Keys.Organiser) }

// IsProjector reports whether a key is the projector's.
func (m *Meeting) IsProjector(key string) bool { return isSecret(key, m.Keys.Projector) }

// IsRoom reports whether the meeting has a room with this code, in upper or lower case.
func (m *Meeting) IsRoom(code string) bool {
	return m.HasRoom() && isSecret(strings.ToUpper(code), m.Keys.Room)
}

// HasRoom reports whether people can join by a code.
func (m *Meeting) HasRoom() bool { return m.Plan.room }

// isSecret compares in a time that does not tell how much of a guess is right.
func isSecret(guess, secret string) bool {
	return subtle.ConstantTimeCompare([]byte(guess), []byte(secret)) == 1
}

// append stores events. Like every unexported method, it needs the caller to hold the lock.
func (m *Meeting) append(events ...store.Event) error {
	return m.store.Append(m.options.Now(), events...)
}

// seat works out the roster: the scenario's members in its order, and then those who joined, without the removed.
func (m *Meeting) seat() {
	m.roster, m.entries = nil, map[string]*entry{}
	add := func(e *entry) { m.roster, m.entries[e.name] = append(m.roster, e), e }
	for _, e := range m.Plan.entries {
		if !e.isPerson || !m.store.Named(e.name).Removed() {
			add(e)
		}
	}
	joined := 0
	for _, member := range m.store.Members {
		if member.Joined == "" {
			continue
		}
		if !member.Removed() {
			add(m.Plan.newcomer(member.Name, joined))
		}
		joined++
	}
	m.shares, m.votes = m.roster.costShares(), m.roster.countVotes()
}

// changeMembers stores an event that adds, removes or relinks a member, and brings the list of links up to date.
func (m *Meeting) changeMembers(e store.Event) error {
	if err := m.append(e); err != nil {
		return err
	}
	m.seat()
	if err := m.store.WriteLinks(m.linksCSV()); err != nil { // The change stands, and the next one or a restart tries again.
		m.options.Log.Error("cannot update the list of links", "error", err)
	}
	return nil
}

// registerGauges adds the counts of people to the metrics.
func (m *Meeting) registerGauges() {
	gauge := func(name, help string, count func(Status) int) {
		promauto.With(m.options.Registry).NewGaugeFunc(prometheus.GaugeOpts{Name: "publicgood_ask_" + name, Help: help},
			func() float64 { return float64(count(m.Status())) })
	}
	gauge("people", "People who have a link.", func(s Status) int { return s.People })
	gauge("answered", "People who have answered; in a game, in the current period.", func(s Status) int { return s.Answered })
}

// noProgress is a planner's Progress that shows nothing.
type noProgress struct{}

func (noProgress) Joining(int, int)   {}
func (noProgress) Round(result.Round) {}
