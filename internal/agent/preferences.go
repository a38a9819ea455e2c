package agent

import (
	"errors"
	"io"
	"slices"
	"sync/atomic"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
)

// Preferences is the Respondent that answers by utilities and benefits. An agent that
// lies answers by its claims, and its true preference is kept for working out its gain.
type Preferences struct {
	stated *utility.Population // by position: what each agent answers by
	liars  []int               // the positions of the agents that lie, in rising order
	truths *utility.Population // the liars' true preferences, in the same order
	model  *watchedModel       // nil unless a program gives the true preferences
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

// preferencesBuilder collects Preferences, agent by agent.
type preferencesBuilder struct {
	stated, truths *utility.Builder
	liars          []int
	model          *watchedModel
}

// newPreferencesBuilder makes room for so many agents. If model is not nil, it takes the place of their true preferences.
func newPreferencesBuilder(catalog *utility.Catalog, agents int, model utility.Model) *preferencesBuilder {
	b := &preferencesBuilder{stated: catalog.NewBuilder(agents), truths: catalog.NewBuilder(0)}
	if model != nil {
		b.model = &watchedModel{Model: model}
	}
	return b
}

// placeholder keeps the position of an absent agent. That agent is never in a run, so nothing is asked of it.
var placeholder = utility.Spec{Preference: economy.Preference{Statement: economy.ByMarginalBenefit, Text: "0"}}

// add takes the agent at the next position.
func (b *preferencesBuilder) add(position int, agent *economy.Agent) error {
	if agent.Absent {
		return b.stated.Add(placeholder)
	}
	truths := b.stated
	if agent.Claims.Statement != "" {
		b.liars, truths = append(b.liars, position), b.truths
		if err := b.stated.Add(utility.Spec{Preference: agent.Claims, Endowment: agent.Endowment}); err != nil {
			return amend(err, blameClaims)
		}
	}
	var err error
	switch {
	case b.model != nil:
		err = truths.AddModel(agent.Endowment, b.model)
	case agent.Preference.Statement == "":
		err = truths.AddUnstated(agent.Endowment)
	default:
		err = truths.Add(utility.Spec{Preference: agent.Preference, Endowment: agent.Endowment})
	}
	return amend(err, func(fault *economy.AgentError) { fault.Agent = position })
}

func (b *preferencesBuilder) build() *Preferences {
	return &Preferences{stated: b.stated.Build(), liars: b.liars, truths: b.truths.Build(), model: b.model}
}

// Lies reports whether the agent at a position answers by its claims.
func (p *Preferences) Lies(position int) bool {
	_, lies := slices.BinarySearch(p.liars, position)
	return lies
}

// Accept checks the liars' true preferences as well as what every agent answers by.
func (p *Preferences) Accept(terms economy.Terms, weighting economy.Weighting) (economy.Traits, error) {
	traits, err := p.stated.Accept(terms, weighting)
	if err != nil {
		return economy.Traits{}, p.blame(err)
	}
	weights := make([]float64, len(p.liars))
	for i, position := range p.liars {
		weights[i] = weighting.Weight(position)
	}
	_, err = p.truths.Accept(terms, economy.Weighting{Weights: weights})
	return traits, amend(err, func(fault *economy.AgentError) { fault.Agent = p.liars[fault.Agent] })
}

// Respond answers by the preferences that the agents state.
func (p *Preferences) Respond(terms economy.Terms, weighting economy.Weighting, q economy.Question, from, to int) (economy.Replies, error) {
	replies, err := p.stated.Respond(terms, weighting, q, from, to)
	return replies, p.blame(err)
}

// Digest writes the stated preferences and then the liars' true ones. It cannot cover a model.
func (p *Preferences) Digest(hash io.Writer) {
	p.stated.Digest(hash)
	p.truths.Digest(hash)
}

// vouch reviews the stakes of a Lindahl settlement for a planner of the first release, which sends no review.
func (p *Preferences) vouch(terms economy.Terms, weighting economy.Weighting, q economy.Settlement[economy.LindahlQuote], from int, stakes economy.Replies) error {
	return p.blame(p.stated.Vouch(terms, weighting, q, from, stakes))
}

// blame makes a fault in a stated preference name the claims, if its agent lies.
func (p *Preferences) blame(err error) error {
	return amend(err, func(fault *economy.AgentError) {
		if p.Lies(fault.Agent) {
			blameClaims(fault)
		}
	})
}

// blameClaims points a fault to the field under claims. A lie does not change the endowment.
func blameClaims(fault *economy.AgentError) {
	if fault.Field != "endowment" {
		fault.Field = "claims." + fault.Field
	}
}

// amend returns a changed copy of err if that is an agent's fault, and otherwise err itself.
func amend(err error, change func(*economy.AgentError)) error {
	fault, ok := errors.AsType[*economy.AgentError](err)
	if !ok {
		return err
	}
	amended := *fault
	change(&amended)
	return &amended
}
