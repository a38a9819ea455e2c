package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	const want = "Zoë €\nbo\n"
	for name, c := range map[string]struct{ data, declared, encoding string }{
		"plain":              {want, "", "UTF-8"},
		"mark":               {"\xef\xbb\xbf" + want, "", "UTF-8"},
		"mark twice":         {"\xef\xbb\xbf\xef\xbb\xbf" + want, "", "UTF-8"},
		"mark beats a label": {"\xef\xbb\xbf" + want, "windows-1250", "UTF-8"},
		"CRLF":               {"Zoë €\r\nbo\r\n", "", "UTF-8"},
		"CR":                 {"Zoë €\rbo\r", "", "UTF-8"},
		"DOS end of file":    {want + "\x1a", "", "UTF-8"},
		"UTF-16LE":           {encode(t, utf16Little, "\ufeff"+want), "", "UTF-16LE"},
		"UTF-16BE":           {encode(t, utf16Big, "\ufeff"+want), "", "UTF-16BE"},
		"UTF-16LE, no mark":  {encode(t, utf16Little, want), "", "UTF-16LE"},
		"UTF-16BE, no mark":  {encode(t, utf16Big, want), "", "UTF-16BE"},
		"UTF-32LE":           {encode(t, utf32Little, "\ufeff"+want), "", "UTF-32LE"},
		"UTF-32BE":           {encode(t, utf32Big, "\ufeff"+want), "", "UTF-32BE"},
		"declared":           {"Zo\x91 \xdb\nbo\n", "macintosh", "macintosh"},
	} {
		got, err := Decode(c.data, c.declared)
		if err != nil || got != (Decoded{Text: want, Encoding: c.encoding}) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func encode(t *testing.T, set charset, s string) string {
	t.Helper()
	encoded, err := set.codec.NewEncoder().String(s)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestDecodeOwnsUpToAGuess(t *testing.T) {
	got, err := Decode("bo\nZo\xeb \x80\n", "")
	want := Decoded{"bo\nZoë €\n", "Windows-1252", `not UTF-8, so read as Windows-1252, in which line 2 is "Zoë €"`}
	if err != nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestDecodeRefuses(t *testing.T) {
	for _, c := range []struct{ data, declared, want string }{
		{"Zoë\nJos\xe9\n", "", `line 2: "Jos\xe9" is not UTF-8`},
		{"a\nb\x81\n", "", `line 2: "b�" is not Windows-1252`},
		{"\xff\xfea\x00b", "", "is not UTF-16LE"},
		{"a long line\nthen\x00", "", "line 2: holds a zero byte"},
		{"a", "klingon", `encoding "klingon" is unknown`},
	} {
		if _, err := Decode(c.data, c.declared); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.data, err, c.want)
		}
	}
}

func TestReadFileRefuses(t *testing.T) {
	folder := t.TempDir()
	large := filepath.Join(folder, "large")
	if err := os.WriteFile(large, make([]byte, 1<<20+1), 0o600); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		folder:     "is a directory",
		os.DevNull: "not a regular file",
		large:      "larger than the limit of 1 MiB",
	} {
		if _, err := Read(path, 1<<20); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", path, err, want)
		}
	}
}
