package account

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"publicgood/internal/numeric"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

// A Totals counts what an allocation means for the members.
type Totals struct {
	Payers int
	Losers *int     // nil unless every gain is known
	Taxes  *float64 // nil where there are none
}

// TotalsOf goes through the agents of r, which must have an allocation.
func TotalsOf(r *result.Result) Totals {
	var t Totals
	var taxes numeric.Sum
	losers, known, taxed := 0, 0, false
	for _, a := range r.Agents.All() {
		if a.Contribution > moneyNoise(r, 0) {
			t.Payers++
		}
		if a.Gain != nil {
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

func loses(r *result.Result, a result.Agent) bool {
	return a.Gain != nil && *a.Gain < -moneyNoise(r, a.Contribution)
}

// noise is the most money that the run's tolerance can move in or out of a bill.
func moneyNoise(r *result.Result, bill float64) float64 {
	return min(10*max(r.Tolerance, 1e-9), 1e-3) * (math.Abs(bill) + cmp.Or(r.Cost, 1)/float64(max(r.Agents.Len(), 1)))
}

func limits(r *result.Result) []string {
	meanings := map[string]string{
		"max_level":        "The cap holds the level back (max_level): the group would buy more.",
		"endowment":        "A budget holds the answer back (endowment): someone would pay more if they had it.",
		"min_contribution": "The floor on bills holds the answer back (min_contribution): without it, someone would be paid, or paid more.",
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

// levelTie does not say "as good", since under a vote or gifts a tie is not one of surplus.
func levelTie(r *result.Result) []string {
	switch {
	case !r.LevelOpen:
		return nil
	case len(r.Settings.Terms.Options) > 0:
		return []string{"The rule would allow another option too. This is the first of them."}
	}
	return []string{"The rule would allow another level too. This is the least of them."}
}

func splitTie(r *result.Result) []string {
	if r.SplitOpen && r.Cost > 0 {
		return []string{"The split is open: other ways to divide this cost are just as good."}
	}
	return nil
}

func dropped(r *result.Result) []string {
	return fate(r.Dropped, "fell silent and had no part in the result")
}

// fate says what became of some agents, if there are any.
func fate(names []string, what string) []string {
	if len(names) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s %s: %s", display.Counted(len(names), "agent"), what, display.NameList(names))}
}

func notes(r *result.Result) (printable []string) {
	for _, note := range r.Notes {
		printable = append(printable, text.Printable(note))
	}
	return printable
}

func gains(r *result.Result, words Words) []string {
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
	together := fmt.Sprintf("Together the members %s, after paying.", change(*r.Surplus, moneyNoise(r, r.Cost), "gain", "lose", words))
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

// taxesPaid returns the sum of the members' taxes, and whether that sum is more than rounding noise.
func taxesPaid(r *result.Result) (total float64, taxed bool) {
	if sum := TotalsOf(r).Taxes; sum != nil {
		total = *sum
	}
	return total, total > moneyNoise(r, 0)
}

func lie(r *result.Result) []string {
	l, words := r.Lie, WordsOf(r)
	if l == nil {
		return nil
	}
	liars := display.Counted(l.Count, "member")
	if l.Count == len(l.Liars) && l.Count <= 3 {
		var names []string
		for _, liar := range l.Liars {
			names = append(names, liar.Name)
		}
		liars = display.NameList(names)
	}
	sentences := []string{liars + " answered by false claims."}
	same := func(change *float64) bool { return change != nil && math.Abs(*change) <= moneyNoise(r, r.Cost) }
	if same(l.Gained) && same(l.Others) && display.Figure(l.HonestLevel) == display.Figure(r.Level) {
		return append(sentences, "The lie changed nothing.")
	}
	honest := words.Quantity(l.HonestLevel, r.Settings.Terms.OptionAt(l.HonestLevel))
	if l.HonestLevel == 0 {
		honest = "nothing"
	}
	sentences = append(sentences, fmt.Sprintf("Honest answers would provide %s.", honest))
	var effects []string
	if l.Gained != nil {
		effects = append(effects, liars+" "+change(*l.Gained, moneyNoise(r, r.Cost), "gained", "lost", words))
	}
	if l.Others != nil && l.Count < r.Agents.Len() {
		effects = append(effects, "the others "+change(*l.Others, moneyNoise(r, r.Cost), "gained", "lost", words))
	}
	if len(effects) > 0 {
		sentences = append(sentences, "By the lie "+strings.Join(effects, ", and ")+".")
	}
	return sentences
}

// change writes "gain 5 EUR", "lose 5 EUR" or "neither gain nor lose".
func change(amount, noise float64, up, down string, words Words) string {
	switch {
	case amount > noise:
		return up + " " + words.Money(amount)
	case amount < -noise:
		return down + " " + words.Money(-amount)
	}
	return fmt.Sprintf("neither %s nor %s", up, down)
}
