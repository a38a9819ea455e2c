package messages

import "fmt"

// Code says what an Error message is about.
type Code string

// Why one message was not used. Its sender may carry on.
const (
	Late         Code = "late"
	Doubled      Code = "doubled"
	Malformed    Code = "malformed"
	Oversized    Code = "oversized"
	NotFinite    Code = "not_finite"
	OutOfRange   Code = "out_of_range"
	OtherVersion Code = "version"
	Unjoined     Code = "unjoined" // the sender has no seat in the run
	Flood        Code = "flood"    // the sender has too many messages waiting
)

// Why a host has no place in a run.
const (
	Stranger  Code = "stranger"  // none of its agents is on the roster
	Duplicate Code = "duplicate" // an older live host serves one of its agents
	Dropped   Code = "dropped"   // it was silent, and the run went on without it
)

// Why a host gives up.
const (
	Unfit  Code = "unfit"  // a utility does not suit the terms
	Broken Code = "broken" // a utility could not be evaluated
)

// Routine reports whether c is an ordinary result of re-sending, and no sign of a bad peer.
func (c Code) Routine() bool { return c == Late || c == Doubled || c == Unjoined }

// Rejections lists the codes for which a planner turns a message down.
func Rejections() []Code {
	return []Code{
		Late, Doubled, Malformed, Oversized, NotFinite, OutOfRange, OtherVersion, Unjoined, Flood,
		Stranger, Duplicate, Dropped,
	}
}

// Fault is what an Error message carries.
type Fault struct {
	Code Code
	Text string
}

// Faultf returns a Fault with a formatted text.
func Faultf(code Code, format string, args ...any) *Fault {
	return &Fault{Code: code, Text: fmt.Sprintf(format, args...)}
}

func (f *Fault) Error() string { return f.Text }

// Message returns the Error message that tells of f.
func (f *Fault) Message(turn Turn, instance string) Message {
	return Message{Kind: Error, Turn: turn, Instance: instance, Code: f.Code, Text: f.Text}
}

// Fault returns what an Error message carries, with a peer's text cut to a length fit for a log.
func (m *Message) Fault() *Fault {
	return Faultf(Code(fmt.Sprintf("%.32s", m.Code)), "%.1500s", m.Text)
}
