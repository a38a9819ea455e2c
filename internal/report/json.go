package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"unicode/utf8"

	"publicgood/internal/result"
	"publicgood/internal/text"
)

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
	figures, err := figuresOf(&r.Agents)
	if err != nil {
		return err
	}
	keys := make([]string, len(figures))
	for i, f := range figures {
		keys[i] = `, "` + f.Name + `": `
	}

	_, _ = out.Write(bytes.TrimSuffix(object, []byte("\n}")))
	separator := ",\n  \"agents\": [\n"
	var line []byte
	for i, name := range r.Agents.Names.All() {
		line = appendString(append(append(line[:0], separator...), `    {"name": `...), name)
		for k, f := range figures {
			if v := f.Values[i]; !math.IsNaN(v) {
				line = appendNumber(append(line, keys[k]...), v)
			}
		}
		_, _ = out.Write(line)
		separator = "},\n"
	}
	_, err = out.WriteString("}\n  ]\n}")
	return err
}

// WriteTrace writes a line of JSON for each round.
func WriteTrace(w io.Writer, rounds []result.Round) error {
	out := bufio.NewWriterSize(w, bufferSize)
	for i := range rounds {
		encoded, err := json.Marshal(&rounds[i])
		if err != nil {
			return fmt.Errorf("round %d: %w", rounds[i].Round, err)
		}
		_, _ = out.Write(append(text.AppendJSON(nil, encoded), '\n'))
	}
	return out.Flush()
}

func indented(v any) ([]byte, error) {
	encoded, err := json.MarshalIndent(v, "", "  ")
	return text.AppendJSON(nil, encoded), err
}

func appendString(dst []byte, s string) []byte {
	for _, r := range s {
		if r == '"' || r == '\\' || r == utf8.RuneError || (r < ' ' || r > '~') && text.IsControl(r) {
			encoded, _ := json.Marshal(s) // a string always encodes
			return text.AppendJSON(dst, encoded)
		}
	}
	return append(append(append(dst, '"'), s...), '"')
}

// appendNumber appends the shortest decimal that reads back as v, a finite number.
func appendNumber(dst []byte, v float64) []byte {
	switch size := math.Abs(v); {
	case size == 0:
		return append(dst, '0') // never -0
	case size < 1e-6 || size >= 1e21:
		return strconv.AppendFloat(dst, v, 'e', -1, 64)
	default:
		return strconv.AppendFloat(dst, v, 'f', -1, 64)
	}
}

// neverNil makes an empty list encode as [] rather than null.
func neverNil[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
