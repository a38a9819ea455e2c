package table

import (
	"fmt"
	"hash/maphash"
	"math/bits"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"publicgood/internal/text"
)

// A spreadsheet's errors have one shape in all languages: #N/A, #¡REF!, #ИМЯ?, #NV.
var (
	surelyError = regexp.MustCompile(`^(?:#[¡¿]?\p{Lu}[\p{Lu}\d/_. ]*[!?]|#\p{Lu}/\p{Lu}|Err:\d{3})$`)
	maybeError  = regexp.MustCompile(`^#[\p{Lu}_/. ]{2,}$`)
)

// placeholders are what programs write for a value that they did not find.
var placeholders = []string{"N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "None", "undefined"}

// checkNames looks for names that stand for nobody, or for somebody twice.
func (t *Table) checkNames(d doubts) error {
	spellings := newSpellings(t.Len())
	for row := range t.Len() {
		name, stored := t.cell(row, t.Key), t.stored(row, t.Key)
		if name == "" {
			continue
		}
		if stored.style != 0 {
			name = t.name(row)
		}
		marked := name[0] == '#' || strings.HasPrefix(name, "Err:")
		switch {
		case stored.kind == storedError || marked && surelyError.MatchString(name):
			return fmt.Errorf("%s: %s is a spreadsheet's error and not a name; mend the formula, or delete the row", t.place(row, t.Key), text.Quote(name))
		case marked && maybeError.MatchString(name), slices.Contains(placeholders, name), !strings.ContainsFunc(name, canName),
			name == "0" && t.Len() > 1 && isWords(t.cell((row+1)%t.Len(), t.Key)):
			d.add(row, "looks like a name that was not found")
		case stored.struck || strings.HasPrefix(name, "~~") || strings.Contains(name, "\u0336"):
			d.add(row, "is crossed out")
		}
		// The caller refuses a name that is spelled just the same twice.
		if first := spellings.add(row, name); first != row && norm.NFC.String(t.name(first)) != norm.NFC.String(name) {
			d.add(row, fmt.Sprintf("may be %s of row %d again", text.Quote(t.name(first)), t.number(first)))
		}
	}
	return nil
}

func canName(r rune) bool { return !unicode.IsPunct(r) && !invisible(r) }

// spellings finds the names that differ only in how they are written. It keeps
// hashes and not names, since a table may have millions.
type spellings struct {
	slots []uint64 // a name's hash, with its row from 1 in the low bits
	seed  maphash.Seed
	plain []byte
}

func newSpellings(rows int) *spellings {
	return &spellings{slots: make([]uint64, 1<<bits.Len(uint(rows+rows/2))), seed: maphash.MakeSeed()}
}

// add returns the first row that has the name, however it is spelled.
func (s *spellings) add(row int, name string) (first int) {
	s.plain = appendPlain(s.plain[:0], name)
	hash, low := maphash.Bytes(s.seed, s.plain), uint64(len(s.slots)-1)
	for at := hash; ; at++ {
		switch slot := &s.slots[at&low]; {
		case *slot == 0:
			*slot = hash&^low | uint64(row+1)
			return row
		case *slot&^low == hash&^low:
			return int(*slot&low) - 1
		}
	}
}

// appendPlain writes a name without case, accents, spacing and punctuation, and
// "Okoye, Ada" as "Ada Okoye". Flats 1-11 and 11-1 stay apart.
func appendPlain(plain []byte, name string) []byte {
	if last, first, found := strings.Cut(name, ","); found && !strings.ContainsAny(name, "0123456789") {
		name = first + last
	}
	if !isASCII(name) {
		name = baseLetters.Replace(cases.Fold().String(norm.NFKD.String(cutFootnote(name))))
	}
	afterDigit, parted := false, false
	for _, r := range name {
		switch digit := '0' <= r && r <= '9'; {
		case digit:
			if afterDigit && parted {
				plain = append(plain, ' ')
			}
			plain, afterDigit, parted = append(plain, byte(r)), true, false
		case 'a' <= r|' ' && r|' ' <= 'z':
			plain, afterDigit = append(plain, byte(r|' ')), false
		case strings.ContainsRune(" .,-_'’`*", r), unicode.IsSpace(r), unicode.In(r, unicode.Cf, unicode.Pd), '\u0300' <= r && r <= '\u036f':
			parted = true
		default:
			plain, afterDigit = utf8.AppendRune(plain, r), false
		}
	}
	return plain
}

// baseLetters are for the letters that Unicode does not take apart.
var baseLetters = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ı", "i")

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
