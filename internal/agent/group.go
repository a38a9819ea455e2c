package agent

import (
	"crypto/sha256"
	"errors"
	"iter"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/scenario"
)

// Group is the agents that one host serves, in the byte order of their names.
// It is not safe for concurrent use.
type Group struct {
	scenario   *scenario.Scenario
	members    []int // positions in the scenario's roster
	identity   messages.Identity
	population *utility.Population
	digest     []byte        // of every private figure
	model      *watchedModel // if it is set, its preferences are not in the digest
	suits      economy.Terms // the last terms that passed Check

	// A host answers for all its agents at once, so the worst of them counts.
	delay time.Duration
	loss  float64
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
// keeps members. If model is not nil, it takes the place of their utilities.
func Gather(s *scenario.Scenario, members []int, catalog *utility.Catalog, model utility.Model) (*Group, error) {
	names := s.Roster.Names
	slices.SortFunc(members, func(a, b int) int { return strings.Compare(names[a], names[b]) })
	g := &Group{scenario: s, members: members}
	if model != nil {
		g.model = &watchedModel{Model: model}
	}

	builder := catalog.NewBuilder(len(members))
	var agent scenario.Agent
	identity := messages.NewNameDigest()
	for _, member := range members {
		s.Agent(member, &agent)
		var err error
		if model != nil {
			err = builder.AddModel(agent.Endowment, g.model)
		} else {
			err = builder.Add(utility.Spec{Utility: agent.Utility, Endowment: agent.Endowment, Params: agent.Params, Values: agent.Values})
		}
		if err != nil {
			return nil, g.locate(err)
		}
		identity.Add(names[member])
		g.delay, g.loss = max(g.delay, agent.Delay), max(g.loss, agent.Loss)
	}
	g.population = builder.Build()
	g.identity = identity.Identity()
	hash := sha256.New()
	g.population.Digest(hash)
	g.digest = hash.Sum(nil)
	return g, nil
}

// GatherAll builds the group of all the scenario's agents.
func GatherAll(s *scenario.Scenario, catalog *utility.Catalog, model utility.Model) (*Group, error) {
	members := make([]int, len(s.Roster.Names))
	for i := range members {
		members[i] = i
	}
	return Gather(s, members, catalog, model)
}

// String names the first few agents.
func (g *Group) String() string { return messages.Abridge(g.namesFrom(0)) }

// Scenario returns the name of the scenario that the group takes part in.
func (g *Group) Scenario() string { return g.scenario.Name }

// Identity returns the identity of a host that serves the group.
func (g *Group) Identity() messages.Identity { return g.identity }

// Len returns the number of agents.
func (g *Group) Len() int { return len(g.members) }

func (g *Group) name(position int) string { return g.scenario.Roster.Names[g.members[position]] }

func (g *Group) namesFrom(position int) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := position; i < g.Len() && yield(g.name(i)); {
			i++
		}
	}
}

// Check returns a *MemberError for the first agent that cannot take part on these terms.
func (g *Group) Check(terms economy.Terms) error {
	if reflect.DeepEqual(terms, g.suits) {
		return nil
	}
	if err := g.population.Check(terms); err != nil {
		return g.locate(err)
	}
	g.suits = terms
	return nil
}

// MemberError is a fault in one agent's preferences. Its text is private.
type MemberError struct {
	Name string
	err  error
}

func (e *MemberError) Error() string { return e.err.Error() }

// locate gives a utility's error its agent's name and place in the file.
func (g *Group) locate(err error) error {
	var fault *utility.Error
	if !errors.As(err, &fault) {
		return err
	}
	return &MemberError{Name: g.name(fault.Agent), err: g.scenario.Fault(g.members[fault.Agent], fault.Field, fault.Reason)}
}
