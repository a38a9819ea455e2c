package result

import "iter"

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
// vote, and then the turnout is counted from Dropped, and from Agents or an Election's voters.
func (r *Result) TurnoutOrHeadcount() Turnout {
	if r.Turnout != nil {
		return *r.Turnout
	}
	present := r.Agents.Len()
	if r.Election != nil {
		present = r.Election.Voters
	}
	members := present + len(r.Dropped)
	return Turnout{Members: members, MembersPresent: present, Votes: float64(members), VotesPresent: float64(present)}
}

// Recipients yields the row in Agents and the name of each member whose bill goes to its host. An absent member who
// pays is none of them, because it needs no host. Its bill is in the result alone, for the organiser to pass on.
func (r *Result) Recipients() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		absent := r.Absent
		for row, name := range r.Agents.Names.All() {
			if len(absent) > 0 && absent[0] == name { // both lists are in roster order
				absent = absent[1:]
			} else if !yield(row, name) {
				return
			}
		}
	}
}

// RecipientCount returns the number of Recipients.
func (r *Result) RecipientCount() (count int) {
	for range r.Recipients() {
		count++
	}
	return count
}
