package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"publicgood/internal/result"
	"publicgood/internal/text"
)

// bufferSize is how many bytes are gathered for one write.
const bufferSize = 64 << 10

// WriteJSON writes r as one JSON object, with an agent on each line. The agents
// are streamed, so memory does not grow with the roster.
func WriteJSON(w io.Writer, r *result.Result, withAgents bool) error {
	out := bufio.NewWriterSize(w, bufferSize)
	if err := writeObject(out, r, withAgents); err != nil {
		return err
	}
	_ = out.WriteByte('\n') // a bufio.Writer keeps its first error for Flush
	return out.Flush()
}

// writeObject writes r as an indented JSON object, without a final newline. It leaves only the fields other
// than the agents to encoding/json, which would hold the text of all agents in memory.
func writeObject(out *bufio.Writer, r *result.Result, withAgents bool) error {
	head := *r
	head.Agents = result.Agents{}
	head.Dropped, head.Missing = neverNil(r.Dropped), neverNil(r.Missing)
	object, err := indented(head)
	if err != nil {
		return err
	}
	if !withAgents || r.Agents.Len() == 0 {
		_, err = out.Write(object)
		return err
	}
	agents, err := agentsTable(&r.Agents, r.Agents.Len())
	if err != nil {
		return err
	}
	// The agents become the object's last field. A bufio.Writer keeps its first error, and returns it from later calls.
	_, _ = out.Write(bytes.TrimSuffix(object, []byte("\n}")))
	_, _ = out.WriteString(",\n  \"agents\": ")
	if err := agents.WriteJSONArray(out, "  "); err != nil {
		return err
	}
	_, err = out.WriteString("\n}")
	return err
}

// WriteTrace writes a line of JSON for each round.
func WriteTrace(w io.Writer, rounds []result.Round) error {
	out := bufio.NewWriterSize(w, bufferSize)
	for i := range rounds {
		encoded, err := json.Marshal(rounds[i].Traced())
		if err != nil {
			return fmt.Errorf("round %d: %w", rounds[i].Round, err)
		}
		_, _ = out.Write(append(text.AppendJSON(nil, encoded), '\n'))
	}
	return out.Flush()
}

// indented encodes v as indented JSON, in which no character can steer a terminal.
func indented(v any) ([]byte, error) {
	encoded, err := json.MarshalIndent(v, "", "  ")
	return text.AppendJSON(nil, encoded), err
}

// neverNil makes an empty list encode as [] rather than null.
func neverNil[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
