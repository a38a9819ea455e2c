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

// Read returns the bytes of a regular file, and refuses a file of more than limit bytes. The limit should be a whole
// number of MiB, in which the error states it. The bytes come as a string, which [Decode] can pass on without a copy.
// An error does not name the file, so the caller should put the path before it.
func Read(path string, limit int64) (string, error) {
	// The file's type is checked before it is opened, because opening a pipe can block for ever.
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
	if int64(data.Len()) > limit { // the file has grown since it was measured
		return "", tooLarge(limit)
	}
	return data.String(), nil
}

// tooLarge returns the error for a file of more than limit bytes.
func tooLarge(limit int64) error {
	return fmt.Errorf("is larger than the limit of %d MiB", limit>>20)
}

// withoutPath strips the operation and the path from an error of the file system, so that a message names the file
// only once: "open a.csv: permission denied" becomes "permission denied".
func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
