package messages

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	// The second version of Go's JSON package. It reads a header five times as
	// fast as the first, which counts in a round with many hosts.
	"github.com/go-json-experiment/json"
)

// Link is the sending end of a connection to the bus, such as a *nats.Conn.
type Link interface {
	// Publish must not keep data.
	Publish(subject string, data []byte) error
}

// draft is the memory that encoding needs. With thousands of hosts in one
// process, fresh memory for each message would cost more than the encoding.
type draft struct {
	header Message
	data   bytes.Buffer
}

var drafts = sync.Pool{New: func() any { return new(draft) }}

// ErrTooLarge means that a message exceeds MaxSize, as terms with thousands of options can.
var ErrTooLarge = errors.New("the message is too large")

// Send publishes m in the current Version, and returns its size in bytes.
func Send(link Link, subject string, m Message) (int, error) {
	d := drafts.Get().(*draft)
	defer drafts.Put(d)
	data, err := d.encode(m)
	switch {
	case err != nil:
		return 0, err
	case len(data) > MaxSize:
		return len(data), fmt.Errorf("%w: it has %d bytes, and may have %d", ErrTooLarge, len(data), MaxSize)
	}
	return len(data), link.Publish(subject, data)
}

// Encode returns m as it goes on the wire, however large.
func Encode(m Message) ([]byte, error) { return new(draft).encode(m) }

func (d *draft) encode(m Message) ([]byte, error) {
	d.header, d.header.Version, d.header.Numbers = m, Version, nil
	d.data.Reset()
	if err := json.MarshalWrite(&d.data, &d.header); err != nil {
		return nil, fmt.Errorf("encoding a %s message: %w", m.Kind, err)
	}
	d.data.Grow(1 + 8*len(m.Numbers))
	data := append(d.data.Bytes(), '\n')
	for _, number := range m.Numbers {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(number))
	}
	return data, nil
}

// maxToken bounds the identifiers that a peer chooses and we keep.
const maxToken = 64

// Decode replaces m by the message in data, reusing the memory of its Numbers.
// They are then all finite. After a Fault, m holds what could be read of the
// header, so that an Error can be told apart.
func (m *Message) Decode(data []byte) *Fault {
	*m = Message{Numbers: m.Numbers[:0]}
	if len(data) > MaxSize {
		return Faultf(Oversized, "the message has %d bytes, and the limit is %d", len(data), MaxSize)
	}
	header, body, _ := bytes.Cut(data, []byte{'\n'})
	if fault := m.decodeHeader(header); fault != nil {
		return fault
	}
	if len(body)%8 != 0 {
		return Faultf(Malformed, "the body has %d bytes, which is no whole count of numbers", len(body))
	}
	m.Numbers = slices.Grow(m.Numbers, len(body)/8)
	for encoded := range slices.Chunk(body, 8) {
		number := math.Float64frombits(binary.LittleEndian.Uint64(encoded))
		if math.IsNaN(number) || math.IsInf(number, 0) {
			return Faultf(NotFinite, "number %d of the body is %v", len(m.Numbers), number)
		}
		m.Numbers = append(m.Numbers, number)
	}
	return nil
}

func (m *Message) decodeHeader(header []byte) *Fault {
	err := json.Unmarshal(header, m)
	if err != nil { // another version may have fields of other types
		var lasting struct {
			Version int `json:"v"`
		}
		_ = json.Unmarshal(header, &lasting)
		m.Version = lasting.Version
	}
	switch {
	case m.Version != 0 && m.Version != Version:
		return Faultf(OtherVersion, "the message is of protocol version %d, and this release speaks %d", m.Version, Version)
	case err != nil:
		return Faultf(Malformed, "the first line is not a JSON header with fields of the right types")
	case m.Version == 0 || m.Kind == "":
		return Faultf(Malformed, "the header lacks v or kind")
	case m.Epoch < 0 || m.Sequence < 0 || m.Offset < 0 || m.Count < 0:
		return Faultf(Malformed, "epoch, step, offset and count cannot be negative")
	case max(len(m.Kind), len(m.Run), len(m.Instance), len(m.Fingerprint)) > maxToken:
		return Faultf(Malformed, "kind, run, instance and fingerprint have at most %d bytes", maxToken)
	}
	return nil
}
