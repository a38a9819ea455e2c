package textfile

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"publicgood/internal/text"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrEncoding marks bytes that the file's encoding does not have.
var ErrEncoding = errors.New("save the file as UTF-8")

// Decoded is a file's text.
type Decoded struct {
	Text     string // valid UTF-8 with no byte-order mark, and \n for every line end
	Encoding string
	Guess    string // when the encoding had to be assumed, says so and shows the effect
}

type charset struct {
	name  string
	mark  string
	codec encoding.Encoding // nil for UTF-8
}

var (
	utf8Plain   = charset{"UTF-8", "\xef\xbb\xbf", nil}
	utf16Little = charset{"UTF-16LE", "\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)}
	utf16Big    = charset{"UTF-16BE", "\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)}
	utf32Little = charset{"UTF-32LE", "\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}
	utf32Big    = charset{"UTF-32BE", "\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}
	windows1252 = charset{"Windows-1252", "", charmap.Windows1252}
)

// Decode turns a file's bytes into text. A byte-order mark decides the
// encoding; then declared, a label such as "windows-1250", if it is not empty;
// then the bytes themselves. What is not Unicode is taken for Windows-1252.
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
	content := strings.TrimLeft(data, "\ufeff")
	content = strings.TrimSuffix(content, "\x1a") // DOS marks a file's end so
	content = strings.ReplaceAll(strings.ReplaceAll(content, "\r\n", "\n"), "\r", "\n")

	if at := strings.IndexByte(content, 0); at >= 0 {
		return Decoded{}, fmt.Errorf("line %d: holds a zero byte, so this is not a text file", lineAt(content, at))
	}
	// Decoders write U+FFFD for what they cannot read; in UTF-8 it may be meant.
	if set.codec != nil || !utf8.ValidString(content) {
		if at := strings.IndexRune(content, utf8.RuneError); at >= 0 {
			return Decoded{}, fmt.Errorf("line %d: %s is not %s text; %w",
				lineAt(content, at), text.Quote(lineAround(content, at)), set.name, ErrEncoding)
		}
	}

	decoded := Decoded{Text: content, Encoding: set.name}
	if guessed {
		at := strings.IndexFunc(content, func(r rune) bool { return r >= utf8.RuneSelf })
		decoded.Guess = fmt.Sprintf("not UTF-8, so read as %s, in which line %d is %s",
			set.name, lineAt(content, at), text.Quote(lineAround(content, at)))
	}
	return decoded, nil
}

func identify(data, declared string) (set charset, guessed bool, err error) {
	if declared != "" {
		codec, err := htmlindex.Get(declared)
		if err != nil {
			return charset{}, false, fmt.Errorf("encoding %s is unknown; use a label such as windows-1250 or macintosh", text.Quote(declared))
		}
		set = charset{name: declared, codec: codec}
	}
	// UTF-32LE's mark begins with UTF-16LE's, so it comes first.
	for _, marked := range []charset{utf8Plain, utf32Little, utf32Big, utf16Little, utf16Big} {
		if strings.HasPrefix(data, marked.mark) {
			return marked, false, nil
		}
	}
	if declared != "" {
		return set, false, nil
	}
	if wide, ok := unmarkedUTF16(data); ok {
		return wide, false, nil
	}
	if utf8.ValidString(data) || holdsUTF8(data) {
		return utf8Plain, false, nil
	}
	return windows1252, true, nil
}

// unmarkedUTF16 knows UTF-16 by the zero halves of its ASCII characters.
func unmarkedUTF16(data string) (charset, bool) {
	sample := data[:min(len(data), 512)]
	var zeros [2]int
	for i := range len(sample) {
		if sample[i] == 0 {
			zeros[i%2]++
		}
	}
	const dominance = 8
	switch many := len(sample) / dominance; {
	case zeros[1] > many && zeros[1] > dominance*zeros[0]:
		return utf16Little, true
	case zeros[0] > many && zeros[0] > dominance*zeros[1]:
		return utf16Big, true
	}
	return charset{}, false
}

// holdsUTF8 reports whether any character beyond ASCII is well-formed UTF-8.
// Such a file is damaged or mixed, and a code page would garble its good part.
func holdsUTF8(data string) bool {
	for len(data) > 0 {
		_, size := utf8.DecodeRuneInString(data)
		if size > 1 {
			return true
		}
		data = data[1:]
	}
	return false
}

func lineAt(content string, at int) int {
	return 1 + strings.Count(content[:at], "\n")
}

func lineAround(content string, at int) string {
	line, _, _ := strings.Cut(content[strings.LastIndexByte(content[:at], '\n')+1:], "\n")
	return line
}
