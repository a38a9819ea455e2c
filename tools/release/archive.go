package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"os"
	"path"
	"time"
)

// file is one file of an archive.
type file struct {
	path     string // with slashes
	mode     fs.FileMode
	contents []byte
}

const (
	executable fs.FileMode = 0o755
	readable   fs.FileMode = 0o644
)

// fixedTime is the time of every file, so that the same sources always give the same archive.
var fixedTime = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

// filesIn reads the regular files in and below a folder, and gives them paths that start from base.
func filesIn(base, folder string, mode fs.FileMode) (files []file, _ error) {
	tree := os.DirFS(base)
	err := fs.WalkDir(tree, folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		contents, err := fs.ReadFile(tree, path)
		files = append(files, file{path, mode, contents})
		return err
	})
	return files, err
}

// tarballOf returns a compressed tar archive that has the files in a folder called root.
func tarballOf(root string, files []file) ([]byte, error) {
	var archive bytes.Buffer
	compressed := gzip.NewWriter(&archive)
	w := tar.NewWriter(compressed)
	for _, f := range files {
		header := &tar.Header{Name: path.Join(root, f.path), Mode: int64(f.mode), Size: int64(len(f.contents)), ModTime: fixedTime}
		if err := w.WriteHeader(header); err != nil {
			return nil, err
		}
		if _, err := w.Write(f.contents); err != nil {
			return nil, err
		}
	}
	err := errors.Join(w.Close(), compressed.Close())
	return archive.Bytes(), err
}

// zipOf returns a zip archive that has the files in a folder called root.
func zipOf(root string, files []file) ([]byte, error) {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for _, f := range files {
		header := &zip.FileHeader{Name: path.Join(root, f.path), Method: zip.Deflate, Modified: fixedTime}
		header.SetMode(f.mode)
		entry, err := w.CreateHeader(header)
		if err == nil {
			_, err = entry.Write(f.contents)
		}
		if err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return archive.Bytes(), err
}
