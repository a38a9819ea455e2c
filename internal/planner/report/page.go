package report

import (
	"bufio"
	"embed"
	"html/template"
	"io"
	"math"
	"strings"
	"sync"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

// The page lists up to pageAgents in the open. A longer roster gets a
// distribution and its two ends, and up to foldedAgents a folded list of all.
const (
	pageAgents   = 25
	pageEnds     = 5
	foldedAgents = 1000
)

//go:embed page.html page.css
var pageFiles embed.FS

// pageTemplate is parsed on first use, since most runs write no page.
var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page.html").
		Funcs(template.FuncMap{"text": text.Printable, "prose": prose, "bars": barsOf}).
		ParseFS(pageFiles, "page.html", "page.css"))
})

// page is what page.html shows.
type page struct {
	account
	Result       *result.Result
	Status       string
	Aim          string
	Headlines    []fact
	Particulars  []fact
	Ledger       *ledger
	Everyone     *ledger // set when Ledger is abridged and the roster is not huge
	Distribution *distribution
	Convergence  *convergence
}

// A fact is a named figure, with a few words on what it means.
type fact struct {
	Name, Value, Meaning string
}

// writePage writes one HTML file that needs no script and no network.
func writePage(w io.Writer, r *result.Result, trace []result.Round) error {
	if err := checkFinite(r.Agents); err != nil {
		return err
	}
	p := page{
		account: accountOf(r), Result: r, Status: strings.ReplaceAll(string(r.Status), "_", " "),
		Aim: aim(r.Outcome), Headlines: headlines(r), Particulars: facts(r),
	}
	var err error
	if p.Convergence, err = convergenceOf(trace, r.Tolerance); err != nil {
		return err
	}
	if len(r.Agents) > 0 {
		p.Ledger = new(ledgerOf(r, pageAgents, pageEnds))
	}
	if len(r.Agents) > pageAgents {
		if p.Distribution, err = distributionOf(r.Agents); err != nil {
			return err
		}
		if len(r.Agents) <= foldedAgents {
			p.Everyone = new(ledgerOf(r, foldedAgents, 0))
		}
	}
	out := bufio.NewWriterSize(w, bufferSize)
	if err := pageTemplate().Execute(out, p); err != nil {
		return err
	}
	return out.Flush()
}

// prose joins sentences, and keeps a browser from breaking a line at the hyphen
// of 1e-9 or --outcome.
func prose(sentences []string) template.HTML {
	const longestWhole = 20 // a longer word must be free to break on a phone
	words := strings.Split(strings.Join(sentences, " "), " ")
	for i, word := range words {
		words[i] = template.HTMLEscapeString(word)
		if strings.Contains(word, "-") && len(word) <= longestWhole {
			words[i] = `<span class="whole">` + words[i] + "</span>"
		}
	}
	return template.HTML(strings.Join(words, " "))
}

func aim(outcome economy.Outcome) string {
	const question = "How much of a shared good should the group buy, and who should pay what? "
	if outcome == economy.Lindahl {
		return question + "This run looked for the amount that every member, or agent, would choose at a price of its own, with those prices adding up to the cost."
	}
	return question + "This run looked for the answer with the greatest welfare: the weighted sum of how well off the members, or agents, are."
}

func headlines(r *result.Result) []fact {
	if !r.Status.Solved() || r.Allocation == nil {
		return nil // large figures would pass for a decision
	}
	last := fact{"Rounds", integer(r.Rounds), "of prices and answers"}
	if r.Gap != nil {
		last = fact{"Gap", ratio(*r.Gap), "room left to do better"}
	}
	return []fact{
		{"Level", figure(r.Level), "units of the good"},
		{"Cost", figure(r.Cost), "covered by contributions"},
		{"Agents", integer(len(r.Agents)), "in the decision"},
		last,
	}
}

func facts(r *result.Result) []fact {
	all := []fact{
		{Name: "Outcome", Value: string(r.Outcome)},
		{Name: "Method", Value: string(r.Method)},
		{Name: "Tolerance", Value: ratio(r.Tolerance)},
		{Name: "Rounds", Value: integer(r.Rounds)},
		{Name: "Hosts", Value: integer(r.Hosts)},
		{Name: "Messages", Value: integer(r.Messages.Sent + r.Messages.Received)},
	}
	if r.Allocation != nil && r.Price != nil && r.Welfare != nil {
		all = append(all, fact{Name: "Welfare", Value: figure(*r.Welfare)}, fact{Name: "Price of money", Value: figure(*r.Price)})
	}
	return all
}

// A bar is a ledger's entry with its contribution drawn to scale, in per cent
// of the column's width.
type bar struct {
	entry
	Start, Width float64
	Negative     bool
}

func barsOf(entries []entry) []bar {
	var low, high float64
	for _, e := range entries {
		if !e.Several {
			low, high = min(low, e.amount), max(high, e.amount)
		}
	}
	percent := func(v float64) float64 { return math.Round(v/(high-low)*1000) / 10 }
	bars := make([]bar, len(entries))
	for i, e := range entries {
		bars[i] = bar{entry: e, Negative: e.amount < 0}
		if !e.Several && high > low {
			bars[i].Start, bars[i].Width = percent(min(e.amount, 0)-low), percent(math.Abs(e.amount))
		}
	}
	return bars
}
