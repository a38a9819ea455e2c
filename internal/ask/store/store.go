// Package store keeps what `planner ask` must not lose, in one folder that only its owner can read.
//
// The folder holds a log with one line of JSON for each event. An event counts once its whole line is on disk.
// Storing one therefore takes one write and one sync, however long the log is, and a crash can leave
// nothing worse than an unfinished last line, for which nobody got a receipt.
package store

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"publicgood/internal/disk"
)

// The files in the folder.
const (
	LogName   = "events.jsonl"
	LinksName = "links.csv" // a copy of the members' links for the organiser, which is never read
)

// Store is an open folder. It is not safe for concurrent use.
type Store struct {
	State

	dir  string
	lock io.Closer
	log  logFile
	size int64 // of the whole lines in the log
	torn bool  // the log may go on after size, with the remains of a write that failed
}

// logFile is what a Store needs of its log once it has read it.
type logFile interface {
	io.WriterAt
	io.Closer
	Sync() error
	Truncate(size int64) error
}

// Open locks a folder and reads its log. If there is no log, it begins one with the given keys.
func Open(dir string, keys Keys, now time.Time) (*Store, error) {
	lock, err := disk.Lock(dir)
	if err != nil {
		return nil, err
	}
	s := &Store{dir: dir, lock: lock}
	path := filepath.Join(dir, LogName)
	if _, err = os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		err = begin(dir, Event{Kind: Begin, Time: now, Format: Format, Keys: keys})
	}
	if err == nil {
		err = s.read(path)
	}
	if err != nil {
		_ = s.Close()
		return nil, err
	}
	return s, nil
}

// begin writes a log with its first event. It refuses a folder in which it would later replace a file of the user's.
func begin(dir string, first Event) error {
	if _, err := os.Lstat(filepath.Join(dir, LinksName)); err == nil {
		return fmt.Errorf("%s has a %s but no %s; restore that file, or choose an empty folder", dir, LinksName, LogName)
	}
	if others, err := os.ReadDir(dir); err == nil && len(others) == 0 {
		_ = os.Chmod(dir, 0o700) // Not every disk has permissions. A folder with other files is left as it is.
	}
	line, err := encode(first)
	if err != nil {
		return err
	}
	return disk.Replace(filepath.Join(dir, LogName), disk.Private, line)
}

// read opens the log and applies its events. It ignores an unfinished last line, which the next Append removes.
func (s *Store) read(path string) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	s.log = file
	for lines := bufio.NewReader(file); ; {
		line, err := lines.ReadBytes('\n')
		switch {
		case errors.Is(err, io.EOF) && s.Version == 0:
			return fmt.Errorf("%s has no first line; restore it from a backup, or choose another folder", path)
		case errors.Is(err, io.EOF):
			s.torn = len(line) > 0
			return nil
		case err != nil:
			return err
		}
		if err := s.replay(line); err != nil {
			return fmt.Errorf("%s:%d: %w", path, s.Version+1, err)
		}
		s.size += int64(len(line))
	}
}

// replay applies one line of the log. Its errors do not quote the line, which may hold a link or an answer.
func (s *Store) replay(line []byte) error {
	var e Event
	err := json.Unmarshal(line, &e)
	isFirst := s.Version == 0
	switch {
	case isFirst && e.Format > Format:
		return fmt.Errorf("format %d needs a later release; this one reads format %d", e.Format, Format)
	case err != nil, isFirst != (e.Kind == Begin):
		return errors.New("the line is damaged; restore the file from a backup")
	}
	return s.apply(e)
}

// Append puts events on disk, and then applies them to the State. After an error the State is as it was.
// The events must be about members who exist.
func (s *Store) Append(now time.Time, events ...Event) error {
	for i := range events {
		events[i].Time = now
	}
	lines, err := encode(events...)
	if err != nil || len(events) == 0 {
		return err
	}
	if err := s.write(lines); err != nil {
		_ = s.dropTornEnd() // If this fails too, the next write tries again.
		return err
	}
	for _, e := range events {
		err = cmp.Or(err, s.apply(e))
	}
	return err
}

// write adds whole lines to the log, and waits until the disk has them.
func (s *Store) write(lines []byte) error {
	if err := s.dropTornEnd(); err != nil {
		return err
	}
	s.torn = true
	if _, err := s.log.WriteAt(lines, s.size); err != nil {
		return err
	}
	if err := s.log.Sync(); err != nil {
		return err
	}
	s.size, s.torn = s.size+int64(len(lines)), false
	return nil
}

// dropTornEnd removes what a failed write has left after the last whole line.
func (s *Store) dropTornEnd() error {
	if !s.torn {
		return nil
	}
	err := s.log.Truncate(s.size)
	s.torn = err != nil
	return err
}

// encode returns a line for each event.
func encode(events ...Event) ([]byte, error) {
	var lines bytes.Buffer
	encoder := json.NewEncoder(&lines)
	for _, e := range events {
		if err := encoder.Encode(e); err != nil {
			return nil, err
		}
	}
	return lines.Bytes(), nil
}

// WriteLinks replaces the list of links, unless it has these contents already. So a restart needs no room on the disk.
func (s *Store) WriteLinks(contents []byte) error {
	path := filepath.Join(s.dir, LinksName)
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, contents) {
		return nil
	}
	return disk.Replace(path, disk.Private, contents)
}

// Close releases the folder. Every event is on disk already.
func (s *Store) Close() error {
	var err error
	if s.log != nil {
		err = s.log.Close()
	}
	return errors.Join(err, s.lock.Close())
}
