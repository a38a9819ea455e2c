package count_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"publicgood/internal/agent/voters"
	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/rule/search"
)

// election is a budget, costs and ballots. Its projects are named p0, p1 and so on.
type election struct {
	budget float64
	costs  []float64
	points [][]float64 // by voter, and then by project
}

func nameOf(project int) string { return fmt.Sprint("p", project) }

// randomElection has small figures, so that ties and exact fits are common. Some have decimals, which a float64 rounds.
func randomElection(seed uint64) election {
	random := rand.New(rand.NewPCG(seed, 0))
	pick := func(choices ...float64) float64 { return choices[random.IntN(len(choices))] }
	e := election{points: make([][]float64, 1+random.IntN(12))}
	perUnit, perPoint, mostPoints, chance := pick(1, 1, 10), pick(1, 1, 1, 10), int(pick(1, 1, 3)), pick(0.2, 0.5, 0.8)
	e.budget = float64(5+random.IntN(60)) / perUnit
	for range 1 + random.IntN(8) {
		e.costs = append(e.costs, float64(1+random.IntN(6))*pick(1, 2, 5)/perUnit)
	}
	if random.IntN(10) == 0 {
		e.costs[0] = economy.WithdrawnCost
	}
	for i := range e.points {
		e.points[i] = make([]float64, len(e.costs))
		for j := range e.costs {
			if random.Float64() < chance {
				e.points[i][j] = float64(1+random.IntN(mostPoints)) / perPoint
			}
		}
	}
	return e
}

// cityElection has so many voters and projects, whose costs and popularity differ widely.
func cityElection(seed uint64, voters, projects int) election {
	random := rand.New(rand.NewPCG(seed, 1))
	e := election{points: make([][]float64, voters)}
	popularity := make([]float64, projects)
	for j := range popularity {
		e.costs = append(e.costs, math.Round(20*float64(voters)*math.Exp(random.NormFloat64()))+1)
		e.budget += math.Round(e.costs[j] / 4)
		popularity[j] = min(4/float64(projects), 0.3) * math.Exp(random.NormFloat64())
	}
	for i := range e.points {
		e.points[i] = make([]float64, projects)
		for j, chance := range popularity {
			if random.Float64() < chance {
				e.points[i][j] = 1
			}
		}
	}
	return e
}

// poll is an election under a rule, with the hosts that answer for its voters.
type poll struct {
	testing.TB
	rule    rule.Rule
	problem search.Problem
	hosts   []*voters.Box

	rounds int
	tamper func(economy.Question, economy.Replies) // changes the hosts' sums, unless it is nil
}

// under deals the voters to two hosts.
func (e election) under(tb testing.TB, outcome economy.Outcome, counting economy.Counting) *poll {
	chosen, _ := rule.Find(outcome, economy.Count)
	p := &poll{TB: tb, rule: chosen, problem: search.Problem{
		Terms:     economy.Terms{Outcome: outcome, UnitCost: 1, Election: economy.Election{Budget: e.budget}},
		Weighting: economy.Weighting{Weights: make([]float64, len(e.points))},
		Counting:  counting, Tolerance: chosen.Tolerance, MaxRounds: chosen.MaxRounds,
	}}
	for j, cost := range e.costs {
		p.problem.Terms.Projects = append(p.problem.Terms.Projects, economy.Project{Name: nameOf(j), Cost: cost})
	}
	half := len(e.points) / 2
	for _, ballots := range [][][]float64{e.points[:half], e.points[half:]} {
		var builder voters.Builder
		for position, ballot := range ballots {
			var supports []economy.Support
			for j, points := range ballot {
				if points > 0 {
					supports = append(supports, economy.Support{Project: nameOf(j), Points: points})
				}
			}
			p.must(builder.Add(position, supports))
		}
		box := builder.Build(len(ballots))
		_, err := box.Accept(p.problem.Terms, economy.Weighting{})
		p.must(err)
		p.hosts = append(p.hosts, box)
	}
	return p
}

func (p *poll) must(err error) {
	if err != nil {
		p.Helper()
		p.Fatal(err)
	}
}

func (p *poll) start(state []float64) *search.Search {
	s, err := p.rule.Start(p.problem, state)
	p.must(err)
	p.Cleanup(s.Close)
	return s
}

// answer takes the next question of a search to the hosts, in the form that the wire gives it.
func (p *poll) answer(s *search.Search) error {
	sent := messages.QuestionOf(s.Next().Question).Ask()
	q, _, _, fault := sent.ReadPage(p.problem.Terms, 1)
	if fault != nil {
		p.Fatal(fault)
	}
	sums := economy.NewReplies(q.Shape(), 0)
	for _, host := range p.hosts {
		replies, err := host.Respond(p.problem.Terms, economy.Weighting{}, q, 0, 0)
		p.must(err)
		for i, number := range replies.Numbers {
			sums.Numbers[i] += number
		}
	}
	if p.tamper != nil {
		p.tamper(q, sums)
	}
	if s.Next().Purpose == search.Round {
		p.rounds++
	}
	return s.Observe(sums, true)
}

// finish takes a search to its end.
func (p *poll) finish(s *search.Search) (search.Solution, error) {
	for !s.Done() {
		if err := p.answer(s); err != nil {
			return search.Solution{}, err
		}
	}
	return s.Solution(), nil
}

// outcome returns the outcome of a search that must converge.
func (p *poll) outcome() *result.Election {
	p.Helper()
	solution, err := p.finish(p.start(nil))
	if err != nil || !solution.Converged {
		p.Fatalf("%+v: %v %s", p.problem.Terms, err, solution.Advice)
	}
	return solution.Election
}

// winnersOf returns the projects that are bought, in the order of their purchase.
func winnersOf(outcome *result.Election) []int {
	var winners []int
	for order := 1; order <= len(outcome.Projects); order++ {
		for j, p := range outcome.Projects {
			if p.Order == order {
				winners = append(winners, j)
			}
		}
	}
	return winners
}

// checkFigures holds an outcome to what is true under every rule.
func (e election) checkFigures(tb testing.TB, outcome *result.Election) {
	tb.Helper()
	var spent float64
	for j, p := range outcome.Projects {
		spent += p.Funded
		if score, _ := e.score(j).Float64(); p.Score != score || (p.Loss == nil) != (p.Funded > 0) || p.Funded > p.Cost {
			tb.Errorf("%+v: got %+v, want the score %v, and a loss exactly if nothing is funded", e, p, score)
		}
	}
	unserved := len(e.points)
	for _, ballot := range e.points {
		for j, points := range ballot {
			if points > 0 && outcome.Projects[j].Funded > 0 {
				unserved--
				break
			}
		}
	}
	if !near(outcome.Cost, spent) || outcome.Cost > e.budget || outcome.Unserved != unserved || outcome.Voters != len(e.points) {
		tb.Errorf("%+v: got %+v, want %v spent and %d unserved", e, outcome, spent, unserved)
	}
}

// near allows for the rounding of a short calculation on figures of about 1 or more.
func near(got, want float64) bool {
	const rounding = 1e-12
	return math.Abs(got-want) <= rounding*max(math.Abs(want), 1)
}
