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

// A draft is the new content of an output, which replaces the old content only when it is published.
type draft interface {
	publish() error
}

// newDraft prepares the output at path. For a regular file it renders the content at once, into a temporary
// file. For a stream it leaves the rendering to publish.
func newDraft(path string, render func(io.Writer) error) draft {
	if isStream(path) {
		return streamDraft{path, render}
	}
	d := fileDraft{target: followLinks(path)}
	d.Draft, d.err = disk.NewDraft(d.target, disk.AsBefore, render)
	return d
}

// A fileDraft is a temporary file in the folder of the file that it will replace.
type fileDraft struct {
	disk.Draft
	target string
	err    error // the error of writing the temporary file
}

// publish moves the draft into the target's place. If the draft could not be written or moved, publish removes
// the old target, so that nobody takes an earlier run's file for this run's.
func (d fileDraft) publish() error {
	err := d.err
	if err == nil {
		err = d.Publish()
	}
	if err == nil {
		return nil
	}
	if info, statErr := os.Lstat(d.target); statErr == nil && info.Mode().IsRegular() {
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

// publish renders the content to the end of the stream.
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

// isStream reports whether path must be appended to and not replaced. That holds for a device, a pipe, an
// open descriptor such as /dev/fd/3, and a file to which the standard output or error is redirected.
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

// checkWritable returns the error that publishing to path would meet. It opens an existing file for writing,
// and creates and removes a temporary file beside it. It changes no content.
func checkWritable(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist): // a new file needs only a folder that can be written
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
	const maxLinks = 40 // as in Linux; it ends a cycle of links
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

// samePlace reports whether two paths lead to the same name in the same folder. The file need not exist yet.
func samePlace(a, b string) bool {
	dirA, nameA := filepath.Split(followLinks(a))
	dirB, nameB := filepath.Split(followLinks(b))
	infoA, errA := os.Stat(dirA + ".")
	infoB, errB := os.Stat(dirB + ".")
	return nameA == nameB && errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
