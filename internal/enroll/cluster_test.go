package enroll_test

import (
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"publicgood/internal/bus"
	"publicgood/internal/bus/busserver"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/enroll"
)

// startStock starts a server from a command line, by the steps of nats-server's own main.
func startStock(t *testing.T, args ...string) (url string, reload func() error) {
	t.Helper()
	args = append(args, "-a", "127.0.0.1", "-p", "-1", "-sd", t.TempDir())
	options := must(server.ConfigureOptions(flag.NewFlagSet("nats-server", flag.ContinueOnError), args, nil, nil, nil))
	options.NoSigs = true
	flags := server.FlagSnapshot // a global, which must not leak into other servers' reloads
	server.FlagSnapshot = nil
	if !options.SyncAlways {
		t.Error("the store is not synced")
	}
	stock := must(server.NewServer(options))
	stock.Start()
	t.Cleanup(func() { stock.Shutdown(); stock.WaitForShutdown() })
	if !stock.ReadyForConnections(bustest.Patience) {
		t.Fatal("the stock server did not start")
	}
	return stock.ClientURL(), func() error {
		server.FlagSnapshot = flags
		defer func() { server.FlagSnapshot = nil }()
		return stock.Reload()
	}
}

// wantRun has the planner and ada talk, and the planner store something.
func (w *town) wantRun(planner, agent bus.Flags) {
	w.Helper()
	planner.Creds, agent.Creds = w.path("planner.creds"), w.path("agents/ada.creds")
	plannerConn, agentConn := bustest.Connect(w.T, planner), bustest.Connect(w.T, agent)
	heard := listen(plannerConn, subjects.From("*"))
	bustest.Eventually(w.T, func() error { // a subscription takes a moment to cross a route
		say(agentConn, subjects.From(ada), "reply")
		if len(heard) == 0 {
			return errors.New("the planner hears nothing")
		}
		return nil
	})
	log := must(bus.OpenLog(w.Context(), plannerConn, scenario))
	bustest.Eventually(w.T, func() error {
		_, err := log.Append(w.Context(), "result", nil, 0)
		return err
	})
	say(agentConn, subjects.All(), "forged")
	wantForbidden(w.T, agentConn)
}

// wantRevocation revokes bo while it is connected to each of these servers.
func (w *town) wantRevocation(reload func() error, servers ...bus.Flags) {
	w.Helper()
	var conns []*bus.Conn
	for _, flags := range servers {
		flags.Creds = w.path("agents/bo.creds")
		conns = append(conns, bustest.Connect(w.T, flags))
	}
	w.enroll(enroll.Flags{Revoke: []string{"bo"}})
	if err := reload(); err != nil {
		w.Fatal(err)
	}
	for _, conn := range conns {
		if err := bustest.Receive(w.T, conn.Fatal()); !errors.Is(err, bus.ErrRevoked) {
			w.Errorf("got %v", err)
		}
	}
}

func TestStockServer(t *testing.T) {
	w := newTown(t, enroll.Flags{})
	url, reload := startStock(t, "-c", w.path("bus.conf"))
	w.wantRun(bus.Flags{NATS: url}, bus.Flags{NATS: url})
	w.wantRevocation(reload, bus.Flags{NATS: url})
}

// The Helm chart includes our file, and then sets blocks of its own.
func TestIncludedInAnotherFile(t *testing.T) {
	w := newTown(t, enroll.Flags{})
	outer := "include ./bus.conf;\njetstream { max_memory_store: 0, max_file_store: 10Mi, sync_interval: always }\nserver_name: nats-0"
	must(0, os.WriteFile(w.path("nats.conf"), []byte(outer), 0o600))
	url, reload := startStock(t, "-c", w.path("nats.conf"))
	w.wantRun(bus.Flags{NATS: url}, bus.Flags{NATS: url})
	w.wantRevocation(reload, bus.Flags{NATS: url})
}

var routePassword = regexp.MustCompile(`password: "(\w+)"`)

func TestClusterWithTLS(t *testing.T) {
	certificates, routes := bustest.NewCertificates(t), bustest.FreeAddresses(t, 3)
	oddPath := filepath.Join(t.TempDir(), `a "$b" \ é.pem`)
	must(0, os.Rename(certificates.Key, oddPath))
	certificates.Key = oddPath
	w := newTown(t, enroll.Flags{
		Cluster: routes, TLSCert: certificates.Cert, TLSKey: certificates.Key, TLSCA: certificates.CA, TLSVerify: true,
	})
	config := w.path("bus.conf")
	var ours bustest.Cluster
	for _, route := range routes[1:] {
		ours = append(ours, bustest.StartWith(t, busserver.Options{Config: config, ClusterListen: route}))
	}
	t.Setenv("SERVER_NAME", "stock")
	stock, reloadStock := startStock(t, "-c", config)
	flags := func(url string) bus.Flags {
		return bus.Flags{NATS: url, TLSCA: certificates.CA, TLSCert: certificates.Cert, TLSKey: certificates.Key}
	}
	w.wantRun(flags(ours[0].URL()), flags(stock))

	// Revoking mentions neither the cluster nor TLS, and both must stay.
	w.wantRevocation(func() error {
		err := reloadStock()
		t.Setenv("SERVER_NAME", `""`) // the three nodes share one environment
		return errors.Join(err, ours[0].Reload(), ours[1].Reload())
	}, flags(stock), flags(ours[1].URL()))
	bustest.Eventually(t, ours[0].Ready)
	if _, err := bus.Connect(t.Context(), bus.Options{Flags: bus.Flags{NATS: ours[0].URL(), TLSCA: certificates.CA}}); !errors.Is(err, bus.ErrTLS) {
		t.Errorf("with no client certificate: %v", err)
	}

	w.enroll(enroll.Flags{ResetBus: true})
	if text := contents(w.dir)["bus.conf"]; strings.Contains(text, "tls {") || strings.Contains(text, "cluster {") {
		t.Errorf("after --reset-bus:\n%s", text)
	}
}

func TestRoutesNeedThePassword(t *testing.T) {
	routes := bustest.FreeAddresses(t, 2)
	w := newTown(t, enroll.Flags{Cluster: routes})
	logFile := must(os.Create(filepath.Join(t.TempDir(), "log")))
	defer logFile.Close()
	log := slog.New(slog.NewTextHandler(logFile, &slog.HandlerOptions{Level: slog.LevelDebug}))
	node := bustest.StartWith(t, busserver.Options{Config: w.path("bus.conf"), Log: log})

	stranger := fmt.Sprintf(`cluster { name: publicgood, listen: "127.0.0.1:-1", routes: ["nats://%s"] }`, routes[0])
	bustest.StartWith(t, busserver.Options{Config: bustest.WriteFile(t, "stranger.conf", stranger)})
	var logged string
	bustest.Eventually(t, func() error {
		logged = string(must(os.ReadFile(logFile.Name())))
		if !strings.Contains(logged, "authentication error") {
			return fmt.Errorf("no refusal in:\n%s", logged)
		}
		return nil
	})
	if peers := must(node.Stats()).Peers; peers != 0 {
		t.Errorf("%d peers", peers)
	}
	if strings.Contains(logged, routePassword.FindStringSubmatch(contents(w.dir)["bus.conf"])[1]) {
		t.Error("the log holds the routes' password")
	}
}

func TestRoutesListenWhereTheyMust(t *testing.T) {
	t.Setenv("SERVER_NAME", "node")
	for nodes, want := range map[string]string{
		"bus-1,bus-2,bus-3":             "0.0.0.0:6222",
		"localhost:7000,[fd00::1]:7000": "0.0.0.0:7000",
		"localhost:7000,::1":            "localhost:7000",
	} {
		w := newTown(t, enroll.Flags{Cluster: strings.Split(nodes, ",")})
		cluster := must(server.ProcessConfigFile(w.path("bus.conf"))).Cluster
		if got := fmt.Sprint(cluster.Host, ":", cluster.Port); got != want || cluster.Password == "" {
			t.Errorf("%s: listens on %s, want %s with a password", nodes, got, want)
		}
	}
}
