package account

import (
	"fmt"

	"publicgood/internal/result"
)

// ComparableSurplus returns the figure by which a study ranks a decided run, or nil if that is not known. It is the
// equivalent surplus if the study measured one, and otherwise the surplus of members who are all in money.
func ComparableSurplus(r *result.Result) *float64 {
	if r.ReferenceLevel != nil {
		return r.EquivalentSurplus
	}
	return r.Surplus
}

// SurplusHeading names the comparable surplus of a study, whose reference level is nil if all members are in money.
func SurplusHeading(words Words, reference *float64) string {
	if reference != nil {
		return words.InMoney("Equivalent surplus")
	}
	return words.InMoney("Surplus")
}

// ExplainSurplus says what the comparable surplus of a study means.
func ExplainSurplus(words Words, reference *float64) []string {
	if reference == nil {
		return []string{"The surplus is what the good is worth to the members, less all that they pay."}
	}
	level := words.Quantity(*reference, "")
	if *reference > 0 {
		level += ". A member who cannot price that within its means may be measured at level 0"
	}
	return []string{
		"A member's equivalent gain is the gain that would leave it just as well off at one reference level. " +
			"The equivalent surplus is the sum of those gains.",
		fmt.Sprintf("The reference is %s.", level),
	}
}
