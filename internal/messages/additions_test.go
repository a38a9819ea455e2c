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
	gameTerms = economy.Terms{Outcome: economy.GrovesLedyard, UnitCost: 100, Floor: math.Inf(-1), Game: economy.Game{Periods: 25, Penalty: 50}}
	period    = economy.Period{
		Number: 7, Members: 5, PartPerShare: 0.2, Level: 4.5, Total: 4.5, Spread: 0.75, Moves: []float64{1.5, -0.25}, Bills: []float64{95, 120},
	}
	sharers = economy.Weighting{Weights: []float64{1, 1}, CostShares: []float64{3, 1}}
	voters  = economy.Weighting{Weights: []float64{1, 1}, CostShares: []float64{1, 1}, Votes: []float64{72.5, 0}}

	steps          = []economy.Step{{From: 0, To: 1}, {From: 2, To: 2}}
	addedQuestions = map[string]economy.Question{
		"value":      economy.Valuation{Steps: steps},
		"value-each": economy.Valuation{Steps: steps, Each: true},
		"ballot":     economy.Ballot{PartPerShare: 0.25, Steps: steps},
		"gift":       economy.Appeal{Steps: steps},
	}
	taxedDues   = []messages.Due{{Position: 1, Contribution: 450, Share: 0.5, Charge: 225, Tax: &tax}}
	roundedDues = []messages.Due{{Position: 0, Contribution: 100.0 / 3, Share: 0.5, Tax: &tax, Rounded: new(25.84)}}
)

// additions are the golden messages that only a peer with abilities sends.
func additions() map[string]messages.Message {
	can := []string{"levels", "value"}
	all := map[string]messages.Message{
		"hello-can":       {Kind: messages.Hello, Count: 1, Names: []string{"ada"}, Fingerprint: "f00d", Can: can},
		"terms-options":   messages.TermsOf(optionTerms, economy.Weighting{Weights: sharers.Weights}),
		"terms-votes":     messages.TermsOf(lampTerms, economy.Weighting{Weights: voters.Weights, Votes: voters.Votes}),
		"rows":            answerOf(economy.Valuation{}, economy.Worth{Benefit: 1, Harm: 2}, economy.Worth{Benefit: 3, Harm: 4}),
		"review":          messages.Question{Kind: messages.Review, Floor: -8, Price: 0.5, List: []float64{0, 1}, Personal: [][]float64{{7, -3}}}.Ask(),
		"terms-game":      messages.TermsOf(gameTerms, sharers),
		"period":          ask(period),
		"rows-moves":      answerOf(period, economy.Move{Amount: 1.25}, economy.Move{Obstacle: economy.UnboundedBest}),
		"ready-warm-glow": {Kind: messages.Ready, Traits: &economy.Traits{WarmGlow: true}},
		"ready-traits": {Kind: messages.Ready, Traits: &economy.Traits{
			InMoney: 2, Budgeted: 1, RisesUntil: 3, Heaviest: 4, LightestUnlimited: 0.5,
		}},
	}
	shares, bill := messages.TermsOf(lampTerms, sharers), messages.BillOf(2, taxedDues)
	shares.Can, bill.Option = can, "pond"
	all["terms-shares"], all["bill-taxed"] = shares, bill
	rounded := messages.BillOf(2, roundedDues)
	rounded.Cost, rounded.Currency = 100, "EUR"
	all["bill-rounded"] = rounded
	for name, q := range addedQuestions {
		all[name] = ask(q)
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

	_, members, fault = read(t, "terms-votes").ReadMembers(2)
	want(t, members, fault, voters)

	for name, wanted := range addedQuestions {
		got, _, _, fault := read(t, name).ReadPage(optionTerms, 2)
		want(t, got, fault, wanted)
	}
	gotTerms, _, fault = read(t, "terms-game").ReadMembers(2)
	want(t, gotTerms, fault, gameTerms)
	question, _, _, fault := read(t, "period").ReadPage(gameTerms, 2)
	want(t, question, fault, economy.Question(period))

	got, fault := read(t, "bill-taxed").ReadDues(2)
	want(t, got, fault, taxedDues)
	got, fault = read(t, "bill-rounded").ReadDues(2)
	want(t, got, fault, roundedDues)
}

func TestTheOutcomeOfTheRunFixesWhatAPriceOnTheWireMeans(t *testing.T) {
	review := func(criterion economy.Criterion) economy.Question {
		return economy.Review{Floor: -8, Level: 1, Payments: []float64{7, -3}, Criterion: criterion}
	}
	for _, c := range []struct {
		golden  string
		outcome economy.Outcome
		want    economy.Question
	}{
		{"review", economy.Welfare, review(economy.WelfareOptimum{Price: 0.5})},
		{"review", economy.Lindahl, review(economy.LindahlEquilibrium{Units: 0.5})},
		{"review", economy.Voluntary, review(economy.NashEquilibrium{})},
		{"review", economy.Vote, review(nil)},
		{"review", economy.Clarke, review(nil)},
		{"quote", economy.Lindahl, economy.LindahlQuotes{Floor: -1e9, Quotes: []economy.LindahlQuote{{Level: 100, Units: 0.01}, {Level: 200, Units: 0.02}}}},
		{"settle", economy.Lindahl, economy.Settlement[economy.LindahlQuote]{Blends: []economy.Blend[economy.LindahlQuote]{
			{Quote: economy.LindahlQuote{Level: 133.5, Units: 0.01}, Pay: 0.25, Value: 0.75},
		}}},
	} {
		terms := economy.Terms{Outcome: c.outcome, UnitCost: 1}
		got, _, _, fault := read(t, c.golden).ReadPage(terms, 2)
		want(t, got, fault, c.want)

		again := ask(c.want)
		got, _, _, fault = again.ReadPage(terms, 2)
		want(t, got, fault, c.want)
	}
}

func TestEveryPageOfRowsFitsAndFollowsTheLast(t *testing.T) {
	const agents = 3*messages.PageSize + 1
	for _, count := range []int{1, 3, economy.MaxQuotes} {
		q := economy.Valuation{Each: true, Steps: make([]economy.Step, count)}
		m := ask(q)
		for m.Offset < agents {
			_, from, to, fault := m.ReadPage(terms, agents)
			want(t, []int{from, to}, fault, []int{m.Offset, messages.PageEndOf(q.Shape(), m.Offset, agents)})
			reply := messagestest.Encode(answerOf(q, make([]economy.Worth, (to-from)*count)...))
			if to <= from || len(reply) > messages.MaxSize {
				t.Fatalf("%d steps: the page from %d to %d has %d bytes", count, from, to, len(reply))
			}
			m.Offset = to
		}
	}
}

func TestAQuestionMustSuitTheTerms(t *testing.T) {
	stepTo := func(level float64) []economy.Step { return []economy.Step{{To: level}} }
	for name, c := range map[string]struct {
		terms economy.Terms
		q     economy.Question
		code  messages.Code
	}{
		"a negative level":    {terms, economy.Valuation{Steps: stepTo(-1)}, messages.OutOfRange},
		"half a lamp":         {lampTerms, economy.Ballot{Steps: stepTo(0.5)}, messages.OutOfRange},
		"a third option":      {optionTerms, economy.Appeal{Steps: stepTo(3)}, messages.OutOfRange},
		"no steps":            {terms, economy.Valuation{}, messages.Malformed},
		"too many steps":      {terms, economy.Valuation{Steps: make([]economy.Step, 65)}, messages.Malformed},
		"a bill too few":      {terms, economy.Review{Level: 1, Payments: []float64{5}}, messages.Malformed},
		"prices under a vote": {lampTerms, prices, messages.Malformed},
	} {
		m := ask(c.q)
		if _, _, _, fault := m.ReadPage(c.terms, 2); fault == nil || fault.Code != c.code {
			t.Errorf("%s: got %v, want %s", name, fault, c.code)
		}
	}
}

func TestAQuoteCanStandForLevel0OfAWholeGood(t *testing.T) {
	for _, whole := range []economy.Terms{lampTerms, optionTerms} {
		q := economy.LindahlQuotes{Quotes: []economy.LindahlQuote{{Level: 1e-100, Units: 1}}}
		m := ask(q)
		got, _, _, fault := m.ReadPage(whole, 2)
		want(t, got, fault, economy.Question(q))
	}
}

func TestImpossibleRowsAreRefused(t *testing.T) {
	const agents = 2
	for kind, c := range map[messages.Kind]struct{ possible, impossible [][3]float64 }{
		messages.Quote:  {[][3]float64{{-2, -1, -1}}, [][3]float64{{-2.1, 0, 0}}},
		messages.Settle: {[][3]float64{{-5, -1, 0}}, [][3]float64{{0, 0, -1}}},
		messages.Prices: {[][3]float64{{400, -1, -9}}, [][3]float64{{401, 0, 0}, {-1, 0, 0}, {1, -2, 0}}},
		messages.Value:  {[][3]float64{{0.5, 7, 0}}, [][3]float64{{-1, 0, 0}, {0, -1, 0}}},
		messages.Ballot: {[][3]float64{{1, 1, 0}, {0, 0, 0}}, [][3]float64{{2, 1, 0}, {0.5, 0, 0}, {-1, 3, 0}}},
		messages.Gift:   {[][3]float64{{9, 2, 0}}, [][3]float64{{-1, 0, 0}, {1, 3, 0}}},
		messages.Review: {[][3]float64{{-4, 3, 0}}, [][3]float64{{0, 5, 0}, {0, 0, -1}}},
	} {
		check := messages.Question{Kind: kind, Floor: -1}.RowCheck(terms)
		for _, row := range slices.Concat(c.possible, c.impossible) {
			if fault := check(row[:], agents); (fault == nil) != slices.Contains(c.possible, row) {
				t.Errorf("%s: the row %v draws %v", kind, row, fault)
			}
		}
	}
}

func TestAHostCannotCastMoreVotesThanItsAgentsHave(t *testing.T) {
	for row, isPossible := range map[[2]float64]bool{{0.1, 0.2}: true, {0, 0}: true, {0.2, 0.2}: false, {-1, 1}: false} {
		if fault := messages.VotesCheck(row[:], 0.3); (fault == nil) != isPossible {
			t.Errorf("the row %v draws %v", row, fault)
		}
	}
}
