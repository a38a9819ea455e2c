package textfile

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"publicgood/internal/text"
)

// ErrEncoding is wrapped in the error for bytes that are not valid in the file's encoding. Its text is the remedy.
var ErrEncoding = errors.New("save the file as UTF-8")

// Decoded is a file's text.
type Decoded struct {
	Text     string // valid UTF-8 with no byte-order mark, and \n for every line end
	Encoding string // its name, such as UTF-8
	Guess    string // if the encoding had to be assumed, a warning that says so and quotes an affected line
}

// charset is an encoding that a file may have.
type charset struct {
	name          string
	byteOrderMark string            // with which a file may begin to declare this encoding
	codec         encoding.Encoding // nil for UTF-8
}

var (
	utf8Plain   = charset{"UTF-8", "\xef\xbb\xbf", nil}
	utf16Little = charset{"UTF-16LE", "\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)}
	utf16Big    = charset{"UTF-16BE", "\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)}
	utf32Little = charset{"UTF-32LE", "\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}
	utf32Big    = charset{"UTF-32BE", "\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}
	windows1252 = charset{"Windows-1252", "", charmap.Windows1252}
)

// Decode turns a file's bytes into UTF-8 text whose lines end in \n. A byte-order mark decides the encoding. Without
// one, declared decides, if it is a label such as "windows-1250" and not empty. Otherwise the bytes themselves decide,
// and a file that is not Unicode is taken for Windows-1252, with a warning in the result's Guess.
func Decode(data, declared string) (Decoded, error) {
	set, guessed, err := identify(data, declared)
	if err != nil {
		return Decoded{}, err
	}
	if set.codec != nil {
		if data, err = set.codec.NewDecoder().String(data); err != nil {
			return Decoded{}, fmt.Errorf("is not %s text: %w", set.name, err)
		}
	}
	content := normalize(data)
	if err := checkText(content, set); err != nil {
		return Decoded{}, err
	}

	decoded := Decoded{Text: content, Encoding: set.name}
	if guessed {
		firstNonASCII := strings.IndexFunc(content, func(r rune) bool { return r >= utf8.RuneSelf })
		decoded.Guess = fmt.Sprintf("not UTF-8, so read as %s, in which line %d is %s",
			set.name, lineNumberAt(content, firstNonASCII), text.Quote(lineAt(content, firstNonASCII)))
	}
	return decoded, nil
}

// normalize removes what differs between operating systems from decoded text. It drops byte-order marks at the start
// and the Ctrl-Z with which DOS ends a file, and turns every line end into \n.
func normalize(content string) string {
	content = strings.TrimLeft(content, "\ufeff")
	content = strings.TrimSuffix(content, "\x1a")
	return strings.ReplaceAll(strings.ReplaceAll(content, "\r\n", "\n"), "\r", "\n")
}

// checkText refuses decoded content that has a zero byte, which shows that the file is binary, or that has bytes which
// were not valid in the file's encoding. The error names the line.
func checkText(content string, set charset) error {
	if at := strings.IndexByte(content, 0); at >= 0 {
		return fmt.Errorf("line %d: holds a zero byte, so this is not a text file", lineNumberAt(content, at))
	}
	// A decoder writes U+FFFD for bytes that it cannot read. In a valid UTF-8 file, that character is just text.
	if set.codec == nil && utf8.ValidString(content) {
		return nil
	}
	if at := strings.IndexRune(content, utf8.RuneError); at >= 0 {
		return &EncodingError{Line: lineNumberAt(content, at), Encoding: set.name, text: lineAt(content, at)}
	}
	return nil
}

// EncodingError is about a line with bytes that are not valid in the file's encoding. It wraps ErrEncoding.
// Its message quotes the line, so a caller whose lines are confidential should write its own from the fields.
type EncodingError struct {
	Line     int
	Encoding string
	text     string
}

func (e *EncodingError) Error() string {
	return fmt.Sprintf("line %d: %s is not %s text; %v", e.Line, text.Quote(e.text), e.Encoding, ErrEncoding)
}

func (*EncodingError) Unwrap() error { return ErrEncoding }

// identify chooses a file's encoding by the first of these that applies: a byte-order mark, the declared label, the
// zero bytes of UTF-16, and the byte sequences of UTF-8. Otherwise it assumes Windows-1252, and guessed is true. An
// unknown label is an error even if a byte-order mark would override it.
func identify(data, declared string) (set charset, guessed bool, err error) {
	if declared != "" {
		codec, err := htmlindex.Get(declared)
		if err != nil {
			return charset{}, false, fmt.Errorf(
				"encoding %s is unknown; use a label such as windows-1250 or macintosh", text.Quote(declared))
		}
		set = charset{name: declared, codec: codec}
	}
	// The mark of UTF-32LE begins with the mark of UTF-16LE, so UTF-32LE must be tried first.
	for _, candidate := range []charset{utf8Plain, utf32Little, utf32Big, utf16Little, utf16Big} {
		if strings.HasPrefix(data, candidate.byteOrderMark) {
			return candidate, false, nil
		}
	}
	if declared != "" {
		return set, false, nil
	}
	if utf16, ok := detectUTF16(data); ok {
		return utf16, false, nil
	}
	if utf8.ValidString(data) || hasMultiByteUTF8(data) {
		return utf8Plain, false, nil
	}
	return windows1252, true, nil
}

// detectUTF16 recognises UTF-16 without a byte-order mark. An ASCII character takes two bytes in UTF-16, of which one
// is zero, so the start of such a file has many zero bytes: at odd offsets if it is little-endian, and at even
// offsets if it is big-endian.
func detectUTF16(data string) (charset, bool) {
	const (
		sampleBytes    = 512
		bytesPerZero   = 8 // more than one byte in 8 must be zero, so over a quarter of the characters are ASCII
		leastImbalance = 8 // a binary file has zero bytes too, but about as many at even offsets as at odd ones
	)
	sample := data[:min(len(data), sampleBytes)]
	var zeros [2]int
	for i := range len(sample) {
		if sample[i] == 0 {
			zeros[i%2]++
		}
	}
	atEven, atOdd, many := zeros[0], zeros[1], len(sample)/bytesPerZero
	switch {
	case atOdd > many && atOdd > leastImbalance*atEven:
		return utf16Little, true
	case atEven > many && atEven > leastImbalance*atOdd:
		return utf16Big, true
	}
	return charset{}, false
}

// hasMultiByteUTF8 reports whether data has at least one well-formed UTF-8 character beyond ASCII. If such a file
// also has invalid bytes, it is damaged or mixes encodings, and reading it in a code page would garble its good part.
func hasMultiByteUTF8(data string) bool {
	for len(data) > 0 {
		_, size := utf8.DecodeRuneInString(data)
		if size > 1 {
			return true
		}
		data = data[1:]
	}
	return false
}

// lineNumberAt returns the number, from 1, of the line that holds the byte at an offset.
func lineNumberAt(content string, offset int) int {
	return 1 + strings.Count(content[:offset], "\n")
}

// lineAt returns the line that holds the byte at an offset, without its line end.
func lineAt(content string, offset int) string {
	start := strings.LastIndexByte(content[:offset], '\n') + 1
	line, _, _ := strings.Cut(content[start:], "\n")
	return line
}
