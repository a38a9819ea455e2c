package agent

import (
	"crypto/sha256"
	"errors"
	"iter"
	"reflect"
	"slices"
	"sync/atomic"
	"time"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/messages"
)

// Group is the agents that one host serves, in the byte order of their names. Accept
// and its host must not run at once. All else is safe for concurrent use.
type Group struct {
	records  *economy.Records
	members  []int32 // positions in the scenario's roster
	identity messages.Identity
	digest   []byte        // of every private figure
	model    *watchedModel // if it is set, its preferences are not in the digest

	population *utility.Population // what the agents answer by
	liars      []int               // the positions of those for which that is their claims
	truths     *utility.Population // the liars' true preferences

	accepted *acceptance // the last

	// A host answers for all its agents at once, so the worst of them counts.
	delay  time.Duration
	losses losses
}

// acceptance is terms that the group has accepted.
type acceptance struct {
	terms   economy.Terms
	weights []float64
	traits  economy.Traits
}

// watchedModel tells a model that has broken down from one whose values are unfit.
type watchedModel struct {
	utility.Model
	broken atomic.Bool
}

func (m *watchedModel) At(x, t, y float64) (u, dx, dt float64, err error) {
	if u, dx, dt, err = m.Model.At(x, t, y); err != nil {
		m.broken.Store(true)
	}
	return u, dx, dt, err
}

// Gather builds the group of the scenario's agents at these positions, and
// keeps members. If model is not nil, it takes the place of their preferences.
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
	if model != nil {
		g.model = &watchedModel{Model: model}
	}

	answers, truths := catalog.NewBuilder(len(members)), catalog.NewBuilder(0)
	var agent economy.Agent
	identity := messages.NewNameDigest()
	for position, member := range members {
		records.Read(int(member), &agent)
		honest := answers
		if withClaims && agent.Claims.Statement != "" {
			g.liars, honest = append(g.liars, position), truths
			if err := answers.Add(utility.Spec{Preference: agent.Claims, Endowment: agent.Endowment}); err != nil {
				return nil, g.locate(err)
			}
		}
		var err error
		if model != nil {
			err = honest.AddModel(agent.Endowment, g.model)
		} else {
			err = honest.Add(utility.Spec{Preference: agent.Preference, Endowment: agent.Endowment})
		}
		if fault, ok := errors.AsType[*utility.Error](err); ok {
			return nil, g.memberError(position, fault.Field, fault.Reason)
		}
		identity.Add(agent.Name)
		g.delay, g.losses.chance = max(g.delay, agent.Delay), max(g.losses.chance, agent.Loss)
	}
	g.population, g.truths, g.identity = answers.Build(), truths.Build(), identity.Identity()
	hash := sha256.New()
	g.population.Digest(hash)
	g.truths.Digest(hash) // which writes nothing if nobody lies
	g.digest = hash.Sum(nil)
	return g, nil
}

// GatherAll builds the group of all the scenario's agents.
func GatherAll(records *economy.Records, catalog *utility.Catalog, model utility.Model) (*Group, error) {
	members := make([]int32, records.Names.Len())
	for i := range members {
		members[i] = int32(i)
	}
	return Gather(records, members, catalog, model)
}

// String names the first few agents.
func (g *Group) String() string { return messages.Abridge(g.namesFrom(0)) }

// Scenario returns the name of the scenario that the group takes part in.
func (g *Group) Scenario() string { return g.records.Scenario }

// Identity returns the identity of a host that serves the group.
func (g *Group) Identity() messages.Identity { return g.identity }

// Len returns the number of agents.
func (g *Group) Len() int { return len(g.members) }

// Slow reports whether the group's host is to wait before each answer.
func (g *Group) Slow() bool { return g.delay > 0 }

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

// Lies reports whether the agent at a position answers by its claims.
func (g *Group) Lies(position int) bool {
	_, lies := slices.BinarySearch(g.liars, position)
	return lies
}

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
	traits, err := g.population.Accept(terms, members)
	if err != nil {
		return economy.Traits{}, g.locate(err)
	}
	weights := make([]float64, len(g.liars))
	for i, position := range g.liars {
		weights[i] = members.Weight(position)
	}
	_, err = g.truths.Accept(terms, economy.Weighting{Weights: weights})
	if fault, ok := errors.AsType[*utility.Error](err); ok {
		return economy.Traits{}, g.memberError(g.liars[fault.Agent], fault.Field, fault.Reason)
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

// locate gives an error of the population its agent's name and place in the file.
func (g *Group) locate(err error) error {
	fault, ok := errors.AsType[*utility.Error](err)
	if !ok {
		return err
	}
	field := fault.Field
	if g.Lies(fault.Agent) && field != "endowment" {
		field = "claims." + field
	}
	return g.memberError(fault.Agent, field, fault.Reason)
}

func (g *Group) memberError(position int, field, reason string) error {
	return &MemberError{Name: g.name(position), err: g.records.Fault(g.Member(position), field, reason)}
}
