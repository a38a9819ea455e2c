//go:build linux || darwin

package disk_test

import (
	"errors"
	"os"
	"syscall"
	"testing"

	"publicgood/internal/disk"
)

// Released commands call flock on the folder itself, and one of them may still be running during an upgrade.
func TestLockRespectsAReleasedCommand(t *testing.T) {
	dir := t.TempDir()
	folder, err := os.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	if err := syscall.Flock(int(folder.Fd()), syscall.LOCK_EX); err != nil {
		t.Fatal(err)
	}
	if _, err := disk.Lock(dir); !errors.Is(err, disk.ErrLocked) {
		t.Errorf("got %v, want ErrLocked", err)
	}
}
