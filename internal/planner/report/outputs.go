package report

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"publicgood/internal/result"
	"publicgood/internal/text"
)

// Outputs are the files that a run leaves behind.
type Outputs struct {
	dir   string
	files []output
}

type output struct {
	path   string
	render func(io.Writer, findings) error
}

// findings are what Write was given.
type findings struct {
	result     *result.Result
	trace      []result.Round
	withAgents bool
}

func renderTrace(w io.Writer, f findings) error  { return WriteTrace(w, f.trace) }
func renderAgents(w io.Writer, f findings) error { return writeCSV(w, f.result.Agents) }
func renderPage(w io.Writer, f findings) error   { return writePage(w, f.result, f.trace) }
func renderResult(w io.Writer, f findings) error { return WriteJSON(w, f.result, f.withAgents) }

// Prepare creates dir and checks that its files and traceFile can be written,
// so that a mistake does not cost a run. It changes no existing file, and
// refuses to plan the replacement of one of the run's inputs. Either dir or
// traceFile may be empty.
func Prepare(dir, traceFile string, inputs ...string) (*Outputs, error) {
	o := &Outputs{dir: dir}
	if dir != "" {
		o.files = []output{
			{filepath.Join(dir, "agents.csv"), renderAgents},
			{filepath.Join(dir, "trace.jsonl"), renderTrace},
			{filepath.Join(dir, "report.html"), renderPage},
			// Last, so that whoever sees a new result finds the others new too.
			{filepath.Join(dir, "result.json"), renderResult},
		}
	}
	if err := o.makeDir(); err != nil {
		return nil, err
	}
	if traceFile != "" {
		if err := o.addTrace(traceFile); err != nil {
			return nil, err
		}
	}
	for _, f := range o.files {
		if slices.ContainsFunc(inputs, func(input string) bool { return sameFile(f.path, input) }) {
			return nil, fmt.Errorf("cannot write %s: the scenario is read from that file; choose another place for the results", text.Printable(f.path))
		}
		if err := checkWritable(f.path); err != nil {
			return nil, cannotWrite(f.path, err)
		}
	}
	return o, nil
}

// sameFile reports whether two paths lead to one existing file.
func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

func (o *Outputs) addTrace(path string) error {
	for _, f := range o.files {
		if !samePlace(f.path, path) {
			continue
		}
		if name := filepath.Base(f.path); name != "trace.jsonl" {
			return fmt.Errorf("cannot write the trace to %s: that is the output folder's %s", text.Printable(path), name)
		}
		return nil
	}
	o.files = append(o.files, output{path, renderTrace})
	return nil
}

func (o *Outputs) makeDir() error {
	if o.dir == "" {
		return nil
	}
	if err := os.MkdirAll(o.dir, 0o777); err != nil {
		return fmt.Errorf("cannot create the folder %s: %w", text.Printable(o.dir), cause(err))
	}
	return nil
}

// Write replaces the files with those of this run; withAgents concerns
// result.json only. A file that cannot be written does not stop the others,
// and its earlier version is removed, lest it pass for this run's.
func (o *Outputs) Write(r *result.Result, trace []result.Round, withAgents bool) error {
	errs := []error{o.makeDir()}
	// All drafts come first, so that old and new files mix only for an instant.
	drafts := make([]draft, len(o.files))
	for i, f := range o.files {
		drafts[i] = newDraft(f.path, func(w io.Writer) error { return f.render(w, findings{r, trace, withAgents}) })
	}
	for i, d := range drafts {
		if err := d.publish(); err != nil {
			errs = append(errs, cannotWrite(o.files[i].path, err))
		}
	}
	return errors.Join(errs...)
}

func cannotWrite(path string, err error) error {
	return fmt.Errorf("cannot write %s: %w", text.Printable(path), cause(err))
}

// cause strips the operation and the path, which may be a temporary file's.
func cause(err error) error {
	if e, ok := errors.AsType[*os.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}
