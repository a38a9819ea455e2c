//go:build linux

package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"publicgood/internal/mounts"
)

// An input is the user's scenario, with the folders through which the container can read it and its tables.
type input struct {
	scenario string // the path on the user's machine
	mounts   mounts.Table
}

// windowsDrive matches the start of an absolute path on Windows, such as C:/Users.
var windowsDrive = regexp.MustCompile(`^[A-Za-z]:/`)

// newInput works out which folders of the user's machine docker-compose.yml has mounted in dir. Compose takes a
// relative path from the repository's folder. PowerShell and sudo do not tell Compose the working directory, so
// repository may be empty, and relative paths then stay relative.
func newInput(scenario, files, repository, dir string) input {
	mayBeWindows := !filepath.IsAbs(repository)
	clean := func(path string) string {
		if mayBeWindows {
			path = windowsDrive.ReplaceAllString(strings.ReplaceAll(path, `\`, "/"), "/$0")
		}
		return filepath.Clean(path)
	}
	repository = clean(repository)
	fromRepository := func(path string) string {
		if path = clean(path); filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(repository, path)
	}

	in := input{scenario: fromRepository(scenario)}
	add := func(name, source string) {
		in.mounts = append(in.mounts, mounts.Mount{Source: source, Target: filepath.Join(dir, name)})
	}
	add("scenario", filepath.Join(in.scenario, ".."))
	if files != "" {
		add("files", fromRepository(files))
	}
	// The repository comes last, because its path is wrong if Compose was started in another folder.
	add("repository", repository)
	return in
}

// halves returns the planner's scenario file and the agents', by their paths on the user's machine. They are the same
// file, unless the input is a folder with a half in each of "public" and "private".
func (in input) halves() (public, private string, err error) {
	publicDir, privateDir := in.scenario+"/public", in.scenario+"/private"
	if !in.isFolder(publicDir) || !in.isFolder(privateDir) {
		publicDir, privateDir = in.scenario, in.scenario
	}
	public, publicErr := in.scenarioAt(publicDir)
	private, privateErr := in.scenarioAt(privateDir)
	if err := cmp.Or(publicErr, privateErr); err != nil {
		return "", "", fmt.Errorf("PUBLICGOOD_SCENARIO: %w", err)
	}
	return public, private, nil
}

// scenarioAt returns path itself if that is a file, and otherwise the only scenario in that folder.
func (in input) scenarioAt(path string) (string, error) {
	inContainer, err := in.mounts.Locate(path)
	if err != nil {
		return "", err
	}
	info, err := os.Stat(inContainer)
	if err != nil {
		return "", fmt.Errorf("cannot find %q; a relative path starts at the repository's folder", path)
	}
	if !info.IsDir() {
		return path, nil
	}
	entries, err := os.ReadDir(inContainer)
	if err != nil {
		return "", err
	}
	var names []string
	for _, entry := range entries {
		if isScenarioName(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	if len(names) != 1 {
		return "", fmt.Errorf("the folder %q must hold one scenario, and holds %q", path, names)
	}
	return filepath.Join(path, names[0]), nil
}

// isFolder reports whether a path on the user's machine leads to a folder that the container can read.
func (in input) isFolder(path string) bool {
	inContainer, err := in.mounts.Locate(path)
	if err != nil {
		return false
	}
	info, err := os.Stat(inContainer)
	return err == nil && info.IsDir()
}

// isScenarioName reports whether a file is YAML, and neither hidden nor kustomize's.
func isScenarioName(name string) bool {
	isYAML := filepath.Ext(name) == ".yaml" || filepath.Ext(name) == ".yml"
	return isYAML && !strings.HasPrefix(name, ".") && name != "kustomization.yaml"
}
