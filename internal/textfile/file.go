// Package textfile reads the text files that people save, whatever their encoding and line endings.
package textfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
)

// Read reads a regular file of at most limit bytes, a whole number of MiB.
// The bytes come as a string, which [Decode] can pass on without a copy.
// Errors leave the path to the caller.
func Read(path string, limit int64) (string, error) {
	// Look before opening, because opening a pipe can block for ever.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return "", withoutPath(err)
	case info.IsDir():
		return "", errors.New("is a directory, not a file")
	case !info.Mode().IsRegular():
		return "", errors.New("is a device, pipe or socket, not a regular file")
	case info.Size() > limit:
		return "", tooLarge(limit)
	}

	file, err := os.Open(path)
	if err != nil {
		return "", withoutPath(err)
	}
	defer file.Close()
	var data strings.Builder
	data.Grow(int(info.Size()))
	if _, err := io.Copy(&data, io.LimitReader(file, limit+1)); err != nil {
		return "", withoutPath(err)
	}
	if int64(data.Len()) > limit {
		return "", tooLarge(limit)
	}
	return data.String(), nil
}

func tooLarge(limit int64) error {
	return fmt.Errorf("is larger than the limit of %d MiB", limit>>20)
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
