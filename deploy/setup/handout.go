//go:build linux

package main

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// files are the contents of files, by the files' names.
type files map[string]string

// readFiles returns the files whose paths match any of the patterns.
func readFiles(patterns ...string) (files, error) {
	found := files{}
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(pattern) // Only a malformed pattern fails.
		for _, path := range paths {
			contents, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			found[filepath.Base(path)] = string(contents)
		}
	}
	return found, nil
}

// A party is the planners, one host or the bus: its volume, and the files that the volume should hold.
type party struct {
	volume volume
	files  files
}

// handOut brings the parties' volumes, which lie in volumesDir, up to date. If any file changes, all parties stop
// first, because a run among old and new parts would decide a scenario that nobody wrote.
func handOut(p parts, enrolmentDir, volumesDir string) error {
	parties, err := listParties(p, enrolmentDir, volumesDir)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(parties, party.isOutdated) {
		return nil
	}
	for _, party := range parties {
		if err := party.volume.close(); err != nil {
			return err
		}
	}
	for _, party := range parties {
		if err := party.volume.replace(party.files); err != nil {
			return err
		}
	}
	for _, party := range slices.Backward(parties) {
		if err := party.volume.open(); err != nil {
			return err
		}
	}
	return nil
}

// listParties reads each party's files. It returns the parties in the order in which to stop them: the planners come
// first and the bus last, because a planner needs the bus to give up the lead.
func listParties(p parts, enrolmentDir, volumesDir string) (parties []party, err error) {
	add := func(name string, patterns ...string) {
		own, readErr := readFiles(patterns...)
		parties = append(parties, party{volume(filepath.Join(volumesDir, name)), own})
		err = cmp.Or(err, readErr)
	}
	add("planner", filepath.Join(p.publicDir, "planner*"), filepath.Join(enrolmentDir, "planner.creds"))
	for i := 1; i <= shards; i++ {
		pattern := fmt.Sprintf("shard-%d-of-%d*", i, shards)
		add(fmt.Sprint("agents-", i), filepath.Join(p.privateDir, pattern), filepath.Join(enrolmentDir, "hosts", pattern))
	}
	add("bus", filepath.Join(enrolmentDir, "bus.conf"))
	if err != nil {
		return nil, err
	}

	// The planners also get their part under the name of the user's file, so that either name works in a command.
	plannerFiles := parties[0].files
	if _, isTaken := plannerFiles[p.scenarioName]; !isTaken {
		plannerFiles[p.scenarioName] = plannerFiles["planner.yaml"]
	}
	return parties, nil
}

// isOutdated reports whether the party's volume holds anything but the party's files. A volume that an interrupted
// handOut left closed is outdated too, because it holds closedMark.
func (p party) isOutdated() bool {
	held, err := readFiles(p.volume.path("*"))
	return err != nil || !maps.Equal(held, p.files)
}
