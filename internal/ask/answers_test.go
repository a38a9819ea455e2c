package ask

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

// These tests check that the rule hears what the people said, against counts made from the answers alone.

// shareholders has cost shares whose bills do not come out even, and one member who pays nothing.
const shareholders = `
agents: [{name: m0, cost_share: 0}, {name: m1, cost_share: 1/3}, {name: m2, cost_share: 45.5}, {name: m3, cost_share: 0.007}, {name: m4}]
`

const members = 5

func nameOf(i int) string { return fmt.Sprint("m", i) }

func TestVotesFollowTheRankings(t *testing.T) {
	names := []string{"free", "patch", "same", "slate", result.None}
	m := begin(t, `
outcome: vote
fixed_cost: 0.1
options: [{name: free, cost: 0}, {name: patch, cost: 4000.1}, {name: same, cost: 4000.1}, {name: slate, cost: 8.6e6}]`+shareholders, PlanOptions{})
	random := rand.New(rand.NewPCG(1, 2))
	for range 25 {
		places := make([][]float64, members)
		for i := range places {
			for range names {
				places[i] = append(places[i], float64(1+random.IntN(len(names))))
			}
			m.answer(nameOf(i), places[i]...)
		}
		counts := m.decide().Counts
		if len(counts) < len(names)-1 {
			t.Fatalf("got the counts %v", counts)
		}
		for _, got := range counts {
			want := result.Count{Option: got.Option, Versus: got.Versus}
			for _, own := range places {
				switch a, b := own[slices.Index(names, got.Option)], own[slices.Index(names, got.Versus)]; {
				case a < b:
					want.For++
				case a > b:
					want.Against++
				default:
					want.Neither++
				}
			}
			wantEqual(t, fmt.Sprint("the count for ", places), got, want)
		}
		must(t, m.Reopen())
	}
}

func TestYesNoAndAbstain(t *testing.T) {
	m := begin(t, "outcome: vote\noptions: [{name: lift, cost: 1000.01}]"+shareholders, PlanOptions{})
	for i, vote := range []float64{1, 0, -1, 1} {
		m.answer(nameOf(i), vote)
	}
	r := m.decide()
	wantEqual(t, "the count", r.Counts, []result.Count{{Option: "lift", Versus: result.None, For: 2, Against: 1, Neither: 1}})
	wantEqual(t, "the absent", r.Absent, []string{"m4"})
	if r.Surplus != nil || r.Agents.Gains != nil {
		t.Errorf("the result keeps gains: %v", r.Agents.Rows())
	}
}

func TestAVoteOnAQuantityBuysTheMedian(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, terms := range []string{
		"unit_cost: 40", "unit_cost: 40\nlevels: whole\nmax_level: 30", "unit_cost: 0\nmax_level: 30", "unit_cost: 1e7",
		"cost: x^2", "marginal_cost: max(5, 3*x)\nlevels: whole", "letters: {level: G}\ncost: G^3",
	} {
		m := begin(t, "outcome: vote\n"+terms+shareholders, PlanOptions{})
		for trial := range 4 {
			wanted := make([]float64, members)
			for i := range wanted {
				wanted[i] = []float64{float64(random.IntN(31)), float64(random.IntN(31)), 0, 30}[trial]
				m.answer(nameOf(i), wanted[i])
			}
			slices.Sort(wanted)
			const tolerance = 1e-8 // ten times the rule's
			if r := m.decide(); r.Status != result.Converged || math.Abs(r.Level-wanted[members/2]) > tolerance*r.Level {
				t.Errorf("%s: %v gave %s %s %+v", terms, wanted, r.Status, r.Reason, r.Allocation)
			}
			must(t, m.Reopen())
		}
	}
}

func TestNobodyPaysMoreThanTheyWroteWhereThatIsPromised(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, outcome := range []economy.Outcome{economy.Lindahl, economy.Voluntary} {
		m := begin(t, fmt.Sprintf("currency: EUR\nunit_cost: 3.33\nlevels: whole\nmax_level: 3\noutcome: %s", outcome)+shareholders, PlanOptions{})
		purchases := 0
		for range 20 {
			cents := make([][]int, members)
			for i := range cents {
				cents[i] = []int{random.IntN(500), random.IntN(150), random.IntN(150)}
				m.answer(nameOf(i), float64(cents[i][0])/100, float64(cents[i][1])/100, float64(cents[i][2])/100)
			}
			if r := m.decide(); r.Status.Solved() && r.Level > 0 {
				purchases++
				for i, due := range r.Agents.Dues {
					wrote := 0
					for _, step := range cents[i][:int(r.Level)] {
						wrote += step
					}
					if due < 0 || math.Round(100*due) > float64(wrote) {
						t.Errorf("%s: %v gave level %v, for which member %d pays %v", outcome, cents, r.Level, i, due)
					}
				}
			}
			must(t, m.Reopen())
		}
		if purchases < 5 {
			t.Errorf("%s bought something only %d times", outcome, purchases)
		}
	}
}

func TestASimulatedMemberAnswersAMenuByItsQuantities(t *testing.T) {
	m := begin(t, `
outcome: lindahl
currency: EUR
unit: lamps
unit_cost: 10
fixed_cost: 30
agents: [{name: ada, endowment: 1}, {name: bakery, marginal_benefit: 20 - x}]`, PlanOptions{Levels: []float64{10, 20}})
	wantEqual(t, "the people", m.names(), []string{"ada"})
	m.answer("ada", 50, 10)
	// Ten lamps cost 130, and are worth 50 to ada and 150 to the bakery. Twenty cost 230, and are worth 60 and 200.
	wantEqual(t, "the option", m.decide().Option, "10 lamps")
	wantEqual(t, "the amounts due", m.dues(), "name,due\n\"ada\",32.5\n\"bakery\",97.5\n")
}

func TestAnotherRuleAfterNoDecision(t *testing.T) {
	m := begin(t, `
outcome: vote
options: [{name: red, cost: 3}, {name: blue, cost: 3}]
agents: [{name: m0}, {name: m1}, {name: m2}]`, PlanOptions{})
	for i, places := range [][]float64{{1, 2, 3}, {2, 3, 1}, {3, 1, 2}} {
		m.answer(nameOf(i), places...)
	}
	wantEqual(t, "the status", m.decide().Status, result.NotConverged)
	old := m.Status().Stage
	wantError(t, m.Restart(old, economy.GrovesLedyard), "Choose one of the rules")
	must(t, m.Restart(old, economy.Voluntary))
	must(t, m.start())
	wantEqual(t, "the rankings that count as amounts", m.Status().Answered, 0)
	wantError(t, m.try(old, "m0", 1, 2, 3), "The question has changed")

	kept := map[economy.Outcome]bool{}
	for _, a := range m.Alternatives() {
		kept[a.Outcome] = a.KeepAnswers
	}
	wantEqual(t, "the rules that keep the promise", kept,
		map[economy.Outcome]bool{economy.Lindahl: true, economy.Vote: false, economy.Clarke: false, economy.Welfare: false})

	m.answer("m0", 9, 0)
	m.answer("m1", 0, 0)
	wantEqual(t, "the rule", m.decide().Outcome, economy.Voluntary)
	must(t, m.Restart(m.Status().Stage, economy.Clarke)) // from a page that the back button brought up
	wantEqual(t, "the amounts due", m.dues(), "name,due\n\"m0\",3\n\"m1\",0\n")
}

func TestProjects(t *testing.T) {
	m := begin(t, `
budget: 1000
currency: EUR
outcome: greedy
projects: [{name: old, cost: 999999999}, {name: playground, cost: 600}, {name: t, title: Trees, cost: 500}, {name: bench, cost: 100}]
agents: [{name: ada}, {name: bo}, {name: cy}, {name: di}, {name: robot, supports: [t]}]`, PlanOptions{})
	m.answer("ada", 1, 1, 0)
	m.answer("bo", 0, 1, 1)
	m.answer("cy", 0, 0, 0)
	for name, want := range map[string]string{"bo": "You support: Trees|You support: bench", "cy": "You support none of the projects."} {
		view, err := m.Member(m.token(name))
		must(t, err)
		wantEqual(t, "the receipt", strings.Join(view.Receipt, "|"), want)
	}
	m.decide()
	must(t, m.start())
	r := m.Status().Result
	if r.Election == nil || m.Status().HasBills() {
		t.Fatalf("got %+v", r)
	}
	var got [][2]float64
	for _, project := range r.Election.Projects {
		got = append(got, [2]float64{project.Score, project.Funded})
	}
	wantEqual(t, "the scores and the funding", got, [][2]float64{{0, 0}, {1, 0}, {3, 500}, {1, 100}})
	wantEqual(t, "the absent", r.Absent, []string{"di"})
}
