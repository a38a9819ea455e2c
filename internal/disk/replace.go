// Package disk replaces files atomically, and keeps two processes from writing to one folder.
package disk

import (
	"cmp"
	"crypto/rand"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Access says who may read a new file.
type Access fs.FileMode

const (
	// Private is for the owner alone, whatever the old file allowed.
	Private Access = 0o600
	// AsBefore keeps the old file's permissions, or leaves them to the umask if there is none.
	AsBefore Access = 0o666
)

// Replace writes a file so that a reader, or a power failure, finds the old
// contents or the new and never a part. A symbolic link at path is itself replaced.
func Replace(path string, access Access, contents []byte) error {
	draft, err := NewDraft(path, access, func(w io.Writer) error {
		_, err := w.Write(contents)
		return err
	})
	if err != nil {
		return err
	}
	return draft.Publish()
}

// Draft is the first half of Replace: new contents in a hidden file beside their target.
type Draft struct{ target, hidden string }

// NewDraft writes a draft of the file at path. After an error it leaves nothing behind.
func NewDraft(path string, access Access, write func(io.Writer) error) (Draft, error) {
	dir, _ := filepath.Split(path) // Dir would resolve .. without regard to links
	d := Draft{target: path, hidden: dir + ".publicgood-" + rand.Text() + ".tmp"}
	var file *os.File
	_, err := Scratch(func() (_ string, err error) {
		file, err = os.OpenFile(d.hidden, os.O_WRONLY|os.O_CREATE|os.O_EXCL, fs.FileMode(access))
		return d.hidden, err
	})
	if err != nil {
		return Draft{}, err
	}
	if old, err := os.Stat(path); err == nil && access == AsBefore {
		_ = file.Chmod(old.Mode().Perm()) // not every disk has permissions
	}
	if err := cmp.Or(write(file), file.Sync(), file.Close()); err != nil {
		d.Discard()
		return Draft{}, err
	}
	return d, nil
}

// Publish puts the draft in its target's place. After an error the draft is gone.
func (d Draft) Publish() error {
	defer d.Discard()
	if err := Uninterrupted(func() error { return os.Rename(d.hidden, d.target) }); err != nil {
		return err
	}
	dir, _ := filepath.Split(d.target)
	if folder, err := os.Open(dir + "."); err == nil {
		_, _ = folder.Sync(), folder.Close() // not every system can sync a folder
	}
	return nil
}

// Discard removes the draft, and leaves its target as it is.
func (d Draft) Discard() { RemoveScratch(d.hidden) }
