package page

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"publicgood/internal/report/account"
	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

// repetitions is the key whose values repeat an experiment, and do not change it.
const repetitions = "seed"

// Sweep gathers the few figures of each run that the page plots.
type Sweep struct {
	Scenario string
	Keys     []string
	Planned  int // runs, of which an interruption leaves fewer

	words   account.Words
	options []string // their names by level, with none first; nil for any other good
	runs    []run
	notes   []string // the first few, each once
}

type run struct {
	values  []string
	figures [3]float64 // the level, the surplus and the rounds; NaN where there is none
	status  string     // empty for a decided run
	reason  string
}

// Add notes a run with a value for each key. If r is nil, refusal says why.
func (s *Sweep) Add(values []string, r *result.Result, refusal error) {
	next := run{values: slices.Clone(values), figures: [3]float64{math.NaN(), math.NaN(), math.NaN()}}
	switch {
	case r == nil:
		next.status, next.reason = "Refused", refusal.Error()
	case !account.Decided(r):
		next.status, next.reason = "Unsolved", cmp.Or(r.Reason, string(r.Status))
	default:
		s.words = account.WordsOf(r)
		if terms := r.Settings.Terms; s.options == nil && len(terms.Options) > 0 {
			s.options = []string{"none"}
			for _, option := range terms.Options {
				s.options = append(s.options, display.ShortName(option.Name))
			}
		}
		for _, note := range r.Notes {
			if len(s.notes) < maxNotes && !slices.Contains(s.notes, note) {
				s.notes = append(s.notes, note)
			}
		}
		next.figures = [3]float64{r.Level, *cmp.Or(r.Surplus, new(math.NaN())), float64(r.Rounds)}
	}
	s.runs = append(s.runs, next)
}

// sweepPage is what sweep.html shows.
type sweepPage struct {
	heading
	Figures []figure
	Table   *tabular.Table
}

// WriteSweep writes the page that plots the runs against what was varied.
func WriteSweep(w io.Writer, s *Sweep) error {
	p := sweepPage{heading: heading{Class: "study", Badge: "sweep", Scenario: s.Scenario, Title: "No run has finished."}}
	if len(s.runs) == 0 || len(s.Keys) == 0 {
		return write(w, "sweep.html", p)
	}
	plan := s.plan()
	p.Title = "How the answer changes with " + display.ShortName(s.Keys[plan.along])
	p.Lead = []string{fmt.Sprintf("%s, varying %s.", display.Counted(len(s.runs), "run"), display.NameList(s.Keys))}
	if plan.repeated {
		p.Lead = append(p.Lead, "A line follows the median over the seeds, and the band around it spans the least to the greatest.")
	}
	if len(plan.lines) > maxLines {
		p.Lead = append(p.Lead, fmt.Sprintf("The plots show the first %d of %s lines.", maxLines, display.Integer(len(plan.lines))))
	}
	p.Remarks = account.ForOthers(s.remarks())
	titles := [...]string{s.words.InUnits("Level"), s.words.InMoney("Surplus"), "Rounds"}
	if s.options != nil {
		titles[0] = "Option"
	}
	for i, caption := range [...]string{"How much is bought", "What the members gain together", "How long it takes to decide"} {
		if c := plan.chart(i, caption, titles[i]); c != nil {
			p.Figures = append(p.Figures, figure{Caption: caption, Chart: c})
		}
	}
	p.Table = plan.table(titles[:])
	return write(w, "sweep.html", p)
}

// remarks counts the runs that the plots leave out, explains the first of each kind, and adds the notes.
func (s *Sweep) remarks() []account.Remark {
	count, first := map[string]int{}, map[string]run{}
	for _, r := range slices.Backward(s.runs) {
		count[r.status]++
		first[r.status] = r
	}
	var remarks []account.Remark
	if len(s.runs) < s.Planned {
		remarks = append(remarks, account.Remark{Label: "Stopped", Sentences: []string{
			fmt.Sprintf("The sweep was stopped after %s of %s.", display.Integer(len(s.runs)), display.Counted(s.Planned, "run")),
		}})
	}
	for _, status := range [...]string{"Unsolved", "Refused"} {
		if r, found := first[status]; found {
			remarks = append(remarks, account.Remark{Label: status, Sentences: []string{
				fmt.Sprintf("The plots leave out %s.", display.Counted(count[status], "run")),
				fmt.Sprintf("The first has %s:", s.describe(r, func(int) bool { return true })),
				text.Printable(r.reason),
			}})
		}
	}
	for _, note := range s.notes {
		remarks = append(remarks, account.Remark{Label: "Note", Sentences: []string{text.Printable(note)}})
	}
	return remarks
}

// describe writes the chosen keys with a run's values for them.
func (s *Sweep) describe(r run, chosen func(key int) bool) string {
	var parts []string
	for i, key := range s.Keys {
		if chosen(i) {
			parts = append(parts, text.Printable(key+" = "+r.values[i]))
		}
	}
	return strings.Join(parts, ", ")
}
