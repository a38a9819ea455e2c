// Package mounts finds a machine's files from inside a container that mounts only a few of the machine's folders.
//
// A scenario names its tables by paths on its owner's machine: absolute paths, relative paths that leave the
// scenario's folder, and paths through symbolic links. The Compose cluster splits the scenario in a container, where
// the folders lie elsewhere, so each such path has to be translated.
package mounts

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// maxLinks is the number of symbolic links that one path may lead through, as on Linux. It ends a loop of links.
const maxLinks = 40

// A Mount is a folder of the machine that the container can read.
type Mount struct {
	Source string // the folder's path on the machine
	Target string // the folder's path in the container
}

// String returns TARGET=SOURCE. The target comes first because only the source is the user's, and may hold an "=".
func (m Mount) String() string { return m.Target + "=" + m.Source }

// UnmarshalText reads what String returns.
func (m *Mount) UnmarshalText(text []byte) error {
	var found bool
	if m.Target, m.Source, found = strings.Cut(string(text), "="); !found {
		return fmt.Errorf("a mount is written TARGET=SOURCE (got %q)", text)
	}
	return nil
}

// A Table lists a container's mounts. If several mounts hold a path, the first is used.
type Table []Mount

// Locate returns the path in the container of the file that has the given path on the machine. The file need not
// exist. An empty table means that there is no container, so the path is returned as it is.
func (t Table) Locate(path string) (string, error) {
	if len(t) == 0 {
		return path, nil
	}
	// A source may itself be named through a link, so the sources are resolved before they are compared with the path.
	resolved := slices.Clone(t)
	for i, mount := range resolved {
		source, err := resolved.followLinks(mount.Source)
		if err != nil {
			return "", err
		}
		resolved[i].Source = source
	}
	path, err := resolved.followLinks(path)
	if err != nil {
		return "", err
	}
	if inContainer, isMounted := resolved.translate(path); isMounted {
		return inContainer, nil
	}
	remedy := "set PUBLICGOOD_FILES to a folder that holds it"
	if !filepath.IsAbs(path) { // A relative path cannot be compared with an absolute source.
		remedy += ", and give PUBLICGOOD_SCENARIO as an absolute path"
	}
	return "", fmt.Errorf("%q is outside the folders that the cluster may read; %s", path, remedy)
}

// translate returns the path in the container for a clean path on the machine, without regard to symbolic links.
func (t Table) translate(path string) (inContainer string, isMounted bool) {
	for _, mount := range t {
		if within, err := filepath.Rel(mount.Source, path); err == nil && filepath.IsLocal(within) {
			return filepath.Join(mount.Target, within), true
		}
	}
	return "", false
}

// followLinks resolves the symbolic links and each ".." in a path on the machine, one name at a time, as the machine
// would. A name outside the mounts cannot be examined, and is taken to be no link.
func (t Table) followLinks(path string) (string, error) {
	resolved, pending := ".", splitNames(path)
	for links := 0; len(pending) > 0; {
		name := pending[0]
		pending = pending[1:]
		if name == "/" {
			resolved = "/"
		} else if destination, isLink := t.readLink(resolved, name); !isLink {
			resolved = filepath.Join(resolved, name)
		} else if links++; links <= maxLinks {
			pending = append(splitNames(destination), pending...)
		} else {
			return "", errors.New("too many levels of symbolic links")
		}
	}
	return resolved, nil
}

// readLink returns the destination of the symbolic link that has the given name in a folder of the machine.
func (t Table) readLink(folder, name string) (destination string, isLink bool) {
	inContainer, isMounted := t.translate(folder)
	if !isMounted {
		return "", false
	}
	destination, err := os.Readlink(inContainer + "/" + name)
	return destination, err == nil
}

// splitNames returns the names in a path. The first name of an absolute path is "/".
func splitNames(path string) []string {
	names := strings.Split(path, "/")
	if filepath.IsAbs(path) {
		names[0] = "/"
	}
	return names
}
