package report

import (
	"io"
	"os"

	"publicgood/internal/disk"
)

// A spool keeps what is written to it in a hidden file, because the rows of a long sweep may not fit in memory.
// It creates that file at the first write, and refuses every write after one has failed.
type spool struct {
	dir  string
	file *os.File
	err  error
}

// Write appends to the file.
func (s *spool) Write(p []byte) (n int, _ error) {
	if s.file == nil && s.err == nil {
		_, s.err = disk.Scratch(func() (path string, err error) {
			if s.file, err = os.CreateTemp(s.dir, ".publicgood-*.tmp"); err != nil {
				return "", err
			}
			return s.file.Name(), nil
		})
	}
	if s.err == nil {
		n, s.err = s.file.Write(p)
	}
	return n, s.err
}

// copyTo writes all that the spool was given, or returns the error by which some of that was lost.
func (s *spool) copyTo(w io.Writer) error {
	if s.file == nil || s.err != nil {
		return s.err
	}
	if _, err := s.file.Seek(0, io.SeekStart); err != nil {
		return err
	}
	_, err := io.Copy(w, s.file)
	return err
}

// remove deletes the file.
func (s *spool) remove() {
	if s.file != nil {
		_ = s.file.Close()
		disk.RemoveScratch(s.file.Name())
	}
}
