package report

import (
	"math"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

// A ledger is the table of who pays what, ready to print.
type ledger struct {
	Entries []entry
	Total   entry
	// Abridged is set when Entries holds the largest contributions, one entry
	// for all those in between, and the smallest. Otherwise it is in roster order.
	Abridged  bool
	Charges   bool // whether the outcome has them
	Transfers bool // whether anyone is paid
}

// An entry is one agent, or several added up.
type entry struct {
	Name                        string // as the user gave it: not yet safe to print
	Contribution, Share, Charge string
	Several                     bool
	amount                      float64 // the contribution
}

// ledgerOf lists a roster of up to limit agents whole. Of a longer one it lists
// as many as ends from the top and from the bottom. r must have agents.
func ledgerOf(r *result.Result, limit, ends int) ledger {
	var total, size tally
	l := ledger{Abridged: len(r.Agents) > limit, Charges: r.Outcome != economy.Lindahl}
	count, least := float64(len(r.Agents)), 0.0
	for _, a := range r.Agents {
		total.add(a.Contribution, a.Share, a.Charge)
		size.add(math.Abs(a.Contribution)/count, math.Abs(a.Share)/count, math.Abs(a.Charge)/count)
		least = min(least, a.Contribution)
	}

	typical := size.as("")
	if r.Allocation != nil && r.Price != nil {
		// A charge is a difference of two terms of this size; far below it, it is noise.
		typical.Charge = max(typical.Charge, economy.Clamp(*r.Price*typical.Contribution))
	}
	const digits = 4
	money := notationFor(typical.Contribution, digits)
	percent := notationFor(100*typical.Share, digits)
	welfare := notationFor(typical.Charge, digits)
	write := func(a result.Agent, several bool) entry {
		return entry{
			Name: a.Name, Several: several, amount: a.Contribution,
			Contribution: money.format(a.Contribution),
			Share:        percent.format(100*a.Share) + "%",
			Charge:       welfare.format(a.Charge),
		}
	}

	l.Transfers = strings.HasPrefix(money.format(least), "-") // and not just rounding noise
	l.Total = write(total.as("Total"), true)
	shown := r.Agents
	if l.Abridged {
		shown = extremes(r.Agents, ends)
	}
	for _, a := range shown {
		l.Entries = append(l.Entries, write(a, false))
		total.add(-a.Contribution, -a.Share, -a.Charge)
	}
	if l.Abridged {
		others := total.as(counted(len(r.Agents)-len(shown), "other"))
		l.Entries = slices.Insert(l.Entries, ends, write(others, true))
	}
	return l
}

// extremes returns the n largest and the n smallest of at least 2n
// contributions, in falling order and with ties in roster order.
func extremes(agents []result.Agent, n int) []result.Agent {
	kept := make([]result.Agent, 0, 2*n+1)
	for _, a := range agents {
		if len(kept) == 2*n && a.Contribution <= kept[n-1].Contribution && a.Contribution > kept[n].Contribution {
			continue
		}
		at := len(kept)
		for at > 0 && kept[at-1].Contribution < a.Contribution {
			at--
		}
		if kept = slices.Insert(kept, at, a); len(kept) > 2*n {
			kept = slices.Delete(kept, n, n+1)
		}
	}
	return kept
}

// A tally adds up agents' figures.
type tally struct {
	contribution, share, charge economy.Sum
}

func (t *tally) add(contribution, share, charge float64) {
	t.contribution.Add(contribution)
	t.share.Add(share)
	t.charge.Add(charge)
}

func (t *tally) as(name string) result.Agent {
	return result.Agent{Name: name, Contribution: t.contribution.Value(), Share: t.share.Value(), Charge: t.charge.Value()}
}

// Legend explains the ledger's columns.
func (l ledger) Legend() []string {
	var legend []string
	if l.Transfers {
		legend = append(legend, "A negative contribution is money received.")
	}
	legend = append(legend, "A share is the agent's part of what one more unit is worth to the group.")
	if l.Charges {
		legend = append(legend, "A charge is that share of the cost less the contribution, in units of welfare.")
	}
	return legend
}
