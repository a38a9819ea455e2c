// Package behaviour works out the moves of a game's members from what a scenario states under plays and starts:
// a formula, or a list with a move for each period. It knows nothing of preferences, and does no I/O.
package behaviour

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
)

// Situation is what a member knows when it moves. Apart from Period, its figures are those of the last period.
type Situation struct {
	Own, Others, Level, Best, Period, Noise float64 // in the order of economy.MoveWords

	Endowment float64 // 0 for none
}

// Set is the behaviours of the agents that one host serves. The zero value gives every agent the default, which is to
// play its best move. A Set never changes once it is built, and is safe for concurrent use.
type Set struct {
	scripts []*script
	agents  []record  // the agents beyond its end have the default
	figures []float64 // by agent: those of its plays, and then those of its starts
}

// record says where an agent's behaviour is stored. A script is given by its index in Set.scripts plus 1, or by 0 for none.
type record struct{ plays, starts, firstFigure uint32 }

// IsDefault reports whether no agent states a behaviour.
func (s *Set) IsDefault() bool { return len(s.agents) == 0 }

// scriptFor returns the script by which an agent moves in a period, and the agent's figures for that script.
func (s *Set) scriptFor(agent, period int) (*script, []float64) {
	if agent >= len(s.agents) {
		return playBest, nil
	}
	r, chosen := s.agents[agent], playBest
	if r.plays > 0 {
		chosen = s.scripts[r.plays-1]
	}
	figures := s.figures[r.firstFigure:]
	if r.starts > 0 && period == 1 {
		chosen, figures = s.scripts[r.starts-1], figures[chosen.figures:]
	}
	return chosen, figures[:chosen.figures]
}

// Needs says which of the figures that take work an agent's move depends on in one period.
type Needs struct {
	Key         economy.Statement // under which the move is stated; empty for the default
	Best, Noise bool
}

// NeedsOf returns what an agent's move depends on in a period.
func (s *Set) NeedsOf(agent, period int) Needs {
	chosen, _ := s.scriptFor(agent, period)
	return chosen.needs
}

// Mover works out moves. It reuses its memory, and is not safe for concurrent use.
type Mover struct {
	Set *Set

	evaluator formula.Evaluator
	params    []float64
}

// Move returns an agent's move in a situation, which need not be finite or within the range that the outcome allows.
func (m *Mover) Move(agent int, now *Situation) float64 {
	chosen, figures := m.Set.scriptFor(agent, int(now.Period))
	switch {
	case chosen == playBest:
		return now.Best
	case chosen.formula == nil: // a list, whose last item repeats
		return figures[min(int(now.Period), len(figures))-1]
	}
	words := [...]float64{now.Own, now.Others, now.Level, now.Best, now.Period, now.Noise}
	m.params = m.params[:0]
	for _, name := range chosen.names {
		if name.word >= 0 {
			m.params = append(m.params, words[name.word])
		} else {
			m.params, figures = append(m.params, figures[0]), figures[1:]
		}
	}
	const anyLevel = 1 // a formula for a move has no variable
	m.evaluator.Bind(chosen.formula, now.Endowment, m.params)
	return m.evaluator.Value(anyLevel)
}

// Digest writes every behaviour to a hash, which never fails.
func (s *Set) Digest(hash io.Writer) {
	out := bufio.NewWriter(hash)
	for _, script := range s.scripts {
		_, _ = fmt.Fprintf(out, "%s %q %d\n", script.needs.Key, script.text, script.figures)
	}
	var entry []byte
	for _, r := range s.agents {
		entry = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(entry[:0], r.plays), r.starts)
		_, _ = out.Write(entry)
	}
	for _, v := range s.figures {
		entry = binary.BigEndian.AppendUint64(entry[:0], math.Float64bits(v))
		_, _ = out.Write(entry)
	}
	_ = out.Flush()
}
