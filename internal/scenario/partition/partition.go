// Package partition writes a scenario as a folder with files for each party, so that
// the planner holds no private figure and a host holds only its own agents'.
package partition

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"publicgood/internal/disk"
	"publicgood/internal/scenario"
	"publicgood/internal/text"
)

// Limits on the number of hosts' files.
const (
	MaxShards     = 10_000
	MaxAgentFiles = 100_000
)

const agentsDir = "agents"

// ErrBadRequest matches the errors that the user can mend by asking otherwise.
var ErrBadRequest = errors.New("cannot split")

// Request says what to write. A scenario without private fields gives only the planner's files.
type Request struct {
	Scenario *scenario.Scenario
	Dir      string

	// Shards deals the agents out to that many hosts. With 0, each agent gets a file,
	// and FileNames gives its name without an ending.
	Shards    int
	FileNames func(agents []string) []string
}

// Write replaces the parts in a folder, and leaves its other files alone. It returns
// the paths, within the folder, of the planner's YAML file and then the hosts'.
func Write(r Request) ([]string, error) {
	if agents := r.Scenario.Roster.Names.Len(); r.Shards == 0 && agents > MaxAgentFiles && r.hasPrivate() {
		return nil, fmt.Errorf("%w: %d agents are more than the limit of %d files; deal them out with --shards", ErrBadRequest, agents, MaxAgentFiles)
	}
	if err := os.MkdirAll(r.Dir, 0o777); err != nil {
		return nil, err
	}
	lock, err := disk.Lock(r.Dir)
	if err != nil {
		return nil, err
	}
	defer func() { _ = lock.Close() }()

	// All is written aside first, so that a failure leaves the earlier parts whole.
	drafts := filepath.Join(r.Dir, ".publicgood-split")
	defer func() { _ = os.RemoveAll(drafts) }()
	if err := cmp.Or(os.RemoveAll(drafts), os.MkdirAll(filepath.Join(drafts, agentsDir), 0o700)); err != nil {
		return nil, err
	}
	files, err := r.draft(drafts)
	if err == nil {
		err = r.publish(drafts, files)
	}
	return slices.DeleteFunc(files, func(file string) bool { return filepath.Ext(file) != ".yaml" }), err
}

func (r Request) hasPrivate() bool { return len(r.Scenario.PrivateFields) > 0 }

func (r Request) draft(dir string) (files []string, err error) {
	s := r.Scenario
	add := func(parts []scenario.Part, mode fs.FileMode) {
		for _, part := range parts {
			if err == nil {
				files, err = append(files, part.Name), writePart(dir, part, mode)
			}
		}
	}
	add(s.PlannerParts("planner"), 0o666)
	switch {
	case !r.hasPrivate():
	case r.Shards > 0:
		for i := range r.Shards {
			add(s.HostParts(fmt.Sprintf("shard-%d-of-%d", i+1, r.Shards), i, r.Shards), 0o600)
		}
	default:
		for i, name := range r.FileNames(s.Roster.Names.Strings()) {
			add(s.HostParts(filepath.Join(agentsDir, name), i, s.Roster.Names.Len()), 0o600)
		}
	}
	return files, err
}

func writePart(dir string, part scenario.Part, mode fs.FileMode) error {
	file, err := os.OpenFile(filepath.Join(dir, part.Name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(file)
	return cmp.Or(part.Write(out), out.Flush(), file.Close())
}

// publish moves the drafts into the folder, and removes the earlier parts that none replaces.
func (r Request) publish(drafts string, files []string) error {
	stale := earlierParts(r.Dir)
	if err := r.spareInputs(stale); err != nil {
		return err
	}
	for _, file := range files {
		path := filepath.Join(r.Dir, file)
		if _, err := os.Lstat(path); err == nil && !isPart(path) {
			return fmt.Errorf("%w: %s is in the way, and no earlier split wrote it; move it, or choose another --out", ErrBadRequest, text.Printable(path))
		}
		delete(stale, path)
	}
	for path := range stale {
		if err := os.Remove(path); err != nil {
			return err
		}
	}
	_ = os.Remove(filepath.Join(r.Dir, agentsDir)) // only if it is empty now
	for _, file := range files {
		path := filepath.Join(r.Dir, file)
		if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o700), os.Rename(filepath.Join(drafts, file), path)); err != nil {
			return err
		}
	}
	return nil
}

func (r Request) spareInputs(parts map[string]bool) error {
	for _, input := range r.Scenario.Files() {
		read, _ := os.Stat(input)
		for path := range parts {
			if part, _ := os.Stat(path); os.SameFile(read, part) {
				return fmt.Errorf("%w: it would replace its own input, %s; choose another --out", ErrBadRequest, text.Printable(path))
			}
		}
	}
	return nil
}

var (
	partName  = regexp.MustCompile(`^(planner|shard-\d+-of-\d+)(\.yaml|-table-\d+\.csv)$`)
	tableName = regexp.MustCompile(`-table-\d+\.csv$`)
)

// earlierParts returns the paths of the files that a split has left in a folder.
func earlierParts(dir string) map[string]bool {
	parts := map[string]bool{}
	for _, folder := range []string{".", agentsDir} {
		entries, _ := os.ReadDir(filepath.Join(dir, folder)) // a missing folder has none
		for _, entry := range entries {
			path := filepath.Join(dir, folder, entry.Name())
			if (folder == agentsDir || partName.MatchString(entry.Name())) && isPart(path) {
				parts[path] = true
			}
		}
	}
	return parts
}

// isPart knows a YAML file by its heading, and a table by the YAML file that it is named after.
func isPart(path string) bool {
	path = tableName.ReplaceAllLiteralString(path, ".yaml")
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() || filepath.Ext(path) != ".yaml" {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	line, _ := bufio.NewReader(file).ReadSlice('\n')
	return string(line) == scenario.PartHeading
}
