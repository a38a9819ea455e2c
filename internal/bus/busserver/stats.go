package busserver

import "github.com/nats-io/nats-server/v2/server"

// Stats are a server's counts since it started, and its present state.
type Stats struct {
	Connections             int
	Peers                   int // other nodes that it has routes to
	MessagesIn, MessagesOut int64
	BytesIn, BytesOut       int64
	SlowConsumers           int64

	JetStream  bool
	Leader     bool // of JetStream; a lone server leads
	StoreBytes uint64
}

// Stats is cheap enough to call at every scrape.
func (s *Server) Stats() (Stats, error) {
	current := s.nats.Load()
	v, err := current.Varz(&server.VarzOptions{})
	if err != nil {
		return Stats{}, err
	}
	stats := Stats{
		Connections: v.Connections, Peers: v.Remotes, SlowConsumers: v.SlowConsumers,
		MessagesIn: v.InMsgs, MessagesOut: v.OutMsgs, BytesIn: v.InBytes, BytesOut: v.OutBytes,
		JetStream: current.JetStreamEnabled(),
	}
	stats.Leader = stats.JetStream && current.JetStreamIsLeader()
	if v.JetStream.Stats != nil {
		stats.StoreBytes = v.JetStream.Stats.Store
	}
	return stats, nil
}
