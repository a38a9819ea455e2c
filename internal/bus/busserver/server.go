// Package busserver embeds a NATS server with safe defaults.
package busserver

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"publicgood/internal/bus"
	"publicgood/internal/disk"
)

// ErrBadOptions means that the options or the configuration file need correcting.
var ErrBadOptions = errors.New("cannot configure the bus")

const startTimeout = 30 * time.Second // for the ports to open, once the store is read

// Server is a running NATS server.
type Server struct {
	nats    atomic.Pointer[server.Server] // Recover replaces it
	options Options
	inForce *server.Options // a copy that no server has changed
	fatal   chan error

	writeError atomic.Pointer[error] // the first since the server started
	storeLock  io.Closer
	temporary  string // a store to remove
	closing    sync.Once
}

// Start returns once the server takes connections. In a cluster, JetStream may
// have no leader yet: see Ready.
func Start(o Options) (*Server, error) {
	o.Log = cmp.Or(o.Log, slog.New(slog.DiscardHandler))
	s := &Server{options: o, fatal: make(chan error, 1)}
	if err := s.start(); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Server) start() error {
	opts, err := s.options.resolve()
	if err != nil {
		return fmt.Errorf("%w: %w", ErrBadOptions, err)
	}
	if opts.JetStream {
		if err := s.lockStore(opts); err != nil {
			return fmt.Errorf("the bus's store: %w", err)
		}
	} else if s.options.JetStream {
		s.options.Log.Warn("the configuration turns JetStream off, so no run is stored")
	}
	s.inForce = opts
	return s.launch()
}

// launch starts a server with the options in force.
func (s *Server) launch() error {
	started, err := server.NewServer(s.inForce.Clone())
	if err != nil {
		return fmt.Errorf("%w: %s", ErrBadOptions, bus.Redact(err.Error()))
	}
	s.nats.Store(started)
	started.SetLogger(logger{s.options.Log, s.fatal, s.noteWriteError}, false, false)
	started.Start()

	for deadline := time.Now().Add(startTimeout); time.Now().Before(deadline); {
		ready := started.ReadyForConnections(50 * time.Millisecond)
		select {
		case err := <-s.fatal:
			return fmt.Errorf("starting the bus: %w", err)
		default:
		}
		if ready {
			return nil
		}
	}
	return fmt.Errorf("the bus did not start within %v", startTimeout)
}

// lockStore gives the server a folder of its own: two servers would corrupt a shared one.
func (s *Server) lockStore(opts *server.Options) (err error) {
	if opts.StoreDir == "" {
		s.temporary, err = disk.Scratch(func() (string, error) { return os.MkdirTemp("", "publicgood-bus-") })
		if err != nil {
			return err
		}
		opts.StoreDir, s.options.Store = s.temporary, s.temporary
		if !opts.DontListen {
			s.options.Log.Warn("stored runs will be lost when the bus stops; --store DIR keeps them")
		}
	}
	s.storeLock, err = disk.Lock(opts.StoreDir)
	return err
}

// URL returns the address for clients, or "" if the server opened no port.
func (s *Server) URL() string {
	if s.nats.Load().Addr() == nil {
		return ""
	}
	return s.nats.Load().ClientURL()
}

// InProcessConn makes a Server a nats.InProcessConnProvider.
func (s *Server) InProcessConn() (net.Conn, error) { return s.nats.Load().InProcessConn() }

// Ready returns nil if the server takes connections and its JetStream, if it
// has one, is up to date with a leader and can be written to.
func (s *Server) Ready() error {
	current := s.nats.Load()
	if err := s.writeError.Load(); err != nil {
		return fmt.Errorf("the store's disk refuses writes: %w", *err)
	}
	if !current.Running() {
		return errors.New("the bus has stopped")
	}
	if health := current.Healthz(nil); health.Error != "" {
		return errors.New(health.Error)
	}
	if store, err := current.Jsz(nil); err == nil && !store.Disabled && int64(store.Store) > store.Config.MaxStore {
		return fmt.Errorf("the store is full: it has %d bytes, and max_file_store is %d", store.Store, store.Config.MaxStore)
	}
	return nil
}

// Reload reads the configuration file again, and disconnects whom it revokes.
// After an error the old configuration stays in force.
func (s *Server) Reload() error {
	if s.options.Config == "" {
		return errors.New("there is no configuration file to reload")
	}
	opts, err := s.options.resolve()
	if err != nil {
		return err
	}
	if opts.JetStream != s.inForce.JetStream {
		return errors.New("turning JetStream on or off needs a restart")
	}
	if err := s.nats.Load().ReloadOptions(opts.Clone()); err != nil {
		return errors.New(bus.Redact(err.Error()))
	}
	s.inForce = opts
	return nil
}

// Fatal delivers an error after which the server should be closed.
func (s *Server) Fatal() <-chan error { return s.fatal }

// Close stops the server and waits for it. A second call does nothing.
func (s *Server) Close() {
	s.closing.Do(func() {
		s.shutDown()
		if s.storeLock != nil {
			_ = s.storeLock.Close()
		}
		if s.temporary != "" {
			disk.RemoveScratch(s.temporary)
		}
	})
}

func (s *Server) shutDown() {
	if current := s.nats.Load(); current != nil {
		current.Shutdown()
		current.WaitForShutdown()
	}
}
