package text

import "testing"

func TestPrintable(t *testing.T) {
	for in, want := range map[string]string{
		"Zoë 東京 \"x\" \\":  "Zoë 東京 \"x\" \\",
		"👩\u200d🔬 \ufffd":  "👩\u200d🔬 \ufffd",
		"\x1b[31m\x00\x7f": `\x1b[31m\x00\x7f`,
		"a\r\n\tb":         `a\r\n\tb`,
		"\u009b\x9b\ufffd": `\u009b\x9b` + "\ufffd",
		"\u202e\u2066":     `\u202e\u2066`,
		"\u061c\u2028":     `\u061c\u2028`,
	} {
		if got := Printable(in); got != want {
			t.Errorf("Printable(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestAppendJSON(t *testing.T) {
	if got, want := string(AppendJSON(nil, []byte("\"é\u009b\u202e\"\n"))), `"é\u009b\u202e"`+"\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
