package bus

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// MaxValueBytes is the size of the largest value in a Log.
const MaxValueBytes = 512 << 10

const (
	// requestTimeout ends the wait for an answer that a dying server took with it.
	requestTimeout = 3 * time.Second
	writerHeader   = "Publicgood-Writer"
	headerRoom     = 128 // bytes of a write's headers, at most
)

// The errors of a Log that trying again does not change.
var (
	ErrNoJetStream = errors.New("the bus has no JetStream")
	ErrNotFound    = errors.New("not found")
	ErrConflict    = errors.New("another writer has changed the log")
	ErrBadEntry    = errors.New("bad log entry")
	ErrFull        = errors.New("the bus's store is full")
)

var validKey = regexp.MustCompile(`^[\w-]+(\.[\w-]+)*$`)

// Log is a scenario's durable state: the last value of each key, under one
// sequence of writes. A key is tokens of letters, digits, _ and -, joined by dots.
// Reads go to the stream's leader. A Log is safe for concurrent use.
type Log struct {
	conn     *Conn
	js       jetstream.JetStream
	stream   jetstream.Stream // never refreshed, since that would race with reads
	prefix   string
	recreate func(context.Context) // nil for a reader
	writer   string
	inDoubt  atomic.Uint64 // the sequence of a write whose answer we did not hear
}

func newLog(conn *Conn, js jetstream.JetStream, stream jetstream.Stream, prefix string) *Log {
	return &Log{conn: conn, js: js, stream: stream, prefix: prefix, writer: rand.Text()}
}

// MaxValue returns the size of the largest value that the bus takes.
func (l *Log) MaxValue() int { return min(MaxValueBytes, int(l.conn.MaxPayload())-headerRoom) }

// Last returns the sequence of the latest write, or 0 before the first.
func (l *Log) Last(ctx context.Context) (uint64, error) {
	info, err := l.info(ctx)
	if err != nil {
		return 0, err
	}
	return info.State.LastSeq, nil
}

// Append writes value under key and returns its sequence, provided that the
// latest write to any key has the sequence after. Otherwise it returns ErrConflict,
// so a writer that has been overtaken can write nothing more.
//
// After any other error the write may or may not have happened. Repeat the same
// call: it succeeds in both cases, unless another writer came first.
func (l *Log) Append(ctx context.Context, key string, value []byte, after uint64) (uint64, error) {
	if !validKey.MatchString(key) || len(value) > MaxValueBytes {
		return 0, fmt.Errorf("%w: key %q with %d bytes", ErrBadEntry, key, len(value))
	}
	message := &nats.Msg{Subject: l.prefix + key, Data: value, Header: nats.Header{writerHeader: {l.writer}}}
	var ack *jetstream.PubAck
	err := l.conn.request(ctx, func(ctx context.Context) (err error) {
		ack, err = l.js.PublishMsg(ctx, message, jetstream.WithExpectLastSequence(after))
		return err
	})
	const wrongSequence, wrongSequenceInFlight = 10071, 10164
	switch {
	case err == nil:
		return ack.Sequence, nil
	case errors.Is(err, nats.ErrMaxPayload):
		return 0, fmt.Errorf("%w: %w", ErrBadEntry, l.conn.tooLarge(len(value)+headerRoom))
	case isFull(err):
		return 0, ErrFull
	case !hasCode(err, wrongSequence, wrongSequenceInFlight):
		l.inDoubt.Store(after + 1)
		if errors.Is(err, jetstream.ErrNoStreamResponse) {
			_, _ = l.info(ctx) // finds out whether the log is gone
		}
		if unavailable(err) || errors.Is(err, jetstream.ErrNoStreamResponse) {
			return 0, fmt.Errorf("the bus does not confirm writes: %s", l.conn.storeHint())
		}
		return 0, fmt.Errorf("writing %s: %w", key, err)
	case l.inDoubt.Load() == after+1:
		return l.confirm(ctx, key, value, after+1)
	default:
		return 0, ErrConflict
	}
}

// confirm finds out whether the write that took seq was our own earlier attempt.
func (l *Log) confirm(ctx context.Context, key string, value []byte, seq uint64) (uint64, error) {
	last, err := l.Last(ctx)
	if err != nil {
		return 0, err
	}
	if last == seq-1 {
		return 0, fmt.Errorf("writing %s: an earlier write is still on its way", key)
	}
	message, err := l.latest(ctx, key)
	if err != nil && !errors.Is(err, ErrNotFound) {
		return 0, err
	}
	if err != nil || message.Sequence != seq || message.Header.Get(writerHeader) != l.writer || !bytes.Equal(message.Data, value) {
		return 0, ErrConflict
	}
	return seq, nil
}

// Get returns a key's value and the sequence of its write, or ErrNotFound.
func (l *Log) Get(ctx context.Context, key string) (value []byte, seq uint64, err error) {
	if !validKey.MatchString(key) {
		return nil, 0, fmt.Errorf("%w: key %q", ErrBadEntry, key)
	}
	message, err := l.latest(ctx, key)
	if err != nil {
		return nil, 0, err
	}
	return message.Data, message.Sequence, nil
}

// Written returns when a key was last written, by the bus's clock, or ErrNotFound.
func (l *Log) Written(ctx context.Context, key string) (time.Time, error) {
	message, err := l.latest(ctx, key)
	if err != nil {
		return time.Time{}, err
	}
	return message.Time, nil
}

// Keys returns the whole keys under prefix, sorted. The prefixes "run" and
// "run." both cover "run.1" but neither "run" nor "runs.1"; "" covers all.
func (l *Log) Keys(ctx context.Context, prefix string) ([]string, error) {
	filter, err := l.filter(prefix)
	if err != nil {
		return nil, err
	}
	info, err := l.info(ctx, jetstream.WithSubjectFilter(filter))
	if err != nil {
		return nil, err
	}
	var keys []string
	for subject := range info.State.Subjects {
		keys = append(keys, strings.TrimPrefix(subject, l.prefix))
	}
	slices.Sort(keys)
	return keys, nil
}

// Purge drops the keys under prefix that were last written at a sequence less
// than before. It does not change Last.
func (l *Log) Purge(ctx context.Context, prefix string, before uint64) error {
	filter, err := l.filter(prefix)
	if err != nil || before <= 1 { // to the server, these mean no bound at all
		return err
	}
	if err := l.conn.Ready(); err != nil { // the client would send it later, perhaps to a store restored from a backup
		return err
	}
	return l.conn.request(ctx, func(ctx context.Context) error {
		return l.stream.Purge(ctx, jetstream.WithPurgeSubject(filter), jetstream.WithPurgeSequence(before))
	})
}

func (l *Log) filter(prefix string) (string, error) {
	if prefix == "" {
		return l.prefix + ">", nil
	}
	prefix = strings.TrimSuffix(prefix, ".")
	if !validKey.MatchString(prefix) {
		return "", fmt.Errorf("%w: prefix %q", ErrBadEntry, prefix)
	}
	return l.prefix + prefix + ".>", nil
}

func (l *Log) latest(ctx context.Context, key string) (message *jetstream.RawStreamMsg, err error) {
	err = l.conn.request(ctx, func(ctx context.Context) (err error) {
		message, err = l.stream.GetLastMsgForSubject(ctx, l.prefix+key)
		return err
	})
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, ErrNotFound
	}
	return message, err
}

func (l *Log) info(ctx context.Context, options ...jetstream.StreamInfoOpt) (info *jetstream.StreamInfo, err error) {
	err = l.conn.request(ctx, func(ctx context.Context) error {
		stream, err := l.js.Stream(ctx, l.stream.CachedInfo().Config.Name)
		if err != nil {
			return err
		}
		info = stream.CachedInfo()
		if len(options) > 0 {
			if info, err = stream.Info(ctx, options...); err != nil {
				return err
			}
		}
		return requireLeader(info)
	})
	if errors.Is(err, jetstream.ErrStreamNotFound) && l.recreate != nil {
		l.recreate(ctx)
	}
	return info, err
}

// request bounds one exchange with JetStream. A forbidden request is never
// answered, so a fatal error of the connection ends the wait and is the result.
func (c *Conn) request(ctx context.Context, call func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	defer context.AfterFunc(c.failed, cancel)()
	err := call(ctx)
	if err != nil && c.failed.Err() != nil {
		return context.Cause(c.failed)
	}
	return err
}
