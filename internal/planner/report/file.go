package report

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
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
	d.temp, d.err = writeBeside(d.target, render)
	return d
}

// A fileDraft waits beside its target, which it replaces in one step.
type fileDraft struct {
	target, temp string
	err          error // from writing temp
}

func (d fileDraft) publish() error {
	err := d.err
	if err == nil {
		err = os.Rename(d.temp, d.target)
	}
	if err != nil {
		_ = os.Remove(d.temp)
		if info, statErr := os.Lstat(d.target); statErr == nil && info.Mode().IsRegular() {
			_ = os.Remove(d.target)
		}
	}
	return err
}

// writeBeside renders into a new hidden file in target's folder, and returns
// its path even on an error.
func writeBeside(target string, render func(io.Writer) error) (string, error) {
	f, err := createBeside(target)
	if err != nil {
		return "", err
	}
	if old, err := os.Stat(target); err == nil {
		// Bills are private: keep the permissions that the user chose, where the disk has any.
		_ = f.Chmod(old.Mode().Perm())
	}
	return f.Name(), cmp.Or(render(f), f.Sync(), f.Close())
}

// createBeside differs from os.CreateTemp in leaving the permissions to the umask.
func createBeside(target string) (*os.File, error) {
	dir, _ := filepath.Split(target)
	return os.OpenFile(dir+".publicgood-"+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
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
	f, err := createBeside(followLinks(path))
	if err != nil {
		return err
	}
	return cmp.Or(f.Close(), os.Remove(f.Name()))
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
