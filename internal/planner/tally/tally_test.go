package tally_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	pt "publicgood/internal/planner/plannertest"
	"publicgood/internal/planner/roster"
	"publicgood/internal/planner/tally"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
)

// town is the tally of a roster of ada, bo and cy.
type town struct {
	*testing.T
	*tally.Tally
	roster *roster.Roster
}

// newTown seats a host for each list of names. That of "old" is of the first release.
func newTown(t *testing.T, hosts ...[]string) *town {
	bus, r := pt.NewBus(), pt.Roster("ada", "bo", "cy")
	admission := roster.NewAdmission(r, bus.Endpoint, pt.Timeout, pt.Log)
	for _, names := range hosts {
		h := bus.Start(names...)
		if slices.Contains(names, "old") {
			h.Can = nil
		}
		if fault := admission.Hello(h.Identity(), h.Hello(messages.Turn{})); fault != nil {
			t.Fatal(fault)
		}
	}
	r.FixSeating()
	return &town{t, tally.New(r, economy.Terms{Outcome: economy.Welfare, MaxLevel: 100, UnitCost: 1}), r}
}

var (
	apart = [][]string{{"ada"}, {"bo"}, {"cy"}}
	mixed = [][]string{{"ada", "al", "cy"}, {"bo"}} // al is not on the roster
	steps = []economy.Step{{From: 0, To: 1}}
)

func (w *town) hostOf(name string) *roster.Host {
	agent, _ := w.roster.Index(name)
	return w.roster.HostOf(agent)
}

// bodies are the hosts' replies, each under the name of one of its agents.
type bodies map[string][]float64

// rows are replies, written row by row.
type rows [][]float64

func rowsOf(replies economy.Replies) rows {
	return slices.Collect(slices.Chunk(replies.Numbers, max(replies.Width, 1)))
}

func asRound(q economy.Question) search.Query {
	return search.Query{Question: q, Purpose: search.Round}
}
func asCheck(q economy.Question) search.Query {
	return search.Query{Question: q, Purpose: search.Check}
}

// play asks q and takes the replies, in no fixed order.
func (w *town) play(q search.Query, replies bodies, silent ...*roster.Host) (*tally.Poll, rows, error) {
	w.Helper()
	round, err := w.Open(q)
	if err != nil {
		return nil, nil, err
	}
	for name, numbers := range replies {
		if _, fault := round.Take(w.hostOf(name), &messages.Message{Numbers: numbers}); fault != nil {
			return round, nil, fault
		}
	}
	closed, err := round.Close(silent)
	return round, rowsOf(closed), err
}

func (w *town) want(q search.Query, replies bodies, want rows, silent ...*roster.Host) *tally.Poll {
	w.Helper()
	round, got, err := w.play(q, replies, silent...)
	if err != nil {
		w.Fatal(err)
	}
	pt.Want(w.T, "replies", got, want)
	return round
}

func quote(level float64) search.Query {
	return asRound(economy.WelfareQuotes{Quotes: []economy.WelfareQuote{{Level: level, Price: 1}}})
}

func TestASumLosesNothingToRoundingOrToOverflow(t *testing.T) {
	newTown(t, apart...).want(quote(10),
		bodies{"ada": {1, 1e20, economy.Huge}, "bo": {2, 1, economy.Huge}, "cy": {3, -1e20, 0}},
		rows{{6, 1, economy.Huge}})
}

func TestPersonalFiguresGoByPositionAndRowsComeBackInRosterOrder(t *testing.T) {
	w := newTown(t, mixed...)
	round := w.want(asRound(economy.Review{Level: 1, Payments: []float64{10, 20, 30}}),
		bodies{"ada": {1, 0, 1, 0, 0, 0, 3, 0, 1}, "bo": {2, 0, 1}},
		rows{{1, 0, 1}, {2, 0, 1}, {3, 0, 1}})
	pt.Want(t, "the page of ada's host", round.Page(w.hostOf("ada"), 0).Numbers, []float64{1, 1, 10, 0, 30})
	if _, common := round.Common(); common {
		t.Error("personal figures would be broadcast")
	}
}

func TestEachAgentGivesARowForEachStep(t *testing.T) {
	newTown(t, mixed...).want(asRound(economy.Valuation{Each: true, Steps: slices.Repeat(steps, 2)}),
		bodies{"ada": {1, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 5, 0, 0, 6, 0, 0}, "bo": {3, 0, 0, 4, 0, 0}},
		rows{{1, 0}, {2, 0}, {3, 0}, {4, 0}, {5, 0}, {6, 0}})
}

func TestAHostHasOneVoteForEachAgentInTheRun(t *testing.T) {
	w, ballot := newTown(t, mixed...), asRound(economy.Ballot{Steps: steps})
	w.want(ballot, bodies{"ada": {1, 1, 0}, "bo": {1, 0, 0}}, rows{{2, 1}})
	_, _, err := w.play(ballot, bodies{"ada": {3, 0, 0}})
	pt.WantText(t, fmt.Sprint(err), "at most one for each agent")
	_, _, err = w.play(ballot, bodies{"ada": {1, 1}})
	pt.WantText(t, fmt.Sprint(err), "has 2 numbers, want 3")
}

func TestAnOldHostIsLeftOutOfACheckAndRefusedInARound(t *testing.T) {
	w, unknown := newTown(t, []string{"ada", "cy"}, []string{"bo", "old"}), math.NaN()
	review := asCheck(economy.Review{Level: 1, Payments: []float64{1, 2, 3}})
	round := w.want(review, bodies{"ada": {1, 0, 1, 3, 0, 1}}, rows{{1, 0, 1}, {unknown, unknown, unknown}, {3, 0, 1}})
	pt.Want(t, "who is asked", []bool{round.Concerns(0), round.Concerns(1), round.Concerns(2)}, []bool{true, false, true})

	// A sum that lacks a host must not pass for the whole.
	value := economy.Valuation{Steps: steps}
	w.want(asCheck(value), bodies{"ada": {5, 0, 0}}, rows{{unknown, unknown}})

	_, err := w.Open(asRound(value))
	pt.WantText(t, fmt.Sprint(err), `the host of "bo" cannot take part`, "value")
}

func TestAHostWhoseAnswersContradictEachOtherIsNamed(t *testing.T) {
	w := newTown(t, mixed...)
	w.want(quote(10), bodies{"ada": {5, 1, 0}, "bo": {5, 1, 0}}, rows{{10, 2, 0}})
	_, _, err := w.play(quote(20), bodies{"ada": {5, 0.5, 7}, "bo": {5, 9, 500}})
	pt.WantText(t, fmt.Sprint(err), `the host of "bo" gave impossible answers`)
}

func TestAnOldDemandStandsInForASilentHost(t *testing.T) {
	w := newTown(t, apart...)
	prices := asRound(economy.PersonalPrices{Price: 1, Personal: []float64{1, 1, 1}})
	all, bo := rows{{1, 1, 1}, {2, 2, 2}, {3, 3, 3}}, []*roster.Host{w.hostOf("bo")}
	first, _ := w.Open(prices)
	pt.Want(t, "can reuse at first", first.CanReuse(), false)

	fresh := bodies{"ada": {1, 1, 1}, "bo": {2, 2, 2}, "cy": {3, 3, 3}}
	pt.Want(t, "can reuse later", w.want(prices, fresh, all).CanReuse(), true)
	for stale := 1; stale <= 2; stale++ {
		w.want(prices, bodies{"ada": fresh["ada"], "cy": fresh["cy"]}, all, bo...)
		pt.Want(t, "stale", w.Stale(bo), stale)
	}
	w.want(prices, fresh, all)
	pt.Want(t, "stale after its return", w.Stale(bo), 0)
}

func TestASettlementIsRecalledOnlyFromSingleAgentsAnswers(t *testing.T) {
	settle := func(level float64) economy.Question {
		return economy.Settlement[economy.WelfareQuote]{Blends: []economy.Blend[economy.WelfareQuote]{
			{Quote: economy.WelfareQuote{Level: level, Price: 1}, Pay: 0.5, Value: 2},
		}}
	}
	w := newTown(t, apart...)
	w.want(quote(10), bodies{"ada": {2, 1, 0}, "bo": {4, 2, 0}, "cy": {6, 3, 0}}, rows{{12, 6, 0}})
	stakes, _ := w.Recall(settle(10))
	pt.Want(t, "stakes", rowsOf(stakes), rows{{1, 2, 0}, {2, 4, 0}, {3, 6, 0}})
	_, known := w.Recall(settle(11))
	pt.Want(t, "known at a level that was not quoted", known, false)

	round, _, _ := w.play(asRound(settle(10)), bodies{"ada": {1, 2, 0}, "bo": {2, 4, 0}, "cy": {0, 6, 0}})
	pt.WantText(t, round.Blame(fmt.Errorf("the cost is not met")).Error(), `the host of "cy"`)

	w = newTown(t, mixed...)
	w.want(quote(10), bodies{"ada": {8, 4, 0}, "bo": {4, 2, 0}}, rows{{12, 6, 0}})
	_, known = w.Recall(settle(10))
	pt.Want(t, "known from a sum of two", known, false)
}

func TestATraceShowsNoAgentThatASumHides(t *testing.T) {
	round := newTown(t, mixed...).want(quote(10), bodies{"ada": {8, 4, 0}, "bo": {4, 2, 7}}, rows{{12, 6, 7}})
	pt.Want(t, "exchanges", round.Exchanges(10, 1), []result.Exchange{{
		Name: "bo", Quoted: map[string]float64{"level": 10, "price": 1}, Answered: map[string]float64{"contribution": 4, "marginal": 2, "welfare": 7},
	}})
}
