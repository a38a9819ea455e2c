package busserver

import (
	"io"
	"net"
	"path/filepath"

	"publicgood/internal/disk"
)

// probeBytes is the room that the disk must have before a restart is worth trying.
const probeBytes = 1 << 20

func (s *Server) noteWriteError(err error) {
	if s.writeError.CompareAndSwap(nil, &err) {
		s.options.Log.Error("the store's disk refuses writes; the bus restarts by itself once it takes them again", "error", err)
	}
}

// Recover restarts the server if a write has failed and the disk works again, since
// JetStream never tries again by itself. Until then the server stays up, so that its
// clients can tell a bad disk from a lost network. Call it every second or so, but
// not during Reload or Close. After an error the server should be closed.
func (s *Server) Recover() error {
	if s.writeError.Load() == nil || !takesWrites(s.inForce.StoreDir) {
		return nil
	}
	s.options.Log.Warn("the store's disk takes writes again; restarting the bus")
	if address, listening := s.nats.Load().Addr().(*net.TCPAddr); listening {
		s.inForce.Port = address.Port // it may have been left to the system
	}
	s.shutDown()
	s.writeError.Store(nil)
	return s.launch()
}

func takesWrites(dir string) bool {
	probe, err := disk.NewDraft(filepath.Join(dir, "probe"), disk.Private, func(w io.Writer) error {
		_, err := w.Write(make([]byte, probeBytes))
		return err
	})
	if err == nil {
		probe.Discard()
	}
	return err == nil
}
