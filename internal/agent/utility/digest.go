package utility

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"

	"publicgood/internal/formula"
)

// digestVersion opens the bytes that Digest writes.
const digestVersion = 1

// Digest writes every private figure, so that a hash of the bytes changes when
// preferences do. Of a Model it can write only the endowment. The writer is
// meant to be a hash, which never fails, so its errors are ignored.
//
// For each agent it writes a label and then the figures. The label is preceded
// by its length plus 1, or is replaced by a 0 if it repeats the previous agent's.
func (p *Population) Digest(w io.Writer) {
	const usualBytesPerAgent, largestBuffer = 64, 1 << 16
	out := bufio.NewWriterSize(w, min(usualBytesPerAgent*(p.Len()+1), largestBuffer))
	labels := make([]string, len(p.templates))
	for i, t := range p.templates {
		labels[i] = t.digestLabel()
	}
	entry, previous := []byte{digestVersion}, ""
	for i := range p.Len() {
		if label := labels[p.locationOf(i).template]; label == previous {
			entry = append(entry, 0)
		} else {
			entry = append(binary.AppendUvarint(entry, uint64(len(label))+1), label...)
			previous = label
		}
		for _, v := range p.record(i).figures {
			entry = binary.BigEndian.AppendUint64(entry, math.Float64bits(v))
		}
		_, _ = out.Write(entry)
		entry = entry[:0]
	}
	_ = out.Flush()
}

// digestLabel returns the text that identifies a family, formula or list in the hash of a host's preferences. The
// label lists the parameters, because an alias such as Q means the level for one agent and is a parameter for
// another. A utility without aliases is labelled by its text alone, as in the first release, so that upgrading a host
// does not change its digest. A formula in other letters than the standard ones has those after its text.
func (t *template) digestLabel() string {
	written := t.text
	if t.letters != (formula.Letters{}) {
		written += fmt.Sprintf(" in %s and %s", t.letters.ForLevel(), t.letters.ForMoney())
	}
	if !t.inMoney() && len(t.aliases) == 0 {
		return written
	}
	return strings.Join(append([]string{string(t.statement), written}, t.parameterNames()...), separator)
}
