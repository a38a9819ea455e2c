package barrier

// Phase is the part of a run that a wait belongs to.
type Phase int

const (
	// Joining has no request: it gives a host to every agent, and the terms to every host.
	Joining Phase = iota
	// Asking is a round or a check. It needs the same hosts from start to end.
	Asking
	// Billing delivers a run's bills. It calls for the hosts that are away.
	Billing
	// BillingOverdue delivers an earlier run's bills to the hosts that have come for this one.
	BillingOverdue
)

// givesTerms reports whether a host must acknowledge the terms before anything else.
// With an overdue bill they tell it that the bill does not end the run it has come for.
func (p Phase) givesTerms() bool { return p != Billing }

// callsHosts reports whether the wait goes on while an agent has no host.
func (p Phase) callsHosts() bool { return p == Joining || p == Billing }

// bills reports whether the run's result, or an earlier run's, is already decided.
func (p Phase) bills() bool { return p == Billing || p == BillingOverdue }

// String says what the barrier waits for.
func (p Phase) String() string {
	switch p {
	case Joining:
		return "agents to join"
	case Asking:
		return "answers"
	default:
		return "agents to take their bills"
	}
}
