package vet

import (
	"fmt"
	"hash/maphash"
	"math/bits"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"publicgood/internal/table/grid"
	"publicgood/internal/text"
)

// doubtRespelledNames doubts a name that differs from an earlier name only in case, accents, spacing or punctuation,
// since one person would then be billed twice. It passes over a name that is empty or that repeats the earlier name
// exactly, because the scenario refuses both with an error.
func doubtRespelledNames(t table, d doubts) {
	hashes, seed := make([]uint64, t.NotesStart), maphash.MakeSeed()
	var canonical []byte // reused for every name
	for row := range hashes {
		canonical = appendCanonical(canonical[:0], t.ShownName(row))
		hashes[row] = maphash.Bytes(seed, canonical)
	}
	for row, earlier := range findRepeats(hashes) {
		name, earlierName := t.ShownName(row), t.ShownName(earlier)
		if name != "" && norm.NFC.String(name) != norm.NFC.String(earlierName) {
			d.add(row, fmt.Sprintf("may be %s of row %d again", text.Quote(earlierName), t.RowNumber(earlier)))
		}
	}
}

// findRepeats maps the index of each hash that has occurred before to the index of its first occurrence.
//
// A map of millions of hashes is slow. So a first pass sorts the hashes into buckets of one bit each, and only the
// few hashes that share their bucket with another go into a map.
func findRepeats(hashes []uint64) map[int]int {
	const wordBits = 64
	// A power of two that gives each hash at least 16 buckets, so that at most one hash in 16 shares by chance.
	buckets := uint64(wordBits) << bits.Len(uint(len(hashes)/4))
	used, shared := make([]uint64, buckets/wordBits), make([]uint64, buckets/wordBits)
	bucketOf := func(hash uint64) (word, bit uint64) {
		bucket := hash & (buckets - 1)
		return bucket / wordBits, 1 << (bucket % wordBits)
	}
	for _, hash := range hashes {
		word, bit := bucketOf(hash)
		shared[word] |= used[word] & bit
		used[word] |= bit
	}

	firstIndex, repeats := map[uint64]int{}, map[int]int{}
	for i, hash := range hashes {
		if word, bit := bucketOf(hash); shared[word]&bit == 0 {
			continue
		}
		if first, seen := firstIndex[hash]; seen {
			repeats[i] = first
		} else {
			firstIndex[hash] = i
		}
	}
	return repeats
}

// baseLetters replaces the letters that Unicode does not decompose into a base letter and an accent.
var baseLetters = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ı", "i")

// appendCanonical appends a name to dst without its case, accents, spacing, punctuation and leading zeros, so that
// different spellings of one name come out equal: "Flat 03" and "flat-3" both become "flat3". One space is kept
// between two numbers, so that the apartments 1-11 and 11-1 stay different.
func appendCanonical(dst []byte, name string) []byte {
	if !isASCII(name) {
		name = baseLetters.Replace(cases.Fold().String(norm.NFKD.String(grid.CutFootnote(name))))
	}
	var (
		afterDigit       bool // the last character appended is a digit
		afterLeadingZero bool // that digit is a 0 which begins its number
		afterSeparator   bool // a character has been dropped since that digit
	)
	for _, r := range name {
		switch {
		case '0' <= r && r <= '9':
			replacesZero := afterDigit && !afterSeparator && afterLeadingZero
			if replacesZero {
				dst = dst[:len(dst)-1]
			} else if afterDigit && afterSeparator {
				dst = append(dst, ' ')
			}
			dst = append(dst, byte(r))
			afterLeadingZero = r == '0' && (!afterDigit || replacesZero)
			afterDigit, afterSeparator = true, false
		case 'a' <= r && r <= 'z':
			dst, afterDigit = append(dst, byte(r)), false
		case 'A' <= r && r <= 'Z':
			dst, afterDigit = append(dst, byte(r-'A'+'a')), false
		case r == ' ' || r == '-' || isIgnoredInNames(r): // the two commonest are tested first, for speed
			afterSeparator = true
		default:
			dst, afterDigit = utf8.AppendRune(dst, r), false
		}
	}
	return dst
}

// isIgnoredInNames reports whether a character is one that people add to a name or leave out without meaning another
// person: light punctuation, a space, a dash, an invisible character or an accent. The + of "C++" is not one.
func isIgnoredInNames(r rune) bool {
	isLatinAccent := '\u0300' <= r && r <= '\u036f'
	isArabicVowelMark := '\u064b' <= r && r <= '\u065f'
	return isLatinAccent || isArabicVowelMark ||
		strings.ContainsRune(".,_'’`*", r) || unicode.IsSpace(r) || unicode.In(r, unicode.Cf, unicode.Pd)
}

// isASCII reports whether s has only ASCII characters, and so needs no Unicode normalization.
func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
