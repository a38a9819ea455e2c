package utility

import (
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"publicgood/internal/economy"
)

// crowd draws agents of every family and its twin, over several blocks.
func crowd(t *testing.T) (specs []Spec, weights []float64) {
	t.Helper()
	d := newRandom(7)
	for range 3*blockSize + 17 {
		s := d.spec(d.between(5, 20))
		if d.IntN(2) == 0 {
			s = typed(s)
		}
		specs, weights = append(specs, s), append(weights, d.decades(1))
	}
	return specs, weights
}

// questions returns the three kinds of question that the welfare rule asks.
func questions(agents int) []economy.Question {
	low, high := economy.WelfareQuote{Level: 30, Price: 0.2}, economy.WelfareQuote{Level: 30, Price: 0.5}
	personal := make([]float64, agents)
	for i := range personal {
		personal[i] = float64(i%7-1) / 10
	}
	return []economy.Question{
		economy.WelfareQuotes{Floor: -10, Quotes: []economy.WelfareQuote{low, high, {Level: 3, Price: 1}}},
		welfareSettlement{Floor: -10, Blends: []welfareBlend{{Quote: low, Pay: 0.25, Value: 1}, {Quote: high, Pay: 0.75}}},
		economy.PersonalPrices{Floor: -10, Personal: personal, Price: 0.3},
	}
}

func TestAnswersKnownByHand(t *testing.T) {
	for _, c := range []struct {
		spec Spec
		x, q float64
		want economy.WelfareAnswer
	}{
		{spec("log", 10, "a", 1.0, "b", 3.0), 1, 6, economy.WelfareAnswer{Contribution: 9, Marginal: 2}},
		{spec("cobb-douglas", 10, "a", 0.5, "b", 0.5), 16, 2, economy.WelfareAnswer{Contribution: 6, Marginal: 0.5, Welfare: 16}},
		{spec("ces", 10, "a", 1.0, "b", 1.0, "r", -1.0), 4, 0.5, economy.WelfareAnswer{Contribution: 6, Marginal: 0.5, Welfare: 4}},
		{spec("quadratic", 10, "a", 3.0, "b", 1.0, "d", 0.25), 2, 4, economy.WelfareAnswer{Contribution: 2, Marginal: -2, Welfare: -2}},
		// Along the kink y = x, one more unit is worth α and costs q.
		{spec("min(x, y)", 10), 4, 0.5, economy.WelfareAnswer{Contribution: 6, Marginal: 1.5, Welfare: 8}},
	} {
		got := alone{populate(t, c.spec), welfareTerms(100, 0), 2, 0}.answer(t, c.x, c.q)
		if !near(got.Contribution, c.want.Contribution, 1e-14, 1) || !near(got.Marginal, c.want.Marginal, 1e-14, 1) ||
			!near(got.Welfare, c.want.Welfare, 1e-14, 1) {
			t.Errorf("%s: %+v, want %+v", c.spec.Text, got, c.want)
		}
	}
}

func TestASmallContributionKeepsItsDigits(t *testing.T) {
	a := alone{populate(t, spec("x - t - t^2", 1e15)), welfareTerms(100, 0), 1, 0}
	if got := a.answer(t, 1, 1.5).Contribution; !near(got, 0.25, 1e-14, 0) {
		t.Errorf("contribution = %v, want 0.25", got)
	}
}

func TestCESApproachesCobbDouglas(t *testing.T) {
	ask := func(s Spec) economy.WelfareAnswer {
		return alone{populate(t, s), welfareTerms(100, 0), 1, 0}.answer(t, 5, 0.7)
	}
	want := ask(spec("cobb-douglas", 40, "a", 0.25, "b", 0.75))
	for _, r := range []float64{1e-12, -1e-12} {
		got := ask(spec("ces", 40, "a", 0.25, "b", 0.75, "r", r))
		if !near(got.Contribution, want.Contribution, 1e-11, 0) || !near(got.Marginal, want.Marginal, 1e-11, 0) {
			t.Errorf("r = %v: %+v, want %+v", r, got, want)
		}
	}
}

func TestRepliesDoNotDependOnCoresOrHistory(t *testing.T) {
	specs, weights := crowd(t)
	p := populate(t, specs...)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, q := range questions(p.Len()) {
		runtime.GOMAXPROCS(1)
		want := respond(t, p, welfareTerms(100, -10), weights, q)
		runtime.GOMAXPROCS(4)
		if got := respond(t, p, welfareTerms(100, -10), weights, q); !reflect.DeepEqual(got, want) {
			t.Error("four cores reply differently from one")
		}
	}
}

func TestAStakeBlendsTheVeryAnswersOfEarlierRounds(t *testing.T) {
	specs, weights := crowd(t)
	p, terms, q := populate(t, specs...), welfareTerms(100, -10), questions(0)[1].(welfareSettlement)
	for i, got := range economy.AnswersTo(q, respond(t, p, terms, weights, q)).All() {
		a := alone{populate(t, specs[i]), terms, weights[i], q.Floor}
		low, high := a.answer(t, 30, 0.2), a.answer(t, 30, 0.5)
		want := economy.Stake{
			Contribution:  float64(0.25*low.Contribution) + float64(0.75*high.Contribution),
			PersonalPrice: low.Marginal,
			Leeway:        math.Abs(high.Contribution - low.Contribution),
		}
		if got != want {
			t.Fatalf("agent %d, %v: %+v, want %+v", i, specs[i], got, want)
		}
	}
}

func TestARangeRepliesAsItsAgentsAloneWould(t *testing.T) {
	specs, weights := crowd(t)
	const from, to = 100, 100 + 2*blockSize + 5
	terms := welfareTerms(100, -10)
	for _, q := range questions(to - from) {
		got, err := populate(t, specs...).Respond(terms, economy.Weighting{Weights: weights}, q, from, to)
		if want := respond(t, populate(t, specs[from:to]...), terms, weights[from:to], q); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("the range replies differently (error: %v)", err)
		}
	}
}

func TestWeightZeroLeavesAnAgentOut(t *testing.T) {
	kept, out := spec("log", 10, "a", 1.0, "b", 1.0), spec("log(x) + y", 99)
	terms := welfareTerms(100, -10)
	for i, q := range questions(2) {
		got := respond(t, populate(t, kept, out), terms, []float64{1, 0}, q)
		want := respond(t, populate(t, kept), terms, []float64{1}, questions(1)[i])
		if q.Shape().PerAgent {
			want.Numbers = append(want.Numbers, make([]float64, want.Width)...)
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("replies = %+v, want %+v", got, want)
		}
	}
}

func TestQuotesAllocateNothingPerAgent(t *testing.T) {
	specs, weights := crowd(t)
	p, q := populate(t, specs...), questions(0)[0]
	allocations := testing.AllocsPerRun(3, func() { respond(t, p, welfareTerms(100, -10), weights, q) })
	if allocations > float64(p.Len())/20 {
		t.Errorf("%v allocations for %d agents", allocations, p.Len())
	}
}

func TestMalformedQuestionsAreRefused(t *testing.T) {
	p, good := populate(t, spec("log(x) + y", 10)), []economy.WelfareQuote{{Level: 1, Price: 1}}
	for name, q := range map[string]economy.Question{
		"no question":     nil,
		"no quotes":       economy.WelfareQuotes{},
		"no floor":        economy.WelfareQuotes{Floor: noFloor, Quotes: good},
		"positive floor":  economy.WelfareQuotes{Floor: 1, Quotes: good},
		"level 0":         welfareQuoteAt(0, 1),
		"Lindahl level 0": lindahlQuoteAt(0, 1),
		"price 0":         economy.SettlementAt(0, economy.WelfareQuote{Level: 1}),
		"NaN level":       welfareQuoteAt(math.NaN(), 1),
		"too many quotes": economy.WelfareQuotes{Quotes: slices.Repeat(good, economy.MaxQuotes+1)},
		"too many prices": economy.PersonalPrices{Personal: []float64{1, 1}},
		"infinite price":  economy.PersonalPrices{Personal: []float64{1}, Price: math.Inf(1)},
	} {
		if _, err := p.Respond(welfareTerms(100, 0), equals(1), q, 0, 1); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	if _, err := p.Respond(welfareTerms(100, 0), equals(1), economy.WelfareQuotes{Quotes: good}, 0, 2); err == nil {
		t.Error("a range past the end: no error")
	}
}

func TestAModelsFailureEndsTheRound(t *testing.T) {
	calls := 0
	p := populateWithModel(t, 10, func(_, _, _ float64) (u, dx, dt float64, err error) {
		calls++
		return 0, 0, 0, errors.New("out of order")
	})
	for i, q := range questions(1) {
		_, err := p.Respond(welfareTerms(100, -10), equals(1), q, 0, 1)
		wantError(t, err, "utility", "out of order")
		if calls != i+1 {
			t.Errorf("the model was called %d times in %d rounds", calls, i+1)
		}
	}
}

// The utility is +∞ at t = 0 whatever the level, so the worth of a unit is ∞ − ∞. Accept would refuse it.
func TestAUnitWithoutAWorthFailsALindahlQuote(t *testing.T) {
	terms := termsOf(economy.Lindahl, 1, wholeUnits)
	_, err := populate(t, spec("y + w/t", 40)).Respond(terms, equals(1), lindahlQuoteAt(1, 0), 0, 1)
	wantError(t, err, "utility", "has no answer")
}

// vouchedFor answers a settlement as a host does for a planner of format 1.
func vouchedFor(t *testing.T, s Spec, terms economy.Terms, settlement lindahlSettlement) (economy.Replies, error) {
	t.Helper()
	p := populate(t, s)
	stakes := respond(t, p, terms, []float64{1}, settlement)
	return stakes, p.Vouch(terms, equals(1), settlement, 0, stakes)
}

func TestALindahlSettlementBlendsAcrossKinksOnly(t *testing.T) {
	settle := func(s Spec, x float64) (economy.Replies, error) {
		return vouchedFor(t, s, lindahlTerms(100, noFloor), lindahlSettlement{Floor: -1e6, Blends: []lindahlBlend{
			{Quote: economy.LindahlQuote{Level: x * (1 - 1e-10)}, Pay: 0.5},
			{Quote: economy.LindahlQuote{Level: x * (1 + 1e-10)}, Pay: 0.5},
		}})
	}
	replies, err := settle(spec("min(2*x, 10) + y", 40), 5)
	if stake := economy.AnswersTo(lindahlSettlement{}, replies).At(0); err != nil || !near(stake.Contribution, 5, 1e-9, 0) {
		t.Errorf("at a kink: %+v, %v, want a contribution of 5", stake, err)
	}
	// No subsidy makes this agent buy more than 2, where c² + 8d·x·(a − 2b·x) = 0.
	sated := spec("quadratic", 40, "a", 1.0, "b", 0.5, "c", 1.0, "d", 0.0625)
	for _, s := range []Spec{sated, typed(sated)} {
		_, err := settle(s, 2)
		wantError(t, err, "utility", "no price")
	}
}
