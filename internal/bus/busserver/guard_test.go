package busserver

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
)

// These tests stop at resolve, so that a broken guard opens no port.

func resolveConfig(t *testing.T, o Options, config string) (string, error) {
	t.Helper()
	o.Config = filepath.Join(t.TempDir(), "bus.conf")
	if err := os.WriteFile(o.Config, []byte(config+"\nmax_payload: 1MB"), 0o600); err != nil {
		t.Fatal(err)
	}
	opts, err := o.resolve()
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%s %d %s", opts.Host, opts.Port, opts.StoreDir), nil
}

func TestGuard(t *testing.T) {
	const (
		everywhere = "listen: 0.0.0.0:4222\n"
		users      = "authorization { users: [{user: a, password: b}] }\n"
	)
	for _, c := range []struct{ listen, config, refused string }{
		{"127.0.0.1:4222", "", ""},
		{"127.8.8.8:4222", "", ""},
		{"[::1]:4222", "", ""},
		{"localhost:4222", "", ""},
		{"", "port: 4222", ""},
		{"127.0.0.1:4222", everywhere, ""},
		{":4222", "", "clients"},
		{"0.0.0.0:0", "", "clients"},
		{"[::]:4222", "", "clients"},
		{"192.0.2.1:4222", "", "clients"},
		{"localhost.example:4222", "", "clients"},
		{"", everywhere, "clients"},

		{"", everywhere + users, ""},
		{"", everywhere + "authorization { token: t }", ""},
		{"", everywhere + "authorization { user: a, password: b }", ""},
		{"", everywhere + "accounts { A { users: [{user: a, password: b}] } }", ""},
		{"", everywhere + "authorization { timeout: 1 }", "clients"},
		{"", everywhere + "authorization { users: [{user: a}] }", "clients"},
		{"", everywhere + users + "no_auth_user: a", "clients"},
		{"", everywhere + "accounts { S { users: [{user: a, password: b}] } }\nsystem_account: S", "clients"},
		{"", everywhere + "accounts { $SYS { users: [{user: a, password: b}] } }", "clients"},

		{"", "cluster { listen: 127.0.0.1:6222 }", ""},
		{"", "cluster { port: 6222, authorization { user: a, password: b } }", ""},
		{"", users + "cluster { port: 6222 }", "routes"},
		{"", users + "gateway { name: g, port: 7222 }", "gateways"},
		{"", users + "leafnodes { port: 7422 }", ""},
		{"", "leafnodes { port: 7422 }", "leaf nodes"},
		{"", "websocket { port: 8080, no_tls: true }", "WebSocket"},
		{"", users + "websocket { port: 8080, no_tls: true, no_auth_user: a }", "WebSocket"},
		{"", "mqtt { port: 1883 }", "MQTT"},
		{"", "http_port: 8222", ""},
		{"", everywhere + users + "http: 127.0.0.1:8222", ""},
		{"", everywhere + users + "http_port: 8222", "monitoring"},
		{"", everywhere + users + "prof_port: 6060", "profiling"},
	} {
		_, err := resolveConfig(t, Options{Listen: c.listen}, c.config)
		if (err == nil) != (c.refused == "") || err != nil && (!errors.Is(err, ErrOpen) || !strings.Contains(err.Error(), c.refused)) {
			t.Errorf("--listen %q with %q: got %v, want to refuse %q", c.listen, c.config, err, c.refused)
		}
		if _, err := resolveConfig(t, Options{Listen: c.listen, AllowOpen: true}, c.config); err != nil {
			t.Errorf("--listen %q with %q, allowed: %v", c.listen, c.config, err)
		}
	}
}

func TestOnlyVerifiedCertificatesCountAsALogin(t *testing.T) {
	for _, c := range []struct {
		config *tls.Config
		plain  bool
		want   error
	}{
		{&tls.Config{ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: x509.NewCertPool()}, false, nil},
		{&tls.Config{ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: x509.NewCertPool()}, true, ErrOpen},
		{&tls.Config{ClientAuth: tls.RequireAndVerifyClientCert}, false, ErrOpen},
		{&tls.Config{ClientCAs: x509.NewCertPool()}, false, ErrOpen},
	} {
		if err := refuseOpen(&server.Options{Host: "0.0.0.0", TLSConfig: c.config, AllowNonTLS: c.plain}); !errors.Is(err, c.want) {
			t.Errorf("%v, plain text allowed %v: got %v, want %v", c.config.ClientAuth, c.plain, err, c.want)
		}
	}
}

func TestOptionsOverrideTheFile(t *testing.T) {
	const config = "listen: 127.0.0.2:1\njetstream { store_dir: theirs }"
	for want, o := range map[string]Options{
		"127.0.0.2 1 theirs": {},
		"127.0.0.3 2 ours":   {Listen: "127.0.0.3:2", Store: "ours"},
	} {
		if got, err := resolveConfig(t, o, config); got != want {
			t.Errorf("got %q, %v, want %q", got, err, want)
		}
	}
}

func TestStoreIsAlwaysSynced(t *testing.T) {
	if opts, err := (Options{JetStream: true}).resolve(); err != nil || !opts.SyncAlways {
		t.Errorf("not synced: %v", err)
	}
}

func TestErrorsKeepPasswords(t *testing.T) {
	for _, config := range []string{
		`cluster { routes: ["nats://u:hunter2@h:port"] }`,
		`cluster { routes: ["nats://u:hunter2/x@h:1"] }`,
	} {
		if _, err := resolveConfig(t, Options{}, config); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: %v", config, err)
		}
	}
}
