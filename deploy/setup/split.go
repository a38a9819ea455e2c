//go:build linux

package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
)

var errNothingPrivate = errors.New("PUBLICGOOD_SCENARIO has no private field, so no host could answer for its agents")

// parts are the folders in which "planner split" left the planner's files and the shards'.
type parts struct {
	public, private string
	source          string // the name of the file that the planner's came from
}

// split writes the parts of a scenario below out. A scenario is a file, a folder with one
// such file, or a folder with a half in each of "public" and "private".
func split(scenario string, startingPoints []string, out string, planner func(args ...string) error) (parts, error) {
	path, err := locate(scenario, startingPoints)
	if err != nil {
		return parts{}, err
	}
	splitInto := func(path, folder string) (name string, err error) {
		file, err := scenarioIn(path)
		if err != nil {
			return "", err
		}
		if err := planner("split", file, "--out", folder, "--shards", strconv.Itoa(shards)); err != nil {
			return "", fmt.Errorf("planner split: %w", err)
		}
		return filepath.Base(file), nil
	}

	p := parts{public: filepath.Join(out, "public"), private: filepath.Join(out, "private")}
	if isFolder(path+"/public") && isFolder(path+"/private") {
		p.source, err = splitInto(path+"/public", p.public)
		if err == nil {
			_, err = splitInto(path+"/private", p.private)
		}
	} else {
		p.private = p.public
		p.source, err = splitInto(path, p.public)
	}
	if hosts, _ := filepath.Glob(filepath.Join(p.private, "shard-*")); err == nil && len(hosts) == 0 {
		err = errNothingPrivate
	}
	return p, err
}

// locate takes a relative path from the first starting point under which it exists.
func locate(scenario string, startingPoints []string) (string, error) {
	for _, start := range startingPoints {
		path := scenario
		if !filepath.IsAbs(path) {
			path = start + "/" + path // filepath.Join would resolve .. without regard to symbolic links
		}
		if _, err := os.Stat(path); err == nil && start != "" {
			return path, nil
		}
	}
	return "", fmt.Errorf("PUBLICGOOD_SCENARIO: cannot find %q; give its absolute path, which must be within any PUBLICGOOD_FILES", scenario)
}

// scenarioIn returns path itself, or the only scenario in that folder.
func scenarioIn(path string) (string, error) {
	if !isFolder(path) {
		return path, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return "", err
	}
	var names []string
	for _, entry := range entries {
		name := entry.Name()
		if ending := filepath.Ext(name); (ending == ".yaml" || ending == ".yml") && name != "kustomization.yaml" && name[0] != '.' {
			names = append(names, name)
		}
	}
	if len(names) != 1 {
		return "", fmt.Errorf("PUBLICGOOD_SCENARIO: the folder %s must hold one scenario, and holds %q", path, names)
	}
	return path + "/" + names[0], nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
