//go:build unix

package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"

	"publicgood/internal/bus"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/cli"
	"publicgood/internal/enroll"
)

// node is the running command.
type node struct {
	*testing.T
	address, metrics string
}

func start(t *testing.T, args ...string) node {
	addresses := bustest.FreeAddresses(t, 2)
	args = append(args, "--listen", addresses[0], "--metrics", addresses[1], "--store", t.TempDir())
	exited := make(chan int)
	go func() { exited <- cli.Run(t.Context(), name, description, &command{}, args, io.Discard, t.Output()) }()
	t.Cleanup(func() {
		if code := bustest.Receive(t, exited); code != 0 {
			t.Errorf("exit code %d after a signal", code)
		}
	})
	return node{t, addresses[0], addresses[1]}
}

// await returns the page once it has this status and holds all the lines.
func (n node) await(path string, status int, lines ...string) (page string) {
	n.Helper()
	bustest.Eventually(n.T, func() error {
		response, err := http.Get("http://" + n.metrics + path)
		if err != nil {
			return err
		}
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		page = string(body)
		for _, line := range lines {
			if !strings.Contains(page, "\n"+line+"\n") {
				return fmt.Errorf("no %q in:\n%s", line, page)
			}
		}
		if response.StatusCode != status {
			return fmt.Errorf("%s: %s", path, response.Status)
		}
		return err
	})
	return page
}

func TestMetrics(t *testing.T) {
	n := start(t)
	n.await("/readyz", http.StatusOK)
	if err := bustest.Connect(t, bus.Flags{NATS: n.address}).Publish("a", []byte("12345")); err != nil {
		t.Fatal(err)
	}
	page := n.await("/metrics", http.StatusOK,
		"publicgood_bus_connections 1",
		"publicgood_bus_routes 0",
		`publicgood_bus_messages_total{direction="received"} 1`,
		`publicgood_bus_bytes_total{direction="received"} 5`,
		"publicgood_bus_slow_consumers_total 0",
		"publicgood_bus_jetstream_healthy 1",
		"publicgood_bus_jetstream_leader 1",
		"publicgood_bus_jetstream_storage_bytes 0")
	if problems, err := promlint.New(strings.NewReader(page)).Lint(); len(problems) > 0 || err != nil {
		t.Error(problems, err)
	}
}

func TestAliveButNotReadyWithoutAQuorum(t *testing.T) {
	n := start(t, "--config", bustest.OpenClusterConfig(t, bustest.FreeAddresses(t, 3)))
	n.await("/healthz", http.StatusOK)
	n.await("/readyz", http.StatusServiceUnavailable)
	n.await("/metrics", http.StatusOK, "publicgood_bus_jetstream_healthy 0", "publicgood_bus_jetstream_leader 0")
}

func TestHangUpAppliesARevocation(t *testing.T) {
	request := enroll.Request{Scenario: "town", Names: []string{"ada"}, Flags: enroll.Flags{Out: t.TempDir()}}
	config := filepath.Join(request.Out, "bus.conf")
	hangUp := func(err error) {
		if err = errors.Join(err, syscall.Kill(os.Getpid(), syscall.SIGHUP)); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := enroll.Run(t.Context(), request); err != nil {
		t.Fatal(err)
	}
	n := start(t, "--config", config)
	conn := bustest.Connect(t, bus.Flags{NATS: n.address, Creds: filepath.Join(request.Out, "agents", "ada.creds")})

	hangUp(os.WriteFile(config, []byte("broken {"), 0o600))
	n.await("/metrics", http.StatusOK, "publicgood_bus_config_last_reload_successful 0", "publicgood_bus_connections 1")

	request.Revoke = []string{"ada"}
	_, err := enroll.Run(t.Context(), request)
	hangUp(err)
	if err := bustest.Receive(t, conn.Fatal()); !errors.Is(err, bus.ErrRevoked) {
		t.Errorf("got %v", err)
	}
	n.await("/metrics", http.StatusOK, "publicgood_bus_config_last_reload_successful 1", "publicgood_bus_connections 0")
}

func TestRefusals(t *testing.T) {
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for _, c := range []struct {
		args, says string
		code       int
	}{
		// The guard counts any name but localhost as beyond loopback. This one leads
		// back to it, so not even a broken guard would open a port to others.
		{"--listen LOCALHOST:0", "--allow-open", 2},
		{"--listen nowhere", "HOST:PORT", 2},
		{"--config absent.conf", "absent.conf", 2},
		{"--listen " + strings.TrimPrefix(bustest.Start(t).URL(), "nats://"), "already in use", 1},
	} {
		var stderr strings.Builder
		code := cli.Run(stopped, name, description, &command{}, strings.Fields(c.args), io.Discard, &stderr)
		if code != c.code || !strings.Contains(stderr.String(), c.says) {
			t.Errorf("%s: exit code %d and %q", c.args, code, &stderr)
		}
	}
}
