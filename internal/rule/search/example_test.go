package search_test

import (
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
)

// A rule is a script: it asks, reads the replies, and returns a solution. This one
// buys one unit if it is worth its cost to the group, and splits that equally.
// The planner's part is the loop at the end.
func ExampleScript() {
	var oneUnit search.Script = func(d *search.Dialogue) search.Solution {
		step := economy.Step{From: 0, To: 1}
		worth := d.Ask(economy.Question{Kind: economy.AskValue, Steps: []economy.Step{step}})[0].Balance()
		level := 0.0
		if worth.Net() > d.StepCost(step) {
			level = 1
		}
		bills := d.CostParts()
		for i := range bills {
			bills[i] *= d.Cost.At(level)
		}
		solution := search.Billed(level, d.Cost.At(level), bills)
		d.Review(&solution, 0) // so that no bill is beyond an endowment
		return solution
	}

	problem := search.Problem{
		Terms:     economy.Terms{MaxLevel: 1, UnitCost: 300, Floor: math.Inf(-1)},
		Weighting: economy.Weighting{Weights: []float64{1, 1, 1}},
		Tolerance: 1e-9, MaxRounds: 10,
	}
	replies := map[economy.Kind]economy.Replies{
		economy.AskValue:  {{350, 0, 0}},                           // the sum of the hosts' answers
		economy.AskReview: {{150, 0, 1}, {100, 0, 1}, {100, 0, 1}}, // a row for each agent
	}
	s, _ := oneUnit.Start(problem, nil)
	defer s.Close()
	for !s.Done() {
		fmt.Println("asked:", s.Question().Kind, s.Question().Steps)
		_ = s.Observe(replies[s.Question().Kind], true)
	}
	fmt.Println("level:", s.Solution().Level, "bills:", s.Solution().Contributions)

	// A checkpoint holds the answers so far, so a restored search need not ask again.
	restored, _ := oneUnit.Start(problem, s.State())
	fmt.Println("restored and done:", restored.Done())
	// Output:
	// asked: value [{0 1}]
	// asked: review [{1 1}]
	// level: 1 bills: [100 100 100]
	// restored and done: true
}
