package messages

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	// The second version of Go's JSON package. It reads a header five times as
	// fast as the first, which decides the time of a round with many hosts.
	"github.com/go-json-experiment/json"

	"publicgood/internal/result"
)

// Kind says what a message is for.
type Kind string

// What a planner sends.
const (
	Call   Kind = "call"   // asks every host that has not joined for a Hello
	Who    Kind = "who"    // asks one host for a page of its Hello
	Terms  Kind = "terms"  // the public terms and a page of weights, answered by Ready
	Quote  Kind = "quote"  // common prices, answered by an Answer of sums
	Settle Kind = "settle" // a blend of quotes, answered by Stakes for a page of agents
	Prices Kind = "prices" // personal prices for a page of agents, answered by Demands
	Bill   Kind = "bill"   // a page of bills, answered by a Receipt
	End    Kind = "end"    // how the run ended
)

// What a host sends.
const (
	Here    Kind = "here" // it has just connected, or was asked without terms
	Hello   Kind = "hello"
	Ready   Kind = "ready"
	Answer  Kind = "answer"
	Stakes  Kind = "stakes"
	Demands Kind = "demands"
	Receipt Kind = "receipt"
)

// Error goes either way, and is never answered.
const Error Kind = "error"

// PlannerKinds lists what a planner sends.
func PlannerKinds() []Kind { return []Kind{Call, Who, Terms, Quote, Settle, Prices, Bill, End, Error} }

// HostKinds lists what a host sends.
func HostKinds() []Kind { return []Kind{Here, Hello, Ready, Answer, Stakes, Demands, Receipt, Error} }

// Turn places a request, and its reply repeats it.
type Turn struct {
	Run    string `json:"run,omitzero"`
	Epoch  int64  `json:"epoch,omitzero"`  // rises with each planner that takes the lead
	Step   int    `json:"step,omitzero"`   // rises with each barrier of an epoch
	Offset int    `json:"offset,omitzero"` // the position of the page's first agent
	Resent bool   `json:"resent,omitzero"`
}

// Message is a line of JSON followed by Numbers as little-endian doubles.
// Which fields are set depends on the Kind.
type Message struct {
	Version int  `json:"v"`
	Kind    Kind `json:"kind"`
	Turn

	// Instance is the host's process that speaks, or that an Error is meant for.
	// Instances sort by the time they started.
	Instance string `json:"instance,omitzero"`

	Count       int      `json:"count,omitzero"`       // Hello: how many agents the host serves
	Names       []string `json:"names,omitzero"`       // Hello: a page of them, in byte order
	Fingerprint string   `json:"fingerprint,omitzero"` // Hello: changes when their preferences do

	Terms  *PublicTerms  `json:"terms,omitzero"`
	Floor  float64       `json:"floor,omitzero"`  // Quote, Settle, Prices
	Price  float64       `json:"price,omitzero"`  // Prices
	Level  float64       `json:"level,omitzero"`  // Bill
	Status result.Status `json:"status,omitzero"` // End

	Code Code   `json:"code,omitzero"` // Error
	Text string `json:"text,omitzero"` // Error

	Numbers []float64 `json:"-"`
}

// Encode returns m as it goes on the wire, in the current Version.
func (m Message) Encode() ([]byte, error) {
	m.Version = Version
	header, err := json.Marshal(&m)
	if err != nil {
		return nil, fmt.Errorf("encoding a %s message: %w", m.Kind, err)
	}
	data := append(slices.Grow(header, 1+8*len(m.Numbers)), '\n')
	for _, number := range m.Numbers {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(number))
	}
	return data, nil
}

// maxToken bounds the identifiers that a peer chooses and we keep.
const maxToken = 64

// Decode reads a message whose numbers are all finite. With a Fault it still
// returns what it could read of the header, so that an Error can be told apart.
func Decode(data []byte) (*Message, *Fault) {
	m := new(Message)
	if len(data) > MaxSize {
		return m, Faultf(Oversized, "the message has %d bytes, and the limit is %d", len(data), MaxSize)
	}
	header, body, _ := bytes.Cut(data, []byte{'\n'})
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
		return m, Faultf(OtherVersion, "the message is of protocol version %d, and this release speaks %d", m.Version, Version)
	case err != nil:
		return m, Faultf(Malformed, "the first line is not a JSON header with fields of the right types")
	case m.Version == 0 || m.Kind == "":
		return m, Faultf(Malformed, "the header lacks v or kind")
	case m.Epoch < 0 || m.Step < 0 || m.Offset < 0 || m.Count < 0:
		return m, Faultf(Malformed, "epoch, step, offset and count cannot be negative")
	case max(len(m.Kind), len(m.Run), len(m.Instance), len(m.Fingerprint)) > maxToken:
		return m, Faultf(Malformed, "kind, run, instance and fingerprint have at most %d bytes", maxToken)
	case len(body)%8 != 0:
		return m, Faultf(Malformed, "the body has %d bytes, which is no whole count of numbers", len(body))
	}

	if len(body) > 0 {
		m.Numbers = make([]float64, len(body)/8)
	}
	for i := range m.Numbers {
		number := math.Float64frombits(binary.LittleEndian.Uint64(body[8*i:]))
		if math.IsNaN(number) || math.IsInf(number, 0) {
			return m, Faultf(NotFinite, "number %d of the body is %v", i, number)
		}
		m.Numbers[i] = number
	}
	return m, nil
}

// PageEnd returns where the page that starts at offset ends, among count agents.
func PageEnd(offset, count int) int {
	return min(offset+PageSize, count)
}
