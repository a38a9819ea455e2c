package page

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"publicgood/internal/report/account"
	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

// seedKey is the key whose values repeat an experiment. The plots show its runs as a spread, and not as
// separate curves.
const seedKey = "seed"

// Sweep gathers the few figures of each run that the page plots.
type Sweep struct {
	Scenario string
	Keys     []string // those that the sweep varies
	Plots    []string // the columns to plot, which CheckPlot accepts; if there are none, those that changed
	Planned  int      // how many runs the sweep has, unless it is interrupted

	// reference is the level at which the runs' equivalent gains were measured. It is nil if all members are in money.
	reference *float64

	words   account.Words
	options []string // the options' names by level, with "none" first; nil if the good has no options
	runs    []run
	courses meanCourses
	notes   []string // the first maxNotes that differ

	withoutSurplus int // how many decided runs have no comparable surplus
}

// The labels of the runs that the plots leave out.
const unsolved, refused = "Unsolved", "Refused"

// A run is what the page keeps of one run of a sweep.
type run struct {
	values  []string  // what was typed for each key
	figures []float64 // one for each of the measures; nil unless the run was decided
	leftOut string    // unsolved or refused; empty for a decided run
	reason  string    // why it is left out
}

// Add notes a run, with what was typed for each key. If r is nil, refusal says why the run never started.
func (s *Sweep) Add(values []string, r *result.Result, refusal error) {
	next := run{values: slices.Clone(values)}
	switch {
	case r == nil:
		next.leftOut, next.reason = refused, refusal.Error()
	case !account.Decided(r):
		next.leftOut, next.reason = unsolved, cmp.Or(r.Reason, string(r.Status))
	default:
		s.learnFrom(r)
		next.figures = figuresOf(r)
		if r.Game != nil {
			s.courses.add(s.describe(next, func(key int) bool { return s.Keys[key] != seedKey }), r.Periods)
		}
	}
	s.runs = append(s.runs, next)
}

// learnFrom takes the scenario's words, the names of its options, the reference level and any new notes from a
// decided run.
func (s *Sweep) learnFrom(r *result.Result) {
	s.words = account.WordsOf(r)
	if r.Allocation != nil {
		s.reference = cmp.Or(r.ReferenceLevel, s.reference)
		if account.ComparableSurplus(r) == nil {
			s.withoutSurplus++
		}
	}
	if options := r.Settings.Terms.Options; s.options == nil && len(options) > 0 {
		s.options = []string{"none"}
		for _, option := range options {
			s.options = append(s.options, display.ShortName(option.Name))
		}
	}
	for _, note := range r.Notes {
		if len(s.notes) < maxNotes && !slices.Contains(s.notes, note) {
			s.notes = append(s.notes, note)
		}
	}
}

// sweepPage is what sweep.html shows.
type sweepPage struct {
	heading
	Courses   []figure // of games, by period
	Figures   []figure // by the key on the axis
	AxisTitle string
	Table     *tabular.Table
}

// WriteSweep writes the page that plots the runs against what was varied.
func WriteSweep(w io.Writer, s *Sweep) error {
	p := sweepPage{heading: heading{Class: "study", Badge: "sweep", Scenario: s.Scenario, Title: "No run has finished."}}
	if len(s.runs) == 0 || len(s.Keys) == 0 {
		return write(w, "sweep.html", p)
	}
	plan := s.plan()
	p.Title = "How the answer changes with " + plan.axisTitle
	p.Lead = []string{fmt.Sprintf("%s, varying %s.", display.Counted(len(s.runs), "run"), display.NameList(s.Keys))}
	if plan.repeated {
		p.Lead = append(p.Lead,
			"In the plots by "+plan.axisTitle+", a line follows the median over the seeds, "+
				"and the band around it spans the least to the greatest.")
	}
	if len(plan.curves) > maxCurves {
		p.Lead = append(p.Lead,
			fmt.Sprintf("The plots show the first %d of %s lines.", maxCurves, display.Integer(len(plan.curves))))
	}
	shown := s.choosePlots()
	p.Remarks = account.ForOthers(append(s.remarks(), plan.remarksOnPlots(shown)...))
	for _, i := range shown {
		if c := plan.chart(i); c != nil {
			p.Figures = append(p.Figures, figure{Caption: measures[i].caption, Chart: c})
		}
	}
	p.Courses, p.AxisTitle, p.Table = s.courseFigures(), plan.axisTitle, plan.table(shown)
	return write(w, "sweep.html", p)
}

// remarks says whether the sweep was stopped, counts the unsolved and the refused runs, explains the first of
// each, explains the surplus, and adds the runs' notes.
func (s *Sweep) remarks() []account.Remark {
	count, first := map[string]int{}, map[string]run{}
	for _, r := range slices.Backward(s.runs) {
		count[r.leftOut]++
		first[r.leftOut] = r
	}
	var remarks []account.Remark
	if len(s.runs) < s.Planned {
		remarks = append(remarks, account.Remark{Label: "Stopped", Sentences: []string{
			fmt.Sprintf("The sweep was stopped after %s of %s.",
				display.Integer(len(s.runs)), display.Counted(s.Planned, "run")),
		}})
	}
	for _, label := range [...]string{unsolved, refused} {
		if r, found := first[label]; found {
			remarks = append(remarks, account.Remark{Label: label, Sentences: []string{
				fmt.Sprintf("The plots leave out %s.", display.Counted(count[label], "run")),
				fmt.Sprintf("The first has %s:", s.describe(r, func(int) bool { return true })),
				text.Printable(r.reason),
			}})
		}
	}
	if sentences := s.explainSurplus(); len(sentences) > 0 {
		remarks = append(remarks, account.Remark{Label: "Surplus", Sentences: sentences})
	}
	for _, note := range s.notes {
		remarks = append(remarks, account.Remark{Label: "Note", Sentences: []string{text.Printable(note)}})
	}
	return remarks
}

// explainSurplus says what an equivalent surplus is, if the page plots one, and how many runs have no surplus.
func (s *Sweep) explainSurplus() (sentences []string) {
	if s.reference != nil {
		sentences = account.ExplainSurplus(s.words, s.reference)
	}
	if s.withoutSurplus > 0 {
		sentences = append(sentences, fmt.Sprintf(
			"The surplus is left out for %s, in which an absent member is billed, "+
				"or no sum of money measures some member's outcome.",
			display.Counted(s.withoutSurplus, "run")))
	}
	return sentences
}

// describe writes the chosen keys with a run's values for them, as in "count = 10, seed = 2".
func (s *Sweep) describe(r run, chosen func(key int) bool) string {
	var parts []string
	for i, key := range s.Keys {
		if chosen(i) {
			parts = append(parts, text.Printable(keyInWords(key)+" = "+r.values[i]))
		}
	}
	return strings.Join(parts, ", ")
}

// itemKey matches a key of one entry, option or project, and captures the item's name and the rest of the key.
// An entry may go by the name of its table's file.
var itemKey = regexp.MustCompile(`^(?:agents|options|projects)\.([^.]+(?:\.(?i:csv|tsv|xlsx))?)\.(.+)$`)

// keyInWords returns a varied key as the page words it, such as "unit cost" or "ada's claimed a".
func keyInWords(key string) string {
	words := strings.NewReplacer("claims.", "claimed ", "params.", "", "barrier.", "", "_", " ", ".", " ")
	if match := itemKey.FindStringSubmatch(key); match != nil {
		return match[1] + "'s " + words.Replace(match[2])
	}
	return words.Replace(key)
}
