package program

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"

	"publicgood/internal/text"
)

// version is the protocol's. docs/scenario.md specifies it.
const version = 1

// request is the line that asks a program for its utility.
type request struct {
	Version int     `json:"version"`
	X       float64 `json:"x"`
	T       float64 `json:"t"`
	Y       float64 `json:"y"`
}

// reply is one line from the program. Other keys are ignored.
type reply struct {
	U     *number `json:"u"`
	Dx    *number `json:"dx"`
	Dt    *number `json:"dt"`
	Move  *number `json:"move"`
	Error *string `json:"error"`
}

// expectation is what a reply must hold.
type expectation struct {
	isMet   func(reply) bool
	wording string // completes "printed … where"
}

var (
	utilityReply = expectation{
		func(r reply) bool { return r.U != nil && r.Dx != nil && r.Dt != nil },
		`three numbers were due, as in {"u": 1.5, "dx": 0.2, "dt": -0.1}`,
	}
	moveReply = expectation{func(r reply) bool { return r.Move != nil }, `a move was due, as in {"move": 12.5}`}
)

// number is a JSON number, or a string for one that JSON cannot write.
type number float64

func (n *number) UnmarshalJSON(data []byte) error {
	v, err := strconv.ParseFloat(string(bytes.Trim(data, `"`)), 64)
	if (err != nil && !errors.Is(err, strconv.ErrRange)) || math.IsNaN(v) {
		return errors.New("not a number")
	}
	*n = number(v)
	return nil
}

// bareInfinity is what Python's json module writes, although it is not JSON.
var bareInfinity = regexp.MustCompile(`(:\s*)(-?Infinity)(\s*[,}])`)

// parseReply returns a reply that has what is expected.
func parseReply(line []byte, expected expectation) (reply, error) {
	valid := line
	if bytes.Contains(line, []byte("Infinity")) {
		valid = bareInfinity.ReplaceAll(line, []byte(`$1"$2"$3`))
	}
	var r reply
	err := json.Unmarshal(valid, &r)
	if err == nil && r.Error != nil {
		return reply{}, fmt.Errorf("reported the error %s", text.Quote(*r.Error))
	}
	if err != nil || !expected.isMet(r) {
		return reply{}, fmt.Errorf("printed %s where %s; anything else belongs on standard error", text.Quote(string(line)), expected.wording)
	}
	return r, nil
}
