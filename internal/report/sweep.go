package report

import (
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"publicgood/internal/report/page"
	"publicgood/internal/result"
)

// SweepOptions say what a sweep varies, and what to report of it.
type SweepOptions struct {
	Scenario string
	Keys     []string // those that are varied
	// HasUtilities says whether some member has a utility, which adds the columns of the equivalent surplus.
	HasUtilities bool

	Rows  Grain    // by default ByRun; under ByRound each result needs its Trace
	Plots []string // the columns for the page, which page.CheckPlot accepts; by default those that changed
}

// Sweep prints the rows of each run as soon as the run is added. It is not safe for concurrent use.
type Sweep struct {
	to            Destination
	layout        sweepLayout
	files         files
	headerPrinted bool

	// These gather the content of the files, if there are any to write.
	csv          spool // the rows, without their header
	hasWideNames bool  // some row has a member's name that is not ASCII
	plots        page.Sweep
}

// StartSweep begins the report of a sweep. It checks that the files can be written, so that a wrong path is found
// before the runs and not after them. Once a run has been added, Finish must be called.
func StartSweep(to Destination, options SweepOptions) (*Sweep, error) {
	s := &Sweep{
		to: to, layout: layoutOf(options), csv: spool{dir: to.Dir},
		plots: page.Sweep{Scenario: options.Scenario, Keys: slices.Clone(options.Keys), Plots: options.Plots},
	}
	s.files = filesIn(to.Dir,
		file{pageName, func(w io.Writer) error { return page.WriteSweep(w, &s.plots) }},
		file{"sweep.csv", s.writeCSV},
	)
	return s, s.files.check(to.Inputs)
}

// Add prints the rows of a run, whatever its status. values has what was typed for each key.
func (s *Sweep) Add(values []string, r *result.Result) error {
	return s.add(newStudyRun(values, r, nil))
}

// Refuse prints the row of a combination that could not be run.
func (s *Sweep) Refuse(values []string, refusal error) error {
	return s.add(newStudyRun(values, nil, refusal))
}

// add keeps a run for the files, and prints its rows. The first row of CSV comes with the header.
func (s *Sweep) add(run studyRun) error {
	table := s.layout.tableOf(run)
	if s.to.Dir != "" {
		s.plots.Add(run.values, run.Result, run.refusal)
		s.hasWideNames = s.hasWideNames || s.layout.namesMembers && run.started() && hasWideNames(&run.Agents)
		_ = table.WriteCSVRows(&s.csv) // Finish reports the error, so that a full disk does not stop the printing
	}
	switch {
	case s.to.JSON:
		return table.WriteJSONLines(s.to.Stdout)
	case s.headerPrinted:
		return table.WriteCSVRows(s.to.Stdout)
	}
	s.headerPrinted = true
	return table.WriteCSV(s.to.Stdout)
}

// writeCSV writes sweep.csv, with a byte-order mark where agents.csv would have one.
func (s *Sweep) writeCSV(w io.Writer) error {
	if s.hasWideNames {
		if _, err := io.WriteString(w, byteOrderMark); err != nil {
			return err
		}
	}
	if err := s.layout.tableOf().WriteCSV(w); err != nil { // a table without runs is only the header
		return err
	}
	return s.csv.copyTo(w)
}

// hasWideNames reports whether some agent's name is not ASCII.
func hasWideNames(agents *result.Agents) bool {
	for _, name := range agents.Names.All() {
		if strings.ContainsFunc(name, func(r rune) bool { return r >= utf8.RuneSelf }) {
			return true
		}
	}
	return false
}

// Finish writes the files with the runs that were added. If those are fewer than planned, the page says so.
func (s *Sweep) Finish(planned int) error {
	defer s.csv.remove()
	s.plots.Planned = planned
	return s.files.write()
}
