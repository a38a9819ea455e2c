package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"path/filepath"
	"time"

	"publicgood/internal/ask"
	"publicgood/internal/ask/store"
	"publicgood/internal/ask/web"
	"publicgood/internal/cli"
	"publicgood/internal/metrics"
	"publicgood/internal/report/display"
	"publicgood/internal/text"
)

type askCommand struct {
	Scenario string    `arg:"" help:"The scenario file, in which a person needs only a name."`
	Data     string    `required:"" placeholder:"DIR" help:"Keep the links and the answers in this folder, and resume from it."`
	Room     bool      `help:"Let anybody join who has the room's code."`
	Closes   string    `placeholder:"TIME" help:"Close the answers at a time such as \"2027-03-31 18:00\", or after a while such as 7d."`
	Levels   []float64 `placeholder:"Q" help:"Ask what these quantities are worth, in place of even steps up to max_level."`

	Listen  string        `env:"-" group:"Serving" default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Serve the pages at this address (${default})."`
	URL     string        `group:"Serving" placeholder:"URL" help:"Begin every link with this, if people reach the server by another address."`
	TLSCert string        `group:"Serving" name:"tlscert" and:"tls" placeholder:"FILE" help:"Serve HTTPS with this certificate."`
	TLSKey  string        `group:"Serving" name:"tlskey" and:"tls" placeholder:"FILE" help:"Key of that certificate."`
	Serving metrics.Flags `embed:"" group:"Serving"`

	Overrides overrideFlags `embed:"" group:"In place of the file's values"`
}

func (*askCommand) Help() string {
	return "Example: planner ask configs/association-ask.yaml --data data"
}

// Run serves the pages until a signal stops it.
func (c *askCommand) Run(ctx context.Context, env *cli.Env) error {
	plan, err := ask.ReadPlan(c.Scenario, ask.PlanOptions{Overrides: c.Overrides.overrides(), Room: c.Room, Levels: c.Levels})
	if err != nil {
		return cli.BadInput(err)
	}
	for _, warning := range plan.Warnings {
		env.Warn(warning)
	}
	deadline, err := ask.ReadDeadline(c.Closes, time.Now())
	if err != nil {
		return cli.BadInput(fmt.Errorf("--closes %w", err))
	}
	listener, address, err := c.listen(env)
	if err != nil {
		return cli.BadInput(err)
	}
	defer func() { _ = listener.Close() }()

	registry := metrics.NewRegistry()
	meeting, err := ask.Open(ctx, plan, ask.Options{
		Dir: c.Data, Deadline: deadline, LinkOf: address.Member, Now: time.Now, Registry: registry, Log: env.Log,
	})
	if err != nil {
		return cli.BadInput(err)
	}
	defer func() { _ = meeting.Close() }()
	server := web.NewServer(meeting, address, registry, env.Log)
	stopMetrics, err := c.Serving.Serve(registry, func() error { return nil }, env.Log) // It has no bus to lose.
	if err != nil {
		return cli.BadInput(err)
	}
	defer stopMetrics()

	if err := c.announce(env, meeting, address); err != nil {
		return err
	}
	return serve(ctx, server, listener)
}

// listen opens the port, and returns the address with which the links begin.
func (c *askCommand) listen(env *cli.Env) (net.Listener, web.Address, error) {
	var config *tls.Config
	if c.TLSCert != "" {
		pair, err := tls.LoadX509KeyPair(c.TLSCert, c.TLSKey)
		if err != nil {
			return nil, web.Address{}, fmt.Errorf("--tlscert and --tlskey: %w", err)
		}
		config = &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}
	}
	listener, err := net.Listen("tcp", c.Listen)
	if err != nil {
		return nil, web.Address{}, fmt.Errorf("--listen: %w", err)
	}
	bound := listener.Addr().(*net.TCPAddr)
	address := web.AddressOf(bound, config != nil)
	if c.URL != "" {
		if address, err = web.ParseAddress(c.URL); err != nil {
			return nil, address, errors.Join(fmt.Errorf("--url %w", err), listener.Close())
		}
	}
	if !bound.IP.IsLoopback() && address.Scheme != "https" {
		env.Warn("without HTTPS, anybody on the network can read the links and the answers; " +
			"where the money is real, use --tlscert and --tlskey, or a reverse proxy and --url https://…")
	}
	if config != nil {
		listener = tls.NewListener(listener, config)
	}
	env.Log.Info("serving pages", "address", bound.String())
	return listener, address, nil
}

// announce prints where the organiser finds everything. The links are secrets, so they never go to the log.
func (c *askCommand) announce(env *cli.Env, meeting *ask.Meeting, address web.Address) error {
	lines := fmt.Sprintf("organiser: %s\nprojector: %s\n", address.Organiser(meeting), address.Projector(meeting))
	if c.Room {
		lines += fmt.Sprintf("room: %s\n", address.Room(meeting))
	}
	lines += fmt.Sprintf("links: %s\n", text.Printable(filepath.Join(c.Data, store.LinksName)))
	if deadline := meeting.Status().Deadline; !deadline.IsZero() {
		lines += fmt.Sprintf("closes: %s\n", deadline.Local().Format(display.DateAndTime))
	}
	_, err := fmt.Fprint(env.Stdout, lines)
	return err
}

// serve runs a server until ctx ends, and then gives the requests that are under way a moment to finish.
func serve(ctx context.Context, server *http.Server, listener net.Listener) error {
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	finishing, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_ = server.Shutdown(finishing) // A request that is cut off has had no receipt.
	return server.Close()
}
