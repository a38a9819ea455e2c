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
		worth := search.Ask(d, search.Round, economy.Valuation{Steps: []economy.Step{step}}).At(0)
		level := 0.0
		if worth.Net() > d.StepCost(step) {
			level = 1
		}
		solution := d.SplitByCostShares(level)
		d.Review(&solution, nil) // so that no bill is beyond an endowment
		return solution
	}

	problem := search.Problem{
		Terms:     economy.Terms{MaxLevel: 1, UnitCost: 300, Floor: math.Inf(-1)},
		Weighting: economy.Weighting{Weights: []float64{1, 1, 1}},
		Tolerance: 1e-9, MaxRounds: 10,
	}
	s, _ := oneUnit.Start(problem, nil)
	defer s.Close()
	for !s.Done() {
		question := s.Next().Question
		replies := economy.NewReplies(question.Shape(), 3)
		switch q := question.(type) {
		case economy.Valuation: // the hosts' answers are summed into one row
			fmt.Println("asked the worth of", q.Steps)
			economy.Worth{Benefit: 350}.Write(replies.Row(0))
		case economy.Review: // each agent has a row
			fmt.Println("asked for opinions of the bills", q.Payments)
			for i := range replies.Len() {
				economy.Opinion{UnitPrice: 100, Choice: q.Level}.Write(replies.Row(i))
			}
		}
		_ = s.Observe(replies, true)
	}
	fmt.Println("level:", s.Solution().Level, "bills:", s.Solution().Contributions)

	// A checkpoint holds the answers so far, so a restored search need not ask again.
	restored, _ := oneUnit.Start(problem, s.State())
	fmt.Println("restored and done:", restored.Done())
	// Output:
	// asked the worth of [{0 1}]
	// asked for opinions of the bills [100 100 100]
	// level: 1 bills: [100 100 100]
	// restored and done: true
}
