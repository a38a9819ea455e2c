// Command embedded-bus is a NATS server with JetStream and safe defaults.
package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"publicgood/internal/bus/busserver"
	"publicgood/internal/cli"
	"publicgood/internal/metrics"
)

const (
	name        = "embedded-bus"
	description = `A NATS server with JetStream, for a planner and its agents. SIGHUP reloads its configuration.

Example: embedded-bus --config bus.conf --listen 0.0.0.0:4222 --store data`

	defaultListen = "127.0.0.1:4222"
)

type command struct {
	Listen        string `env:"PUBLICGOOD_LISTEN" placeholder:"HOST:PORT" help:"Address for clients (the file's, or 127.0.0.1:4222)."`
	Store         string `env:"PUBLICGOOD_STORE" placeholder:"DIR" help:"Folder for stored runs (the file's, or a temporary one)."`
	Config        string `env:"PUBLICGOOD_CONFIG" placeholder:"FILE" help:"Configuration in the format of nats-server, such as the bus.conf of \"planner enroll\"."`
	Name          string `placeholder:"NAME" help:"This node's name in a cluster, the same at every start (the file's, or its host name and route port)."`
	ClusterListen string `env:"PUBLICGOOD_CLUSTER_LISTEN" placeholder:"HOST:PORT" help:"Address for the cluster's routes (the file's)."`
	AllowOpen     bool   `help:"Listen beyond loopback without authentication. Whoever reaches the port can read and forge every message."`
	metrics.Flags
}

func main() {
	cli.Main(name, description, &command{})
}

func (c *command) Run(ctx context.Context, env *cli.Env) error {
	// Before the server starts, since an unheeded SIGHUP ends a process.
	reload := make(chan os.Signal, 1)
	signal.Notify(reload, syscall.SIGHUP)
	defer signal.Stop(reload)

	if c.Listen == "" && c.Config == "" {
		c.Listen = defaultListen
	}
	server, err := busserver.Start(busserver.Options{
		Listen: c.Listen, Store: c.Store, Config: c.Config, JetStream: true, AllowOpen: c.AllowOpen,
		Name: c.Name, ClusterListen: c.ClusterListen, Log: env.Log,
	})
	if errors.Is(err, busserver.ErrBadOptions) {
		return cli.BadInput(err)
	}
	if err != nil {
		return err
	}
	defer server.Close()

	registry := metrics.NewRegistry()
	reloaded := register(registry, server)
	stop, err := c.Serve(registry, server.Ready, env.Log)
	if err != nil {
		return err
	}
	defer stop()
	env.Log.Info("the bus is listening", "url", server.URL())

	for everySecond := time.Tick(time.Second); ; {
		select {
		case <-ctx.Done():
			return nil
		case err := <-server.Fatal():
			return err
		case <-everySecond:
			if err := server.Recover(); err != nil {
				return err
			}
		case <-reload:
			if err := server.Reload(); err != nil {
				reloaded.Set(0)
				env.Log.Error("the old configuration stays in force", "error", err)
			} else {
				reloaded.Set(1)
				env.Log.Info("reloaded the configuration")
			}
		}
	}
}
