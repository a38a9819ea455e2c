package report

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"publicgood/internal/disk"
)

// A draft is a file's new content, not yet in its place.
type draft interface {
	publish() error
}

func newDraft(path string, render func(io.Writer) error) draft {
	if isStream(path) {
		return streamDraft{path, render}
	}
	d := fileDraft{target: followLinks(path)}
	d.Draft, d.err = disk.NewDraft(d.target, disk.AsBefore, render)
	return d
}

// A fileDraft waits beside its target. If it cannot take its place, it removes it.
type fileDraft struct {
	disk.Draft
	target string
	err    error // from writing it
}

func (d fileDraft) publish() error {
	err := d.err
	if err == nil {
		err = d.Publish()
	}
	if info, statErr := os.Lstat(d.target); err != nil && statErr == nil && info.Mode().IsRegular() {
		_ = os.Remove(d.target)
	}
	return err
}

// A streamDraft is appended to a device, a pipe or an open descriptor, none of
// which may be replaced.
type streamDraft struct {
	path   string
	render func(io.Writer) error
}

func (d streamDraft) publish() error {
	// Opening a redirected standard output anew would write at another offset.
	if f := standardStream(d.path); f != nil {
		return d.render(f)
	}
	f, err := os.OpenFile(d.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return cmp.Or(d.render(f), f.Close())
}

func isStream(path string) bool {
	info, err := os.Stat(path)
	if err != nil || info.IsDir() {
		return false
	}
	isDescriptor := strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/")
	return !info.Mode().IsRegular() || isDescriptor || standardStream(path) != nil
}

// standardStream returns the standard output or error, if path leads to it.
func standardStream(path string) *os.File {
	info, err := os.Stat(path)
	if err != nil {
		return nil
	}
	for _, f := range []*os.File{os.Stdout, os.Stderr} {
		if open, err := f.Stat(); err == nil && os.SameFile(info, open) {
			return f
		}
	}
	return nil
}

// checkWritable tries what publishing will need, and leaves no trace.
func checkWritable(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case info.Mode()&fs.ModeNamedPipe != 0 || standardStream(path) != nil:
		return nil // closing a pipe would tell its reader that nothing more comes
	default:
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		if err := f.Close(); err != nil || isStream(path) {
			return err
		}
	}
	empty, err := disk.NewDraft(followLinks(path), disk.AsBefore, func(io.Writer) error { return nil })
	if err == nil {
		empty.Discard()
	}
	return err
}

// followLinks returns the file that path stands for, even one that does not
// exist yet, so that a symbolic link is written through and not replaced.
func followLinks(path string) string {
	const maxLinks = 40
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			dir, _ := filepath.Split(path) // not Join, which resolves .. without regard to links
			target = dir + target
		}
		path = target
	}
	return path
}

// samePlace reports whether two paths name one file, existing or not.
func samePlace(a, b string) bool {
	dirA, nameA := filepath.Split(followLinks(a))
	dirB, nameB := filepath.Split(followLinks(b))
	infoA, errA := os.Stat(dirA + ".")
	infoB, errB := os.Stat(dirB + ".")
	return nameA == nameB && errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
