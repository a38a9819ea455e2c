//go:build unix

package disk_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"publicgood/internal/disk"
)

// oldFile returns the path of the only file in a new folder.
func oldFile(t *testing.T, mode fs.FileMode) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := errors.Join(os.WriteFile(path, []byte("old"), 0o600), os.Chmod(path, mode)); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantOnlyFile(t *testing.T, path, contents string, mode fs.FileMode) {
	t.Helper()
	got, readErr := os.ReadFile(path)
	info, statErr := os.Stat(path)
	entries, listErr := os.ReadDir(filepath.Dir(path))
	if err := errors.Join(readErr, statErr, listErr); err != nil {
		t.Fatal(err)
	}
	if string(got) != contents || info.Mode() != mode || len(entries) != 1 {
		t.Errorf("got %q with mode %v among %d files, want %q with mode %v alone", got, info.Mode(), len(entries), contents, mode)
	}
}

func TestReplaceSetsWhoMayRead(t *testing.T) {
	for access, want := range map[disk.Access]fs.FileMode{disk.Private: 0o600, disk.AsBefore: 0o640} {
		path := oldFile(t, 0o640)
		if err := disk.Replace(path, access, []byte("new")); err != nil {
			t.Fatal(err)
		}
		wantOnlyFile(t, path, "new", want)
	}
}

func TestAFailedDraftLeavesTheOldFileAlone(t *testing.T) {
	path, full := oldFile(t, 0o600), errors.New("the disk is full")
	_, err := disk.NewDraft(path, disk.AsBefore, func(w io.Writer) error {
		_, _ = io.WriteString(w, "ne")
		return full
	})
	if !errors.Is(err, full) {
		t.Errorf("got %v, want the writer's error", err)
	}
	wantOnlyFile(t, path, "old", 0o600)
}
