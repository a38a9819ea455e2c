//go:build integration

package deploy

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// A stack is docker-compose.yml at work, as a project of its own.
type stack struct {
	t        *testing.T
	project  string
	env      []string
	services []string
	prometheus
}

// startStack starts every service but Grafana. It builds the image, unless
// PUBLICGOOD_IMAGE names one.
func startStack(t *testing.T) *stack {
	s := &stack{t: t, project: "publicgoodtest" + strings.ToLower(rand.Text()[:8])}
	s.env = append(os.Environ(), "PUBLICGOOD_PACE=1s", "PUBLICGOOD_REPEAT=5s", "PROMETHEUS_PORT=0", "COMPOSE_HTTP_TIMEOUT=300")
	s.services = slices.DeleteFunc(loadCompose(t).ServiceNames(), func(name string) bool { return name == "grafana" })

	if os.Getenv("PUBLICGOOD_IMAGE") == "" {
		s.env = append(s.env, "PUBLICGOOD_IMAGE="+s.project)
		s.compose("build", "enroll")
		t.Cleanup(func() { s.docker("rmi", s.project) })
	}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(s.compose("logs", "--no-color", "--tail=25"))
		}
		s.compose("down", "--volumes")
	})
	s.compose(append([]string{"up", "--detach", "--no-build"}, s.services...)...)
	s.prometheus = prometheus{t, "http://" + s.compose("port", "prometheus", "9090")}
	return s
}

// compose runs Compose v2, or else its predecessor.
func (s *stack) compose(args ...string) string {
	s.t.Helper()
	args = append([]string{"--file", composeFile, "--project-name", s.project}, args...)
	command := exec.Command("docker-compose", args...)
	if exec.Command("docker", "compose", "version").Run() == nil {
		command = exec.Command("docker", append([]string{"compose"}, args...)...)
	}
	command.Env = s.env
	return mustRun(s.t, command)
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
	Name                        string
	Contribution, Share, Charge float64
}

// planner runs a subcommand on the scenario that a service mounts, and decodes what it prints.
func (s *stack) planner(service string, into any, subcommand string, args ...string) error {
	args = append([]string{"exec", s.container(service), "planner", subcommand, "/scenario/harbour.yaml", "--json"}, args...)
	printed, err := output(exec.Command("docker", args...))
	if err != nil {
		return err
	}
	return json.Unmarshal(printed, into)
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
