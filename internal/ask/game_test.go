package ask

import (
	"strings"
	"testing"

	"publicgood/internal/ask/store"
)

const giving = "method: play\noutcome: voluntary\nperiods: 3\n"

// moves returns a member's move in each period that has ended.
func (m *trial) moves(name string) (moves []float64) {
	for _, turn := range Turns(m.Status().Game, name) {
		moves = append(moves, turn.Own.Move)
	}
	return moves
}

func TestAGameFromStartToEnd(t *testing.T) {
	m := begin(t, giving+`
agents:
  - {name: ada, plays: person, starts: 7, endowment: 20, marginal_benefit: 0.5}
  - {name: bo, endowment: 5}
  - {name: echo, plays: others + 0*noise}
  - {name: dice, plays: 10 + noise}`, PlanOptions{})
	wantError(t, m.try(AnyStage, "bo", 6), "mistake")
	first := m.Status().Stage
	m.answer("ada", 12)
	must(t, m.Decide(first))
	must(t, m.Decide(first)) // a double click
	wantError(t, m.try(first, "bo", 1), "That period has ended")
	wantError(t, m.Remove(1), "cannot change")
	afterOne := string(m.MovesCSV())

	m.answer("ada", 9)
	must(t, m.start())
	m.answer("bo", 3)
	wantEqual(t, "the period once all have moved", m.Status().Period, 3)
	m.answer("ada", 4)
	m.decide()
	m.decide()
	wantError(t, m.try(AnyStage, "bo", 1), "closed")

	wantEqual(t, "ada's moves", m.moves("ada"), []float64{12, 9, 4})
	wantEqual(t, "bo's moves", m.moves("bo"), []float64{0, 3, 3})
	wantEqual(t, "the simulated member's answer to period 1", m.moves("echo")[1], (12+0+m.moves("dice")[0])/3)
	if all := string(m.MovesCSV()); !strings.HasPrefix(all, afterOne) {
		t.Errorf("period 1 was\n%s\nand later\n%s", afterOne, all)
	}

	must(t, m.Restart(m.Status().Stage, ""))
	must(t, m.start())
	wantEqual(t, "the period after starting again", m.Status().Period, 1)
}

func TestACrashBetweenTheLastMoveAndTheEndOfItsPeriod(t *testing.T) {
	m := begin(t, giving+"agents: [{name: ada}]", PlanOptions{})
	must(t, m.append(store.Event{Kind: store.Save, Name: "ada", Answer: []float64{5}}))
	must(t, m.start())
	wantEqual(t, "the moves", m.moves("ada"), []float64{5})
}

func TestTheFirstToJoinDoNotShutTheOthersOut(t *testing.T) {
	for _, c := range []struct {
		entries, steps string // + joins the room, and any other word makes a move
		ends           bool
	}{
		{"", "+ada ada", false},
		{"", "+ada ada +bo bo", false},
		{"", "+ada +bo ada bo", true},
		{"agents: [{name: s, plays: person, count: 3}]", "+ada +bo ada bo", false},
		{"agents: [{name: s, plays: person, count: 3}]", "+ada ada +bo bo +cy cy", true},
	} {
		m := begin(t, giving+c.entries, PlanOptions{Room: true})
		for step := range strings.FieldsSeq(c.steps) {
			if name, joins := strings.CutPrefix(step, "+"); joins {
				m.join(name)
			} else {
				m.answer(name, 1)
			}
		}
		wantEqual(t, c.entries+" "+c.steps+" ends period 1", !m.Status().CanJoin, c.ends)
	}
}

func TestARoomDealsItsTemplatesInTurn(t *testing.T) {
	m := begin(t, giving+`
agents:
  - {name: rich, plays: person, endowment: 30, marginal_benefit: 0.4}
  - {name: poor, plays: person, endowment: 10, benefit: a*sqrt(x), params: {a: 3}}`, PlanOptions{Room: true})
	m.join("ada", "bo", "cy")
	must(t, m.Remove(0))
	for name, want := range map[string][]string{
		"bo": {"You have 10 in each period", "Your benefit is a*sqrt(x), where x is the amount that the group buys and a is 3."},
		"cy": {"You have 30 in each period", "is worth 0.4 to you"},
	} {
		view, err := m.Member(m.token(name))
		must(t, err)
		for _, sentence := range want {
			if got := strings.Join(view.Sheet.Explanation, " "); !strings.Contains(got, sentence) {
				t.Errorf("%s is told %q, which lacks %q", name, got, sentence)
			}
		}
	}
}

func TestTheOtherGames(t *testing.T) {
	for _, c := range []struct {
		terms string
		moves []float64
		level float64
	}{
		{"outcome: vote\nmax_level: 9", []float64{2, 9, 4}, 4},
		{"outcome: vote\noptions: [{name: lift, cost: 3}]", []float64{1, 0, 1}, 1},
		{"outcome: groves_ledyard\npenalty: 1", []float64{5, -2, 3}, 6},
	} {
		m := begin(t, "method: play\n"+c.terms+"\n"+three, PlanOptions{})
		for i, name := range m.names() {
			m.answer(name, c.moves[i])
		}
		wantEqual(t, c.terms, m.Status().Game.Periods[0].Level, c.level)
	}
}
