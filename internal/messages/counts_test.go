package messages_test

import (
	"math"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/messages/messagestest"
)

var (
	electionTerms = economy.Terms{Outcome: economy.EqualShares, UnitCost: 1, Floor: math.Inf(-1), Election: economy.Election{
		Budget: 1000, Projects: []economy.Project{{Name: "playground", Cost: 600}, {Name: "trees", Cost: 300}},
	}}
	market            = economy.Market{Endowment: 500, Signals: []float64{250, 0.5}}
	electionQuestions = map[string]economy.Question{
		"tally": economy.Scoring{Projects: 2},
		"shares": economy.Shares{Lanes: []economy.Lane{
			{Endowment: 500, Offers: []economy.Offer{{Project: 1, Price: 100, Purchase: true}, {Project: 0, Price: 300}}},
			{Endowment: 501, Offers: []economy.Offer{{Project: 1, Price: economy.AnyPrice}}},
		}},
		"market":         market,
		"funding":        economy.Funding{Amounts: []float64{600, 0}},
		"funding-prices": economy.Funding{Amounts: []float64{600, 0.25}, Prices: &economy.MarketPrices{Market: market, Bids: []float64{2.4, 1}}},
	}
)

// electionMessages are the golden messages of an election.
func electionMessages() map[string]messages.Message {
	all := map[string]messages.Message{
		"terms-election": messages.TermsOf(electionTerms, economy.Weighting{Weights: []float64{1, 0}}),
		"rows-shares":    answerOf(economy.Shares{}, economy.Collection{Money: 200, Points: 1}, economy.Collection{Money: 501}),
		"rows-funding":   answerOf(economy.Funding{}, economy.Reception{Unserved: 2, Dissatisfied: 1}),
		"end-no-bills":   {Kind: messages.End, Status: "converged", NoBills: true},
	}
	for name, q := range electionQuestions {
		all[name] = ask(q)
	}
	return all
}

func TestTheBodiesOfAnElectionKeepTheirMeaning(t *testing.T) {
	got, _, fault := read(t, "terms-election").ReadMembers(2)
	want(t, got, fault, electionTerms)
	for name, wanted := range electionQuestions {
		got, _, _, fault := read(t, name).ReadPage(electionTerms, 2)
		want(t, got, fault, wanted)
	}
	var rows []int
	for _, pair := range [][2]int{{0, 0}, {0, 1}, {2, 0}, {1, 1}, {1, 2}, {2, 2}} {
		rows = append(rows, economy.Market{Signals: make([]float64, 3)}.SlopeRow(pair[0], pair[1]))
	}
	want(t, rows, nil, []int{3, 4, 5, 6, 7, 8})
}

func TestAQuestionOfAnElectionMustSuitTheTerms(t *testing.T) {
	for name, c := range map[string]struct {
		kind messages.Kind
		body []float64
		code messages.Code
	}{
		"a tally with a body":     {messages.Tally, []float64{1}, messages.Malformed},
		"no lane":                 {messages.Shares, nil, messages.Malformed},
		"an offer before a lane":  {messages.Shares, []float64{1, 5}, messages.Malformed},
		"half a pair":             {messages.Shares, []float64{0, 5, 1}, messages.Malformed},
		"too many pairs":          {messages.Shares, make([]float64, 2*economy.MaxSharesEntries+2), messages.Malformed},
		"a third project":         {messages.Shares, []float64{0, 5, -3, 1}, messages.OutOfRange},
		"half a project":          {messages.Shares, []float64{0, 5, 1.5, 1}, messages.OutOfRange},
		"a negative price":        {messages.Shares, []float64{0, 5, 1, -1}, messages.OutOfRange},
		"a signal too few":        {messages.Market, []float64{5, 1}, messages.Malformed},
		"a negative signal":       {messages.Market, []float64{5, 1, -1}, messages.OutOfRange},
		"an amount too few":       {messages.Funding, []float64{5}, messages.Malformed},
		"prices without bids":     {messages.Funding, []float64{1, 1, 5, 1, 1}, messages.Malformed},
		"a question about a good": {messages.Value, []float64{0, 1}, messages.Malformed},
	} {
		m := messages.Message{Kind: c.kind, Numbers: c.body}
		if _, _, _, fault := m.ReadPage(electionTerms, 2); fault == nil || fault.Code != c.code {
			t.Errorf("%s: got %v, want %s", name, fault, c.code)
		}
	}
	if _, _, _, fault := read(t, "tally").ReadPage(terms, 2); fault == nil {
		t.Error("a tally is read under terms without projects")
	}
}

func TestImpossibleSumsOfBallotsAreRefused(t *testing.T) {
	const voters = 2
	for kind, impossible := range map[messages.Kind][][]float64{
		messages.Tally:   {{-1}},
		messages.Shares:  {{-1, 0}, {0, -1}},
		messages.Market:  {{-1}},
		messages.Funding: {{3, 0, 0}, {0, 0.5, 0}, {0, 0, -1}},
	} {
		check := messages.Question{Kind: kind}.RowCheck(electionTerms)
		for _, row := range impossible {
			if check(row, voters) == nil {
				t.Errorf("%s: the row %v passes", kind, row)
			}
		}
	}
}

func TestTheLongestMessagesOfAnElectionFit(t *testing.T) {
	probes := economy.Shares{Lanes: []economy.Lane{{Offers: make([]economy.Offer, economy.MaxSharesEntries-1)}}}
	longest := []messages.Message{ask(probes)}
	for _, q := range []economy.Question{probes, economy.Market{Signals: make([]float64, economy.MaxProjects)}} {
		var reply messages.Message
		reply.SetReplies(messages.QuestionOf(q).Kind, economy.NewReplies(q.Shape(), 1))
		longest = append(longest, reply)
	}
	for _, m := range longest {
		token := strings.Repeat("x", 64)
		m.Turn, m.Instance = messages.Turn{Run: token, Epoch: math.MaxInt64, Sequence: math.MaxInt32, Resent: true}, token
		if size := len(messagestest.Encode(m)); size > messages.MaxSize {
			t.Errorf("a %s message has %d bytes", m.Kind, size)
		}
	}
}
