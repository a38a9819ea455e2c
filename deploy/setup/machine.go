//go:build linux

package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
)

// Compose mounts the machine's files at machine. The other two paths are within it:
// it has room for no new folder, so they cover one that holds nobody's tables.
const (
	machine = "/host"
	scratch = "/sys"
	project = "/sys/project" // the folder of docker-compose.yml
)

const (
	user             = 65532
	capDACReadSearch = 2 // CAP_DAC_READ_SEARCH
)

// splitOnMachine splits with the machine's root as its own, so that absolute paths
// and symbolic links lead where they would for "planner simulate".
func splitOnMachine(scenario, workingDir string) (parts, error) {
	// A tmpfs takes the mode of the folder that it covers.
	if err := os.Chmod(machine+scratch, 0o777); err != nil {
		return parts{}, err
	}
	planner := filepath.Join(scratch, "planner")
	if err := copyProgram("planner", machine+planner); err != nil {
		return parts{}, err
	}
	leave, err := enterRoot(machine)
	if err != nil {
		return parts{}, err
	}
	p, err := split(scenario, []string{workingDir, project}, scratch, func(args ...string) error {
		cmd := command(planner, args...)
		cmd.Stdout = io.Discard // it names folders that are gone afterwards; nil would need a /dev/null here
		// A private file is often for its owner alone. This may read any file, and change none.
		cmd.SysProcAttr = &syscall.SysProcAttr{
			Credential:  &syscall.Credential{Uid: user, Gid: user},
			AmbientCaps: []uintptr{capDACReadSearch},
		}
		return cmd.Run()
	})
	p.public, p.private = machine+p.public, machine+p.private
	return p, errors.Join(err, leave())
}

func copyProgram(name, to string) error {
	from, err := exec.LookPath(name)
	if err != nil {
		return err
	}
	contents, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return os.WriteFile(to, contents, 0o755)
}

func enterRoot(dir string) (leave func() error, err error) {
	own, err := os.Open("/")
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(syscall.Chroot(dir), os.Chdir("/")); err != nil {
		return nil, fmt.Errorf("entering %s: %w", dir, err)
	}
	return func() error { return cmp.Or(own.Chdir(), syscall.Chroot("."), own.Close()) }, nil
}

// dropRoot becomes the user that the other containers run as.
func dropRoot() error {
	return cmp.Or(syscall.Setgroups(nil), syscall.Setgid(user), syscall.Setuid(user))
}
