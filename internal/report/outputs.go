package report

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"publicgood/internal/economy"
	"publicgood/internal/report/account"
	"publicgood/internal/report/page"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

// Outputs are the files that a run leaves behind.
type Outputs struct {
	dir            string
	traceFile      string // empty if none is wanted beside the folder's own
	inputs         []string
	subject        account.Subject // of the run that is expected
	withStatements bool
}

// traceName is the trace's file in the output folder.
const traceName = "trace.jsonl"

// Prepare creates dir and checks that traceFile and the files of a run by this method can be written,
// so that a mistake does not cost a run. It changes no existing file, and
// refuses to plan the replacement of one of the run's inputs. Either dir or
// traceFile may be empty.
func Prepare(method economy.Method, dir, traceFile string, inputs ...string) (*Outputs, error) {
	o := &Outputs{dir: dir, inputs: inputs, subject: account.SubjectOf(method)}
	planned := filesIn(dir, append(filesOf(resultData, o.subject), commonFiles(nil, nil, false)...)...)
	if err := planned.makeDir(); err != nil {
		return nil, err
	}
	if traceFile != "" {
		at := slices.IndexFunc(planned.list, func(f file) bool { return samePlace(f.path, traceFile) })
		if at < 0 {
			o.traceFile, planned.list = traceFile, append(planned.list, file{path: traceFile})
		} else if name := filepath.Base(planned.list[at].path); name != traceName {
			return nil, fmt.Errorf("cannot write the trace to %s: that is the output folder's %s",
				text.Printable(traceFile), name)
		}
	}
	return o, planned.check(inputs)
}

// commonFiles returns the files that every run has.
func commonFiles(r *result.Result, trace []result.Round, withAgents bool) []file {
	return []file{
		{traceName, func(w io.Writer) error { return WriteTrace(w, trace) }},
		{pageName, func(w io.Writer) error { return page.WriteResult(w, r, trace) }},
		{"public.html", func(w io.Writer) error { return page.WritePublic(w, r) }},
		// Last, so that whoever sees a new result finds the others new too.
		{"result.json", func(w io.Writer) error { return WriteJSON(w, r, withAgents) }},
	}
}

// Write replaces the files with those of this run, and removes those of an earlier run that this one lacks.
// withAgents says whether result.json lists the agents; the other files always do.
func (o *Outputs) Write(r *result.Result, trace []result.Round, withAgents bool) error {
	data, stale := sortData(resultData, account.SubjectOf(r.Method), r, o.dir)
	fs := filesIn(o.dir, append(data, commonFiles(r, trace, withAgents)...)...)
	if o.traceFile != "" {
		fs.list = append(fs.list, file{o.traceFile, func(w io.Writer) error { return WriteTrace(w, trace) }})
	}
	// A repeating planner may find another subject in its scenario than the one that Prepare checked.
	if err := fs.spare(o.inputs); err != nil {
		return err
	}
	return errors.Join(o.replaceStatements(r), removeStale(stale, o.inputs), fs.write()) // result.json comes last
}

// removeStale removes the files of an earlier command, unless they are among this one's inputs.
func removeStale(paths, inputs []string) error {
	var errs []error
	for _, path := range paths {
		if isAmong(path, inputs) {
			continue
		}
		if err := os.Remove(path); err != nil && !errors.Is(err, os.ErrNotExist) {
			errs = append(errs, fmt.Errorf("cannot remove the earlier %s: %w", text.Printable(path), cause(err)))
		}
	}
	return errors.Join(errs...)
}

// Destination says where a comparison or a sweep goes.
type Destination struct {
	Stdout  io.Writer
	JSON    bool     // print JSON rather than text or CSV
	Summary bool     // leave the agents out of what a comparison prints, and of its JSON
	Dir     string   // for the page and the other files; may be empty
	Inputs  []string // files that must not be replaced
}

// pageName is the web page's file, for a run, a comparison and a sweep alike.
const pageName = "report.html"

// files are the outputs of one command, which are checked together and replaced together.
type files struct {
	dir  string
	list []file
}

// A file is a path, and the function that writes its content when the command has its results.
type file struct {
	path   string
	render func(io.Writer) error
}

// filesIn places files in dir, or leaves them all out if dir is empty.
func filesIn(dir string, list ...file) files {
	if dir == "" {
		return files{}
	}
	for i := range list {
		list[i].path = filepath.Join(dir, list[i].path)
	}
	return files{dir, list}
}

// check creates the folder. It returns an error if a file cannot be written, or if writing it would replace
// one of the inputs.
func (fs files) check(inputs []string) error {
	if err := fs.makeDir(); err != nil {
		return err
	}
	if err := fs.spare(inputs); err != nil {
		return err
	}
	for _, f := range fs.list {
		if err := checkWritable(f.path); err != nil {
			return cannotWrite(f.path, err)
		}
	}
	return nil
}

// spare returns an error if writing the files would replace one of the inputs.
func (fs files) spare(inputs []string) error {
	for _, f := range fs.list {
		if isAmong(f.path, inputs) {
			return fmt.Errorf("cannot write %s: the scenario is read from that file; choose another place for the results",
				text.Printable(f.path))
		}
	}
	return nil
}

// isAmong reports whether path leads to one of some existing files.
func isAmong(path string, others []string) bool {
	return slices.ContainsFunc(others, func(other string) bool { return sameFile(path, other) })
}

// sameFile reports whether two paths lead to one existing file.
func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// makeDir creates the output folder, if there is one and it does not exist.
func (fs files) makeDir() error {
	if fs.dir == "" {
		return nil
	}
	if err := os.MkdirAll(fs.dir, 0o777); err != nil {
		return fmt.Errorf("cannot create the folder %s: %w", text.Printable(fs.dir), cause(err))
	}
	return nil
}

// write replaces the files, in the order of the list. A file that cannot be written does not stop the others.
// Its earlier version is removed, so that nobody takes it for this run's.
func (fs files) write() error {
	errs := []error{fs.makeDir()}
	// All drafts come first, so that old and new files mix only for an instant.
	drafts := make([]draft, len(fs.list))
	var drafting sync.WaitGroup
	for i, f := range fs.list {
		drafting.Go(func() { drafts[i] = newDraft(f.path, f.render) })
	}
	drafting.Wait()
	for i, d := range drafts {
		if err := d.publish(); err != nil {
			errs = append(errs, cannotWrite(fs.list[i].path, err))
		}
	}
	return errors.Join(errs...)
}

// cannotWrite words a failure to write the file at path.
func cannotWrite(path string, err error) error {
	return fmt.Errorf("cannot write %s: %w", text.Printable(path), cause(err))
}

// cause strips the operation and the path from a file system's error, because that path may be a temporary
// file's.
func cause(err error) error {
	if e, ok := errors.AsType[*os.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}
