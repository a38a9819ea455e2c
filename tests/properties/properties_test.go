// Package properties_test runs random scenarios from their text to their bills, and
// judges each result by brute force that shares no code with the rules or the hosts.
//
// A failure prints its scenario. "-seeds 5000" tries more, and "-first N" others.
package properties_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/agent/utility"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
	"publicgood/internal/simulate"
)

var (
	seeds = flag.Uint64("seeds", 300, "how many economies each test tries")
	first = flag.Uint64("first", 1, "the first seed")
)

// Both are relative to the sums of money at stake.
const (
	accuracy = 1e-7  // of a result
	rounding = 1e-13 // a smaller difference is a tie
)

// trial is an economy, and how it fared under a rule.
type trial struct {
	*economy
	*result.Result       // nil if it was refused
	refusal        error // before the first round
	faults         []string
	run            func(e *economy, outcome string) *trial
}

// judge says what a rule owes an economy.
type judge struct {
	outcome string
	// excused reports whether the run may end without an answer.
	excused func(*trial) bool
	// check adds the faults of a converged run.
	check func(*trial)
}

// hardSeeds are seeds beyond the default ones that once showed a fault, by test. They are always tried.
var hardSeeds = map[string]map[uint64]string{
	"TestLindahl":             {7890: "a kink with a rising cost and a floor that binds"},
	"TestBindingUnderLindahl": {2383: "a harm that begins just at the cap"},
	"TestVote":                {6934: "an exact tie between two whole levels above those that the brute force lists"},
	"TestBestVote":            {726: "a member who wants whole units without end"},
	"TestBestAddition":        {288: "a member who is paid more than it wants", 626: "bills that are all rounding"},
	"TestBestGiftWithAWarmGlow": {
		774: "a member who is harmed, and still gives beyond the cap",
		845: "gifts that cover just the fixed cost",
	},
	"TestWelfare": {
		4598: "a split nearest to the Lindahl bills, where the marginal cost jumps and an endowment binds",
		6044: "a harm that only 1e140 would make good",
		7530: "a split nearest to the Lindahl bills, for a free good in whole units",
		8047: "every affordable level has a welfare of minus infinity",
		9482: "a split nearest to the Lindahl bills, for whole units and utilities",
	},
	"TestLindahlBillsDoNotDependOnTyping": {646: "the floor hides a harm of one unit that exceeds the endowment"},
}

// seedsFor returns the seeds that the flags ask for, with a test's hard seeds.
func seedsFor(test string) []uint64 {
	all := slices.Collect(maps.Keys(hardSeeds[test]))
	for seed := *first; seed < *first+*seeds; seed++ {
		all = append(all, seed)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// newRun returns a function that runs an economy under an outcome.
func newRun(t *testing.T) (run func(e *economy, outcome string) *trial) {
	var runner simulate.Runner
	t.Cleanup(runner.Close)
	path := filepath.Join(t.TempDir(), "random.yaml")
	run = func(e *economy, outcome string) *trial {
		parties, refusal := prepare(t, path, fmt.Sprintf("outcome: %s\nbarrier: {timeout: 1m}\n%s", outcome, e))
		if refusal != nil {
			return &trial{economy: e, refusal: refusal}
		}
		return &trial{economy: e, Result: runner.Run(t.Context(), parties, simulate.Gains), run: run}
	}
	return run
}

// tryMany judges an economy for each seed.
func tryMany(t *testing.T, j judge, draw func(generator)) {
	t.Parallel()
	run := newRun(t)
	var converged uint64
	for _, seed := range seedsFor(t.Name()) {
		g := newGenerator(seed, t.Name())
		draw(g)
		r := run(g.economy, j.outcome)
		if r.converged() {
			converged++
			r.checkBills()
			r.checkGains()
			j.check(r)
		} else if !j.excused(r) {
			r.faultf("no answer")
		}
		if len(r.faults) > 0 {
			t.Errorf("seed %d: %s\n%s\noutcome: %s\n%s", seed, strings.Join(r.faults, "; "), r.ending(), j.outcome, g.economy)
		}
	}
	t.Logf("%d of %d converged", converged, len(seedsFor(t.Name())))
	if *seeds >= 100 && converged < *seeds/4 {
		t.Error("too few runs converged to show anything")
	}
}

func prepare(t *testing.T, path, text string) (*simulate.Parties, error) {
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	catalog := utility.NewCatalog()
	s, err := scenario.Load(path, scenario.Options{Procedures: rule.Procedures(), ParametersOf: catalog.ParametersOf})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return simulate.NewParties(s, catalog, 0)
}

func (r *trial) converged() bool { return r.Result != nil && r.Status == result.Converged }

// blamesEndowment reports whether the run ended without an answer, because of an endowment.
func (r *trial) blamesEndowment() bool {
	return r.Result != nil && strings.Contains(r.Reason, "endowment")
}

func (r *trial) ending() string {
	switch {
	case r.Result == nil:
		return fmt.Sprint("refused: ", r.refusal)
	case !r.converged():
		return fmt.Sprintf("%s: %s", r.Status, r.Reason)
	}
	var bills []float64
	for _, a := range r.Agents.All() {
		bills = append(bills, a.Contribution)
	}
	return fmt.Sprintf("converged: level %v, bills %.9g, open %v, binding %v", r.Level, bills, r.LevelOpen, r.Binding)
}

func (r *trial) faultf(format string, args ...any) {
	r.faults = append(r.faults, fmt.Sprintf(format, args...))
}

// stakes returns the size of the sums in the result.
func (r *trial) stakes() float64 {
	return r.money + r.sum(func(i int, _ member) float64 { return math.Abs(r.paid(i)) })
}

func (r *trial) wantMoney(what string, got, want float64) {
	if !(math.Abs(got-want) <= accuracy*(r.stakes()+math.Abs(want))) {
		r.faultf("%s is %v, want %v", what, got, want)
	}
}

func (r *trial) paid(i int) float64 {
	if tax := r.Agents.At(i).Tax; tax != nil {
		return r.Agents.Contributions[i] + *tax
	}
	return r.Agents.Contributions[i]
}

// prefers reports whether a member would rather have level x for a payment than
// its part in the result, by more than the result's accuracy.
func (r *trial) prefers(i int, x, payment float64) bool {
	m, margin := r.members[i], accuracy*(r.stakes()+math.Abs(payment))
	now := m.utility(r.Level, min(r.paid(i), m.endowment))
	if m.glows { // a higher payment need not be worse, so the margin must hold on both sides
		at := min(m.utility(x, payment+margin), m.utility(x, max(payment-margin, 0)))
		return at > max(now, m.utility(r.Level, r.paid(i)+margin))+rounding*math.Abs(at)
	}
	return payment+margin < m.endowment && m.utility(x, payment+margin) > now+rounding*math.Abs(now) ||
		payment+margin < m.endowment && math.IsInf(now, -1) && m.utility(x, payment+margin) > now
}

func (r *trial) binds(key string) bool { return slices.Contains(r.Binding, key) }

// checkBills checks what holds under every rule.
func (r *trial) checkBills() {
	if r.Level < 0 || r.Level > r.top() || r.Level != r.down(r.Level) {
		r.faultf("this level cannot be bought")
		r.Level = 0
	}
	r.wantMoney("the cost", r.Cost, r.cost(r.Level))
	paid := r.sum(func(i int, _ member) float64 { return r.Agents.Contributions[i] })
	if math.Abs(paid-r.Cost) > 1e-9*r.stakes() {
		r.faultf("the bills add up to %v, and the cost is %v", paid, r.Cost)
	}
	for i, m := range r.members {
		if margin := 1e-9 * r.stakes(); r.paid(i) > m.endowment+margin || r.paid(i) < r.floor-margin {
			r.faultf("%s pays %v, which is beyond its limits", m.name, r.paid(i))
		}
	}
	if r.binds("max_level") && (r.cap == 0 || r.Level != r.top()) {
		r.faultf("max_level is said to bind")
	}
	if r.binds("min_contribution") && math.IsInf(r.floor, -1) {
		r.faultf("min_contribution is said to bind")
	}
	if want := fmt.Sprint("o", r.Level); r.options > 0 && r.Level > 0 && r.Option != want {
		r.faultf("the option is %q, want %q", r.Option, want)
	}
}

// canBeMadeGood reports whether some sum leaves a member as well off at the level as without the good.
func (r *trial) canBeMadeGood(m member) bool {
	at := func(paid float64) float64 { return m.utility(r.Level, paid) }
	return m.benefit != nil || max(at(0), at(-1e100), at(peak(at, -1e3*r.stakes(), 0, 80))) >= m.utility(0, 0)
}

func (r *trial) checkGains() {
	surplus := 0.0
	for i, m := range r.members {
		got, without := r.Agents.At(i).Gain, m.utility(0, 0)
		if m.glows { // its gain may be left out, since a transfer has no utility, but must not have the wrong sign
			if better := m.utility(r.Level, r.paid(i)) - without; got != nil && *got*better < 0 {
				r.faultf("%s's gain is %v, but its utility changed by %v", m.name, *got, better)
			}
		} else if finite := r.Level == 0 || !math.IsInf(without, -1) && r.canBeMadeGood(m); finite != (got != nil) {
			r.faultf("%s has a gain: %v, but its utility of nothing is %v", m.name, got != nil, without)
		}
		if got == nil {
			surplus = math.NaN()
			continue
		}
		surplus += *got
		if r.Level == 0 {
			r.wantMoney(m.name+"'s gain", *got, -r.paid(i))
			continue
		}
		if m.inMoney {
			r.wantMoney(m.name+"'s gain", *got, m.benefit(r.Level)-without-r.paid(i))
			continue
		}
		// At the most that it could pay it is indifferent, or has nothing left.
		most, margin := r.paid(i)+*got, accuracy*(r.stakes()+math.Abs(*got))
		if m.utility(r.Level, most+margin) > without && most+margin < m.endowment || most-margin > 0 && m.utility(r.Level, most-margin) < without {
			r.faultf("%s's gain is %v, which does not leave it indifferent", m.name, *got)
		}
	}
	if math.IsNaN(surplus) != (r.Surplus == nil) {
		r.faultf("the surplus is given: %v, but the gains add up to %v", r.Surplus != nil, surplus)
	} else if r.Surplus != nil {
		r.wantMoney("the surplus", *r.Surplus, surplus)
	}
}

// checkBestLevel checks that no level has more of f, that no lower one has as
// much, and that a tie is flagged. Its size is that of f's terms.
func (r *trial) checkBestLevel(f func(float64) float64, size float64) {
	at := f(r.Level)
	if level, value := r.best(f, 0, r.top()); at < value-accuracy/100*(size+math.Abs(value)) {
		r.faultf("level %v is better, by %v", level, value-at)
		return
	}
	if r.Level > 1e5 {
		return // so far out, a curve is flat to within rounding
	}
	apart := 1.0
	if !r.whole {
		apart = 0.002 * max(r.Level, 1)
	}
	nearly := func(lo, hi float64) (level, shortfall float64) {
		if lo > hi {
			return 0, math.Inf(1)
		}
		level, value := r.best(f, lo, hi)
		return level, (at - value) / (size + math.Abs(at) + level*r.money)
	}
	lower, lowerBy := nearly(0, r.Level-apart)
	higher, higherBy := nearly(r.Level+apart, r.top())
	switch {
	case lowerBy < rounding:
		r.faultf("the lower level %v is just as good", lower)
	case higherBy < rounding && !r.LevelOpen:
		r.faultf("level %v is just as good, which is not flagged", higher)
	case higherBy > 100*rounding && r.LevelOpen:
		r.faultf("a tie is flagged, but there is none")
	}
}

// checkGreatestSurplus is checkBestLevel for quasi-linear members.
func (r *trial) checkGreatestSurplus() {
	r.checkBestLevel(r.surplus, r.stakes())
	if r.cap > 0 && r.Level == r.top() && r.surplus(r.Level+0.001) > r.surplus(r.Level)+accuracy*r.stakes() && !r.whole && !r.binds("max_level") {
		r.faultf("max_level binds, which is not said")
	}
}
