// Package checkpoint stores a search as a list of finite numbers, from which it can be resumed.
//
// A rule is deterministic, so its checkpoint is normally just the replies that it has had:
// the rule runs again from the start, and gets the stored replies in place of new ones. A method
// with too many replies for that, such as the subgradient method, stores its fields through a [Codec].
package checkpoint

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
)

// The first number of a checkpoint is its format. Both formats are released, and never change.
const (
	// methodFormat has a header that describes the problem, and then the fields of one method.
	methodFormat = 1
	// replayFormat has a digest of the problem, then a checkpoint of methodFormat, which
	// may be empty, and then the replies to all the questions that the method did not ask.
	replayFormat = 2
)

// Tag says which method's fields a checkpoint holds.
type Tag float64

// These are the tags that have been released.
const (
	Bracket             Tag = 0
	FirstReleaseLindahl Tag = 1
	Subgradient         Tag = 2
	Game                Tag = 3
	EqualShares         Tag = 4
)

var (
	errCutShort       = errors.New("the state is cut short")
	errAnotherProblem = errors.New("the state belongs to another problem")
)

// Record is all that one search remembers for its checkpoints.
type Record struct {
	terms  economy.Terms
	agents int

	storedMethod []float64        // a method's fields from the opened checkpoint, until RestoreMethod takes them
	encodeMethod func() []float64 // returns the fields of the search's own method; nil if it has none

	toReplay []exchange // from the opened checkpoint, and not yet asked again
	done     []exchange // asked since the search started or resumed
}

// Open returns the record of a search among so many agents. The search resumes
// from state, which Encode returned earlier, or starts afresh if state is nil.
func Open(terms economy.Terms, agents int, state []float64) (*Record, error) {
	r := &Record{terms: terms, agents: agents}
	switch {
	case state == nil:
		return r, nil
	case len(state) < 2:
		return nil, errCutShort
	case state[0] == methodFormat:
		r.storedMethod = state
		return r, nil
	case state[0] != replayFormat:
		return nil, fmt.Errorf("the state has format %v, and this release reads formats %d and %d",
			state[0], methodFormat, replayFormat)
	case state[1] != r.problemDigest():
		return nil, errAnotherProblem
	}
	c := Codec{reading: true, numbers: state[2:]}
	transcribeReplay(&c, &r.storedMethod, &r.toReplay)
	return r, c.finishReading()
}

// Encode returns the checkpoint of the search as it stands. A search that has only a
// method's fields to store uses the older format, which the first release can read too.
func (r *Record) Encode() []float64 {
	var method []float64
	if r.encodeMethod != nil {
		method = r.encodeMethod()
	}
	exchanges := slices.Concat(r.done, r.toReplay)
	if method != nil && len(exchanges) == 0 {
		return method
	}
	c := Codec{numbers: []float64{replayFormat, r.problemDigest()}}
	transcribeReplay(&c, &method, &exchanges)
	return c.numbers
}

// transcribeReplay writes or reads the body of a checkpoint of replayFormat.
func transcribeReplay(c *Codec, method *[]float64, exchanges *[]exchange) {
	List(c, method, math.MaxInt32, func(v *float64) { c.Floats(v) })
	List(c, exchanges, math.MaxInt32, func(e *exchange) {
		c.Floats(&e.question)
		c.Rows(&e.replies, storedWidth, MaxStoredRows)
	})
}

// HasStoredMethod reports whether the opened checkpoint holds a method's fields that nothing has restored. Once a
// search has started, that means that the checkpoint belongs to another rule.
func (r *Record) HasStoredMethod() bool { return len(r.storedMethod) > 0 }

// RestoreMethod has transcribe read a method's fields from the opened checkpoint, if that holds
// any. It refuses fields that are damaged, or that belong to another method or problem.
func (r *Record) RestoreMethod(tag Tag, transcribe func(*Codec)) error {
	if !r.HasStoredMethod() {
		return nil
	}
	state, header := r.storedMethod, r.methodHeader(tag)
	switch {
	case len(state) < len(header):
		return errCutShort
	case !slices.Equal(state[:len(header)], header):
		return errAnotherProblem
	}
	r.storedMethod = nil
	c := Codec{reading: true, numbers: state[len(header):]}
	transcribe(&c)
	return c.finishReading()
}

// TrackMethod makes every later checkpoint hold the fields that transcribe writes at that time.
func (r *Record) TrackMethod(tag Tag, transcribe func(*Codec)) {
	r.encodeMethod = func() []float64 {
		c := Codec{numbers: r.methodHeader(tag)}
		transcribe(&c)
		return c.numbers
	}
}

// ReleaseMethod keeps the final fields of the tracked method, and lets go of the method
// itself. That frees its memory, which may hold several figures for each agent.
func (r *Record) ReleaseMethod() {
	final := r.encodeMethod()
	r.encodeMethod = func() []float64 { return final }
}

// methodHeader returns the numbers with which a checkpoint of methodFormat begins.
// They tie the checkpoint to one method, one number of agents and one set of terms.
func (r *Record) methodHeader(tag Tag) []float64 {
	header := []float64{methodFormat, float64(tag), r.fixedAgents()}
	for _, figure := range r.terms.Figures() {
		header = append(header, max(figure, -math.MaxFloat64)) // the floor may be −Inf
	}
	return header
}

// problemDigest ties a checkpoint of replayFormat to the terms and the number of agents.
func (r *Record) problemDigest() float64 {
	return digest(string(r.terms.Outcome)+string(r.terms.Extra()), append(r.terms.Figures(), r.fixedAgents()))
}

// fixedAgents returns the number of agents that a checkpoint is tied to. It is 0 for a game, which outlasts dropped members.
func (r *Record) fixedAgents() float64 {
	if r.terms.IsGame() {
		return 0
	}
	return float64(r.agents)
}
