package busserver

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"publicgood/internal/bus"
	"publicgood/internal/textfile"
)

// Options configure a server. What they set overrides the configuration file.
type Options struct {
	// Listen is HOST:PORT, where port 0 picks a free one. Without it the address is
	// the file's, on loopback unless the file names a host. With neither, no port opens.
	Listen    string
	Config    string // a file in the format of nats-server
	JetStream bool   // unless the file says otherwise
	Store     string // JetStream's folder; by default a temporary one that Close removes
	AllowOpen bool   // permit listening beyond loopback without authentication

	Name          string // of this node; in a cluster, by default its host name and route port
	ClusterListen string // HOST:PORT for routes, if the file describes a cluster

	Log *slog.Logger // nil logs nothing
}

const (
	loopback     = "127.0.0.1"
	nameVariable = "SERVER_NAME"
)

// resolve reads the file, lays o over it, and checks that the result is safe.
func (o Options) resolve() (*server.Options, error) {
	// A cluster's file takes the node's name from this variable, and would not
	// parse without it. We have other ways to a name.
	if _, set := os.LookupEnv(nameVariable); !set && o.Config != "" {
		_ = os.Setenv(nameVariable, `""`)
	}
	opts := &server.Options{JetStream: o.JetStream}
	err := readConfig(o.Config, opts)
	if err != nil {
		return nil, fmt.Errorf("%s: %s", o.Config, bus.Redact(strings.TrimSpace(err.Error())))
	}
	opts.ConfigFile = "" // we read it ourselves, and a reload may not change this field
	opts.NoSigs = true
	opts.NoLog = true // or a reload could replace our logger
	opts.Host = cmp.Or(opts.Host, loopback)
	if o.Listen != "" {
		if opts.Host, opts.Port, err = splitAddress(o.Listen); err != nil {
			return nil, fmt.Errorf("--listen: %w", err)
		}
	}
	if o.Listen == "" && o.Config == "" {
		// A pipe blocks until it is read, and only this process reads it: a
		// stall or a late pong means a busy machine, not a lost peer.
		opts.DontListen = true
		opts.WriteDeadline = time.Hour
		opts.PingInterval = time.Hour
		opts.DisableShortFirstPing = true
	}
	if opts.JetStream {
		opts.StoreDir = cmp.Or(o.Store, opts.StoreDir)
		opts.SyncAlways = true
		opts.DisableJetStreamBanner = true
	}
	if err := o.placeInCluster(opts); err != nil {
		return nil, err
	}
	if !o.AllowOpen {
		return opts, refuseOpen(opts)
	}
	return opts, nil
}

var include = regexp.MustCompile(`(?m)^\s*include\s+["']?`)

// readConfig lays a file, if there is one, over opts.
func readConfig(path string, opts *server.Options) error {
	contents, _ := os.ReadFile(path) // the server reports what cannot be read
	var err error
	if marked := bytes.IndexAny(contents, "\uFEFF\uFFFD") == 0; marked {
		err = readMarkedConfig(path, string(contents), opts)
	} else {
		err = opts.ProcessConfigFile(path)
	}
	var faults interface{ Errors() []error }
	if errors.As(err, &faults) && len(faults.Errors()) == 0 {
		return nil // there are only warnings
	}
	return err
}

// readMarkedConfig reads a file that starts with a byte-order mark, which the server
// would take for a key. Given text in place of a file, it looks for included files
// from the working folder.
func readMarkedConfig(path, contents string, opts *server.Options) error {
	decoded, decodeErr := textfile.Decode(contents, "")
	working, workingErr := os.Getwd()
	folder, folderErr := filepath.Abs(filepath.Dir(path))
	if err := cmp.Or(decodeErr, workingErr, folderErr); err != nil {
		return err
	}
	relative, _ := filepath.Rel(working, folder)
	return opts.ProcessConfigString(include.ReplaceAllStringFunc(decoded.Text, func(start string) string {
		return start + "./" + filepath.ToSlash(relative) + "/"
	}))
}

func (o Options) placeInCluster(opts *server.Options) (err error) {
	opts.ServerName = cmp.Or(o.Name, opts.ServerName)
	if opts.Cluster.Port == 0 {
		if o.ClusterListen != "" {
			return errors.New("--cluster-listen needs a configuration with a cluster")
		}
		return nil
	}
	if o.ClusterListen != "" {
		if opts.Cluster.Host, opts.Cluster.Port, err = splitAddress(o.ClusterListen); err != nil {
			return fmt.Errorf("--cluster-listen: %w", err)
		}
	}
	if opts.ServerName == "" {
		host, err := os.Hostname()
		if err != nil {
			return fmt.Errorf("this node needs a --name: %w", err)
		}
		// Nodes on one machine differ by their port.
		opts.ServerName = host + "-" + strconv.Itoa(opts.Cluster.Port)
	}
	return nil
}

func splitAddress(address string) (host string, port int, err error) {
	host, digits, splitErr := net.SplitHostPort(address)
	number, err := strconv.ParseUint(digits, 10, 16)
	if splitErr != nil || err != nil {
		return "", 0, fmt.Errorf("%q is not HOST:PORT", bus.Redact(address))
	}
	return cmp.Or(host, server.DEFAULT_HOST), cmp.Or(int(number), server.RANDOM_PORT), nil
}
