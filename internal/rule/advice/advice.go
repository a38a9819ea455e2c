// Package advice holds the wording that several rules share when they tell a user why a
// search did not converge, and what to try next.
package advice

import (
	"fmt"
	"math"
)

// CutShort is the advice of a search that the planner ended early, as it does at a time limit.
const CutShort = "the run was cut short before its result was proven"

// OutOfRounds is the advice of a search that used all the rounds that it was allowed.
func OutOfRounds(maxRounds int) string {
	return fmt.Sprintf("the result was not proven within %d rounds; raise `max_rounds`", maxRounds)
}

// NearWorkingFloor is the advice of a search in which an agent would receive more than half of
// the working floor. That floor stands in for "no limit", and may then have changed the answer.
func NearWorkingFloor(floor float64) string {
	return fmt.Sprintf("an agent would receive %g or more; set `min_contribution`, or count money in larger units",
		math.Abs(floor/2))
}

// Members writes a number of members, such as "1 member" or "2 members".
func Members(n int) string {
	if n == 1 {
		return "1 member"
	}
	return fmt.Sprintf("%d members", n)
}
