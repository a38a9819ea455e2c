package account

import (
	"fmt"
	"math"

	"publicgood/internal/numeric"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// WhyLost says in one sentence why a project of r got nothing. It returns "" for a project that is funded, and for
// a reason that only a later release knows.
func WhyLost(r *result.Result, p result.Project) string {
	if p.Loss == nil {
		return ""
	}
	words, loss := WordsOf(r), p.Loss
	switch loss.Reason {
	case result.Withdrawn:
		return "It was withdrawn."
	case result.NoSupport:
		return "No ballot that was counted supports it."
	case result.OverBudget:
		return "It costs more than the whole budget."
	case result.BelowMinScore:
		return fmt.Sprintf("Its score is below the minimum of %s.", display.Figure(r.Settings.MinScore))
	case result.DidNotFit:
		return fmt.Sprintf("It came %s by score, and at its turn %s.", display.Ordinal(loss.Rank), leftAtTurn(words, p))
	case result.CountStopped:
		return fmt.Sprintf("It came %s by score, and the count had stopped at %s, which did not fit.",
			display.Ordinal(loss.Rank), projectNames([]string{loss.StoppedAt})[0])
	case result.TooFewSupporters, result.SpentElsewhere:
		sentence := shortOfBacking(words, p)
		if loss.Left != nil {
			sentence += "; when the rest was spent by score, " + leftAtTurn(words, p) + " at its turn"
		}
		return sentence + "."
	case result.BidsTooLow:
		return fmt.Sprintf("At the final prices, its supporters bid %s of what any part of it would cost.", percentShort(*p.Bids))
	}
	return ""
}

// leftAtTurn says what was left of the budget when a project's turn came, as in "only 40 EUR was left".
func leftAtTurn(words Words, p result.Project) string {
	return shortOfCost(words, *p.Loss.Left, p) + " was left"
}

// shortOfBacking says why the supporters of a project could not pay for it under equal shares.
func shortOfBacking(words Words, p result.Project) string {
	const mostNamed = 3
	backing := p.Loss.Backing
	if p.Loss.Reason == result.TooFewSupporters {
		return "Together its supporters had " + shortOfCost(words, backing.AtStart, p) + " to spend"
	}
	var names []string
	for _, spent := range backing.SpentOn[:min(len(backing.SpentOn), mostNamed)] {
		names = append(names, spent.Project)
	}
	paidFor := "other projects"
	if len(backing.SpentOn) > mostNamed {
		paidFor = display.Series(append(projectNames(names), "others"))
	} else if len(names) > 0 {
		paidFor = display.Series(projectNames(names))
	}
	opening := "Its supporters"
	if backing.EffectiveSupport >= 1 {
		opening = "It lost a tie, and its supporters"
	}
	return fmt.Sprintf("%s had %s left after paying for %s", opening, shortOfCost(words, backing.AtEnd, p), paidFor)
}

// shortOfCost writes an amount that is less than a project's cost, in a way that rounding cannot make it look enough.
func shortOfCost(words Words, amount float64, p result.Project) string {
	switch shown := words.Money(amount); {
	case amount <= numeric.AnswerNoise*p.Cost:
		return "nothing"
	case shown == words.Money(p.Cost):
		return "just under " + shown
	default:
		return "only " + shown
	}
}

// percentShort is Percent for a part that falls short of 1, and so must not be rounded up to 100.0%.
func percentShort(part float64) string {
	const mostShown = 0.999
	if part < 1 {
		part = math.Min(part, mostShown)
	}
	return Percent(part)
}
