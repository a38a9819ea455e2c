package enroll

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"publicgood/internal/disk"
)

// write saves the enrolment, and only then what follows from it, so that no key
// ever exists that the enrolment could not revoke.
func (e *enrolment) write(ctx context.Context, root *os.Root, report *Report) error {
	authority := newAuthority(e)
	config, err := authority.config()
	if err != nil {
		return err
	}
	contents, err := json.MarshalIndent(e, "", "  ")
	if err != nil {
		return err
	}
	if err := disk.Replace(filepath.Join(root.Name(), enrolmentFile), disk.Private, append(contents, '\n')); err != nil {
		return err
	}
	if old, err := root.ReadFile(configFile); !bytes.Equal(old, config) {
		report.Reload = err == nil
		if err := disk.Replace(filepath.Join(root.Name(), configFile), disk.Private, config); err != nil {
			return err
		}
	}

	holders := e.holders()
	slices.SortFunc(holders, func(a, b *holder) int { return cmp.Compare(a.File, b.File) })
	for _, h := range holders {
		if err := ctx.Err(); err != nil {
			return fmt.Errorf("%w before all credentials were written; run the same command again, "+
				"and then reload the bus if it is running", err)
		}
		if err := authority.updateFile(root, h, report); err != nil {
			return err
		}
	}
	return nil
}

// updateFile makes h's file hold its key, or removes it if h has none.
func (a *authority) updateFile(root *os.Root, h *holder, report *Report) error {
	if h.Serial == "" {
		return remove(root, h.File)
	}
	// The witness comes last, so a file that has it is whole.
	old, _ := root.ReadFile(h.File)
	if bytes.Contains(old, a.enrolment.Secret.userSeed(h.Serial)) && bytes.Contains(old, []byte(a.witnessJWT)) {
		report.Kept++
		return nil
	}
	report.Written = append(report.Written, h.File)
	if path.Dir(h.File) == agentsDir && path.Base(h.File) != h.Name+extension {
		report.Renamed = append(report.Renamed, Rename{h.Name, h.File})
	}
	if err := root.MkdirAll(path.Dir(h.File), 0o700); err != nil {
		return err
	}
	return create(root, h.File, a.credentials(h))
}

// create makes a new file for its owner alone. Writing into an old one would
// keep its mode, and its links.
func create(root *os.Root, name string, contents []byte) error {
	if err := remove(root, name); err != nil {
		return err
	}
	file, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(contents)
	return errors.Join(err, file.Close())
}

func remove(root *os.Root, name string) error {
	if err := root.Remove(name); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
