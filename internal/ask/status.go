package ask

import (
	"fmt"
	"time"

	"publicgood/internal/result"
)

// Status is how far a meeting has come. Apart from the bills and moves in its results, everybody may know it.
type Status struct {
	People, Answered int
	Simulated        int

	Open     bool      // answers are taken
	Deadline time.Time // zero if there is none
	CanJoin  bool      // the room takes new members
	Result   *result.Result

	// Period is the one that is being played, from 1. It is 0 if there is no game, and beyond Periods once that is over.
	Period, Periods int
	Game            *result.Result // of the periods that have ended, or nil

	// Stage goes into a form and comes back with it, so that a form from an earlier period or question does no harm.
	Stage int
	// Version changes with every event, and MemberVersion only with those that change every member's page.
	Version, MemberVersion string
}

// IsGame reports whether the members play, period by period.
func (s Status) IsGame() bool { return s.Periods > 0 }

// GameOver reports whether a game's last period has ended.
func (s Status) GameOver() bool { return s.Period > s.Periods }

// Status returns how far the meeting has come.
func (m *Meeting) Status() Status {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return m.status()
}

func (m *Meeting) status() Status {
	s := Status{
		Deadline: m.store.Deadline.At, Result: m.store.Result, Stage: m.store.Stage,
		Periods: m.Plan.Terms.Periods, Game: m.game,
	}
	for _, member := range m.store.Members {
		if !member.Removed() {
			s.People++
		}
		if member.Answer != nil {
			s.Answered++
		}
	}
	s.Simulated = len(m.roster) - s.People
	if s.IsGame() {
		s.Period = len(m.store.Periods) + 1
	}
	s.Open = !m.store.Closed && !m.store.Deadline.HasPassed(m.options.Now()) && !s.GameOver()
	s.CanJoin = m.HasRoom() && s.Open && s.Period <= 1
	s.Version = fmt.Sprint(m.store.Version, s.Open)
	s.MemberVersion = fmt.Sprint(s.Stage, s.Open, s.Result != nil)
	return s
}
