package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"publicgood/internal/result"
	"publicgood/internal/text"
)

const bufferSize = 64 << 10

// WriteJSON writes r as one JSON object, with an agent on each line. The agents
// are streamed, so memory does not grow with the roster.
func WriteJSON(w io.Writer, r *result.Result, withAgents bool) error {
	head := *r
	head.Agents = nil
	head.Dropped, head.Missing = neverNil(r.Dropped), neverNil(r.Missing)
	if !withAgents || len(r.Agents) == 0 {
		return writeIndented(w, head)
	}
	if err := checkFinite(r.Agents); err != nil {
		return err
	}
	var object bytes.Buffer
	if err := writeIndented(&object, head); err != nil {
		return err
	}

	// A bufio.Writer keeps its first error for Flush.
	out := bufio.NewWriterSize(w, bufferSize)
	_, _ = out.Write(bytes.TrimSuffix(object.Bytes(), []byte("\n}\n")))
	var line []byte
	separator := ",\n  \"agents\": [\n"
	for _, a := range r.Agents {
		line = append(line[:0], separator...)
		line = appendString(append(line, `    {"name": `...), a.Name)
		line = appendNumber(append(line, `, "contribution": `...), a.Contribution)
		line = appendNumber(append(line, `, "share": `...), a.Share)
		line = appendNumber(append(line, `, "charge": `...), a.Charge)
		_, _ = out.Write(line)
		separator = "},\n"
	}
	_, _ = out.WriteString("}\n  ]\n}\n")
	return out.Flush()
}

// WriteTrace writes a line of JSON for each round.
func WriteTrace(w io.Writer, rounds []result.Round) error {
	out := bufio.NewWriterSize(w, bufferSize)
	encoder := json.NewEncoder(out)
	for i := range rounds {
		if err := encoder.Encode(&rounds[i]); err != nil {
			return fmt.Errorf("round %d: %w", rounds[i].Round, err)
		}
	}
	return out.Flush()
}

func writeIndented(w io.Writer, v any) error {
	encoded, err := json.MarshalIndent(v, "", "  ")
	if err != nil {
		return err
	}
	_, err = w.Write(append(text.AppendJSON(nil, encoded), '\n'))
	return err
}

func appendString(dst []byte, s string) []byte {
	needsCare := func(r rune) bool { return r == '"' || r == '\\' || r == utf8.RuneError || text.IsControl(r) }
	if strings.ContainsFunc(s, needsCare) {
		encoded, _ := json.Marshal(s) // a string always encodes
		return text.AppendJSON(dst, encoded)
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

// checkFinite lets a streaming writer refuse before it has written a byte.
func checkFinite(agents []result.Agent) error {
	for _, a := range agents {
		for _, v := range [...]float64{a.Contribution, a.Share, a.Charge} {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return fmt.Errorf("agent %q has a figure that is not finite: %v", a.Name, v)
			}
		}
	}
	return nil
}

// neverNil makes an empty list encode as [] rather than null.
func neverNil[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
