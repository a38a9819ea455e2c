package utility

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
	"strings"
)

// digestVersion opens the bytes that Digest writes.
const digestVersion = 1

// Digest writes every private figure, so that a hash of the bytes changes when
// preferences do. Of a Model it can write only the endowment. The writer is
// meant to be a hash, which never fails, so its errors are ignored.
func (p *Population) Digest(w io.Writer) {
	out := bufio.NewWriterSize(w, min(64*(p.Len()+1), 1<<16))
	record := []byte{digestVersion}
	previous := ""
	labels := make([]string, len(p.kinds))
	for i, k := range p.kinds {
		labels[i] = k.label()
	}
	for i := range p.Len() {
		if label := labels[p.placeOf(i).kind]; label == previous {
			record = append(record, 0)
		} else {
			record = append(binary.AppendUvarint(record, uint64(len(label))+1), label...)
			previous = label
		}
		for _, v := range p.member(i).figures {
			record = binary.BigEndian.AppendUint64(record, math.Float64bits(v))
		}
		_, _ = out.Write(record)
		record = record[:0]
	}
	_ = out.Flush()
}

// label tells kinds apart in a digest. That of a kind of the first release is its text alone.
func (k *kind) label() string {
	if !k.inMoney() && len(k.aliases) == 0 {
		return k.text
	}
	return strings.Join(append([]string{string(k.statement), k.text}, k.parameterNames()...), separator)
}
