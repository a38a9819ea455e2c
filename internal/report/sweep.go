package report

import (
	"bytes"
	"io"
	"slices"

	"publicgood/internal/report/page"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// Sweep prints a row for each run as soon as the run is added. It is not safe for concurrent use.
type Sweep struct {
	to            Destination
	fields        []tabular.Field[studyRun]
	files         files
	headerPrinted bool

	// These gather the content of the files, if there are any to write.
	csv   bytes.Buffer
	plots page.Sweep
}

// StartSweep begins the report of a sweep that varies these keys. It checks that the files can be
// written, so that a wrong path is found before the runs and not after them. hasUtilities says whether some
// member has a utility, which adds the columns of the equivalent surplus.
func StartSweep(to Destination, scenario string, keys []string, hasUtilities bool) (*Sweep, error) {
	s := &Sweep{to: to, fields: studyFields(keys), plots: page.Sweep{Scenario: scenario, Keys: slices.Clone(keys)}}
	if hasUtilities {
		s.fields = append(s.fields, equivalentFields...)
	}
	if err := s.tableOf().WriteCSV(&s.csv); err != nil { // a table without runs is only the header
		return nil, err
	}
	s.files = filesIn(to.Dir,
		file{pageName, func(w io.Writer) error { return page.WriteSweep(w, &s.plots) }},
		file{"sweep.csv", func(w io.Writer) error {
			_, err := w.Write(s.csv.Bytes())
			return err
		}},
	)
	return s, s.files.check(to.Inputs)
}

// Add prints the row of a run, whatever its status. values has what was typed for each key.
func (s *Sweep) Add(values []string, r *result.Result) error {
	return s.add(newStudyRun(values, r, nil))
}

// Refuse prints the row of a combination that could not be run.
func (s *Sweep) Refuse(values []string, refusal error) error {
	return s.add(newStudyRun(values, nil, refusal))
}

// add keeps a run for the files, and prints its row. The first row of CSV comes with the header.
func (s *Sweep) add(run studyRun) error {
	table := s.tableOf(run)
	if s.to.Dir != "" {
		s.plots.Add(run.values, run.Result, run.refusal)
		if err := table.WriteCSVRows(&s.csv); err != nil {
			return err
		}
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

// tableOf returns the part of the sweep's table that holds these runs.
func (s *Sweep) tableOf(runs ...studyRun) tabular.Table {
	return tabular.Of(slices.Values(runs), s.fields)
}

// Finish writes the files with the runs that were added. If those are fewer than planned, the page says so.
func (s *Sweep) Finish(planned int) error {
	s.plots.Planned = planned
	return s.files.write()
}
