package agent

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"io"
	"iter"
	"reflect"
	"slices"

	"publicgood/internal/agent/behaviour"
	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/messages"
)

// Respondent works out the answers of a group's agents, which it knows by their positions in
// the group. It does no I/O and keeps nothing between questions, so a host can restart at any time.
//
// An *economy.AgentError from a Respondent is a fault in one agent's record.
type Respondent interface {
	// Accept returns the traits of the agents in the run, or an error if one of them cannot take
	// part on these terms. An agent whose weight is 0 is not in the run.
	Accept(terms economy.Terms, weighting economy.Weighting) (economy.Traits, error)
	// Respond answers q for the agents [from, to), on terms that were accepted.
	Respond(terms economy.Terms, weighting economy.Weighting, q economy.Question, from, to int) (economy.Replies, error)
	// Digest writes every private figure that the answers depend on to a hash.
	Digest(hash io.Writer)
}

// Group is the agents that one host serves, in the byte order of their names. Accept
// and its host must not run at once. All else is safe for concurrent use.
type Group struct {
	// Preferences say what an outcome is worth to each agent.
	Preferences *Preferences

	records  *economy.Records
	members  []int32 // by position: the agent's index in records
	absent   []int   // the positions of the agents that gave no answer, in rising order
	identity messages.Identity
	players  *players
	ballots  *ballots
	digest   []byte      // of the respondents
	accepted *acceptance // the last

	network network
}

// acceptance is terms that the group has accepted.
type acceptance struct {
	terms   economy.Terms
	weights []float64
	traits  economy.Traits
}

// Gather builds the group of the agents with these indices in records, and
// keeps members. If model is not nil, it takes the place of their preferences. But if the
// records are those of a game and model is also a Mover, it makes their moves instead.
func Gather(records *economy.Records, members []int32, catalog *utility.Catalog, model utility.Model) (*Group, error) {
	return gather(records, members, catalog, model, true)
}

// GatherHonest is Gather for agents that make no claims.
func GatherHonest(records *economy.Records, members []int32, catalog *utility.Catalog, model utility.Model) (*Group, error) {
	return gather(records, members, catalog, model, false)
}

func gather(records *economy.Records, members []int32, catalog *utility.Catalog, model utility.Model, withClaims bool) (*Group, error) {
	records.Names.Sort(members)
	g := &Group{records: records, members: members}
	g.players = &players{seed: records.Seed, name: g.name, fault: records.GameFault}
	if mover, moves := model.(Mover); moves && records.IsGame {
		g.players.mover, model = mover, nil
	}
	var behaviours behaviour.Builder
	var cast ballotsBuilder
	preferences := newPreferencesBuilder(catalog, len(members), model)
	identity := messages.NewNameDigest()
	var agent economy.Agent
	for position, member := range members {
		records.Read(int(member), &agent)
		if !withClaims {
			agent.Claims.Statement = ""
		}
		if err := preferences.add(position, &agent); err != nil {
			return nil, g.locate(err)
		}
		if err := behaviours.Add(position, &agent); err != nil && g.players.mover == nil {
			if records.IsGame {
				return nil, g.locate(err)
			}
			g.players.fault = cmp.Or(g.players.fault, err)
		}
		if err := cast.add(position, &agent); err != nil {
			return nil, g.locate(err)
		}
		if agent.Absent {
			g.absent = append(g.absent, position)
		}
		identity.Add(agent.Name)
		g.network.add(&agent)
	}
	g.Preferences, g.identity = preferences.build(), identity.Identity()
	g.players.preferences, g.players.behaviours = g.Preferences, behaviours.Build()
	g.ballots = cast.build(len(members))
	if g.hasProgram() {
		g.ballots.fault = errProgramCannotVote
	}

	hash := sha256.New()
	g.Preferences.Digest(hash)
	g.players.Digest(hash)
	g.ballots.Digest(hash)
	g.digest = hash.Sum(nil)
	return g, nil
}

// GatherAll builds the group of all the agents in records.
func GatherAll(records *economy.Records, catalog *utility.Catalog, model utility.Model) (*Group, error) {
	members := make([]int32, records.Names.Len())
	for i := range members {
		members[i] = int32(i)
	}
	return Gather(records, members, catalog, model)
}

// respondentFor returns whatever answers the questions of a run on these terms.
func (g *Group) respondentFor(terms economy.Terms) Respondent {
	switch {
	case terms.IsGame():
		return g.players
	case terms.IsElection():
		return g.ballots
	}
	return g.Preferences
}

// hasProgram reports whether an outside program answers for the group, so that its digest cannot cover all that matters.
func (g *Group) hasProgram() bool { return g.Preferences.model != nil || g.players.mover != nil }

// String names the first few agents.
func (g *Group) String() string { return messages.Abridge(g.namesFrom(0)) }

// Scenario returns the name of the scenario that the group takes part in.
func (g *Group) Scenario() string { return g.records.Scenario }

// Identity returns the identity of a host that serves the group.
func (g *Group) Identity() messages.Identity { return g.identity }

// Len returns the number of agents.
func (g *Group) Len() int { return len(g.members) }

// Present returns the number of agents that are not absent. An absent agent stays in its group,
// so that the host's identity, and with it the host's credentials, do not depend on who answers this time.
func (g *Group) Present() int { return g.Len() - len(g.absent) }

func (g *Group) isAbsent(position int) bool {
	_, found := slices.BinarySearch(g.absent, position)
	return found
}

func (g *Group) name(position int) string { return g.records.Names.At(g.Member(position)) }

func (g *Group) namesFrom(position int) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := position; i < g.Len() && yield(g.name(i)); {
			i++
		}
	}
}

// Member returns the index in the scenario's roster of the agent at a position.
func (g *Group) Member(position int) int { return int(g.members[position]) }

// Check is Accept with every agent in the run.
func (g *Group) Check(terms economy.Terms) error {
	_, err := g.Accept(terms, economy.Weighting{})
	return err
}

// Accept returns the traits of the agents in the run, or a *MemberError for the
// first that cannot take part on these terms.
func (g *Group) Accept(terms economy.Terms, members economy.Weighting) (economy.Traits, error) {
	if last := g.accepted; last != nil && reflect.DeepEqual(terms, last.terms) && slices.Equal(members.Weights, last.weights) {
		return last.traits, nil
	}
	for _, position := range g.absent {
		if members.Weight(position) != 0 {
			return economy.Traits{}, g.locate(&economy.AgentError{Agent: position, Field: "absent",
				Reason: "is true, but the planner waits for this agent's answer; mark it absent there too, or state its preference"})
		}
	}
	traits, err := g.respondentFor(terms).Accept(terms, members)
	if err != nil {
		return economy.Traits{}, g.locate(err)
	}
	g.accepted = &acceptance{terms, slices.Clone(members.Weights), traits}
	return traits, nil
}

// MemberError is a fault in one agent's preferences. Its text is private.
type MemberError struct {
	Name string
	err  error
}

func (e *MemberError) Error() string { return e.err.Error() }

// locate gives an error of the respondent its agent's name and place in the file.
func (g *Group) locate(err error) error {
	fault, ok := errors.AsType[*economy.AgentError](err)
	if !ok {
		return err
	}
	return &MemberError{Name: g.name(fault.Agent), err: g.records.Fault(g.Member(fault.Agent), fault.Field, fault.Reason)}
}
