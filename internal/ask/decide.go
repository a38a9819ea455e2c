package ask

import (
	"errors"
	"fmt"
	"slices"

	"publicgood/internal/ask/store"
	"publicgood/internal/planner"
	"publicgood/internal/result"
	"publicgood/internal/simulate"
)

// Decide closes the answers and runs the rule, or in a game ends the period. It does nothing if there
// is a decision already, or if the stage has ended since the organiser saw it, so a double click decides once.
func (m *Meeting) Decide(stage int) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	status := m.status()
	switch {
	case status.Result != nil || status.GameOver() || stage != AnyStage && stage != status.Stage:
		return nil
	case status.People == 0:
		return Refusal("Nobody has joined yet.")
	case status.IsGame():
		return m.endPeriod()
	case status.Answered == 0:
		return Refusal("Nobody has answered yet, so there is nothing to decide.")
	}

	answers := map[string][]float64{}
	for _, member := range m.store.Members {
		if member.Answer != nil {
			answers[member.Name] = member.Answer
		}
	}
	r, err := m.run(func(name string) []float64 { return answers[name] }, 0)
	if err != nil {
		return err
	}
	if r.Allocation != nil { // A gain and a bill add up to the answer, and the gain from a ranking means nothing.
		r.Surplus, r.Agents.Gains, r.Lie = nil, nil, nil
	}
	if err := m.append(store.Event{Kind: store.Decide, Answers: answers, Result: r}); err != nil {
		return err
	}
	m.options.Log.Info("decided", "status", r.Status)
	return nil
}

// run conducts a run of the roster with the given answers. If periods is not 0, a game ends after so many.
// A run that was cut short is an error, since it says nothing about the answers.
func (m *Meeting) run(answerOf func(name string) []float64, periods int) (ended *result.Result, err error) {
	parties, err := m.inquiry.parties(m.roster, answerOf, periods)
	if err != nil {
		return nil, Refusal("The rule cannot be used with these members: " + err.Error())
	}
	options := m.runs
	options.Detail = simulate.Gains
	status, err := simulate.Run(m.ctx, parties, planner.Job{
		Problem: func() planner.Problem { return parties.Problem },
		Report: func(r *result.Result, _ []result.Round) error {
			ended = r
			return nil
		},
	}, options)
	if err == nil && status.Resumable() {
		err = fmt.Errorf("the run ended as %s", status)
	}
	return ended, err
}

// endPeriod ends the current period. A person who has not moved repeats their last move, or plays 0 in period 1.
func (m *Meeting) endPeriod() error {
	moves := map[string][]float64{}
	for _, member := range m.store.Members {
		switch past := m.store.Periods; {
		case member.Removed():
		case member.Answer != nil:
			moves[member.Name] = member.Answer
		case len(past) > 0:
			moves[member.Name] = past[len(past)-1][member.Name]
		default:
			moves[member.Name] = []float64{0}
		}
	}
	game, err := m.play(append(slices.Clip(m.store.Periods), moves))
	if err != nil {
		return err
	}
	if err := m.append(store.Event{Kind: store.EndPeriod, Answers: moves}); err != nil {
		return err
	}
	m.game = game
	return nil
}

// play runs the game from its first period, with the people's moves in each period so far.
// The simulated members' moves follow from those and from the seed, so the earlier periods come out as before.
func (m *Meeting) play(periods []map[string][]float64) (*result.Result, error) {
	r, err := m.run(func(name string) (moves []float64) {
		for _, period := range periods {
			moves = append(moves, period[name]...)
		}
		return moves
	}, len(periods))
	if err == nil && (r.Game == nil || len(r.Periods) < len(periods)) {
		return nil, Refusal("The period could not be played: " + r.Reason)
	}
	return r, err
}

// endPeriodIfAllMoved ends a game's period once nobody is waited for. If that fails, the organiser's Decide tells why.
func (m *Meeting) endPeriodIfAllMoved() {
	s := m.status()
	if !s.IsGame() || !s.Open || s.Answered == 0 || s.Answered < s.People || s.CanJoin && m.isStillFilling() {
		return
	}
	if err := m.endPeriod(); err != nil {
		if _, isRefusal := errors.AsType[Refusal](err); !isRefusal { // A refusal may name a member.
			m.options.Log.Error("cannot end the period", "error", err)
		}
	}
}

// isStillFilling reports whether more people are likely to join the room. The end of period 1 shuts them out, so the
// first few who join and move must not bring it about. A template with a count says how many to expect. Without
// one, the room is filling while it has one person, or if somebody has joined since the first move.
func (m *Meeting) isStillFilling() bool {
	joined := len(m.roster) - len(m.Plan.entries)
	if expected := len(m.Plan.templates); expected > 1 {
		return joined < expected
	}
	return joined < 2 || m.store.JoinedLate
}
