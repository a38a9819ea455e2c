package count_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

var (
	completions = []economy.Completion{economy.NoCompletion, economy.Add1, economy.Add1U, economy.Add1E, economy.Add1EU}
	add1        = economy.Counting{Completion: economy.Add1, Increment: 1}
)

func TestEqualSharesAgreesWithExactFractions(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(750) {
		e := randomElection(seed)
		counting := economy.Counting{Completion: completions[seed%5], Increment: []float64{1, 1, 0.3, 2}[seed%4], MinScore: 99}
		got := e.under(t, economy.EqualShares, counting).outcome()
		e.checkFigures(t, got)
		kept, winners := e.exactEqualShares(counting)
		if !slices.Equal(winnersOf(got), winners) || !near(*got.Endowment, rounded(kept.endowment)) {
			t.Fatalf("seed %d: got %v at %v, want %v at %v", seed, winnersOf(got), *got.Endowment, winners, kept.endowment)
		}
		var ties [][]string
		for i, j := range kept.winners {
			if price := *got.Projects[j].Price; !near(price, rounded(kept.prices[i])) {
				t.Errorf("seed %d: %s has the price %v, want %v", seed, nameOf(j), price, kept.prices[i])
			}
			tie := []string{nameOf(j)}
			for _, rival := range kept.rivals[i] {
				if !slices.Contains(winners, rival) {
					tie = append(tie, nameOf(rival))
				}
			}
			if len(tie) > 1 {
				ties = append(ties, tie)
			}
		}
		isFilled := counting.Completion == economy.Add1U || counting.Completion == economy.Add1EU
		if isFilled { // the ties of the filling follow
			got.Ties = got.Ties[:min(len(ties), len(got.Ties))]
		}
		if !slices.EqualFunc(got.Ties, ties, func(a result.Tie, b []string) bool { return slices.Equal(a.Projects, b) }) {
			t.Errorf("seed %d: got the ties %v, want %v", seed, got.Ties, ties)
		}
		for _, tie := range got.Ties {
			seen[string(tie.BrokenBy)]++
		}
		for _, j := range e.candidates() {
			if loss := got.Projects[j].Loss; loss != nil {
				e.checkLoss(t, kept, j, loss)
				seen[string(loss.Reason)]++
			}
		}
	}
	for _, what := range []string{"cost", "order", "over_budget", "too_few_supporters", "spent_elsewhere"} {
		if seen[what] == 0 {
			t.Errorf("no election had a tie or a loss by %s: %v", what, seen)
		}
	}
}

// checkLoss holds the account of why a project lost to the exact course.
func (e election) checkLoss(t *testing.T, c course, project int, loss *result.Loss) {
	t.Helper()
	if !e.fits(project) {
		if loss.Reason != result.OverBudget {
			t.Errorf("%+v: %s lost by %s, and is over the budget", e, nameOf(project), loss.Reason)
		}
		return
	}
	cost := exact(e.costs[project])
	atStart, atEnd := e.collected(project, c.money[0], nil), e.collected(project, c.money[len(c.winners)], nil)
	most, spentOn := rounded(atEnd), map[string]float64{}
	for i, winner := range c.winners {
		most = max(most, rounded(e.collected(project, c.money[i], times(over(c.prices[i], exact(e.costs[winner])), cost))))
		if paid := minus(e.collected(project, c.money[i], nil), e.collected(project, c.money[i+1], nil)); paid.Sign() > 0 {
			spentOn[nameOf(winner)] = rounded(paid)
		}
	}
	b := loss.Backing
	if (loss.Reason == result.TooFewSupporters) != (atStart.Cmp(cost) < 0) || !near(b.AtStart, rounded(atStart)) ||
		!near(b.AtEnd, rounded(atEnd)) || !near(b.EffectiveSupport, most/e.costs[project]) ||
		len(b.SpentOn) != min(len(spentOn), result.MaxSpentOn) {
		t.Errorf("%+v: %s lost by %s with %+v; want from %v to %v, at most %v, and %v", e, nameOf(project), loss.Reason, b, atStart, atEnd, most, spentOn)
	}
	for i, s := range b.SpentOn {
		if !near(s.Amount, spentOn[s.Project]) || i > 0 && s.Amount > b.SpentOn[i-1].Amount {
			t.Errorf("%+v: the supporters of %s spent %v, want %v by falling amount", e, nameOf(project), b.SpentOn, spentOn)
		}
	}
}

func TestATieOfEqualCostsGoesToTheHigherScore(t *testing.T) {
	// After p0, the first two voters have nothing left, and so the last pays as much for p2 as it would for p1.
	e := election{budget: 30, costs: []float64{20, 10, 10}, points: [][]float64{{5, 0, 1}, {5, 0, 0}, {0, 1, 1}}}
	got := e.under(t, economy.EqualShares, economy.Counting{Completion: economy.NoCompletion}).outcome()
	if want := []result.Tie{{Projects: []string{"p2", "p1"}, BrokenBy: result.HigherScore}}; !reflect.DeepEqual(got.Ties, want) {
		t.Errorf("got %v, want %v", got.Ties, want)
	}
}

func TestTheClosestCallIsNoMoreThanTheNearestMiss(t *testing.T) {
	// The two voters have 100 together, which is one part in a million short of the cost.
	e := election{budget: 200, costs: []float64{100.0001}, points: [][]float64{{1}, {1}, {0}, {0}}}
	got := e.under(t, economy.EqualShares, economy.Counting{Completion: economy.NoCompletion}).outcome()
	if got.Cost != 0 || !near(*got.ClosestCall, 1-100/100.0001) {
		t.Errorf("%v is spent, and the closest call is %v", got.Cost, *got.ClosestCall)
	}
}

func TestTheStepsOfACompletionShareTheirRounds(t *testing.T) {
	e := cityElection(1, 400, 30)
	single, walk := e.under(t, economy.EqualShares, economy.Counting{Completion: economy.NoCompletion}), e.under(t, economy.EqualShares, add1)
	single.outcome()
	if steps := walk.outcome().CompletionSteps; steps < 25 || walk.rounds > 3*single.rounds {
		t.Errorf("%d steps took %d rounds, and one takes %d", steps, walk.rounds, single.rounds)
	}
}

func TestTheLargestElectionFitsItsQuestions(t *testing.T) {
	// One voter for each project, so that half the projects win, and the others need an explanation.
	e := election{budget: economy.MaxProjects * 300, points: make([][]float64, economy.MaxProjects)}
	for j := range e.points {
		e.costs, e.points[j] = append(e.costs, float64(100+j%2*900)), make([]float64, economy.MaxProjects)
		e.points[j][j] = float64(1 + j)
	}
	got := e.under(t, economy.EqualShares, economy.Counting{Completion: economy.Add1, Increment: 3}).outcome()
	e.checkFigures(t, got)
	if last := got.Projects[1].Loss; *got.Endowment != 999 || got.Unserved != economy.MaxProjects/2 || last.Backing.AtEnd != 999 {
		t.Errorf("the endowment is %v, %d voters are unserved, and the last loser has %+v", *got.Endowment, got.Unserved, last.Backing)
	}
}

func TestAnIncrementThatSuitsTheAmountsBadlyIsPointedOut(t *testing.T) {
	e := election{budget: 30_000, costs: []float64{25_000, 26_000}, points: [][]float64{{1, 0}, {0, 1}, {0, 0}}}
	for increment, want := range map[float64]string{1: "took 15999 steps. A larger `increment`", 20_000: "A smaller one", 100: ""} {
		p := e.under(t, economy.EqualShares, economy.Counting{Completion: economy.Add1, Increment: increment})
		solution, err := p.finish(p.start(nil))
		if notes := strings.Join(solution.Notes, ""); err != nil || !strings.Contains(notes, want) || (notes == "") != (want == "") {
			t.Errorf("an increment of %v gives the notes %q and %v, want %q", increment, notes, err, want)
		}
	}
	p := e.under(t, economy.EqualShares, add1)
	p.problem.MaxRounds = 5
	s := p.start(nil)
	solution, err := p.finish(s)
	if err != nil || solution.Converged || solution.Election != nil || p.rounds != 5 || !strings.Contains(solution.Advice, "raise `increment`") {
		t.Errorf("after %d rounds, got %+v and %v", p.rounds, solution, err)
	}
	if steps := s.Progress().Count.CompletionSteps; steps == 0 {
		t.Error("the progress shows no steps")
	}
}

func TestTheAuditRefusesSumsThatContradictTheCount(t *testing.T) {
	e := election{budget: 90, costs: []float64{60, 50}, points: [][]float64{{1, 0}, {1, 1}, {0, 1}}}
	for row, want := range map[int]string{1: `"p1" collects`, 2: `"p0" lost`, 3: `"p0" lost`} {
		p := e.under(t, economy.EqualShares, economy.Counting{Completion: economy.NoCompletion})
		p.tamper = func(q economy.Question, sums economy.Replies) {
			if shares, is := q.(economy.Shares); is && shares.Lanes[0].Offers[0].Price == economy.AnyPrice {
				sums.Row(row)[0] += 30
			}
		}
		if _, err := p.finish(p.start(nil)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("more money in row %d gives %v, want %s", row, err, want)
		}
	}
}
