// Package outsider has two hosts written from docs/protocol.md alone. It imports
// nothing of this project, so it shows that the page is enough, and that later
// planners still serve a host of protocol version 1.
package outsider

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
)

const huge = 1e250

type header struct {
	V        int    `json:"v"`
	Kind     string `json:"kind"`
	Run      string `json:"run"`
	Epoch    int64  `json:"epoch"`
	Step     int    `json:"step"`
	Offset   int    `json:"offset"`
	Resent   bool   `json:"resent"`
	Instance string `json:"instance"`

	Count  int                `json:"count,omitempty"`
	Names  []string           `json:"names,omitempty"`
	Can    []string           `json:"can,omitempty"`
	Traits map[string]float64 `json:"traits,omitempty"`

	Floor float64 `json:"floor,omitempty"`
	Price float64 `json:"price,omitempty"`
	Level float64 `json:"level,omitempty"`
	Taxed bool    `json:"taxed,omitempty"`
	Terms terms   `json:"terms,omitzero"`
}

type terms struct {
	Outcome         string   `json:"outcome"`
	MaxLevel        float64  `json:"max_level"`
	UnitCost        float64  `json:"unit_cost"`
	MinContribution *float64 `json:"min_contribution"`
	Levels          string   `json:"levels"`
}

// briefing is what the last terms said.
type briefing struct {
	header
	weight, costShare float64
}

// host is the part of the protocol that does not depend on a preference. It serves
// one agent, whose own rows are therefore the sums too.
type host struct {
	scenario, name string
	can            []string
	traits         func(briefing) map[string]float64 // may be nil
	answer         func(b briefing, question header, numbers []float64) []float64
	billed         func(bill header, row []float64)

	epochs   map[string]int64
	briefing briefing
}

var replyKinds = map[string]string{
	"quote": "answer", "settle": "stakes", "prices": "demands",
	"value": "rows", "ballot": "rows", "gift": "rows", "review": "rows",
}

func identity(name string) string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%d:%s", len(name), name)))[:32]
}

func (h *host) serve(conn *nats.Conn, stop <-chan struct{}) error {
	h.epochs = map[string]int64{}
	instance, root := fmt.Sprint(time.Now().UnixNano()), "publicgood."+identity(h.scenario)
	requests := make(chan *nats.Msg, 256)
	for _, subject := range []string{root + ".all", root + ".to." + identity(h.name)} {
		if _, err := conn.ChanSubscribe(subject, requests); err != nil {
			return err
		}
	}

	reply, body := header{Kind: "here"}, []float64(nil)
	for {
		if reply.Kind != "" {
			reply.V, reply.Instance = 1, instance
			data, err := json.Marshal(reply)
			if err != nil {
				return err
			}
			data = append(data, '\n')
			for _, number := range body {
				data = binary.LittleEndian.AppendUint64(data, math.Float64bits(min(max(number, -huge), huge)))
			}
			_ = conn.Publish(root+".from."+identity(h.name), data) // if it is lost, the planner asks again
		}
		select {
		case <-stop:
			return nil
		case request := <-requests:
			reply, body = h.handle(request.Data)
		}
	}
}

func (h *host) handle(data []byte) (reply header, body []float64) {
	line, raw, _ := bytes.Cut(data, []byte("\n"))
	var m header
	numbers := make([]float64, len(raw)/8)
	if _, err := binary.Decode(raw, binary.LittleEndian, numbers); err != nil || json.Unmarshal(line, &m) != nil {
		return reply, nil
	}
	if m.V != 1 || m.Epoch < h.epochs[m.Run] {
		return reply, nil
	}
	h.epochs[m.Run] = m.Epoch

	reply = header{Run: m.Run, Epoch: m.Epoch, Step: m.Step, Offset: m.Offset, Resent: m.Resent}
	briefed := h.briefing.Run == m.Run && h.briefing.Epoch == m.Epoch
	switch {
	case m.Kind == "who", m.Kind == "call" && (!briefed || h.briefing.Step != m.Step):
		reply.Kind, reply.Count, reply.Names, reply.Can = "hello", 1, []string{h.name}, h.can
	case m.Kind == "terms":
		reply.Kind, h.briefing = "ready", briefing{m, numbers[0], append(numbers, 1)[1]}
		if h.traits != nil {
			reply.Traits = h.traits(h.briefing)
		}
	case replyKinds[m.Kind] != "" && !briefed:
		reply.Kind = "here"
	case replyKinds[m.Kind] != "":
		reply.Kind, body = replyKinds[m.Kind], h.answer(h.briefing, m, numbers)
	case m.Kind == "bill":
		if len(numbers) > 0 {
			h.billed(m, numbers)
		}
		reply.Kind = "receipt"
	}
	return reply, body
}

// quoter answers the quote (x, q).
type quoter func(x, q float64) (contribution, marginal, welfare float64)

func (respond quoter) quotes(numbers []float64) (body []float64) {
	for row := range slices.Chunk(numbers, 2) {
		t, marginal, welfare := respond(row[0], row[1])
		body = append(body, t, marginal, welfare)
	}
	return body
}

func (respond quoter) settle(numbers []float64) []float64 {
	contribution, value, least, most := 0.0, 0.0, math.Inf(1), math.Inf(-1)
	for row := range slices.Chunk(numbers, 4) {
		t, marginal, _ := respond(row[0], row[1])
		contribution, value = contribution+row[2]*t, value+row[3]*marginal
		if row[2] != 0 {
			least, most = min(least, t), max(most, t)
		}
	}
	return []float64{contribution, value, max(most-least, 0)}
}
