package journal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"strconv"

	"github.com/go-json-experiment/json"
	jsonv1 "github.com/go-json-experiment/json/v1"

	"publicgood/internal/bus"
)

// chunkSize is the size of a chunk, unless the bus takes less.
const chunkSize = 256 << 10

// blob points to a JSON document of any size, stored in chunks under Key.0,
// Key.1 and so on. Chunks never change, so a document is replaced, all at once,
// by the one write that points to its successor.
type blob struct {
	Key    string `json:"key"`
	Chunks int    `json:"chunks"`
	CRC32  uint32 `json:"crc32"`
}

// The documents of a run.
const (
	checkpointPart = "checkpoint"
	resultPart     = "result"
	billingPart    = "billing"
)

func blobPrefix(run string) string { return "blob." + run }

// attach stores document as a part of entry, writes entry, and drops the part's old chunks.
func (j *Journal) attach(ctx context.Context, entry *Entry, part string, document any) error {
	j.lease.blobs++
	prefix := blobPrefix(entry.Run) + "." + part
	stored := blob{Key: fmt.Sprintf("%s.%d-%d", prefix, j.lease.epoch, j.lease.blobs)}
	var first uint64
	out := chunker{size: min(chunkSize, max(j.store.MaxValue(), 1024)), store: func(chunk []byte) error {
		sequence, err := j.write(ctx, stored.chunkKey(stored.Chunks), chunk)
		first = cmp.Or(first, sequence)
		stored.count(chunk)
		return err
	}}
	// Unlike encoding/json it streams, and a result may take more memory as text than all else.
	if err := json.MarshalWrite(&out, document, jsonv1.DefaultOptionsV1()); err != nil {
		return cmp.Or(out.err, fmt.Errorf("encoding the %s: %w", part, err))
	}
	if err := out.store(out.chunk); err != nil {
		return err
	}
	entry.Parts[part] = stored
	if _, err := j.writeEntry(ctx, entry); err != nil {
		return err
	}
	j.tidy(ctx, prefix, first)
	return nil
}

// load decodes a part of entry, and reports whether it has one.
func (j *Journal) load(ctx context.Context, entry Entry, part string, document any) (bool, error) {
	stored, found := entry.Parts[part]
	if !found {
		return false, nil
	}
	unreadable := func(cause error) error {
		return fmt.Errorf("%w, the %s of run %s: %w", ErrUnreadable, part, entry.Run, cause)
	}
	var read blob
	in := joiner{next: func() ([]byte, error) {
		if read.Chunks == stored.Chunks {
			if read.CRC32 != stored.CRC32 {
				return nil, unreadable(errors.New("its checksum is wrong"))
			}
			return nil, io.EOF
		}
		chunk, err := j.get(ctx, stored.chunkKey(read.Chunks))
		if errors.Is(err, bus.ErrNotFound) {
			return nil, cmp.Or(j.checkCurrent(ctx, entry, part), unreadable(errors.New("a chunk is missing")))
		}
		read.count(chunk)
		return chunk, err
	}}
	decodeErr := json.UnmarshalRead(&in, document)
	if _, err := io.Copy(io.Discard, &in); err != nil { // damage explains more than what it did to the JSON
		return false, err
	} else if decodeErr != nil {
		return false, unreadable(decodeErr)
	}
	return true, nil
}

// errReplaced means that the leader replaced a document while someone else was reading it.
var errReplaced = errors.New("the run changed while it was being read")

// checkCurrent returns an error if a part has been replaced since entry was read, so that its
// missing chunks are no damage. If the reader thought that it led, it does so no more.
func (j *Journal) checkCurrent(ctx context.Context, entry Entry, part string) error {
	current, err := j.entry(ctx, entry.Run)
	switch {
	case err != nil || current.Parts[part] == entry.Parts[part]:
		return err
	case j.lease != nil:
		return j.depose()
	}
	return errReplaced
}

func (b *blob) count(chunk []byte) {
	b.Chunks++
	b.CRC32 = crc32.Update(b.CRC32, crc32.IEEETable, chunk)
}

func (b blob) chunkKey(i int) string { return b.Key + "." + strconv.Itoa(i) }
