//go:build linux

package main

import (
	"errors"
	"path/filepath"
	"strconv"
)

var errNothingPrivate = errors.New("PUBLICGOOD_SCENARIO has no private field, so no host could answer for its agents")

// parts says where "planner split" wrote the parts of a scenario.
type parts struct {
	publicDir    string // has the planner's files
	privateDir   string // has the shards' files, and may be publicDir
	scenarioName string // the name of the user's file from which the planner's files were made
}

// split writes the parts of the input below the folder out. The function planner runs a subcommand of planner.
func split(in input, out string, planner func(args ...string) error) (parts, error) {
	public, private, err := in.halves()
	if err != nil {
		return parts{}, err
	}
	splitInto := func(dir, scenario string) error {
		args := []string{"split", "--out", dir, "--shards", strconv.Itoa(shards)}
		for _, mount := range in.mounts {
			args = append(args, "--mount", mount.String())
		}
		return planner(append(args, "--", scenario)...)
	}

	p := parts{publicDir: filepath.Join(out, "public"), scenarioName: filepath.Base(public)}
	if err := splitInto(p.publicDir, public); err != nil {
		return parts{}, err
	}
	p.privateDir = p.publicDir
	if private != public {
		p.privateDir = filepath.Join(out, "private")
		if err := splitInto(p.privateDir, private); err != nil {
			return parts{}, err
		}
	}
	if shardFiles, _ := filepath.Glob(filepath.Join(p.privateDir, "shard-*")); len(shardFiles) == 0 {
		return parts{}, errNothingPrivate
	}
	return p, nil
}
