package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// handout is a file of an enrolment, and the folder that gets a copy of it.
type handout struct{ file, dir string }

func (h *handout) UnmarshalText(text []byte) error {
	h.file, h.dir, _ = strings.Cut(string(text), "=")
	if !filepath.IsLocal(h.file) || h.dir == "" {
		return fmt.Errorf("want FILE=DIR with FILE inside the enrolment, such as planner.creds=/mnt/planner (got %q)", text)
	}
	return nil
}

func (h handout) deliver(enrolment string) error {
	contents, err := os.ReadFile(filepath.Join(enrolment, h.file))
	if err == nil {
		err = replaceSecret(h.dir, filepath.Base(h.file), contents)
	}
	if err != nil {
		return fmt.Errorf("--copy %s: %w", h.file, err)
	}
	return nil
}

// replaceSecret writes a file for its owner alone, in one step, since a running process may read it.
func replaceSecret(dir, name string, contents []byte) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(dir, ".draft-")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	_, err = draft.Write(contents)
	if err := cmp.Or(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), filepath.Join(dir, name))
}
