//go:build linux

// Command setup serves the Compose cluster.
//
//	setup fill SCENARIO WORKING-DIRECTORY   gives each party a volume with its own files and no others
//	setup run VOLUME COMMAND...             runs a party's command, and restarts it when "fill" changes the files
//
// It is built without this module's libraries, so it uses only Go's own.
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

// These repeat docker-compose.yml and the Dockerfile.
const (
	shards  = 4
	nodes   = "bus-1,bus-2,bus-3"
	volumes = "/data"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("setup: ")
	err := errors.New("usage: setup fill SCENARIO WORKING-DIRECTORY, or setup run VOLUME COMMAND")
	switch args := os.Args[1:]; {
	case len(args) == 3 && args[0] == "fill":
		err = fill(args[1], args[2])
	case len(args) >= 3 && args[0] == "run":
		err = volume(args[1]).run(args[2:])
	}
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		os.Exit(exit.ExitCode()) // the command has said why
	} else if err != nil {
		log.Fatal(err)
	}
}

// fill takes both paths as the machine knows them.
func fill(scenario, workingDir string) error {
	parts, err := splitOnMachine(scenario, workingDir)
	if err != nil {
		return err
	}
	if err := dropRoot(); err != nil {
		return err
	}

	enrolment := filepath.Join(volumes, "enrolment")
	enroll := command("planner", "enroll", filepath.Join(parts.public, "planner.yaml"), "--out", enrolment,
		"--cluster", nodes, "--shards", strconv.Itoa(shards), "--empty-shards", "--no-agent-files", "--rename")
	enroll.Stdout = nil // it would ask the reader to hand out the files
	if err := enroll.Run(); err != nil {
		return fmt.Errorf("planner enroll: %w", err)
	}
	if err := handOut(parts, enrolment, volumes); err != nil {
		return err
	}
	log.Printf("each party has its part of %q", parts.source)
	return nil
}

func command(path string, args ...string) *exec.Cmd {
	cmd := exec.Command(path, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	return cmd
}
