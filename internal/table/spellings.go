package table

import (
	"fmt"
	"hash/maphash"
	"math/bits"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"publicgood/internal/text"
)

// checkSpellings doubts a name that differs from an earlier one only in how it
// is written. The caller refuses one that does not differ at all.
func (t *Table) checkSpellings(d doubts) {
	hashes, seed := make([]uint64, t.end), maphash.MakeSeed()
	var plain []byte
	hash := func(name string) uint64 {
		plain = appendPlain(plain[:0], name)
		return maphash.Bytes(seed, plain)
	}
	doubtRepeats := func() {
		for row, first := range repeats(hashes) {
			if name := t.name(row); name != "" && norm.NFC.String(name) != norm.NFC.String(t.name(first)) {
				d.add(row, fmt.Sprintf("may be %s of row %d again", text.Quote(t.name(first)), t.number(first)))
			}
		}
	}
	var worded []int // the rows whose names have no digit
	for row := range hashes {
		name := t.name(row)
		hashes[row] = hash(name)
		if !hasDigit(plain) {
			worded = append(worded, row)
		}
	}
	doubtRepeats()
	for _, row := range worded {
		hashes[row] = hash(reworded(t.name(row)))
	}
	if worded != nil {
		doubtRepeats()
	}
}

// reworded writes umlauts out and sorts the words, so that "Müller, Jo" is "Jo Mueller".
func reworded(name string) string {
	words := strings.Fields(writtenOut.Replace(strings.ToLower(norm.NFC.String(name))))
	slices.Sort(words)
	return strings.Join(words, " ")
}

var writtenOut = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "æ", "ae", "ø", "oe", "å", "aa", "&", " and ", ",", " ")

// repeats maps the position of each hash that came before to that of its first.
// A map of millions is slow, so a set of bits first rules out nearly all.
func repeats(hashes []uint64) map[int]int {
	size := uint64(64) << bits.Len(uint(len(hashes)/4))
	once, twice := make([]uint64, size/64), make([]uint64, size/64)
	place := func(hash uint64) (word, bit uint64) { return hash & (size - 1) / 64, 1 << (hash % 64) }
	for _, hash := range hashes {
		word, bit := place(hash)
		twice[word] |= once[word] & bit
		once[word] |= bit
	}
	firsts, repeated := map[uint64]int{}, map[int]int{}
	for at, hash := range hashes {
		if word, bit := place(hash); twice[word]&bit == 0 {
			continue
		}
		if first, seen := firsts[hash]; seen {
			repeated[at] = first
		} else {
			firsts[hash] = at
		}
	}
	return repeated
}

// appendPlain writes a name without case, accents, spacing, punctuation and leading zeros.
// Flats 1-11 and 11-1 stay apart.
func appendPlain(plain []byte, name string) []byte {
	if !isASCII(name) {
		name = baseLetters.Replace(cases.Fold().String(norm.NFKD.String(cutFootnote(name))))
	}
	afterDigit, parted, leadingZero := false, false, false
	for _, r := range name {
		switch digit := '0' <= r && r <= '9'; {
		case digit:
			switch {
			case afterDigit && parted:
				plain = append(plain, ' ')
			case afterDigit && leadingZero:
				plain = plain[:len(plain)-1]
			}
			leadingZero = r == '0' && (!afterDigit || leadingZero && !parted)
			plain, afterDigit, parted = append(plain, byte(r)), true, false
		case 'a' <= r|' ' && r|' ' <= 'z':
			plain, afterDigit = append(plain, byte(r|' ')), false
		case r == ' ', r == '-', strings.ContainsRune(".,_'’`*", r), unicode.IsSpace(r), unicode.In(r, unicode.Cf, unicode.Pd), isAccent(r):
			parted = true
		default:
			plain, afterDigit = utf8.AppendRune(plain, r), false
		}
	}
	return plain
}

// isAccent knows the marks of Latin and Arabic script, which people often leave out.
func isAccent(r rune) bool { return '\u0300' <= r && r <= '\u036f' || '\u064b' <= r && r <= '\u065f' }

// baseLetters are for the letters that Unicode does not take apart.
var baseLetters = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ı", "i")

func hasDigit(plain []byte) bool {
	for _, b := range slices.Backward(plain) { // a number most often ends its name
		if '0' <= b && b <= '9' {
			return true
		}
	}
	return false
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
