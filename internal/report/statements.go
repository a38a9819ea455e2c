package report

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"publicgood/internal/disk"
	"publicgood/internal/enroll"
	"publicgood/internal/report/account"
	"publicgood/internal/report/display"
	"publicgood/internal/report/page"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

const (
	statementsFolder = "statements" // inside the output folder
	mostStatements   = 10_000       // a file for each member of a larger roster would swamp a disk
)

// AddStatements makes Write add a statement for each member. It refuses a roster that is too long, and checks that
// the statements can be written, so that neither mistake costs a run.
func (o *Outputs) AddStatements(members int) error {
	if o.dir == "" {
		return errors.New("--statements needs --out DIR, the folder to write them in")
	}
	if o.subject == account.Election {
		return errors.New("--statements has nothing to write, because voters get no bills; public.html is for them all")
	}
	if err := checkStatementCount(members); err != nil {
		return err
	}
	dir := filepath.Join(o.dir, statementsFolder)
	if _, err := os.Lstat(dir); !errors.Is(err, fs.ErrNotExist) { // a new folder can be made, as Prepare has found
		if err := checkWritable(filepath.Join(dir, "member.html")); err != nil {
			return cannotWrite(dir, err)
		}
	}
	o.withStatements = true
	return nil
}

// checkStatementCount refuses more members than get a statement each.
func checkStatementCount(members int) error {
	if members > mostStatements {
		return fmt.Errorf("--statements takes up to %s, and there are %s; agents.csv has every amount, for a mail merge",
			display.Counted(mostStatements, "member"), display.Integer(members))
	}
	return nil
}

// replaceStatements removes the statements of an earlier run, so that nobody sends one by mistake. It then writes
// this run's, if they are wanted and the run sends bills.
func (o *Outputs) replaceStatements(r *result.Result) error {
	if o.dir == "" {
		return nil
	}
	dir := filepath.Join(o.dir, statementsFolder)
	err := removeStatements(dir)
	if o.withStatements && account.SendsBills(r) {
		return errors.Join(err, writeStatements(dir, r))
	}
	return err
}

// removeStatements removes every statement in dir, and then dir itself if that has emptied it.
// Any other file is the user's own, and stays.
func removeStatements(dir string) error {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return nil
	}
	entries, err := os.ReadDir(dir)
	removed := 0
	for _, entry := range entries {
		if path := filepath.Join(dir, entry.Name()); err == nil && entry.Type().IsRegular() && isStatement(path) {
			err = os.Remove(path)
			removed++
		}
	}
	if err != nil {
		return fmt.Errorf("cannot remove the earlier statements in %s: %w", text.Printable(dir), cause(err))
	}
	if info, err := os.Lstat(dir); err == nil && info.IsDir() && removed > 0 && removed == len(entries) {
		_ = os.Remove(dir) // an empty folder misleads nobody, so a failure does not matter
	}
	return nil
}

// isStatement reports whether the file at path is a page that starts as a statement does.
func isStatement(path string) bool {
	const markWithin = 256 // bytes
	return strings.HasSuffix(path, ".html") && bytes.Contains(readStart(path, markWithin), []byte(page.StatementMark))
}

// writeStatements writes a file for each of r's agents, which only its owner can read. It returns the first error.
func writeStatements(dir string, r *result.Result) error {
	const filesAtOnce = 16                                      // most of a file's time goes to waiting for the disk
	if err := checkStatementCount(r.Agents.Len()); err != nil { // the roster of a repeating planner can grow
		return err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return cannotWrite(dir, err)
	}
	var writing errgroup.Group
	writing.SetLimit(filesAtOnce)
	for member, name := range statementNames(r) {
		writing.Go(func() error {
			path := filepath.Join(dir, name+".html")
			render := func(w io.Writer) error { return page.WriteStatement(w, r, member) }
			draft, err := disk.NewDraft(path, disk.Private, render)
			if err == nil {
				err = draft.Publish()
			}
			if err != nil {
				return cannotWrite(path, err)
			}
			return nil
		})
	}
	return writing.Wait()
}

// statementNames returns the name of each agent's file, without its ending, as an enrolment would choose it. Of two
// names that a disk cannot tell apart, such as Ada and ada, only the first is used as it is. So the members that the
// result leaves out go first, which keeps a statement from taking the name of another member's credentials.
func statementNames(r *result.Result) []string {
	billed, leftOut := r.Agents.Names.Strings(), r.Dropped
	if len(r.Absent) > 0 && !slices.Contains(billed, r.Absent[0]) { // a rule bills all the absent members, or none
		leftOut = slices.Concat(leftOut, r.Absent)
	}
	return enroll.AgentFileNames(slices.Concat(leftOut, billed))[len(leftOut):]
}
