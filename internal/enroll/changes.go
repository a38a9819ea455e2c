package enroll

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"publicgood/internal/messages"
)

var shardName = regexp.MustCompile(`(?i)^shard-\d+-of-\d+$`)

// change is a request being applied to a enrolment, in memory.
type change struct {
	*enrolment
	names  []string
	ids    []messages.Identity // of each name alone
	roster map[messages.Identity]bool
	files  fileNames
	report *Report
}

func (e *enrolment) apply(request Request, report *Report) error {
	c := change{enrolment: e, names: request.Names, roster: map[messages.Identity]bool{}, files: fileNames{}, report: report}
	for _, name := range c.names {
		id := messages.IdentityOf(name)
		c.ids = append(c.ids, id)
		c.roster[id] = true
	}
	for _, h := range e.holders() {
		c.files.take(h.File)
	}
	if err := e.Bus.update(request.Flags); err != nil {
		return err
	}
	if request.ReissuePlanner {
		e.withdraw(e.Planner, report)
	}
	e.Planner.issue()
	if err := c.updateAgents(request.Flags); err != nil {
		return err
	}
	return c.updateHosts(request.Flags)
}

func (c change) updateAgents(f Flags) error {
	if f.AgentFiles != nil {
		c.NoAgentFiles = !*f.AgentFiles
	}
	if !c.NoAgentFiles {
		for i, id := range c.ids {
			if h := c.agent(id, c.names[i]); !h.Revoked {
				h.issue()
			}
		}
	}
	err := c.revoke(f.Revoke, f.Reissue, func(name string) (*holder, error) {
		id := messages.IdentityOf(name)
		if !c.roster[id] && c.Agents[id] == nil && !c.served(id) {
			return nil, fmt.Errorf("agent %q is neither on the roster nor enrolled", name)
		}
		return c.agent(id, name), nil
	})
	if err != nil {
		return err
	}
	for _, name := range f.Reissue {
		c.Agents[messages.IdentityOf(name)].issue()
	}
	for id, h := range c.Agents {
		switch {
		case h.Revoked && c.roster[id]:
			c.report.Barred = append(c.report.Barred, h.Name)
		case h.Serial != "" && !c.roster[id]:
			c.report.Departed = append(c.report.Departed, h.Name)
		}
	}
	return nil
}

// agent finds or makes an agent's entry.
func (c change) agent(id messages.Identity, name string) *holder {
	if c.Agents[id] == nil {
		c.Agents[id] = &holder{Name: name, File: c.files.choose(agentsDir, name), Identity: id}
	}
	return c.Agents[id]
}

// served reports whether a named host has the agent among its members.
func (c change) served(id messages.Identity) bool {
	for _, h := range c.Hosts {
		if slices.Contains(h.Members, id) {
			return true
		}
	}
	return false
}

// revoke withdraws the keys of both lists, and bars only the first from new ones.
func (c change) revoke(revoke, reissue []string, find func(name string) (*holder, error)) error {
	for _, name := range slices.Concat(revoke, reissue) {
		h, err := find(name)
		if err != nil {
			return err
		}
		h.Revoked = slices.Contains(revoke, name)
		if h.Revoked && slices.Contains(reissue, name) {
			return fmt.Errorf("%q cannot be both revoked and reissued", name)
		}
		c.withdraw(h, c.report)
	}
	return nil
}

func (c change) updateHosts(f Flags) error {
	members, err := c.cutShards(f)
	if err != nil {
		return err
	}
	if err := c.defineHosts(f.Host); err != nil {
		return err
	}
	err = c.revoke(f.RevokeHost, f.ReissueHost, func(name string) (*holder, error) {
		if c.Hosts[name] == nil {
			return nil, fmt.Errorf("no host is named %q", name)
		}
		return c.Hosts[name], nil
	})
	if err != nil {
		return err
	}

	revoked := func(id messages.Identity) bool { return c.Agents[id] != nil && c.Agents[id].Revoked }
	for name, h := range c.Hosts {
		served := h.Members
		if shardName.MatchString(name) {
			served = members[name] // none, for an empty shard or one of an earlier count
		}
		switch {
		case h.Revoked || len(served) == 0:
			c.withdraw(h, c.report)
		case slices.ContainsFunc(served, revoked):
			c.withdraw(h, c.report)
			c.report.Withheld = append(c.report.Withheld, h.File)
		default:
			h.issue()
		}
	}
	return nil
}

// cutShards deals the roster out as "agentd --shard" does, and returns each shard's members.
func (c change) cutShards(f Flags) (map[string][]messages.Identity, error) {
	c.Shards = cmp.Or(f.Shards, c.Shards)
	if c.Shards < 0 || c.Shards > len(c.names) && !f.EmptyShards {
		return nil, fmt.Errorf("--shards must be from 1 to the number of agents, %d (got %d)", len(c.names), c.Shards)
	}
	members := map[string][]messages.Identity{}
	for shard := range min(c.Shards, len(c.names)) { // an empty shard needs no file
		host := fmt.Sprintf("shard-%d-of-%d", shard+1, c.Shards)
		var names []string
		for i := shard; i < len(c.names); i += c.Shards {
			names = append(names, c.names[i])
			members[host] = append(members[host], c.ids[i])
		}
		c.host(host, names)
	}
	return members, nil
}

func (c change) defineHosts(flags []string) error {
	hosts := map[string][]string{}
	for _, flag := range flags {
		host, list, _ := strings.Cut(flag, "=")
		rows, err := csv.NewReader(strings.NewReader(list)).ReadAll()
		if host == "" || err != nil || len(rows) != 1 {
			return fmt.Errorf(`--host %q is not NAME=AGENT,AGENT… (quote an agent's name as in CSV: h=ada,"Lee, Bo")`, flag)
		}
		if shardName.MatchString(host) {
			return fmt.Errorf("--host %q: such names are kept for --shards", host)
		}
		hosts[host] = append(hosts[host], rows[0]...)
	}
	for _, host := range slices.Sorted(maps.Keys(hosts)) {
		names := slices.Compact(slices.Sorted(slices.Values(hosts[host])))
		h := c.host(host, names)
		h.Members = nil
		for _, name := range names {
			id := messages.IdentityOf(name)
			if !c.roster[id] {
				return fmt.Errorf("--host %q: agent %q is not on the roster", host, name)
			}
			h.Members = append(h.Members, id)
		}
	}
	return nil
}

// host finds or makes a host's entry. A key that spoke for other agents is withdrawn.
func (c change) host(name string, agents []string) *holder {
	h := c.Hosts[name]
	if h == nil {
		h = &holder{File: c.files.choose(hostsDir, name)}
		c.Hosts[name] = h
	}
	if id := messages.IdentityOf(agents...); id != h.Identity {
		c.withdraw(h, c.report)
		h.Identity = id
	}
	return h
}
