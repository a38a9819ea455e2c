package rule_test

import (
	"encoding/json"
	"flag"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/rule"
	"publicgood/internal/rule/search"
)

var rewrite = flag.Bool("rewrite", false, "write the golden checkpoints that are missing")

func marginal(formula string, values ...float64) utility.Spec {
	spec := utility.Spec{Preference: economy.Preference{Statement: economy.ByMarginalBenefit, Text: formula, Values: values}}
	if formula != "" {
		spec.Names = []string{"a", "b"}[:len(values)]
	}
	return spec
}

func benefit(formula string) utility.Spec {
	return utility.Spec{Preference: economy.Preference{Statement: economy.ByBenefit, Text: formula}}
}

func byOption(values ...float64) utility.Spec {
	return utility.Spec{Preference: economy.Preference{Statement: economy.ByBenefit, Names: []string{"a", "b", "c"}[:len(values)], Values: values}}
}

func logSpec(w, a, b float64) utility.Spec { return agent{utility: "log", w: w, a: a, b: b}.spec() }

func formula(text string, w float64) utility.Spec { return agent{utility: text, w: w}.spec() }

func withEndowment(spec utility.Spec, w float64) utility.Spec {
	spec.Endowment = w
	return spec
}

func options(costs ...float64) (good economy.Good) {
	for k, cost := range costs {
		good.Options = append(good.Options, economy.Option{Name: string(rune('a' + k)), Cost: cost})
	}
	return good
}

var whole = economy.Good{Levels: economy.WholeLevels}

// group is any members and any good.
type group struct {
	terms economy.Terms
	specs []utility.Spec
}

func groupOf(outcome economy.Outcome, unitCost float64, good economy.Good, specs ...utility.Spec) group {
	return group{economy.Terms{Outcome: outcome, UnitCost: unitCost, Floor: anyTransfer, Good: good}, specs}
}

func (g group) upTo(maxLevel float64) group {
	g.terms.MaxLevel = maxLevel
	return g
}

func (g group) pose(tb testing.TB) (problem, responder) {
	tb.Helper()
	builder := utility.NewCatalog().NewBuilder(len(g.specs))
	for _, spec := range g.specs {
		if err := builder.Add(spec); err != nil {
			tb.Fatal(err)
		}
	}
	p := community{terms: g.terms}.problem(economy.Bracket)
	p.Weights = slices.Repeat([]float64{1}, len(g.specs))
	population := builder.Build()
	var err error
	if p.Traits, err = population.Accept(g.terms, p.Weighting); err != nil {
		tb.Fatal(err)
	}
	return p, func(q economy.Question) economy.Replies {
		replies, err := population.Respond(g.terms, p.Weighting, q, 0, len(g.specs))
		if err != nil {
			tb.Fatal(err)
		}
		return replies
	}
}

func (g group) solve(tb testing.TB) finished {
	tb.Helper()
	p, respond := g.pose(tb)
	s := start(p)
	defer s.Close()
	var out finished
	for !s.Done() {
		q := s.Next()
		if err := s.Observe(respond(q.Question), true); err != nil {
			tb.Fatal(err)
		}
		out.quotes += q.Question.Shape().Rows
		if q.Purpose == search.Round {
			out.rounds++
		}
	}
	out.Solution = s.Solution()
	return out
}

func allNear(got, want []float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-8*max(math.Abs(b), 1) })
}

// knownGroups have answers that follow from closed forms.
func knownGroups() map[string]struct {
	group
	level        float64
	bills, taxes []float64
	binding      string
} {
	ada, bo, foe := marginal("90 - Q"), marginal("40 - Q"), marginal("-10")
	rising, kinked := economy.Good{MarginalCost: "2*Q"}, economy.Good{Cost: "2*x + 100*max(0, x - 4)"}
	overdone := benefit("2*min(x, 4) - 50*max(0, x - 4)")
	return map[string]struct {
		group
		level        float64
		bills, taxes []float64
		binding      string
	}{
		"welfare":                     {group: groupOf(economy.Welfare, 100, economy.Good{}, ada, bo), level: 15, bills: []float64{1125, 375}},
		"welfare within a budget":     {group: groupOf(economy.Welfare, 100, economy.Good{}, withEndowment(ada, 1000), bo), level: 15, bills: []float64{1000, 500}},
		"welfare held by budgets":     {group: groupOf(economy.Welfare, 100, economy.Good{}, withEndowment(ada, 300), withEndowment(bo, 100)), level: 4, bills: []float64{300, 100}, binding: "endowment"},
		"welfare, dear option barred": {group: groupOf(economy.Welfare, 0, options(10, 100), withEndowment(byOption(20, 500), 30), withEndowment(byOption(20, 0), 30)), level: 1, bills: []float64{5, 5}, binding: "endowment"},
		// 2/x = q·2x, and each keeps 1/q of 150, less half of x².
		"welfare, utilities, rising cost": {group: groupOf(economy.Welfare, 0, rising, logSpec(100, 1, 1), logSpec(200, 1, 1)), level: 10, bills: []float64{0, 100}},
		// ln x + ln(100 − 30x) is greatest at 2 of the whole numbers.
		"welfare, a utility, whole units": {group: groupOf(economy.Welfare, 30, whole, logSpec(100, 1, 1)), level: 2, bills: []float64{60}},
		"welfare, a utility, fixed cost":  {group: groupOf(economy.Welfare, 1, economy.Good{FixedCost: 90}, logSpec(100, 0.01, 0.99)), level: 0.1, bills: []float64{90.1}},
		// The member in money fixes q at 1, so the other keeps 10, and 90 − x + 48/x = 98.
		"welfare, both kinds of member":         {group: groupOf(economy.Welfare, 98, economy.Good{}, ada, logSpec(50, 48, 10)), level: 4, bills: []float64{352, 40}},
		"welfare, whole units short of the cap": {group: groupOf(economy.Welfare, 10, whole, logSpec(100, 1, 1)).upTo(7), level: 5, bills: []float64{50}},
		"welfare, whole units, subsistence":     {group: groupOf(economy.Welfare, 1, whole, formula("ln(x - 2) + ln(y)", 10)), level: 6, bills: []float64{6}},
		// The first keeps 1, and ln(x − 2) + 4x − x²/2 is greatest at 4 of the whole numbers.
		"welfare, subsistence beside money":      {group: groupOf(economy.Welfare, 1, whole, formula("ln(x - 2) + ln(y)", 100), marginal("5 - x")), level: 4, bills: []float64{99, -95}},
		"welfare, an unwanted unit out of reach": {group: groupOf(economy.Welfare, 100, whole, formula("200*min(x, 1) + y", 150)), level: 1, bills: []float64{100}},
		"welfare, a wanted unit out of reach":    {group: groupOf(economy.Welfare, 100, whole, formula("200*x + y", 150)), level: 1, bills: []float64{100}, binding: "endowment"},
		"welfare, a fixed cost out of reach":     {group: groupOf(economy.Welfare, 1, economy.Good{FixedCost: 30}, logSpec(15, 1, 1)), bills: []float64{0}, binding: "endowment"},
		"lindahl, a level too small to tell":     {group: groupOf(economy.Lindahl, 100, economy.Good{}, formula("x^0.99 + y", 100)), bills: []float64{0}},
		// Without the good, money is worth nothing to the second, so it all goes to the first.
		"welfare, transfers at level 0": {group: groupOf(economy.Welfare, 500, whole, formula("-900*x - t", 100), formula("x^0.2*y^0.2", 100)), bills: []float64{-100, 100}, binding: "endowment"},
		// At the kink the first member's value is 5, which makes the two add up to the cost.
		"welfare at a member's kink":  {group: groupOf(economy.Welfare, 6, economy.Good{}, benefit("9*min(x, 4)"), marginal("1")), level: 4, bills: []float64{20, 4}},
		"welfare at a utility's kink": {group: groupOf(economy.Welfare, 6, economy.Good{}, formula("9*min(x, 4) - t", 100), marginal("1")), level: 4, bills: []float64{20, 4}},

		"lindahl, a budget above the bill, at the cap": {group: groupOf(economy.Lindahl, 1, economy.Good{}, withEndowment(marginal("90"), 20), marginal("10")).upTo(10), level: 10, bills: []float64{9, 1}, binding: "max_level"},
		"lindahl, a budget below the bill, at the cap": {group: groupOf(economy.Lindahl, 1, economy.Good{}, withEndowment(marginal("90"), 6), marginal("10")).upTo(10), level: 10, bills: []float64{6, 4}, binding: "endowment,max_level"},
		"lindahl, a budget above the bill, at a kink":  {group: groupOf(economy.Lindahl, 3, economy.Good{}, withEndowment(benefit("8*min(x, 4)"), 9), benefit("4*min(x, 4)")), level: 4, bills: []float64{8, 4}},
		"lindahl, harm beyond the level":               {group: groupOf(economy.Lindahl, 3, economy.Good{}, benefit("10*min(x, 4)"), overdone), level: 4, bills: []float64{10, 2}},
		"welfare, harm beyond the level":               {group: groupOf(economy.Welfare, 3, economy.Good{}, benefit("10*min(x, 4)"), overdone), level: 4, bills: []float64{10, 2}},
		// The second's price of −2 brings the sum down to the marginal cost, and the first pays it for 4 units.
		"lindahl, harm beyond the level, rising cost": {group: groupOf(economy.Lindahl, 0, rising, marginal("10"), overdone), level: 4, bills: []float64{24, -8}},
		"lindahl, a free good":                        {group: groupOf(economy.Lindahl, 0, economy.Good{}, marginal("11 - 3*x")), level: 11.0 / 3, bills: []float64{0}},
		"lindahl, all that is free":                   {group: groupOf(economy.Lindahl, 0, economy.Good{Cost: "4*max(0, x - 3)"}, marginal("2")), level: 3, bills: []float64{0}},
		"lindahl, a kink in the cost":                 {group: groupOf(economy.Lindahl, 0, kinked, marginal("6 - Q"), marginal("5 - Q")), level: 4, bills: []float64{16.0 / 3, 8.0 / 3}},
		// Each pays k/(x + k) of its endowment, whatever k is.
		"lindahl, utilities, a kink in the cost": {group: groupOf(economy.Lindahl, 0, kinked, logSpec(100, 1, 1), logSpec(200, 1, 1)), level: 4, bills: []float64{8.0 / 3, 16.0 / 3}},
		"lindahl, whole units up to the cap":     {group: groupOf(economy.Lindahl, 1, whole, logSpec(100, 1, 1)).upTo(3.5), level: 3, bills: []float64{3}, binding: "max_level"},
		"lindahl, a unit that a budget bars":     {group: groupOf(economy.Lindahl, 10, whole, withEndowment(marginal("", 7, 3), 2), formula("4*x - t", 100)), bills: []float64{0, 0}, binding: "endowment"},
		"lindahl":                                {group: groupOf(economy.Lindahl, 100, economy.Good{}, ada, bo), level: 15, bills: []float64{1125, 375}},
		// The foe is paid 10 a unit, and the others split 900 + 300 as 60 to 10.
		"lindahl, rising cost and a foe": {group: groupOf(economy.Lindahl, 0, rising, ada, bo, foe), level: 30, bills: []float64{7200.0 / 7, 1200.0 / 7, -300}},
		// Each pays a/(a + b) of its endowment, times C/(x·C′) = 1/2 inside that ratio.
		"lindahl, utilities, rising cost": {group: groupOf(economy.Lindahl, 0, rising, logSpec(100, 1, 1), logSpec(200, 1, 1)), level: 10, bills: []float64{100.0 / 3, 200.0 / 3}},
		"lindahl, whole units":            {group: groupOf(economy.Lindahl, 6, whole, marginal("", 9, 6, 1), marginal("", 3, 2, 1)), level: 2, bills: []float64{9, 3}},
		"lindahl, values that rise":       {group: groupOf(economy.Lindahl, 6, whole, marginal("", 1, 14, 1), marginal("", 3, 2, 1)), level: 2, bills: []float64{9, 3}},

		"voluntary":                                  {group: groupOf(economy.Voluntary, 50, economy.Good{}, ada, bo, ada), level: 40, bills: []float64{1000, 0, 1000}},
		"voluntary, free":                            {group: groupOf(economy.Voluntary, 0, economy.Good{}, ada, bo), level: 90, bills: []float64{0, 0}},
		"voluntary, utilities":                       {group: groupOf(economy.Voluntary, 1, economy.Good{}, logSpec(60, 2, 3), logSpec(60, 2, 3)), level: 30, bills: []float64{15, 15}},
		"voluntary, fixed cost":                      {group: groupOf(economy.Voluntary, 50, economy.Good{FixedCost: 700}, ada, bo), level: 40, bills: []float64{2700, 0}},
		"voluntary, nobody does":                     {group: groupOf(economy.Voluntary, 50, economy.Good{FixedCost: 900}, ada, ada), bills: []float64{0, 0}},
		"voluntary, an option":                       {group: groupOf(economy.Voluntary, 0, options(10, 100), byOption(20, 50), byOption(5, 50)), level: 1, bills: []float64{10, 0}},
		"voluntary, a free option":                   {group: groupOf(economy.Voluntary, 0, options(0, 100), byOption(50, 120)), level: 1, bills: []float64{0}},
		"voluntary, a unit that a budget bars":       {group: groupOf(economy.Voluntary, 10, whole, withEndowment(marginal("", 20, 15), 12)), level: 1, bills: []float64{10}, binding: "endowment"},
		"voluntary, an option that a budget bars":    {group: groupOf(economy.Voluntary, 0, options(100), withEndowment(byOption(150), 60)), bills: []float64{0}, binding: "endowment"},
		"voluntary, a fixed cost that a budget bars": {group: groupOf(economy.Voluntary, 10, economy.Good{FixedCost: 50}, withEndowment(marginal("40 - x"), 40)), bills: []float64{0}, binding: "endowment"},

		"vote":               {group: groupOf(economy.Vote, 30, economy.Good{}, ada, bo, foe), level: 30, bills: []float64{300, 300, 300}},
		"vote, lower of two": {group: groupOf(economy.Vote, 20, whole, ada, bo), level: 30, bills: []float64{300, 300}},

		"clarke": {group: groupOf(economy.Clarke, 100, economy.Good{}, ada, bo), level: 15, bills: []float64{750, 750}, taxes: []float64{262.5, 312.5}},
		// Alone, the second would stop at one unit and gain 7, not 4. Its third value is beyond the cap.
		"clarke, a rise beyond the cap": {group: groupOf(economy.Clarke, 6, whole, marginal("", 9, 8, 7), marginal("", 10, 0, 12)).upTo(2), level: 2, bills: []float64{6, 6}, taxes: []float64{3, 0}, binding: "max_level"},
		"clarke, alone":                 {group: groupOf(economy.Clarke, 50, economy.Good{}, ada), level: 40, bills: []float64{2000}, taxes: []float64{0}},
		"clarke, option":                {group: groupOf(economy.Clarke, 0, options(300), byOption(50), byOption(50), byOption(250)), level: 1, bills: []float64{100, 100, 100}, taxes: []float64{0, 0, 100}},
	}
}

func TestKnownAnswersOfEveryRule(t *testing.T) {
	for name, c := range knownGroups() {
		out := c.solve(t)
		if !out.Converged || !near(out.Level, c.level, tolerance) || !allNear(out.Contributions, c.bills) || !allNear(out.Taxes, c.taxes) ||
			strings.Join(out.Binding, ",") != c.binding {
			t.Errorf("%s: %+v", name, out)
		}
	}
}

func TestEveryRuleTellsATieFromAPeak(t *testing.T) {
	outcomes, _ := rule.Names()
	for _, name := range outcomes {
		outcome := economy.Outcome(name)
		floored := groupOf(outcome, 0, economy.Good{}, marginal("10 - x"))
		floored.terms.Floor = 0
		for _, c := range []struct {
			group
			level float64
			open  bool
		}{
			{groupOf(outcome, 4, whole, marginal("", 9, 4)), 1, true},
			{groupOf(outcome, 0, whole, marginal("1 - 2*x")), 0, true},
			{groupOf(outcome, 0, whole, marginal("7 - 2*x")), 3, true},
			{groupOf(outcome, 4, economy.Good{}, benefit("4*min(x, 5)")), 0, true},
			{groupOf(outcome, 4, whole, marginal("", 9, 3)), 1, false},
			{floored, 10, false},
		} {
			if out := c.solve(t); !out.Converged || !near(out.Level, c.level, tolerance) || out.LevelOpen != c.open {
				t.Errorf("%s, %v: %+v", name, c.specs, out)
			}
		}
	}
}

func TestAVoteOverOptionsGivesItsCounts(t *testing.T) {
	out := groupOf(economy.Vote, 0, options(2, 4), byOption(5, 9), byOption(5, 1)).solve(t)
	if want := `The votes for "a" were 2 to 0 against none, 1 to 1 against "b".`; !out.LevelOpen || !slices.Equal(out.Notes, []string{want}) {
		t.Errorf("got %+v", out)
	}
}

// The second member alone buys option b, which the first would then turn into a, and the second undo.
func TestAMemberWhoGivesNothingMayPayForADearerOption(t *testing.T) {
	out := groupOf(economy.Voluntary, 0, options(16, 10), byOption(11, 3), byOption(0, 12)).solve(t)
	if out.Converged || !strings.Contains(out.Advice, "no equilibrium was found") {
		t.Errorf("got %+v", out)
	}
}

func TestEveryRuleResumesBitForBit(t *testing.T) {
	for name, c := range knownGroups() {
		p, respond := c.pose(t)
		s := start(p)
		for !s.Done() {
			if err := s.Observe(respond(s.Next().Question), true); err != nil {
				t.Fatal(err)
			}
			restored := restore(t, p, s.State())
			if got, want := snapshot(restored), snapshot(s); got != want {
				t.Fatalf("%s:\n got %s\nwant %s", name, got, want)
			}
			restored.Close()
		}
	}
}

// The checkpoints of format 2 never change, and every later release must open them.
func TestStoredScriptsStillOpen(t *testing.T) {
	for _, name := range []string{"welfare", "lindahl", "voluntary", "vote", "clarke"} {
		c, path := knownGroups()[name], "testdata/state2-"+name+".json"
		p, respond := c.pose(t)
		if _, err := os.Stat(path); err != nil && *rewrite {
			s := start(p)
			_ = s.Observe(respond(s.Next().Question), true)
			encoded, _ := json.Marshal(s.State())
			_ = os.WriteFile(path, encoded, 0o666)
		}
		s := restore(t, p, readState(t, path))
		for !s.Done() {
			if err := s.Observe(respond(s.Next().Question), true); err != nil {
				t.Fatal(err)
			}
		}
		if out := s.Solution(); !out.Converged || !allNear(out.Contributions, c.bills) {
			t.Errorf("%s: %+v", name, out)
		}
		p.Terms.UnitCost++
		if _, err := p.start(readState(t, path)); err == nil {
			t.Errorf("%s: the state of another problem is accepted", name)
		}
	}
}

func TestRulesThatHaveNoAnswerSaySo(t *testing.T) {
	always, fading := marginal("2"), marginal("1 + 1/Q")
	for name, c := range map[string]struct {
		group
		failed bool
		advice string
	}{
		"welfare without end":                     {groupOf(economy.Welfare, 1, economy.Good{}, always), true, "set `max_level`"},
		"lindahl without end":                     {groupOf(economy.Lindahl, 1, economy.Good{}, always), true, "set `max_level`"},
		"a wish that fades":                       {groupOf(economy.Lindahl, 1, economy.Good{}, fading), true, "set `max_level`"},
		"whole units":                             {groupOf(economy.Clarke, 1, whole, always), true, "set `max_level`"},
		"a giver without end":                     {groupOf(economy.Voluntary, 1, economy.Good{}, always), true, "set `max_level`"},
		"a majority":                              {groupOf(economy.Vote, 1, economy.Good{}, always), true, "set `max_level`"},
		"the others without it":                   {groupOf(economy.Clarke, 2, economy.Good{}, always, marginal("9 - Q")), true, "without one of the members"},
		"the others, by a wish that fades":        {groupOf(economy.Clarke, 3, economy.Good{}, always, marginal("14/sqrt(x)"), marginal("10/x")), true, "without one of the members"},
		"the others, by a wish that fades faster": {groupOf(economy.Clarke, 3, economy.Good{}, always, marginal("0"), marginal("10/x")), true, "without one of the members"},
		"a cycle": {
			groupOf(economy.Vote, 0, options(3, 3, 3), byOption(30, 20, 10), byOption(10, 30, 20), byOption(20, 10, 30)), false, `"a" beats "b"`,
		},
		"a vote below subsistence": {groupOf(economy.Vote, 1, economy.Good{}, formula("ln(x - 40) + ln(y)", 30)), false, "below the subsistence level of 1 member"},
		"gifts below subsistence":  {groupOf(economy.Voluntary, 1, whole, formula("ln(x - 40) + ln(y)", 30)), false, "below the subsistence level of 1 member"},
		"a harm that no sum makes good": {
			groupOf(economy.Lindahl, 0, economy.Good{Cost: "12*x + 0.3*x^2"}, formula("x^0.1*y^0.5", 30000), formula("-0.2*x^2 - t - 0.02*t^2", 2000)), false, "no Lindahl equilibrium was found",
		},
		"beyond an endowment": {groupOf(economy.Vote, 10, economy.Good{}, withEndowment(marginal("90 - Q"), 5)), false, "`endowment`"},
	} {
		if out := c.solve(t); out.Converged || out.Failed != c.failed || !strings.Contains(out.Advice, c.advice) {
			t.Errorf("%s: %+v", name, out.Solution)
		}
	}
}

func TestARefusalSaysWhichRulesCan(t *testing.T) {
	p, _ := groupOf(economy.Clarke, 1, economy.Good{FixedCost: 5}, logSpec(100, 1, 1)).pose(t)
	for _, c := range []struct {
		outcome economy.Outcome
		method  economy.Method
		want    string
	}{
		{economy.Clarke, economy.Bracket, "in money"},
		{economy.Lindahl, economy.Bracket, "in money"},
		{economy.Vote, economy.Bracket, "a fixed cost"},
		{economy.Welfare, economy.Subgradient, "method subgradient needs `max_level`"},
	} {
		chosen, _ := rule.Find(c.outcome, c.method)
		if err := chosen.Check(p.Problem); err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasSuffix(err.Error(), "outcome voluntary") {
			t.Errorf("%s by %s: %v", c.outcome, c.method, err)
		}
	}

	chosen, _ := rule.Find(economy.Welfare, economy.Bracket)
	unequal := search.Problem{Terms: p.Terms, Traits: economy.Traits{InMoney: 2, LightestUnlimited: 1, Heaviest: 2}}
	unequal.Weights = []float64{1, 2}
	if err := chosen.Check(unequal); err == nil || chosen.CheckTerms(unequal) != nil {
		t.Errorf("unequal weights in money: %v", err)
	}
}

// A large roster gets few quotes a round. Member i would buy 20 + 60·i/n alone at a price of 10.
func TestLargeRostersNeedFewPasses(t *testing.T) {
	for _, n := range []int{999, 1001, 50_001} {
		specs := make([]utility.Spec, n)
		for i := range specs {
			specs[i] = marginal("a - Q", 30+60*float64(i)/float64(n-1))
		}
		for _, c := range []struct {
			outcome         economy.Outcome
			unitCost, level float64
			passes          int
		}{
			{economy.Welfare, 10 * float64(n), 50, 30},
			{economy.Lindahl, 10 * float64(n), 50, 30},
			{economy.Vote, 10 * float64(n), 50, 80},
			{economy.Voluntary, 10, 80, 80},
			{economy.Clarke, 10 * float64(n), 50, 600},
		} {
			out := groupOf(c.outcome, c.unitCost, economy.Good{}, specs...).solve(t)
			if !out.Converged || !near(out.Level, c.level, tolerance) || n > 50_000 && out.quotes > c.passes {
				t.Errorf("%s, %d members: level %v after %d rounds and %d passes, advice %q", c.outcome, n, out.Level, out.rounds, out.quotes, out.Advice)
			}
			// Without the last member, the others' marginal surplus at 50 is −30, and falls by n − 1 a unit.
			if want := 450 / float64(n-1); out.Taxes != nil && math.Abs(out.Taxes[n-1]-want) > tolerance*c.unitCost*c.level/float64(n)*10 {
				t.Errorf("%d members: the last is taxed %v, want %v", n, out.Taxes[n-1], want)
			}
		}
	}
}
