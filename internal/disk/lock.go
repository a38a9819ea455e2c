package disk

import (
	"errors"
	"fmt"
	"io"
	"os"
)

// ErrLocked means that somebody else holds the folder.
var ErrLocked = errors.New("in use by another process")

// Lock creates dir if need be, for its owner alone, and holds it until the
// result is closed or the process ends. Where the system cannot lock, it holds nothing.
func Lock(dir string) (io.Closer, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	folder, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	if taken(folder) {
		_ = folder.Close()
		return nil, fmt.Errorf("%s is %w", dir, ErrLocked)
	}
	return folder, nil
}
