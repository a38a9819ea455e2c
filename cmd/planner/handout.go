package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"publicgood/internal/disk"
)

// handout is a file of an enrolment, and the folder that gets a copy of it.
type handout struct{ file, dir string }

// UnmarshalText reads the value of --copy, which is FILE=DIR.
func (h *handout) UnmarshalText(text []byte) error {
	h.file, h.dir, _ = strings.Cut(string(text), "=")
	if !filepath.IsLocal(h.file) || h.dir == "" {
		return fmt.Errorf("want FILE=DIR with FILE inside the enrolment, such as planner.creds=/mnt/planner (got %q)", text)
	}
	return nil
}

// deliver copies the file from the enrolment's folder into its own, where only its owner can read it.
func (h handout) deliver(enrolment string) error {
	contents, err := os.ReadFile(filepath.Join(enrolment, h.file))
	if err == nil {
		err = os.MkdirAll(h.dir, 0o700)
	}
	if err == nil {
		err = disk.Replace(filepath.Join(h.dir, filepath.Base(h.file)), disk.Private, contents)
	}
	if err != nil {
		return fmt.Errorf("--copy %s: %w", h.file, err)
	}
	return nil
}
