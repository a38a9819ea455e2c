package barrier

import (
	"maps"
	"slices"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/planner/roster"
)

// open sends every host its first page, with one broadcast where it can.
func (b *Barrier) open(phase Phase, request Request) {
	b.wait = wait{phase: phase, request: request, sequence: b.endpoint.NextSequence(), opened: time.Now()}
	if len(b.hosts) > len(b.roster.Hosts()) { // some were dropped
		maps.DeleteFunc(b.hosts, func(h *roster.Host, _ *progress) bool { return b.roster.Host(h.Identity) != h })
	}

	broadcast := false
	if phase != Joining {
		var first messages.Message
		first, broadcast = request.Common()
		if broadcast {
			first.Sequence = b.sequence
			b.endpoint.Broadcast(first)
		}
	}
	for _, h := range b.roster.Hosts() {
		p := b.hosts[h]
		*p = progress{briefed: p.briefed, traits: p.traits}
		if broadcast && !b.lacksTerms(h, p) {
			b.setOwes(p, true)
		} else {
			b.advance(h, p)
		}
	}
	b.callHosts(false)
}

// advance sends a host its next page, if it has one.
func (b *Barrier) advance(h *roster.Host, p *progress) {
	if b.lacksTerms(h, p) {
		if err := b.roster.Require(h, b.Needs); err != nil {
			// It would ignore what it does not know, and answer for other terms.
			b.setOwes(p, false)
			b.reportUnfit(err)
			return
		}
	}
	b.setOwes(p, b.lacksTerms(h, p) || b.lacksPages(h, p))
	if p.owes {
		b.endpoint.Send(h.Identity, b.nextPage(h, p))
	}
}

// reportUnfit ends the wait, unless it is for bills, which are owed whatever the terms.
func (b *Barrier) reportUnfit(err error) {
	if !b.phase.bills() {
		b.fail(err)
	}
}

func (b *Barrier) setOwes(p *progress, owes bool) {
	if p.owes {
		b.owing--
	}
	if owes {
		b.owing++
	}
	p.owes = owes
}

func (b *Barrier) lacksTerms(h *roster.Host, p *progress) bool {
	return b.phase.givesTerms() && p.briefed < h.Count
}

func (b *Barrier) lacksPages(h *roster.Host, p *progress) bool {
	if b.phase == Joining || p.done == h.Count {
		return false
	}
	return p.done > 0 || slices.ContainsFunc(h.Seats, func(s roster.Seat) bool { return b.request.Concerns(int(s.Agent)) })
}

func (b *Barrier) nextPage(h *roster.Host, p *progress) (m messages.Message) {
	if b.lacksTerms(h, p) {
		m = b.termsPage(h, p.briefed)
		m.Offset = p.briefed
	} else {
		m = b.request.Page(h, p.done)
		m.Offset = p.done
	}
	m.Sequence = b.sequence
	return m
}

var abilities = messages.PlannerAbilities()

// termsPage gives a 0 to each agent that is not in the run.
func (b *Barrier) termsPage(h *roster.Host, offset int) messages.Message {
	end := messages.PageEnd(offset, h.Count)
	byPosition := func(byAgent []float64) []float64 {
		page := make([]float64, end-offset)
		for _, s := range h.Page(offset, end) {
			page[int(s.Position)-offset] = byAgent[s.Agent]
		}
		return page
	}
	page := economy.Weighting{Weights: byPosition(b.roster.Weights)}
	if b.UsesCostShares && b.roster.CostShares != nil {
		page.CostShares = byPosition(b.roster.CostShares)
	}
	if b.roster.Votes != nil {
		page.Votes = byPosition(b.roster.Votes)
	}
	m := messages.TermsOf(b.Terms, page)
	m.Can = abilities
	return m
}

// resend repeats every page that is still open, to those hosts alone.
func (b *Barrier) resend() {
	for _, h := range b.roster.Hosts() {
		if p := b.hosts[h]; p.owes && !b.pageIsUnderWay(p) {
			m := b.nextPage(h, p)
			m.Resent = true
			b.endpoint.Send(h.Identity, m)
		}
	}
	b.admission.Resend()
	b.callHosts(true)
}

func (b *Barrier) callHosts(resent bool) {
	if b.missesHosts() {
		b.endpoint.Broadcast(messages.Message{Kind: messages.Call, Turn: messages.Turn{Sequence: b.sequence, Resent: resent}})
	}
}

// missesHosts reports whether the barrier waits for an agent that has no host.
func (b *Barrier) missesHosts() bool {
	if !b.phase.callsHosts() || b.roster.Vacant() == 0 {
		return false
	}
	for agent := range b.roster.Names.Len() {
		if b.roster.HostOf(agent) == nil && b.awaits(agent) {
			return true
		}
	}
	return false
}

// awaits reports whether the barrier is waiting for an agent.
func (b *Barrier) awaits(agent int) bool {
	if !b.roster.InRun(agent) || b.phase != Joining && !b.request.Concerns(agent) {
		return false
	}
	h := b.roster.HostOf(agent)
	if h == nil {
		return !b.withoutExcused || !b.roster.IsExcused(agent)
	}
	return b.hosts[h].owes
}
