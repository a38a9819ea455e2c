//go:build linux

// Command setup prepares the Compose cluster. It runs "planner split" and "planner enroll",
// and gives each party a volume with its own files and no others.
//
// It is built without this module's libraries, so it uses only Go's own.
package main

import (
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
	if len(os.Args) != 3 {
		log.Fatal("usage: setup SCENARIO WORKING-DIRECTORY, both as the machine knows them")
	}
	if err := run(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func run(scenario, workingDir string) error {
	parts, err := splitOnMachine(scenario, workingDir)
	if err != nil {
		return err
	}
	if err := dropRoot(); err != nil {
		return err
	}

	enrolment := filepath.Join(volumes, "enrolment")
	enroll := plannerCommand("planner", "enroll", filepath.Join(parts.public, "planner.yaml"), "--out", enrolment,
		"--cluster", nodes, "--shards", strconv.Itoa(shards), "--empty-shards", "--no-agent-files", "--rename")
	if err := enroll.Run(); err != nil {
		return fmt.Errorf("planner enroll: %w", err)
	}
	return handOut(parts, enrolment, volumes)
}

func plannerCommand(path string, args ...string) *exec.Cmd {
	command := exec.Command(path, args...)
	command.Stdin, command.Stdout, command.Stderr = os.Stdin, os.Stdout, os.Stderr
	return command
}
