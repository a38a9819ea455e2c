package scenario

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// ErrProcedure matches the errors about an outcome, a method and a policy that are each known, but do not go together.
var ErrProcedure = errors.New("the settings do not go together")

// procedureError is an error that has its own message, and matches ErrProcedure.
type procedureError string

// Error returns the message.
func (e procedureError) Error() string { return string(e) }

// Is makes errors.Is(err, ErrProcedure) true of this error.
func (procedureError) Is(target error) bool { return target == ErrProcedure }

// failProcedure is like failf, but the error that it records matches ErrProcedure.
func (r *reader) failProcedure(at location, format string, args ...any) {
	r.fail(procedureError(text.Escape(r.messageAt(at, format, args...))))
}

// procedure reads the outcome and the method, and returns the available procedure that has both. Without a method it
// returns the first procedure that finds the outcome. An agent's host has no procedures to choose from, so there any
// outcome and method are accepted.
func (r *reader) procedure(outcomeField, methodField field, available []economy.Procedure) economy.Procedure {
	if len(available) == 0 {
		return economy.Procedure{
			Outcome: economy.Outcome(strings.ToLower(r.text(outcomeField, ""))),
			Method:  economy.Method(strings.ToLower(r.text(methodField, ""))),
		}
	}
	outcomes, methods := outcomesAndMethods(available, func(economy.Procedure) bool { return true })
	outcome, method := readChoice(r, outcomeField, outcomes...), readChoice(r, methodField, methods...)
	for _, p := range available {
		if p.Outcome == outcome && (p.Method == method || !methodField.given()) {
			return p
		}
	}
	outcomesOfMethod, _ := outcomesAndMethods(available, func(p economy.Procedure) bool { return p.Method == method })
	_, methodsForOutcome := outcomesAndMethods(available, func(p economy.Procedure) bool { return p.Outcome == outcome })
	r.failProcedure(methodField.at, "%s %s finds only the %s outcome, but %s is %s; use the method %s",
		methodField.name, method, joinWithOr(outcomesOfMethod),
		cmp.Or(outcomeField.name, "outcome"), outcome, joinWithOr(methodsForOutcome))
	return available[0]
}

// checkReuse refuses `on_timeout: reuse` if the chosen procedure cannot work with a silent host's old answer.
// An agent's host has no procedures, and leaves this check to the planner.
func (r *reader) checkReuse(onTimeout field, chosen economy.Procedure, available []economy.Procedure) {
	if len(available) == 0 || chosen.StaleAnswers {
		return
	}
	_, suitable := outcomesAndMethods(available, func(p economy.Procedure) bool { return p.StaleAnswers })
	if len(suitable) == 0 {
		r.failProcedure(onTimeout.at, "%s reuse does not suit the method %s, which cannot use an old answer; use stop or drop",
			onTimeout.name, chosen.Method)
	}
	r.failProcedure(onTimeout.at,
		"%s reuse needs the method %s, because %s cannot use an answer to old prices; use stop or drop",
		onTimeout.name, joinWithOr(suitable), chosen.Method)
}

// outcomesAndMethods lists the distinct outcomes and the distinct methods of the procedures that meet a condition.
func outcomesAndMethods(
	procedures []economy.Procedure, condition func(economy.Procedure) bool,
) (outcomes []economy.Outcome, methods []economy.Method) {
	for _, p := range procedures {
		if condition(p) {
			outcomes, methods = appendIfNew(outcomes, p.Outcome), appendIfNew(methods, p.Method)
		}
	}
	return outcomes, methods
}

// appendIfNew appends an item to a list, unless the list has it already.
func appendIfNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
