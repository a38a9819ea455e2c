//go:build linux

package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
)

// files are the contents of a volume: the path to copy from, by name.
type files map[string]string

// handOut fills the parties' volumes, which are folders of volumes.
func handOut(p parts, enrolment, volumes string) error {
	planner := matching(filepath.Join(p.public, "planner*"), filepath.Join(enrolment, "planner.creds"))
	// So that commands in a planner's container can name the scenario as its owner does.
	planner[p.source] = cmp.Or(planner[p.source], planner["planner.yaml"])

	parties := map[string]files{"bus": matching(filepath.Join(enrolment, "bus.conf")), "planner": planner}
	for i := 1; i <= shards; i++ {
		own := fmt.Sprintf("shard-%d-of-%d*", i, shards)
		parties[fmt.Sprint("agents-", i)] = matching(filepath.Join(p.private, own), filepath.Join(enrolment, "hosts", own))
	}
	for party, contents := range parties {
		if err := contents.fill(filepath.Join(volumes, party)); err != nil {
			return fmt.Errorf("the volume %s: %w", party, err)
		}
	}
	return nil
}

func matching(patterns ...string) files {
	found := files{}
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(pattern) // only a malformed pattern fails
		for _, path := range paths {
			found[filepath.Base(path)] = path
		}
	}
	return found
}

// fill leaves exactly these files in dir, so that nothing stays of an earlier scenario.
func (f files) fill(dir string) error {
	for name, from := range f {
		contents, err := os.ReadFile(from)
		if err != nil {
			return err
		}
		// A running planner may read the file at any moment.
		draft := filepath.Join(dir, ".draft")
		if err := os.WriteFile(draft, contents, 0o600); err != nil {
			return err
		}
		if err := os.Rename(draft, filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	for name, path := range matching(filepath.Join(dir, "*")) {
		if _, wanted := f[name]; !wanted {
			if err := os.Remove(path); err != nil {
				return err
			}
		}
	}
	return nil
}
