package account

import (
	"cmp"
	"fmt"
	"math"

	"publicgood/internal/numeric"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

// Totals sum up what an allocation means for the members.
type Totals struct {
	Payers int      // how many contribute more than rounding noise, before any fund
	Losers *int     // how many are worse off than without the good; nil unless every gain is known
	Taxes  *float64 // the sum of the taxes; nil if the rule has none
}

// TotalsOf adds up the agents of r, which must have an allocation.
func TotalsOf(r *result.Result) Totals {
	var t Totals
	var taxes numeric.Sum
	losers, known, taxed := 0, 0, false
	for _, a := range r.Agents.All() {
		if a.Contribution > moneyNoise(r, 0) {
			t.Payers++
		}
		if a.Gain != nil || a.EquivalentGain != nil {
			known++
		}
		if loses(r, a) {
			losers++
		}
		if a.Tax != nil {
			taxes.Add(*a.Tax)
			taxed = true
		}
	}
	if known > 0 && known == r.Agents.Len() {
		t.Losers = &losers
	}
	if taxed {
		t.Taxes = new(taxes.Value())
	}
	return t
}

// loses reports whether an agent is known to be worse off than without the good, by more than rounding noise.
func loses(r *result.Result, a result.Agent) bool {
	gain := cmp.Or(a.EquivalentGain, a.Gain)
	return gain != nil && *gain < -moneyNoise(r, a.Contribution)
}

// moneyNoise returns the greatest error that a bill of this size may have only because the search stopped at the
// run's tolerance. A report treats a smaller amount as zero, so that it calls nobody a loser for a rounding error.
// The error is relative to the bill plus the mean bill, so a bill of 0 has some noise too.
func moneyNoise(r *result.Result, bill float64) float64 {
	meanBill := cmp.Or(r.Cost, 1) / float64(max(r.Agents.Len(), 1))
	return relativeNoise(r) * (math.Abs(bill) + meanBill)
}

// relativeNoise returns the part of a bill or of the level that may be an error of the search.
func relativeNoise(r *result.Result) float64 {
	const (
		margin      = 10   // a bill combines several figures, each of which may be off by the tolerance
		mostIgnored = 1e-3 // however loose the tolerance is, more than a thousandth of a bill is real money
	)
	return min(margin*max(r.Tolerance, numeric.SumNoise), mostIgnored)
}

// limits returns a sentence for each of the scenario's limits that holds the answer back.
func limits(r *result.Result) []string {
	meanings := map[string]string{
		"max_level": "The cap holds the level back (max_level): the group would buy more.",
		"endowment": "A budget holds the answer back (endowment): someone would pay more if they had it.",
		"min_contribution": "The floor on bills holds the answer back (min_contribution): " +
			"without it, someone would be paid, or paid more.",
	}
	var sentences []string
	for _, key := range r.Binding {
		sentence, known := meanings[key]
		if !known {
			sentence = text.Printable(key) + " holds the answer back."
		}
		sentences = append(sentences, sentence)
	}
	return sentences
}

// levelTie says that the rule would allow another level or option too, if that is so. It does not call the
// other "as good", because under a vote or gifts two levels can tie and still differ in surplus.
func levelTie(r *result.Result) []string {
	switch {
	case !r.LevelOpen:
		return nil
	case len(r.Settings.Terms.Options) > 0:
		return []string{"The rule would allow another option too. This is the first of them."}
	}
	return []string{"The rule would allow another level too. This is the least of them."}
}

// splitTie says that the cost could be split in other ways, if that is so and there is a cost to split.
func splitTie(r *result.Result) []string {
	if r.SplitOpen && r.Cost > 0 {
		return []string{"The split is open: other ways to divide this cost are just as good."}
	}
	return nil
}

// dropped names the agents that the run went on without.
func dropped(r *result.Result) []string {
	return nameAgents(r.Dropped, "fell silent and "+tellerOf(r).fateOfDropped())
}

// nameAgents returns a sentence such as "2 agents did not answer: ada, bo", or nothing if there are no names.
func nameAgents(names []string, what string) []string {
	if len(names) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s %s: %s", display.Counted(len(names), "agent"), what, display.NameList(names))}
}

// notes returns the result's notes, made safe to print.
func notes(r *result.Result) (printable []string) {
	for _, note := range r.Notes {
		printable = append(printable, text.Printable(note))
	}
	return printable
}

// gains says what the members gain together, and names those who lose. It says nothing if the surplus is not
// known, or if nothing is bought and nobody loses.
func gains(r *result.Result) []string {
	if r.Surplus == nil {
		return nil
	}
	var losers []string
	for _, a := range r.Agents.All() {
		if loses(r, a) {
			losers = append(losers, a.Name)
		}
	}
	if r.Level == 0 && len(losers) == 0 {
		return nil
	}
	together := fmt.Sprintf("Together the members %s, after paying.", gainOrLoss(r, *r.Surplus, r.Cost, "gain", "lose"))
	switch {
	case len(losers) > 0:
		return []string{together, fmt.Sprintf("%s of %s would be better off without the good: %s",
			display.Integer(len(losers)), display.Integer(r.Agents.Len()), display.NameList(losers))}
	case r.Agents.Len() > 0:
		return []string{together + " Nobody loses."}
	}
	return []string{together}
}

// taxes says how much is paid in taxes, if anything is.
func taxes(r *result.Result, words Words) []string {
	if total, taxed := taxesPaid(r); taxed {
		return []string{fmt.Sprintf("Taxes of %s are paid beside the cost, and leave the group.", words.Money(total))}
	}
	return nil
}

// fund says how much the fund pays, if the scenario has one and there is anything to pay.
func fund(r *result.Result, words Words) []string {
	if !r.SpendsFund() {
		return nil
	}
	if beyond := fundBeyondCost(r); beyond > 0 {
		return []string{fmt.Sprintf("The fund pays %s: the whole cost, and %s of what some members are paid.",
			words.Money(*r.FundUsed), words.Money(beyond))}
	}
	return []string{fmt.Sprintf("The fund pays %s, which leaves %s of the cost to the members.",
		words.Money(*r.FundUsed), words.Money(r.Decimals().Round(r.Cost-*r.FundUsed)))}
}

// fundBeyondCost returns by how much the fund's spending exceeds the cost, to the cent. That is positive
// only if some members are paid, since the fund pays a part of every positive contribution.
func fundBeyondCost(r *result.Result) float64 { return r.Decimals().Round(*r.FundUsed - r.Cost) }

// taxesPaid returns the sum of the members' taxes, and whether that sum is more than rounding noise.
func taxesPaid(r *result.Result) (total float64, taxed bool) {
	if sum := TotalsOf(r).Taxes; sum != nil {
		total = *sum
	}
	return total, total > moneyNoise(r, 0)
}

// gainOrLoss writes an amount with the verb that suits its sign, as in "gain 5 EUR" or "lose 5 EUR".
// An amount within the rounding noise of the bill that it goes with gives "neither gain nor lose".
func gainOrLoss(r *result.Result, amount, bill float64, gainVerb, lossVerb string) string {
	switch noise := moneyNoise(r, bill); {
	case amount > noise:
		return gainVerb + " " + WordsOf(r).Money(amount)
	case amount < -noise:
		return lossVerb + " " + WordsOf(r).Money(-amount)
	}
	return fmt.Sprintf("neither %s nor %s", gainVerb, lossVerb)
}
