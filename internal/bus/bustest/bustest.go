// Package bustest starts real servers on loopback for tests. Whatever it starts
// is stopped when the test ends.
package bustest

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"publicgood/internal/bus"
	"publicgood/internal/bus/busserver"
)

// Patience bounds every wait for a condition. Only a failing test waits it out, so it
// leaves room for a million agents on a machine that is busy with the other tests.
const Patience = 3 * time.Minute

// Ports come from below the range that systems hand out, so that nothing takes
// one between choosing and listening, or during a restart. Test processes start
// at different places in the range.
const firstPort, portCount = 20000, 12000

var (
	portOffset = rand.Int64N(portCount)
	portsTried atomic.Int64
)

// Bus is a server that a test can Close and Restart.
type Bus struct {
	*busserver.Server

	t       testing.TB
	options busserver.Options
	url     string
}

// Start starts a server without JetStream.
func Start(t testing.TB) *Bus {
	t.Helper()
	return StartWith(t, busserver.Options{})
}

// StartJetStream starts a server with JetStream.
func StartJetStream(t testing.TB) *Bus {
	t.Helper()
	return StartWith(t, busserver.Options{JetStream: true})
}

// StartConfig starts a server from a configuration file.
func StartConfig(t testing.TB, path string) *Bus {
	t.Helper()
	return StartWith(t, busserver.Options{Config: path})
}

// StartWith starts a server, by default on a free port and with a store of its own.
func StartWith(t testing.TB, options busserver.Options) *Bus {
	t.Helper()
	if options.Listen == "" {
		options.Listen = FreeAddresses(t, 1)[0]
	}
	if options.Store == "" {
		options.Store = t.TempDir()
	}
	server, err := busserver.Start(options)
	if err != nil {
		t.Fatal(err)
	}
	b := &Bus{Server: server, t: t, options: options, url: server.URL()}
	t.Cleanup(func() { b.Close() }) // whichever server runs by then
	return b
}

// URL returns the server's address, even while it is closed.
func (b *Bus) URL() string { return b.url }

// Flags returns flags that lead to the server.
func (b *Bus) Flags() bus.Flags { return bus.Flags{NATS: b.url} }

// Restart closes the server if it runs, and starts it on the same port and store.
func (b *Bus) Restart() {
	b.t.Helper()
	b.Close()
	server, err := busserver.Start(b.options)
	if err != nil {
		b.t.Fatal(err)
	}
	b.Server = server
}

// Cluster is the nodes of one cluster.
type Cluster []*Bus

// StartCluster starts three open nodes with JetStream, and waits for a leader.
func StartCluster(t testing.TB) Cluster {
	t.Helper()
	routes := FreeAddresses(t, 3)
	return StartClusterConfig(t, OpenClusterConfig(t, routes), routes)
}

// OpenClusterConfig writes the configuration of an open cluster with these route addresses.
func OpenClusterConfig(t testing.TB, routes []string) string {
	t.Helper()
	return WriteFile(t, "bus.conf", fmt.Sprintf("jetstream {}\ncluster { name: test, listen: %q, routes: [\"nats://%s\"] }\n",
		routes[0], strings.Join(routes, `", "nats://`)))
}

// StartClusterConfig starts a node at each route address, all from one
// configuration file, and waits until they are ready.
func StartClusterConfig(t testing.TB, path string, routes []string) Cluster {
	t.Helper()
	var cluster Cluster
	for _, route := range routes {
		cluster = append(cluster, StartWith(t, busserver.Options{Config: path, ClusterListen: route}))
	}
	for _, node := range cluster {
		Eventually(t, node.Ready)
	}
	return cluster
}

// URL returns the addresses of all nodes, as --nats takes them.
func (c Cluster) URL() string {
	urls := make([]string, len(c))
	for i, node := range c {
		urls[i] = node.URL()
	}
	return strings.Join(urls, ",")
}

// Flags returns flags that lead to any node.
func (c Cluster) Flags() bus.Flags { return bus.Flags{NATS: c.URL()} }

// Connect connects with these flags.
func Connect(t testing.TB, flags bus.Flags) *bus.Conn {
	t.Helper()
	conn, err := bus.Connect(t.Context(), bus.Options{Flags: flags, Wait: Patience})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	return conn
}

// FreeAddresses returns n distinct loopback addresses that nobody listens on.
func FreeAddresses(t testing.TB, n int) []string {
	t.Helper()
	addresses := make([]string, n)
	for i := range addresses {
		Eventually(t, func() error {
			addresses[i] = fmt.Sprint("127.0.0.1:", firstPort+(portOffset+portsTried.Add(1))%portCount)
			listener, err := net.Listen("tcp", addresses[i])
			if err != nil {
				return err
			}
			return listener.Close()
		})
	}
	return addresses
}

// Eventually waits until check returns nil.
func Eventually(t testing.TB, check func() error) {
	t.Helper()
	deadline := time.Now().Add(Patience)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			t.Fatalf("still after %v: %v", Patience, err)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// Receive waits for a value from c.
func Receive[T any](t testing.TB, c <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-c:
	case <-time.After(Patience):
		t.Fatalf("nothing arrived within %v", Patience)
	}
	return value
}

// WriteFile writes a file into a new temporary folder and returns its path.
func WriteFile(t testing.TB, name, contents string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
