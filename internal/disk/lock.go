package disk

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"

	"github.com/gofrs/flock"
)

// ErrLocked means that somebody else holds the folder.
var ErrLocked = errors.New("in use by another process")

// lockFileName is the file that stands for its folder on Windows, which cannot lock a folder. The file is never
// removed, because two processes could then each lock a different file of that name.
const lockFileName = ".publicgood.lock"

// Lock creates dir if need be, for its owner alone, and holds it until the result is closed or the process ends.
func Lock(dir string) (io.Closer, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	if runtime.GOOS == "windows" {
		return lockFileIn(dir)
	}
	return lockFolder(dir)
}

// lockFolder locks the folder itself, and so adds no file to it. Some network file systems cannot lock a folder.
// Such a folder is used without a lock.
func lockFolder(dir string) (io.Closer, error) {
	lock := flock.New(dir, flock.SetFlag(os.O_RDONLY))
	if locked, err := lock.TryLock(); err == nil && !locked {
		return nil, fmt.Errorf("%s is %w", dir, ErrLocked)
	}
	return lock, nil
}

// lockFileIn locks a file in the folder, and creates the file if need be.
func lockFileIn(dir string) (io.Closer, error) {
	lock := flock.New(filepath.Join(dir, lockFileName))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("locking %s: %w", dir, err)
	}
	if !locked {
		return nil, fmt.Errorf("%s is %w", dir, ErrLocked)
	}
	return lock, nil
}
