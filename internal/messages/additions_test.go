package messages_test

import (
	"math"
	"slices"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/messages/messagestest"
)

var (
	tax = 2.5

	lampTerms = economy.Terms{Outcome: economy.Vote, Floor: math.Inf(-1), Good: economy.Good{
		MarginalCost: "2*x", FixedCost: 10, Levels: economy.WholeLevels,
	}}
	optionTerms = economy.Terms{Outcome: economy.Clarke, Good: economy.Good{
		Options: []economy.Option{{Name: "bench", Cost: 300}, {Name: "pond", Cost: 900}},
	}}
	sharers = economy.Weighting{Weights: []float64{1, 1}, CostShares: []float64{3, 1}}

	steps          = []economy.Step{{From: 0, To: 1}, {From: 2, To: 2}}
	addedQuestions = map[string]economy.Question{
		"value":      {Kind: economy.AskValue, Steps: steps},
		"value-each": {Kind: economy.AskValue, Steps: steps, Each: true},
		"ballot":     {Kind: economy.AskBallot, Price: 0.25, Steps: steps},
		"gift":       {Kind: economy.AskGift, Steps: steps},
		"review":     {Kind: economy.AskReview, Floor: -8, Price: 0.5, Steps: steps[:1], Personal: []float64{7, -3}},
	}
	taxedDues = []messages.Due{{Position: 1, Contribution: 450, Share: 0.5, Charge: 225, Tax: &tax}}
)

// additions are the golden messages that only a peer with abilities sends.
func additions() map[string]messages.Message {
	can := []string{"levels", "value"}
	all := map[string]messages.Message{
		"hello-can":     {Kind: messages.Hello, Count: 1, Names: []string{"ada"}, Fingerprint: "f00d", Can: can},
		"terms-options": messages.TermsOf(optionTerms, economy.Weighting{Weights: sharers.Weights}),
		"rows":          answerOf(economy.AskValue, economy.Replies{{1, 2, 0}, {3, 4, 0}}),
		"ready-traits": {Kind: messages.Ready, Traits: &economy.Traits{
			InMoney: 2, Budgeted: 1, RisesUntil: 3, Heaviest: 4, LightestUnlimited: 0.5,
		}},
	}
	shares, bill := messages.TermsOf(lampTerms, sharers), messages.BillOf(2, taxedDues)
	shares.Can, bill.Option = can, "pond"
	all["terms-shares"], all["bill-taxed"] = shares, bill
	for name, q := range addedQuestions {
		all[name] = messages.Ask(q)
	}
	return all
}

func TestAddedBodiesKeepTheirMeaning(t *testing.T) {
	gotTerms, members, fault := read(t, "terms-shares").ReadMembers(2)
	want(t, gotTerms, fault, lampTerms)
	want(t, members, fault, sharers)
	gotTerms, members, fault = read(t, "terms-options").ReadMembers(2)
	want(t, gotTerms, fault, optionTerms)
	want(t, members, fault, economy.Weighting{Weights: sharers.Weights})

	for name, wanted := range addedQuestions {
		got, _, _, fault := read(t, name).ReadPage(optionTerms, 2)
		want(t, got, fault, wanted)
	}
	got, fault := read(t, "bill-taxed").ReadDues(2)
	want(t, got, fault, taxedDues)
}

func TestEveryPageOfRowsFitsAndFollowsTheLast(t *testing.T) {
	const agents = 3*messages.PageSize + 1
	for _, count := range []int{1, 3, economy.MaxQuotes} {
		q := economy.Question{Kind: economy.AskValue, Each: true, Steps: make([]economy.Step, count)}
		m := messages.Ask(q)
		for m.Offset < agents {
			_, from, to, fault := m.ReadPage(terms, agents)
			want(t, []int{from, to}, fault, []int{m.Offset, messages.PageEndOf(q, m.Offset, agents)})
			reply := messagestest.Encode(answerOf(q.Kind, make(economy.Replies, (to-from)*count)))
			if to <= from || len(reply) > messages.MaxSize {
				t.Fatalf("%d steps: the page from %d to %d has %d bytes", count, from, to, len(reply))
			}
			m.Offset = to
		}
	}
}

func TestAQuestionMustSuitTheTerms(t *testing.T) {
	step := func(kind economy.Kind, to float64, personal ...float64) economy.Question {
		return economy.Question{Kind: kind, Steps: []economy.Step{{To: to}}, Personal: personal}
	}
	for name, c := range map[string]struct {
		terms economy.Terms
		q     economy.Question
		code  messages.Code
	}{
		"a negative level":    {terms, step(economy.AskValue, -1), messages.OutOfRange},
		"half a lamp":         {lampTerms, step(economy.AskBallot, 0.5), messages.OutOfRange},
		"a third option":      {optionTerms, step(economy.AskGift, 3), messages.OutOfRange},
		"no steps":            {terms, economy.Question{Kind: economy.AskValue}, messages.Malformed},
		"too many steps":      {terms, economy.Question{Kind: economy.AskValue, Steps: make([]economy.Step, 65)}, messages.Malformed},
		"a bill too few":      {terms, step(economy.AskReview, 1, 5), messages.Malformed},
		"prices under a vote": {lampTerms, prices, messages.Malformed},
	} {
		m := messages.Ask(c.q)
		if _, _, _, fault := m.ReadPage(c.terms, 2); fault == nil || fault.Code != c.code {
			t.Errorf("%s: got %v, want %s", name, fault, c.code)
		}
	}
}

func TestAQuoteCanStandForLevel0OfAWholeGood(t *testing.T) {
	for _, whole := range []economy.Terms{lampTerms, optionTerms} {
		q := economy.Question{Kind: economy.AskQuote, Quotes: []economy.Quote{{Level: 1e-100, Price: 1}}}
		m := messages.Ask(q)
		got, _, _, fault := m.ReadPage(whole, 2)
		want(t, got, fault, q)
	}
}

func TestImpossibleRowsAreRefused(t *testing.T) {
	const agents = 2
	for kind, c := range map[economy.Kind]struct{ possible, impossible economy.Replies }{
		economy.AskQuote:  {economy.Replies{{-2, -1, -1}}, economy.Replies{{-2.1, 0, 0}}},
		economy.AskSettle: {economy.Replies{{-5, -1, 0}}, economy.Replies{{0, 0, -1}}},
		economy.AskPrices: {economy.Replies{{400, -1, -9}}, economy.Replies{{401, 0, 0}, {-1, 0, 0}, {1, -2, 0}}},
		economy.AskValue:  {economy.Replies{{0.5, 7, 0}}, economy.Replies{{-1, 0, 0}, {0, -1, 0}}},
		economy.AskBallot: {economy.Replies{{1, 1, 0}, {0, 0, 0}}, economy.Replies{{2, 1, 0}, {0.5, 0, 0}, {-1, 3, 0}}},
		economy.AskGift:   {economy.Replies{{9, 2, 0}}, economy.Replies{{-1, 0, 0}, {1, 3, 0}}},
		economy.AskReview: {economy.Replies{{-4, 3, 0}}, economy.Replies{{0, 5, 0}, {0, 0, -1}}},
	} {
		check := messages.RowCheck(economy.Question{Kind: kind, Floor: -1}, terms)
		for _, row := range slices.Concat(c.possible, c.impossible) {
			if fault := check(row, agents); (fault == nil) != slices.Contains(c.possible, row) {
				t.Errorf("%s: the row %v draws %v", kind, row, fault)
			}
		}
	}
}
