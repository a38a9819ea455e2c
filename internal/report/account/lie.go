package account

import (
	"fmt"
	"math"
	"strings"

	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// lie says who answered by false claims, what honest answers would have bought, and who gained or lost by the lie.
func lie(r *result.Result) []string {
	l := r.Lie
	if l == nil {
		return nil
	}
	sentences := []string{nameLiars(l) + " answered by false claims."}
	if lieChangedNothing(r) {
		return append(sentences, "The lie changed nothing.")
	}
	honest := WordsOf(r).Quantity(l.HonestLevel, r.Settings.Terms.OptionAt(l.HonestLevel))
	if l.HonestLevel == 0 {
		honest = "nothing"
	}
	sentences = append(sentences, fmt.Sprintf("Honest answers would provide %s.", honest))

	byLiar, totals := effectOnEachLiar(r), []string(nil)
	if l.Gained != nil && l.Count > 1 {
		totals = append(totals, "the liars "+gainOrLoss(r, *l.Gained, r.Cost, "gained", "lost"))
	}
	if l.Others != nil && l.Count < r.Agents.Len() {
		totals = append(totals, "the others "+gainOrLoss(r, *l.Others, r.Cost, "gained", "lost"))
	}
	if l.Count == 1 {
		return append(sentences, sentenceOf("By the lie", append(byLiar, totals...))...)
	}
	opening := "By the lies"
	if len(l.Liars) < l.Count {
		opening = fmt.Sprintf("Of the first %d liars,", len(l.Liars))
	}
	sentences = append(sentences, sentenceOf(opening, byLiar)...)
	return append(sentences, sentenceOf("In all", totals)...)
}

// sentenceOf joins clauses after an opening, as in "By the lies a gained 1, b lost 2, and c lost 3."
// It returns no sentence if there are no clauses.
func sentenceOf(opening string, clauses []string) []string {
	last := len(clauses) - 1
	switch last {
	case -1:
		return nil
	case 0:
		return []string{opening + " " + clauses[0] + "."}
	}
	return []string{opening + " " + strings.Join(clauses[:last], ", ") + ", and " + clauses[last] + "."}
}

// effectOnEachLiar returns a clause such as "ada gained 5 EUR" for each listed liar whose change is known.
func effectOnEachLiar(r *result.Result) (clauses []string) {
	row := 0 // the liars are in the order of the agents
	for _, liar := range r.Lie.Liars {
		for row < r.Agents.Len() && r.Agents.Names.At(row) != liar.Name {
			row++
		}
		bill := r.Cost
		if row < r.Agents.Len() {
			bill = r.Agents.Paid(row)
		}
		if liar.Gained != nil {
			clauses = append(clauses, display.ShortName(liar.Name)+" "+gainOrLoss(r, *liar.Gained, bill, "gained", "lost"))
		}
	}
	return clauses
}

// lieChangedNothing reports whether the honest run has r's level and r's bills, apart from rounding noise.
// Sums cannot tell that, since a lie may move money from one honest member to another.
func lieChangedNothing(r *result.Result) bool {
	honest := r.Lie.Honest
	if honest == nil || math.Abs(honest.Level-r.Level) > relativeNoise(r)*r.Level {
		return false
	}
	for i := range r.Agents.Len() {
		if paid := r.Agents.Paid(i); math.Abs(paid-honest.Agents.Paid(i)) > moneyNoise(r, paid) {
			return false
		}
	}
	return true
}

// nameLiars lists up to three liars by name, and only counts a greater number, as in "12 members".
func nameLiars(l *result.Lie) string {
	const mostNamed = 3
	if l.Count > mostNamed || l.Count != len(l.Liars) {
		return display.Counted(l.Count, "member")
	}
	var names []string
	for _, liar := range l.Liars {
		names = append(names, liar.Name)
	}
	return display.NameList(names)
}
