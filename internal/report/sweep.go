package report

import (
	"io"
	"slices"

	"publicgood/internal/report/page"
	"publicgood/internal/result"
)

// Sweep prints a row for each run as it comes. It is not safe for concurrent use.
type Sweep struct {
	to      Destination
	table   runTable
	files   files
	started bool

	// These are kept only for the files.
	csv   []byte
	plots page.Sweep
}

// StartSweep checks that the files can be written, so that a mistake does not
// cost the runs. keys are what is varied.
func StartSweep(to Destination, scenario string, keys []string) (*Sweep, error) {
	s := &Sweep{to: to, table: newRunTable(keys), plots: page.Sweep{Scenario: scenario, Keys: slices.Clone(keys)}}
	s.csv = s.table.header()
	s.files = filesIn(to.Dir,
		file{pageName, func(w io.Writer) error { return page.WriteSweep(w, &s.plots) }},
		file{"sweep.csv", func(w io.Writer) error {
			_, err := w.Write(s.csv)
			return err
		}},
	)
	return s, s.files.check(to.Inputs)
}

// Add prints the row of a run, whatever its status. values has what was typed for each key.
func (s *Sweep) Add(values []string, r *result.Result) error { return s.add(values, r, nil) }

// Refuse prints the row of a combination that could not be run.
func (s *Sweep) Refuse(values []string, refusal error) error { return s.add(values, nil, refusal) }

func (s *Sweep) add(values []string, r *result.Result, refusal error) error {
	c := cellsOf(r, refusal)
	line := s.table.csv(values, c)
	if s.to.Dir != "" {
		s.csv = append(s.csv, line...)
		s.plots.Add(values, r, refusal)
	}
	if s.to.JSON {
		line = s.table.json(values, c)
	} else if !s.started {
		line = append(s.table.header(), line...)
	}
	s.started = true
	// One write for each row, so that an interrupted sweep leaves only whole ones.
	_, err := s.to.Stdout.Write(line)
	return err
}

// Finish writes the files with the rows so far, of the runs that were planned.
func (s *Sweep) Finish(planned int) error {
	s.plots.Planned = planned
	return s.files.write()
}
