//go:build linux

// Command setup gives each party of the Compose cluster its own files, and restarts the parties when those change.
//
//	setup fill SCENARIO FILES REPOSITORY
//
// runs once in the service "enroll". It splits the scenario, enrols the parties, and fills a volume for each party.
// The arguments are paths on the user's machine: PUBLICGOOD_SCENARIO, PUBLICGOOD_FILES and the working directory.
//
//	setup run VOLUME COMMAND...
//
// runs in each party's container. It runs the party's command, and restarts it whenever "fill" changes the volume.
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
)

// These repeat docker-compose.yml.
const (
	shards     = 4
	busNodes   = "bus-1,bus-2,bus-3"
	mountsDir  = "/mnt"  // has the folders of the user's machine
	volumesDir = "/data" // has the enrolment's volume, and each party's
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("setup: ")
	var err error
	switch args := os.Args[1:]; {
	case len(args) == 4 && args[0] == "fill":
		err = fill(newInput(args[1], args[2], args[3], mountsDir))
	case len(args) >= 3 && args[0] == "run":
		err = volume(args[1]).supervise(args[2:])
	default:
		err = errors.New("usage: setup fill SCENARIO FILES REPOSITORY, or setup run VOLUME COMMAND")
	}
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		os.Exit(exit.ExitCode()) // The command has printed its own error.
	}
	if err != nil {
		log.Fatal(err)
	}
}

// fill splits the scenario, makes the credentials, and hands both out. A mistake in the scenario is found before
// any volume changes, so a running cluster goes on with the files that it has.
func fill(in input) error {
	parts, err := split(in, os.TempDir(), runPlanner)
	if err != nil {
		return err
	}
	enrolmentDir := filepath.Join(volumesDir, "enrolment")
	err = runPlanner("enroll", filepath.Join(parts.publicDir, "planner.yaml"), "--out", enrolmentDir,
		"--cluster", busNodes, "--shards", strconv.Itoa(shards), "--empty-shards", "--no-agent-files", "--rename")
	if err != nil {
		return err
	}
	if err := handOut(parts, enrolmentDir, volumesDir); err != nil {
		return err
	}
	log.Printf("each party has its part of %q", parts.scenarioName)
	return nil
}

// runPlanner runs a subcommand of planner, and shows only its warnings and errors. Its standard output would ask the
// reader to hand out the files, which setup does itself.
func runPlanner(args ...string) error {
	cmd := exec.Command("planner", args...)
	cmd.Stderr = os.Stderr
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("planner %s: %w", args[0], err)
	}
	return nil
}
