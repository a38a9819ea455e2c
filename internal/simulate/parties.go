package simulate

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"

	"golang.org/x/sync/errgroup"

	"publicgood/internal/agent"
	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/planner"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
)

// Parties are both sides of a scenario, checked and ready to run. They take part
// in one run at a time.
type Parties struct {
	Problem planner.Problem // the planner's side
	Traits  economy.Traits  // what the hosts will say of their agents as a whole

	scenario *scenario.Scenario
	catalog  *utility.Catalog
	members  [][]int32      // by host, as indices in the roster
	groups   []*agent.Group // one for each host

	periodGains []periodGains // of the game that they last played
}

// Refusal is the error of a scenario that is well formed, but does not suit its rule.
type Refusal struct {
	File   string // empty if Reason gives the place itself
	Reason error
}

// Error gives the reason, after the file's name if there is one.
func (r *Refusal) Error() string {
	if r.File == "" {
		return r.Reason.Error()
	}
	return fmt.Sprintf("%s: %v", r.File, r.Reason)
}

// withoutFile strips the scenario's file name from a refusal, because every row of a study would repeat it.
// It returns any other error, or nil, unchanged.
func withoutFile(err error) error {
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		return refusal.Reason
	}
	return err
}

// NewParties deals the scenario's agents to hosts as "agentd --shard" does, and checks that its rule can take
// them. If hosts is 0, it chooses their number. Every error means bad input. The error is a *Refusal if the
// scenario might suit another rule.
func NewParties(s *scenario.Scenario, catalog *utility.Catalog, hosts int) (*Parties, error) {
	return deal(s, catalog, membersByHost(s, hosts), agent.Gather)
}

// honest returns the same parties, with every member answering by its true preference and not by its claims.
func (p *Parties) honest() (*Parties, error) {
	return deal(p.scenario, p.catalog, p.members, agent.GatherHonest)
}

// A gatherer builds one host's group from the records of the given members.
type gatherer func(*economy.Records, []int32, *utility.Catalog, utility.Model) (*agent.Group, error)

// gatherIdeal is a gatherer of members who make no claims, and whose connections have no faults.
func gatherIdeal(records *economy.Records, members []int32, catalog *utility.Catalog, model utility.Model) (*agent.Group, error) {
	ideal := *records
	ideal.Read = func(i int, into *economy.Agent) {
		records.Read(i, into)
		into.Delay, into.Loss, into.SilentFrom = 0, 0, 0
	}
	return agent.GatherHonest(&ideal, members, catalog, model)
}

// deal builds a group of each host's members, and checks the parties.
func deal(s *scenario.Scenario, catalog *utility.Catalog, members [][]int32, gather gatherer) (*Parties, error) {
	p := &Parties{
		Problem:  planner.Problem{Settings: s.Settings, Roster: s.Roster, Notes: s.Warnings},
		scenario: s, catalog: catalog, members: members, groups: make([]*agent.Group, len(members)),
	}
	records := s.Records()
	err := inParallel(len(members), func(i int) (err error) {
		p.groups[i], err = gather(records, members[i], catalog, nil)
		return err
	})
	if err != nil {
		return nil, err
	}
	if err := p.check(); err != nil {
		return nil, err
	}
	p.noteSharedNetworks()
	return p, nil
}

// check returns a *Refusal if the hosts or the planner would refuse the scenario, so that no run is started
// in vain. It also adds up the groups' Traits, which the rule's check needs.
func (p *Parties) check() error {
	s := p.scenario
	chosen, _ := rule.Find(s.Terms.Outcome, s.Method)
	if chosen.UsesCostShares && s.CostShareFault != nil {
		return &Refusal{Reason: s.CostShareFault}
	}
	if err := chosen.CheckTerms(p.Problem.Search(p.Traits)); err != nil {
		return &Refusal{s.Files()[0], err}
	}
	traits := make([]economy.Traits, len(p.groups))
	err := inParallel(len(p.groups), func(i int) (err error) {
		traits[i], err = p.groups[i].Accept(s.Terms, membersOf(p.groups[i], s.Roster))
		return err
	})
	if err != nil {
		return &Refusal{Reason: err}
	}
	for _, part := range traits {
		p.Traits.Add(part)
	}
	if err := chosen.Check(p.Problem.Search(p.Traits)); err != nil {
		return &Refusal{s.Files()[0], err}
	}
	return nil
}

// membersOf returns what the planner will tell a group's host about its agents.
func membersOf(group *agent.Group, roster scenario.Roster) (members economy.Weighting) {
	all := economy.Weighting{Weights: roster.Weights, CostShares: roster.CostShares}
	for position := range group.Len() {
		members.Set(position, group.Len(), &all, group.Member(position))
	}
	return members
}

// inParallel calls do for 0 to n-1, on all cores. If several calls fail, it returns the error of the least
// index, so that the error does not depend on timing.
func inParallel(n int, do func(i int) error) error {
	errs := make([]error, n)
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i := range n {
		workers.Go(func() error {
			errs[i] = do(i)
			return nil
		})
	}
	_ = workers.Wait()
	return cmp.Or(errs...)
}
