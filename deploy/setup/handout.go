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

// files are the contents of a volume, by name.
type files map[string]string

// read returns the files whose paths match a pattern.
func read(patterns ...string) (files, error) {
	found := files{}
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(pattern) // only a malformed pattern fails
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

type party struct {
	volume volume
	files  files
}

// handOut fills the parties' volumes, which are folders of volumes. If any file changes, all parties
// stop first, since a run among old and new parts would decide a scenario that nobody wrote.
func handOut(p parts, enrolment, volumes string) error {
	parties, err := deal(p, enrolment, volumes)
	if err != nil || !slices.ContainsFunc(parties, party.outdated) {
		return err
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

// deal lists the parties in the order in which to stop them: a planner needs the bus to resign.
func deal(p parts, enrolment, volumes string) (parties []party, err error) {
	add := func(name string, patterns ...string) {
		own, failed := read(patterns...)
		parties, err = append(parties, party{volume(filepath.Join(volumes, name)), own}), cmp.Or(err, failed)
	}
	add("planner", filepath.Join(p.public, "planner*"), filepath.Join(enrolment, "planner.creds"))
	for i := 1; i <= shards; i++ {
		own := fmt.Sprintf("shard-%d-of-%d*", i, shards)
		add(fmt.Sprint("agents-", i), filepath.Join(p.private, own), filepath.Join(enrolment, "hosts", own))
	}
	add("bus", filepath.Join(enrolment, "bus.conf"))
	if err != nil {
		return nil, err
	}

	// So that commands in a planner's container can name the scenario as its owner does.
	planner := parties[0].files
	planner[p.source] = cmp.Or(planner[p.source], planner["planner.yaml"])
	return parties, nil
}

// outdated is also true of a volume that an interrupted handOut left closed.
func (p party) outdated() bool {
	held, err := read(p.volume.path("*"))
	return err != nil || !maps.Equal(held, p.files)
}
