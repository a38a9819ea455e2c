package result

// None is what a Count calls buying nothing.
const None = "none"

// Count is the vote between two options, in votes and not in members. A result has first a Count for each option
// against None, in the scenario's order, and then one for the winning option against each other option.
type Count struct {
	Option  string  `json:"option"`
	Versus  string  `json:"versus"`  // another option, or None
	For     float64 `json:"for"`     // the votes of the members who prefer Option
	Against float64 `json:"against"` // the votes of the members who prefer Versus
	Neither float64 `json:"neither"` // the votes of the members who are present, and indifferent
}

// Turnout says how much of the roster took part in a run. A member is present unless it is absent or was dropped.
// Under a rule that does not count votes, each member has one.
type Turnout struct {
	Members        int     `json:"members"` // on the roster
	MembersPresent int     `json:"members_present"`
	Votes          float64 `json:"votes"` // of the whole roster
	VotesPresent   float64 `json:"votes_present"`

	// UnequalVotes is set if some members have more votes than others. A Count can then show who voted how.
	UnequalVotes bool `json:"unequal_votes,omitempty"`
}

// TurnoutOrHeadcount returns the result's Turnout. A result has none if nobody is absent and each member has one
// vote, and then the turnout is counted from Agents and Dropped, which needs an Allocation.
func (r *Result) TurnoutOrHeadcount() Turnout {
	if r.Turnout != nil {
		return *r.Turnout
	}
	present, members := r.Agents.Len(), r.Agents.Len()+len(r.Dropped)
	return Turnout{Members: members, MembersPresent: present, Votes: float64(members), VotesPresent: float64(present)}
}
