//go:build integration

package deploy

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A stack is a Compose file at work, as a project of its own.
type stack struct {
	t        *testing.T
	project  string
	files    []string
	env      []string
	services []string // all but Grafana
	prometheus
}

func newStack(t *testing.T, file string, env ...string) *stack {
	s := &stack{t: t, project: "publicgoodtest" + strings.ToLower(rand.Text()[:8]), files: []string{filepath.Base(file)}}
	s.env = slices.Concat(os.Environ(), []string{"PROMETHEUS_PORT=0", "COMPOSE_HTTP_TIMEOUT=300", "PWD=" + repository(t)}, env)
	s.services = slices.DeleteFunc(loadCompose(t, file).ServiceNames(), func(name string) bool { return name == "grafana" })
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(s.compose("logs", "--no-color", "--tail=12"))
		}
		s.compose("down", "--volumes", "--timeout=1")
	})
	return s
}

// buildImage returns the name of the image. It builds one unless PUBLICGOOD_IMAGE names one.
func buildImage(t *testing.T) string {
	if image := os.Getenv("PUBLICGOOD_IMAGE"); image != "" {
		return image
	}
	s := newStack(t, composeFile)
	s.env = append(s.env, "PUBLICGOOD_IMAGE="+s.project)
	s.compose("build", "enroll")
	t.Cleanup(func() { s.docker("rmi", s.project) })
	return s.project
}

func (s *stack) up() error {
	_, err := output(s.composeCommand(append([]string{"up", "--detach", "--no-build"}, s.services...)...))
	return err
}

// startCluster takes "" for the demo.
func (s *stack) startCluster(scenario string) {
	s.t.Helper()
	s.env = append(s.env, "PUBLICGOOD_SCENARIO="+scenario)
	check(s.t, s.up())
	s.prometheus = prometheus{s.t, "http://" + s.compose("port", "prometheus", "9090")}
}

// composeCommand returns a Compose command that runs in the repository's folder, as the manual's commands do.
// The variable COMPOSE names the program, which is otherwise "docker compose".
func (s *stack) composeCommand(args ...string) *exec.Cmd {
	words := []string{"docker", "compose"}
	if program := os.Getenv("COMPOSE"); program != "" {
		words = []string{program}
	}
	words = append(words, "--project-name", s.project)
	for _, file := range s.files {
		words = append(words, "--file", file)
	}
	command := exec.Command(words[0], append(words[1:], args...)...)
	command.Dir, command.Env = repository(s.t), s.env
	return command
}

func (s *stack) compose(args ...string) string {
	s.t.Helper()
	return mustRun(s.t, s.composeCommand(args...))
}

// repository returns the absolute path of the repository's folder.
func repository(t *testing.T) string {
	dir, err := filepath.Abs("..")
	check(t, err)
	return dir
}

func (s *stack) docker(args ...string) string {
	s.t.Helper()
	return mustRun(s.t, exec.Command("docker", args...))
}

func (s *stack) container(service string) string {
	s.t.Helper()
	id := s.docker("ps", "--all", "--quiet",
		"--filter", "label=com.docker.compose.project="+s.project, "--filter", "label=com.docker.compose.service="+service)
	if len(strings.Fields(id)) != 1 {
		s.t.Fatalf("the containers of %s are %q, want one", service, id)
	}
	return id
}

func (s *stack) awaitHealth() {
	s.t.Helper()
	for _, service := range s.services {
		if service == "enroll" {
			continue
		}
		id := s.container(service)
		eventually(s.t, service+" to be healthy", func() error {
			if health := s.docker("inspect", "--format", "{{.State.Health.Status}}", id); health != "healthy" {
				return fmt.Errorf("it is %s", health)
			}
			return nil
		})
	}
}

func (s *stack) disconnect(service string) {
	s.docker("network", "disconnect", s.project+"_cluster", s.container(service))
}

func (s *stack) reconnect(service string) {
	s.docker("network", "connect", "--alias", service, s.project+"_cluster", s.container(service))
}

// A run has the fields of a result, or of a line in the list of runs, that faults must not change.
type run struct {
	Run, Status                      string
	Rounds                           int
	Level, Cost, Price, Welfare, Gap float64
	Agents                           []share
}

type share struct {
	Name                             string
	Contribution, Share, Charge, Tax float64
}

// planner runs a subcommand on the scenario that a service mounts, and decodes what it prints.
func (s *stack) planner(service string, into any, subcommand string, args ...string) error {
	args = append([]string{"exec", s.container(service), "planner", subcommand, "/scenario/planner.yaml", "--json"}, args...)
	printed, err := output(exec.Command("docker", args...))
	if err != nil {
		return err
	}
	return json.Unmarshal(printed, into)
}

func (s *stack) storedRuns() (runs []run) {
	eventually(s.t, "the list of runs", func() error { return s.planner("planner-1", &runs, "runs") })
	return runs
}

// awaitLatestResult returns the latest converged run, once there is one under that rule.
func (s *stack) awaitLatestResult(scenario, rule string) run {
	s.t.Helper()
	info := fmt.Sprintf("publicgood_run_info{scenario=%q,outcome=%q}", scenario, rule)
	planner := s.await(`publicgood_runs_total{status="converged"} > 0 and on (instance) ` + info)
	runs := s.storedRuns()
	slices.Reverse(runs)
	return s.awaitResult(planner.service(), runs[slices.IndexFunc(runs, func(r run) bool { return r.Status == "converged" })].Run)
}

// awaitResult returns a stored run, once it has converged.
func (s *stack) awaitResult(planner, id string) (result run) {
	s.t.Helper()
	eventually(s.t, "run "+id+" to converge", func() error {
		result = run{}
		if err := s.planner(planner, &result, "runs", id); err != nil || result.Status == "converged" {
			return err
		}
		return fmt.Errorf("it is %s", result.Status)
	})
	return result
}
