// Package partition writes a scenario as a folder with files for each party, so that the planner holds no private
// figure, and a host holds only those of its own agents. It is the work of the command `planner split`.
package partition

import (
	"bufio"
	"cmp"
	"context"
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

// These folders lie within Request.Dir.
const (
	agentsDir = "agents"            // has the files of single agents
	draftsDir = ".publicgood-split" // has the new parts until all of them are written
)

const (
	publicFileMode  = 0o666 // for the planner's files; the umask applies
	privateFileMode = 0o600 // for a host's files
)

// ErrBadRequest matches the errors that the user can avoid by giving other arguments.
var ErrBadRequest = errors.New("cannot split")

// Request says what to write. A scenario without private fields gives only the planner's files.
type Request struct {
	Scenario *scenario.Scenario
	Dir      string

	// Shards is the number of hosts among which the agents are dealt out. With 0, each agent gets a file of its own.
	Shards int
	// FileNames returns the name of each agent's own file, without an ending. It is needed only if Shards is 0.
	FileNames func(agents []string) []string
}

// Write replaces the parts in a folder, and leaves the folder's other files alone. It returns the paths, within the
// folder, of the planner's YAML file and then of the hosts' YAML files. If ctx ends before all parts are written,
// the earlier parts stay as they are.
func Write(ctx context.Context, r Request) ([]string, error) {
	agents := r.Scenario.Roster.Names.Len()
	if needsFilePerAgent := r.Shards == 0 && r.hasPrivateFields(); needsFilePerAgent && agents > MaxAgentFiles {
		return nil, fmt.Errorf("%w: %d agents are more than the limit of %d files; deal them out with --shards",
			ErrBadRequest, agents, MaxAgentFiles)
	}
	if err := os.MkdirAll(r.Dir, 0o777); err != nil {
		return nil, err
	}
	lock, err := disk.Lock(r.Dir)
	if err != nil {
		return nil, err
	}
	defer func() { _ = lock.Close() }()

	// Everything is first written as drafts, so that a failure leaves the earlier parts whole.
	drafts, err := disk.Scratch(func() (string, error) {
		drafts := filepath.Join(r.Dir, draftsDir)
		return drafts, cmp.Or(os.RemoveAll(drafts), os.MkdirAll(filepath.Join(drafts, agentsDir), 0o700))
	})
	defer disk.RemoveScratch(drafts)
	if err != nil {
		return nil, err
	}
	files, err := r.writeDrafts(ctx, drafts)
	if err == nil {
		err = r.publish(ctx, drafts, files)
	}
	return slices.DeleteFunc(files, func(file string) bool { return filepath.Ext(file) != ".yaml" }), err
}

// hasPrivateFields reports whether the scenario has anything to put in a host's file.
func (r Request) hasPrivateFields() bool { return len(r.Scenario.PrivateFields) > 0 }

// writeDrafts writes the planner's files and then each host's into dir, and returns their paths within dir.
// It writes nothing more after an error.
func (r Request) writeDrafts(ctx context.Context, dir string) (files []string, err error) {
	write := func(parts []scenario.Part, mode fs.FileMode) {
		for _, part := range parts {
			if err = cmp.Or(err, ctx.Err()); err == nil {
				files, err = append(files, part.Name), writePart(dir, part, mode)
			}
		}
	}
	write(r.Scenario.PlannerParts("planner"), publicFileMode)
	stems := r.hostStems()
	for i, stem := range stems { // Of n hosts, the i-th gets the agents at the positions i, i + n, i + 2n and so on.
		if needsNoHost := r.Shards == 0 && r.Scenario.Roster.IsAbsent(i); !needsNoHost && err == nil {
			write(r.Scenario.HostParts(stem, i, len(stems)), privateFileMode)
		}
	}
	return files, err
}

// hostStems returns, for each host, the path within the folder of its YAML file without the ending.
// There is a host for each shard, or else for each agent. There is none if the scenario has no private fields.
func (r Request) hostStems() (stems []string) {
	if !r.hasPrivateFields() {
		return nil
	}
	if r.Shards > 0 {
		for i := range r.Shards {
			stems = append(stems, fmt.Sprintf("shard-%d-of-%d", i+1, r.Shards))
		}
		return stems
	}
	for _, name := range r.FileNames(r.Scenario.Roster.Names.Strings()) {
		stems = append(stems, filepath.Join(agentsDir, name))
	}
	return stems
}

// writePart writes a part as a new file in dir, and fails if a file of that name exists.
func writePart(dir string, part scenario.Part, mode fs.FileMode) error {
	file, err := os.OpenFile(filepath.Join(dir, part.Name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(file)
	return cmp.Or(part.Write(out), out.Flush(), file.Close())
}

// publish moves the listed files from the folder drafts into the request's folder, and removes the earlier parts that
// none of them replaces. Before it changes anything, it checks that no input and no other file of the user's is lost.
func (r Request) publish(ctx context.Context, drafts string, files []string) error {
	obsolete := earlierParts(r.Dir)
	if err := r.refuseToReplaceInputs(obsolete); err != nil {
		return err
	}
	for _, file := range files {
		path := filepath.Join(r.Dir, file)
		if _, err := os.Lstat(path); err == nil && !isPart(path) {
			return fmt.Errorf("%w: %s is in the way, and no earlier split wrote it; move it, or choose another --out",
				ErrBadRequest, text.Printable(path))
		}
		delete(obsolete, path)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return disk.Uninterrupted(func() error { return r.replaceParts(drafts, files, obsolete) })
}

// replaceParts removes the obsolete parts, and moves the listed files from the folder drafts into their places.
func (r Request) replaceParts(drafts string, files []string, obsolete map[string]bool) error {
	for path := range obsolete {
		if err := os.Remove(path); err != nil {
			return err
		}
	}
	_ = os.Remove(filepath.Join(r.Dir, agentsDir)) // This succeeds only if the folder is empty.
	for _, file := range files {
		path := filepath.Join(r.Dir, file)
		if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o700), os.Rename(filepath.Join(drafts, file), path)); err != nil {
			return err
		}
	}
	return nil
}

// refuseToReplaceInputs returns an error if the scenario or one of its tables is itself among the earlier parts,
// since all of those are about to be replaced or removed.
func (r Request) refuseToReplaceInputs(earlier map[string]bool) error {
	for _, input := range r.Scenario.Files() {
		inputInfo, _ := os.Stat(input)
		for path := range earlier {
			if partInfo, _ := os.Stat(path); os.SameFile(inputInfo, partInfo) {
				return fmt.Errorf("%w: it would replace its own input, %s; choose another --out",
					ErrBadRequest, text.Printable(path))
			}
		}
	}
	return nil
}

var (
	topLevelPartName = regexp.MustCompile(`^(planner|shard-\d+-of-\d+)(\.yaml|-table-\d+\.csv)$`)
	tableSuffix      = regexp.MustCompile(`-table-\d+\.csv$`)
)

// earlierParts returns the set of paths of the files that an earlier call of Write has left in a folder. A part that
// the user has renamed at the top of the folder does not count, and so is kept.
func earlierParts(dir string) map[string]bool {
	parts := map[string]bool{}
	for _, folder := range []string{".", agentsDir} {
		entries, _ := os.ReadDir(filepath.Join(dir, folder)) // A missing folder has no parts.
		for _, entry := range entries {
			path := filepath.Join(dir, folder, entry.Name())
			hasNameOfPart := folder == agentsDir || topLevelPartName.MatchString(entry.Name())
			if hasNameOfPart && isPart(path) {
				parts[path] = true
			}
		}
	}
	return parts
}

// isPart reports whether Write wrote the file at path. A YAML file is known by its first line. A table such as
// planner-table-1.csv has no such line, and is known by the YAML file that it is named after, here planner.yaml.
func isPart(path string) bool {
	yamlPath := tableSuffix.ReplaceAllLiteralString(path, ".yaml")
	if info, err := os.Lstat(yamlPath); err != nil || !info.Mode().IsRegular() || filepath.Ext(yamlPath) != ".yaml" {
		return false
	}
	file, err := os.Open(yamlPath)
	if err != nil {
		return false
	}
	defer file.Close()
	firstLine, _ := bufio.NewReader(file).ReadSlice('\n')
	return string(firstLine) == scenario.PartHeading
}
