// Package outsider is an agent written from docs/protocol.md alone. It imports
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

// Agent has the utility A·ln x + B·ln(Endowment − t).
type Agent struct {
	Scenario, Name  string
	Endowment, A, B float64

	// BeforeAnswer, if set, is called with each question's step.
	BeforeAnswer func(step int)
	// Billed takes the run, level, contribution, share and charge.
	Billed func(run string, level, contribution, share, charge float64)

	instance string
	epochs   map[string]int64
	briefing header
	weight   float64
}

type header struct {
	V        int    `json:"v"`
	Kind     string `json:"kind"`
	Run      string `json:"run"`
	Epoch    int64  `json:"epoch"`
	Step     int    `json:"step"`
	Offset   int    `json:"offset"`
	Resent   bool   `json:"resent"`
	Instance string `json:"instance"`

	Count       int      `json:"count,omitempty"`
	Names       []string `json:"names,omitempty"`
	Fingerprint string   `json:"fingerprint,omitempty"`

	Floor float64 `json:"floor,omitempty"`
	Price float64 `json:"price,omitempty"`
	Level float64 `json:"level,omitempty"`
	Terms struct {
		Outcome  string  `json:"outcome"`
		MaxLevel float64 `json:"max_level"`
	} `json:"terms,omitzero"`
}

var answerKinds = map[string]string{"quote": "answer", "settle": "stakes", "prices": "demands"}

func identity(name string) string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%d:%s", len(name), name)))[:32]
}

// Serve answers on conn until stop is closed.
func (a *Agent) Serve(conn *nats.Conn, stop <-chan struct{}) error {
	a.instance, a.epochs = fmt.Sprint(time.Now().UnixNano()), map[string]int64{}
	root := "publicgood." + identity(a.Scenario)
	requests := make(chan *nats.Msg, 256)
	for _, subject := range []string{root + ".all", root + ".to." + identity(a.Name)} {
		if _, err := conn.ChanSubscribe(subject, requests); err != nil {
			return err
		}
	}

	reply, body := header{Kind: "here"}, []float64(nil)
	for {
		if reply.Kind != "" {
			reply.V, reply.Instance = 1, a.instance
			data, err := json.Marshal(reply)
			if err != nil {
				return err
			}
			data = append(data, '\n')
			for _, number := range body {
				data = binary.LittleEndian.AppendUint64(data, math.Float64bits(min(max(number, -1e250), 1e250)))
			}
			_ = conn.Publish(root+".from."+identity(a.Name), data) // if it is lost, the planner asks again
		}
		select {
		case <-stop:
			return nil
		case request := <-requests:
			reply, body = a.handle(request.Data)
		}
	}
}

func (a *Agent) handle(data []byte) (reply header, body []float64) {
	line, raw, _ := bytes.Cut(data, []byte("\n"))
	var h header
	numbers := make([]float64, len(raw)/8)
	if _, err := binary.Decode(raw, binary.LittleEndian, numbers); err != nil || json.Unmarshal(line, &h) != nil {
		return reply, nil
	}
	if h.V != 1 || h.Epoch < a.epochs[h.Run] {
		return reply, nil
	}
	a.epochs[h.Run] = h.Epoch

	reply = header{Run: h.Run, Epoch: h.Epoch, Step: h.Step, Offset: h.Offset, Resent: h.Resent}
	briefed := a.briefing.Run == h.Run && a.briefing.Epoch == h.Epoch
	switch h.Kind {
	case "call", "who":
		if h.Kind == "who" || !briefed || a.briefing.Step != h.Step {
			reply.Kind, reply.Count, reply.Names, reply.Fingerprint = "hello", 1, []string{a.Name}, a.instance
		}
	case "terms":
		reply.Kind, a.briefing, a.weight = "ready", h, numbers[0]
	case "quote", "settle", "prices":
		if reply.Kind = "here"; briefed {
			reply.Kind, body = answerKinds[h.Kind], a.answer(h, numbers)
		}
	case "bill":
		for row := range slices.Chunk(numbers, 4) {
			a.Billed(h.Run, h.Level, row[1], row[2], row[3])
		}
		reply.Kind = "receipt"
	}
	return reply, body
}

func (a *Agent) answer(h header, numbers []float64) (body []float64) {
	if a.BeforeAnswer != nil {
		a.BeforeAnswer(h.Step)
	}
	switch h.Kind {
	case "quote":
		for row := range slices.Chunk(numbers, 2) {
			t, marginal, welfare := a.respond(row[0], row[1], h.Floor)
			body = append(body, t, marginal, welfare)
		}
	case "settle":
		contribution, value, least, most := 0.0, 0.0, math.Inf(1), math.Inf(-1)
		for row := range slices.Chunk(numbers, 4) {
			t, marginal, _ := a.respond(row[0], row[1], h.Floor)
			contribution, value = contribution+row[2]*t, value+row[3]*marginal
			if row[2] != 0 {
				least, most = min(least, t), max(most, t)
			}
		}
		body = []float64{contribution, value, max(most-least, 0)}
	case "prices":
		p, x := numbers[0], a.briefing.Terms.MaxLevel
		if p > 0 {
			x = min(x, a.weight*a.A/p)
		}
		t, _, welfare := a.respond(x, h.Price, h.Floor)
		body = []float64{x, t, welfare + h.Price*t - p*x}
	}
	return body
}

func (a *Agent) respond(x, q, floor float64) (t, marginal, welfare float64) {
	if a.briefing.Terms.Outcome == "lindahl" {
		t = a.Endowment * a.A / (a.A + a.B)
		return t, t / x, 0
	}
	kept := a.Endowment - floor
	if t = floor; q > 0 && a.weight*a.B/q < kept {
		kept = a.weight * a.B / q
		t = a.Endowment - kept
	}
	return t, a.weight * a.A / x, a.weight * (a.A*math.Log(x) + a.B*math.Log(kept))
}
