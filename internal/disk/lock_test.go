package disk

import (
	"errors"
	"io"
	"testing"
)

// The way of locking that Windows uses works on every system, so it is tested everywhere.
func TestAFolderHasOneHolderAtATime(t *testing.T) {
	for name, lock := range map[string]func(dir string) (io.Closer, error){"this system": Lock, "Windows": lockFileIn} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			for holder := 1; holder <= 2; holder++ {
				held, err := lock(dir)
				if err != nil {
					t.Fatalf("holder %d: %v", holder, err)
				}
				if _, err := lock(dir); !errors.Is(err, ErrLocked) {
					t.Errorf("beside holder %d: got %v, want ErrLocked", holder, err)
				}
				if err := held.Close(); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}
