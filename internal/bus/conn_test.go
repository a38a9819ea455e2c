package bus_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/alecthomas/kong"
	"github.com/nats-io/nats.go"

	"publicgood/internal/bus"
	"publicgood/internal/bus/busserver"
	"publicgood/internal/bus/bustest"
)

// password is in every login that must not be repeated.
const password = "hunter2"

// journal is a log that the test can read while it is written.
type journal struct{ bustest.Output }

func (j *journal) logger() *slog.Logger {
	return slog.New(slog.NewTextHandler(j, &slog.HandlerOptions{Level: slog.LevelDebug}))
}

func (j *journal) await(t *testing.T, text string) {
	t.Helper()
	bustest.Eventually(t, func() error {
		if !strings.Contains(j.String(), text) {
			return fmt.Errorf("no %q in the log:\n%s", text, j)
		}
		return nil
	})
}

func connect(t *testing.T, options bus.Options) *bus.Conn {
	t.Helper()
	options.Wait = bustest.Patience
	conn, err := bus.Connect(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	return conn
}

// echo subscribes, and returns a check that a message comes back.
func echo(t *testing.T, conn *bus.Conn) func() {
	t.Helper()
	heard := make(chan *nats.Msg, 1)
	if _, err := conn.ChanSubscribe("echo", heard); err != nil {
		t.Fatal(err)
	}
	return func() {
		t.Helper()
		if err := conn.Publish("echo", nil); err != nil {
			t.Fatal(err)
		}
		bustest.Receive(t, heard)
	}
}

func withLogin(url, login string) string { return strings.Replace(url, "://", "://"+login+"@", 1) }

func TestInProcess(t *testing.T) {
	server, err := busserver.Start(busserver.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	conn := connect(t, bus.Options{InProcess: server})
	echo(t, conn)()

	server.Close()
	if err := bustest.Receive(t, conn.Fatal()); err == nil {
		t.Error("no error when the server went away for good")
	}
}

func TestWaitsForTheBusAndOutlastsItsRestart(t *testing.T) {
	t.Parallel()
	server := bustest.Start(t)
	server.Close()
	var log journal
	back := make(chan bool, 1)
	connected := make(chan *bus.Conn)
	go func() {
		conn, err := bus.Connect(t.Context(), bus.Options{
			Flags: bus.Flags{NATS: withLogin(server.URL(), "ada:"+password)}, Log: log.logger(), OnReconnect: func() { back <- true },
		})
		if err != nil {
			t.Error(err)
		}
		connected <- conn
	}()
	log.await(t, "waiting for the bus")
	server.Restart()
	conn := bustest.Receive(t, connected)
	defer conn.Close()
	check := echo(t, conn)

	before := conn.Reconnected()
	server.Restart()
	bustest.Receive(t, back)
	check()
	if after := conn.Reconnected(); !before.IsZero() || after.IsZero() {
		t.Errorf("reconnected at %v before the restart, and at %v after it", before, after)
	}
	if len(conn.Fatal()) > 0 || strings.Contains(log.String(), password) {
		t.Errorf("%d fatal errors, and the log:\n%s", len(conn.Fatal()), &log)
	}
}

func TestGivesUpWaiting(t *testing.T) {
	flags := bus.Flags{NATS: password + "@" + bustest.FreeAddresses(t, 1)[0]}
	_, err := bus.Connect(t.Context(), bus.Options{Flags: flags, Wait: time.Millisecond})
	if !errors.Is(err, bus.ErrUnreachable) || errors.Is(err, context.DeadlineExceeded) || strings.Contains(err.Error(), password) {
		t.Errorf("after Wait: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := bus.Connect(ctx, bus.Options{Flags: flags}); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled: %v", err)
	}
}

// The relay's first connection goes silent without closing, as a pulled cable does.
func TestNoticesASilentCut(t *testing.T) {
	t.Parallel()
	server := bustest.Start(t)
	relay, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer relay.Close()
	upstreams := make(chan net.Conn, 2)
	go func() {
		for range cap(upstreams) {
			client, err := relay.Accept()
			if err != nil {
				return
			}
			upstream, err := net.Dial("tcp", strings.TrimPrefix(server.URL(), "nats://"))
			if err != nil {
				return
			}
			context.AfterFunc(t.Context(), func() { _ = client.Close() })
			go func() { _, _ = io.Copy(client, upstream) }()
			go func() { _, _ = io.Copy(upstream, client) }()
			upstreams <- upstream
		}
	}()

	back := make(chan bool, 1)
	conn := connect(t, bus.Options{Flags: bus.Flags{NATS: relay.Addr().String()}, OnReconnect: func() { back <- true }})
	check := echo(t, conn)
	_ = bustest.Receive(t, upstreams).Close()
	bustest.Receive(t, back)
	check()
}

func TestReportsASlowConsumer(t *testing.T) {
	slow := make(chan bool, 1)
	conn := connect(t, bus.Options{Flags: bustest.Start(t).Flags(), OnSlowConsumer: func() { slow <- true }})
	if _, err := conn.ChanSubscribe("flood", make(chan *nats.Msg)); err != nil {
		t.Fatal(err)
	}
	if err := conn.Publish("flood", nil); err != nil {
		t.Fatal(err)
	}
	bustest.Receive(t, slow)
}

func TestLogins(t *testing.T) {
	t.Parallel()
	start := func(config string) string {
		return bustest.StartConfig(t, bustest.WriteFile(t, "bus.conf", config)).URL()
	}
	ours, theirs := bustest.NewCertificates(t), bustest.NewCertificates(t)
	certificate := fmt.Sprintf("cert_file: %q, key_file: %q, ca_file: %q", ours.Cert, ours.Key, ours.CA)
	open := bustest.Start(t).URL()
	guarded := start("authorization { user: ada, password: right }")
	secure := start("tls { " + certificate + " }")
	mutual := start("tls { " + certificate + ", verify: true }")
	first := start("tls { " + certificate + ", handshake_first: true }")
	down := bustest.FreeAddresses(t, 2)
	junk := bustest.WriteFile(t, "junk", password)

	for name, c := range map[string]struct {
		flags bus.Flags
		want  error
	}{
		"right password":         {bus.Flags{NATS: withLogin(guarded, "ada:right")}, nil},
		"wrong password":         {bus.Flags{NATS: withLogin(guarded, "ada:"+password)}, bus.ErrWrongCredentials},
		"wrong token":            {bus.Flags{NATS: withLogin(guarded, password)}, bus.ErrWrongCredentials},
		"no login":               {bus.Flags{NATS: guarded}, bus.ErrMissingCredentials},
		"refused among the dead": {bus.Flags{NATS: down[0] + "," + guarded + "," + down[1]}, bus.ErrMissingCredentials},
		"alive among the dead":   {bus.Flags{NATS: down[0] + ", " + open + ","}, nil},

		"trusted":                    {bus.Flags{NATS: secure, TLSCA: ours.CA}, nil},
		"handshake first":            {bus.Flags{NATS: first, TLSCA: ours.CA, TLSFirst: true}, nil},
		"unknown authority":          {bus.Flags{NATS: secure}, bus.ErrUntrusted},
		"other authority":            {bus.Flags{NATS: secure, TLSCA: theirs.CA}, bus.ErrUntrusted},
		"no falling back to plain":   {bus.Flags{NATS: open, TLSCA: ours.CA}, bus.ErrTLS},
		"nor for a tls URL":          {bus.Flags{NATS: strings.Replace(open, "nats:", "tls:", 1)}, bus.ErrTLS},
		"handshake first, unwanted":  {bus.Flags{NATS: open, TLSCA: ours.CA, TLSFirst: true}, bus.ErrTLS},
		"client certificate":         {bus.Flags{NATS: mutual, TLSCA: ours.CA, TLSCert: ours.Cert, TLSKey: ours.Key}, nil},
		"no client certificate":      {bus.Flags{NATS: mutual, TLSCA: ours.CA}, bus.ErrTLS},
		"foreign client certificate": {bus.Flags{NATS: mutual, TLSCA: ours.CA, TLSCert: theirs.Cert, TLSKey: theirs.Key}, bus.ErrTLS},

		"bad escape":        {bus.Flags{NATS: withLogin(open, "ada:%"+password)}, bus.ErrBadFlags},
		"slash in password": {bus.Flags{NATS: withLogin(open, "localhost:1/"+password)}, bus.ErrBadFlags},
		"comma in password": {bus.Flags{NATS: withLogin(open, "ada:"+password+",x")}, bus.ErrBadFlags},
		"comma in token":    {bus.Flags{NATS: withLogin(open, "localhost,"+password)}, bus.ErrBadFlags},
		"bad scheme":        {bus.Flags{NATS: "http://127.0.0.1:1"}, bus.ErrBadFlags},
		"bad port":          {bus.Flags{NATS: "127.0.0.1:99999"}, bus.ErrBadFlags},
		"mixed schemes":     {bus.Flags{NATS: open + ",ws://" + down[0]}, bus.ErrBadFlags},
		"absent creds":      {bus.Flags{NATS: open, Creds: junk + ".absent"}, bus.ErrBadFlags},
		"junk creds":        {bus.Flags{NATS: open, Creds: junk}, bus.ErrBadFlags},
		"creds, not a path": {bus.Flags{NATS: open, Creds: "-----BEGIN " + password}, bus.ErrBadFlags},
		"junk authority":    {bus.Flags{NATS: open, TLSCA: junk}, bus.ErrBadFlags},
		"half a pair":       {bus.Flags{NATS: open, TLSCert: ours.Cert}, bus.ErrBadFlags},
		"mismatched pair":   {bus.Flags{NATS: open, TLSCert: ours.Cert, TLSKey: theirs.Key}, bus.ErrBadFlags},
	} {
		t.Run(name, func(t *testing.T) {
			var log journal
			conn, err := bus.Connect(t.Context(), bus.Options{Flags: c.flags, Log: log.logger(), Wait: bustest.Patience})
			if err == nil {
				conn.Close()
			}
			if !errors.Is(err, c.want) {
				t.Errorf("got %v, want %v", err, c.want)
			}
			if said := fmt.Sprint(err, &log); strings.Contains(said, password) {
				t.Errorf("gave the secret away: %s", said)
			}
			t.Log(err)
		})
	}
}

func TestFlagsFromTheEnvironment(t *testing.T) {
	for _, name := range []string{"NATS_URL", "NATS_CREDS", "NATS_CA", "NATS_CERT", "NATS_KEY"} {
		t.Setenv(name, name)
	}
	var got bus.Flags
	must(must(kong.New(&got)).Parse([]string{"--tlsca", "flag", "--tlsfirst"}))
	want := bus.Flags{NATS: "NATS_URL", Creds: "NATS_CREDS", TLSCA: "flag", TLSCert: "NATS_CERT", TLSKey: "NATS_KEY", TLSFirst: true}
	if got != want {
		t.Errorf("got %+v", got)
	}
}

func TestRedact(t *testing.T) {
	for text, want := range map[string]string{
		"nats://h:4222":                       "nats://h:4222",
		`route "nats://u:p@ss@h:6222" is bad`: `route "nats://[redacted]@h:6222" is bad`,
		"tls://token@a, tls://u:p/w@b":        "tls://[redacted]@a, tls://[redacted]@b",
		`parse "nats://u:two words@h"`:        `parse "nats://[redacted]@h"`,
	} {
		if got := bus.Redact(text); got != want {
			t.Errorf("Redact(%q) = %q, want %q", text, got, want)
		}
	}
}
