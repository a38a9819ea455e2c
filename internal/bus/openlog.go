package bus

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"publicgood/internal/messages"
)

const (
	logFormat   = "1"
	formatKey   = "publicgood.format"
	scenarioKey = "publicgood.scenario"

	// Logs lie outside every scenario's own subjects, where no agent may publish:
	// a stream acknowledges to whatever reply subject its writer names.
	// nats-server 2.9 is unsafe even so: it lets a reply subject reach the store,
	// and its replicated writes cannot fence off a deposed planner.
	logRoot = "publicgood.log."

	replicas = 3
	// thirdNodeWait tells a cluster of two from one of three that is still starting.
	thirdNodeWait = 5 * time.Second

	errCodeNoPeers      jetstream.ErrorCode = 10005
	errCodeNotClustered jetstream.ErrorCode = 10074
	errCodeCreateFailed jetstream.ErrorCode = 10049
	errCodeStoreFailed  jetstream.ErrorCode = 10077
)

var errNoLeader = errors.New("the log has no leader")

// LogSubjects matches the subjects that a scenario's log is written to.
func LogSubjects(scenario string) string { return logPrefix(scenario) + ">" }

func logPrefix(scenario string) string {
	return logRoot + messages.SubjectsOf(scenario).Token() + "."
}

func streamName(scenario string) string {
	return "publicgood_" + messages.SubjectsOf(scenario).Token()
}

// OpenLog opens a scenario's log, creating it if need be. It waits for a
// cluster to elect a leader, and returns ErrNoJetStream if the bus stores nothing.
// If the bus later loses the log, a failing call creates it again, empty.
func OpenLog(ctx context.Context, conn *Conn, scenario string) (*Log, error) {
	var short time.Time // since when the cluster has had too few nodes
	log, err := openLog(ctx, conn, scenario, func(ctx context.Context, js jetstream.JetStream) (jetstream.Stream, error) {
		config := streamConfig(scenario, conn.ConnectedClusterName() != "")
		stream, err := js.Stream(ctx, config.Name)
		if err == nil {
			return replicate(ctx, js, stream, config.Replicas), nil
		}
		if !errors.Is(err, jetstream.ErrStreamNotFound) {
			return nil, err
		}
		stream, err = js.CreateStream(ctx, config)
		if !hasCode(err, errCodeNoPeers, errCodeNotClustered) {
			return stream, err
		}
		if short.IsZero() {
			short = time.Now()
		}
		if hasCode(err, errCodeNoPeers) {
			if time.Since(short) < thirdNodeWait {
				return nil, errNoLeader
			}
			conn.log.Warn("the cluster has fewer than three nodes: the run is stored on one of them")
		}
		config.Replicas = 1
		return js.CreateStream(ctx, config)
	})
	if err != nil {
		return nil, err
	}
	log.recreate = func(ctx context.Context) {
		if _, err := OpenLog(ctx, conn, scenario); err == nil {
			conn.log.Warn("the bus has lost its stored runs; starting an empty log")
		}
	}
	return log, nil
}

// FindLog is OpenLog for readers: it returns ErrNotFound rather than create a log.
func FindLog(ctx context.Context, conn *Conn, scenario string) (*Log, error) {
	return openLog(ctx, conn, scenario, func(ctx context.Context, js jetstream.JetStream) (jetstream.Stream, error) {
		stream, err := js.Stream(ctx, streamName(scenario))
		if errors.Is(err, jetstream.ErrStreamNotFound) {
			return nil, ErrNotFound
		}
		return stream, err
	})
}

// ListLogs returns the names of the scenarios that have a log, sorted.
func ListLogs(ctx context.Context, conn *Conn) ([]string, error) {
	var scenarios []string
	err := conn.untilAvailable(ctx, func(ctx context.Context, js jetstream.JetStream) error {
		scenarios = nil
		streams := js.ListStreams(ctx, jetstream.WithStreamListSubject(logRoot+">"))
		for info := range streams.Info() {
			if scenario, ours := info.Config.Metadata[scenarioKey]; ours {
				scenarios = append(scenarios, scenario)
			}
		}
		return streams.Err()
	})
	slices.Sort(scenarios)
	return scenarios, err
}

func openLog(ctx context.Context, conn *Conn, scenario string,
	find func(context.Context, jetstream.JetStream) (jetstream.Stream, error),
) (*Log, error) {
	var log *Log
	err := conn.untilAvailable(ctx, func(ctx context.Context, js jetstream.JetStream) error {
		stream, err := find(ctx, js)
		if err != nil {
			return err
		}
		log = newLog(conn, js, stream, logPrefix(scenario))
		if format := stream.CachedInfo().Config.Metadata[formatKey]; format != logFormat {
			return fmt.Errorf("the bus holds a log of format %q, and this release reads format %s", format, logFormat)
		}
		return requireLeader(stream.CachedInfo())
	})
	switch {
	case isFull(err):
		err = fmt.Errorf("%w: raise its max_file_store, or free space on its disk", ErrFull)
	case hasCode(err, errCodeCreateFailed, errCodeStoreFailed):
		err = fmt.Errorf("%w: %s", err, conn.storeHint())
	}
	if err != nil {
		return nil, fmt.Errorf("opening the log of %q: %w", scenario, err)
	}
	return log, nil
}

func streamConfig(scenario string, clustered bool) jetstream.StreamConfig {
	config := jetstream.StreamConfig{
		Name:              streamName(scenario),
		Subjects:          []string{LogSubjects(scenario)},
		Storage:           jetstream.FileStorage,
		Replicas:          1,
		MaxMsgsPerSubject: 1,
		AllowDirect:       false, // a direct read may come from a replica that lags
		Metadata:          map[string]string{formatKey: logFormat, scenarioKey: scenario},
	}
	if clustered {
		config.Replicas = replicas
	}
	return config
}

// replicate widens a log that was made when the cluster was smaller, if it can.
func replicate(ctx context.Context, js jetstream.JetStream, stream jetstream.Stream, want int) jetstream.Stream {
	config := stream.CachedInfo().Config
	if config.Replicas >= want {
		return stream
	}
	config.Replicas = want
	if wider, err := js.UpdateStream(ctx, config); err == nil {
		return wider
	}
	return stream
}

// requireLeader rejects the answer that a replica gives while there is no leader.
func requireLeader(info *jetstream.StreamInfo) error {
	if info.Cluster != nil && info.Config.Replicas > 1 && info.Cluster.Leader == "" {
		return errNoLeader
	}
	return nil
}

// untilAvailable repeats call for as long as JetStream is there but cannot answer.
func (c *Conn) untilAvailable(ctx context.Context, call func(context.Context, jetstream.JetStream) error) error {
	js, err := jetstream.New(c.Conn)
	if err != nil {
		return err
	}
	for attempt := 1; ; attempt++ {
		err := c.request(ctx, func(ctx context.Context) error { return call(ctx, js) })
		if c.lacksJetStream(err) {
			return ErrNoJetStream
		}
		if !unavailable(err) {
			return err
		}
		if attempt == 2 {
			c.log.Info("waiting for the bus's store", "error", err)
		}
		if sleep(ctx, backoff(attempt)) != nil {
			return fmt.Errorf("the bus's store does not answer: %s (%w)", c.storeHint(), ctx.Err())
		}
	}
}

func (c *Conn) lacksJetStream(err error) bool {
	if hasCode(err, jetstream.JSErrCodeJetStreamNotEnabled, jetstream.JSErrCodeJetStreamNotEnabledForAccount) {
		return true
	}
	// Nobody responds while a server starts or stops either, but then it has announced JetStream.
	announced, _ := c.ConnectedServerJetStream()
	return errors.Is(err, nats.ErrNoResponders) && !announced && c.IsConnected()
}

func unavailable(err error) bool {
	const notAvailable, notLeader, streamOffline = 10008, 10009, 10118
	return errors.Is(err, errNoLeader) || errors.Is(err, nats.ErrNoResponders) ||
		errors.Is(err, context.DeadlineExceeded) || errors.Is(err, nats.ErrTimeout) ||
		hasCode(err, notAvailable, notLeader, streamOffline, jetstream.JSErrCodeStreamNameInUse)
}

// isFull reports whether a limit of the server or of the account refused a write.
func isFull(err error) bool {
	const accountLimit, serverLimit, storageLimit = 10002, 10023, 10047
	return hasCode(err, accountLimit, serverLimit, storageLimit)
}

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	var api *jetstream.APIError
	return errors.As(err, &api) && slices.Contains(codes, api.ErrorCode)
}
