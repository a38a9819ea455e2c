package simulate

import (
	"cmp"
	"maps"
	"slices"

	"publicgood/internal/agent"
	"publicgood/internal/economy"
	"publicgood/internal/scenario"
)

// By default, each agent of a roster of up to OwnHosts gets a host of its own, and a longer roster shares
// sharedHosts. That number does not depend on the machine, because the grouping decides a result's last digits.
// Voters always share hosts, since the questions of an election are too long to send to each.
const (
	OwnHosts    = 1000
	sharedHosts = 4
)

// membersByHost spreads the members who are present over so many hosts, and returns each host's. If hosts is 0, it
// chooses their number, and keeps an agent that leaves from taking others with it.
func membersByHost(s *scenario.Scenario, hosts int) [][]int32 {
	present := make([]int32, 0, s.Roster.Present())
	for member := range s.Roster.Names.Len() {
		if !s.Roster.IsAbsent(member) {
			present = append(present, int32(member))
		}
	}
	if hosts > 0 || len(present) <= OwnHosts && !s.Terms.IsElection() {
		return dealInTurn(present, cmp.Or(hosts, OwnHosts))
	}
	staying, leaving := separateLeavers(s, present)
	return append(dealInTurn(staying, sharedHosts), leaving...)
}

// dealInTurn deals members to at most n hosts: host i gets the members i, i+n, i+2n and so on.
func dealInTurn(members []int32, n int) [][]int32 {
	byHost := make([][]int32, min(n, len(members)))
	for host := range byHost {
		byHost[host] = make([]int32, 0, len(members)/n+1)
	}
	for i, member := range members {
		byHost[i%n] = append(byHost[i%n], member)
	}
	return byHost
}

// separateLeavers returns the members who stay, and a list for each round of those who leave after it. If that would
// take more than OwnHosts lists, it counts all the members as staying.
func separateLeavers(s *scenario.Scenario, members []int32) (staying []int32, leaving [][]int32) {
	if !s.MayHaveLeavers() {
		return members, nil
	}
	byRound := map[int][]int32{}
	var record economy.Agent
	for _, member := range members {
		s.Agent(int(member), &record)
		if record.SilentFrom == 0 {
			staying = append(staying, member)
		} else {
			byRound[record.SilentFrom] = append(byRound[record.SilentFrom], member)
		}
		if len(byRound) > OwnHosts {
			return members, nil
		}
	}
	for _, round := range slices.Sorted(maps.Keys(byRound)) {
		leaving = append(leaving, byRound[round])
	}
	return staying, leaving
}

// noteSharedNetworks adds a note to the result if the run does not simulate each agent's own connection.
func (p *Parties) noteSharedNetworks() {
	if slices.ContainsFunc(p.groups, (*agent.Group).SharesFaults) {
		p.Problem.Notes = append(slices.Clip(p.Problem.Notes),
			"Agents that differ in delay, loss or leaves_after share a host, which has the worst of their figures. "+
				"To simulate each agent's own, give `planner simulate --hosts` the number of agents.")
	}
}
