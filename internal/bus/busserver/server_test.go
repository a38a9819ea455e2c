package busserver_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"publicgood/internal/bus"
	"publicgood/internal/bus/busserver"
	"publicgood/internal/bus/bustest"
)

func TestLeavesNothingBehind(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	server, err := busserver.Start(busserver.Options{JetStream: true})
	if err != nil {
		t.Fatal(err)
	}
	if url, err := server.URL(), server.Ready(); url != "" || err != nil {
		t.Errorf("URL %q, ready: %v", url, err)
	}
	server.Close()
	server.Close()
	if left, _ := os.ReadDir(temp); len(left) > 0 || server.Ready() == nil {
		t.Errorf("closed, but left %v or is ready", left)
	}
}

func TestFailuresToStart(t *testing.T) {
	store := t.TempDir()
	taken := strings.TrimPrefix(bustest.StartWith(t, busserver.Options{JetStream: true, Store: store}).URL(), "nats://")
	for says, c := range map[string]struct {
		options busserver.Options
		bad     bool
	}{
		"address already in use":    {busserver.Options{Listen: taken}, false},
		"in use by another process": {busserver.Options{JetStream: true, Store: store}, false},
		"not a directory":           {busserver.Options{JetStream: true, Store: bustest.WriteFile(t, "file", "")}, false},
		"is not HOST:PORT":          {busserver.Options{Listen: "4222"}, true},
		"with a cluster":            {busserver.Options{ClusterListen: "127.0.0.1:0"}, true},
		"absent.conf":               {busserver.Options{Config: "absent.conf"}, true},
		`unknown field "colour"`:    {busserver.Options{Config: bustest.WriteFile(t, "bus.conf", "colour: red")}, true},
	} {
		_, err := busserver.Start(c.options)
		if !strings.Contains(fmt.Sprint(err), says) || errors.Is(err, busserver.ErrBadOptions) != c.bad {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}

func TestReload(t *testing.T) {
	config := bustest.WriteFile(t, "bus.conf", "jetstream {}")
	server := bustest.StartConfig(t, config)
	conn := bustest.Connect(t, server.Flags())
	reload := func(contents string) error {
		if err := os.WriteFile(config, []byte("jetstream {}\n"+contents), 0o600); err != nil {
			t.Fatal(err)
		}
		return server.Reload()
	}

	if err := reload("authorization {"); err == nil || conn.Flush() != nil {
		t.Errorf("a broken file was taken, or did harm: %v", err)
	}
	if err := reload("authorization { token: t }"); err != nil {
		t.Fatal(err)
	}
	if err := bustest.Receive(t, conn.Fatal()); !errors.Is(err, bus.ErrMissingCredentials) {
		t.Errorf("a client that the new file shuts out got %v", err)
	}
}

func TestNodeWithoutQuorumIsNotReady(t *testing.T) {
	routes := bustest.FreeAddresses(t, 3)
	node := bustest.StartConfig(t, bustest.OpenClusterConfig(t, routes))
	if node.Ready() == nil {
		t.Error("one node of three is ready")
	}
}

// BenchmarkRound broadcasts to clients on connections of their own, and gathers their answers.
func BenchmarkRound(b *testing.B) {
	for _, c := range []struct {
		transport string
		clients   int
	}{{"pipe", 1000}, {"loopback", 1000}, {"pipe", 10000}} {
		b.Run(fmt.Sprint(c.transport, "/", c.clients), func(b *testing.B) {
			var options bus.Options
			if c.transport == "loopback" {
				options.Flags = bustest.Start(b).Flags()
			} else {
				server, err := busserver.Start(busserver.Options{})
				if err != nil {
					b.Fatal(err)
				}
				b.Cleanup(server.Close)
				options.InProcess = server
			}
			before := memory()
			answers := make(chan bool, c.clients)
			planner := subscribe(b, options, "answer", func(*bus.Conn) { answers <- true })
			for range c.clients {
				subscribe(b, options, "ask", func(conn *bus.Conn) { _ = conn.Publish("answer", make([]byte, 48)) })
			}
			for b.Loop() {
				_ = planner.Publish("ask", make([]byte, 48))
				for range c.clients {
					<-answers
				}
			}
			b.ReportMetric((memory()-before)/float64(c.clients), "B/client")
		})
	}
}

func subscribe(b *testing.B, options bus.Options, subject string, handle func(*bus.Conn)) *bus.Conn {
	conn, err := bus.Connect(b.Context(), options)
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(conn.Close)
	_, err = conn.Subscribe(subject, func(*nats.Msg) { handle(conn) })
	if err := errors.Join(err, conn.Flush()); err != nil {
		b.Fatal(err)
	}
	return conn
}

func memory() float64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc + stats.StackInuse)
}

func TestTheFileMayTurnJetStreamOff(t *testing.T) {
	for contents, want := range map[string]bool{
		"": true, "max_payload: 2MB": true, "jetstream {}": true,
		"jetstream: false": false, "jetstream: disabled": false, "jetstream { enabled: false }": false,
	} {
		server := bustest.StartWith(t, busserver.Options{JetStream: true, Config: bustest.WriteFile(t, "bus.conf", contents)})
		if stats, err := server.Stats(); stats.JetStream != want || err != nil || server.Ready() != nil {
			t.Errorf("with %q JetStream is %v (%v), and ready: %v", contents, stats.JetStream, err, server.Ready())
		}
	}
}

func TestAByteOrderMarkIsAccepted(t *testing.T) {
	const contents = "\uFEFFinclude 'limits.conf'\r\n"
	var utf16 []byte
	for _, r := range contents {
		utf16 = append(utf16, byte(r), byte(r>>8))
	}
	for _, encoded := range []string{contents, string(utf16)} {
		config := bustest.WriteFile(t, "bus.conf", encoded)
		if err := os.WriteFile(filepath.Join(filepath.Dir(config), "limits.conf"), []byte("max_payload: 4096"), 0o600); err != nil {
			t.Fatal(err)
		}
		server := bustest.StartConfig(t, config)
		if got := bustest.Connect(t, server.Flags()).MaxPayload(); got != 4096 || server.Reload() != nil {
			t.Errorf("max_payload is %d; reloading: %v", got, server.Reload())
		}
	}
}
