package text

import (
	"strings"
	"testing"
)

func TestQuoting(t *testing.T) {
	for got, want := range map[string]string{
		Quote("é\x1b[2J\u202e"):               `"é\x1b[2J\u202e"`,
		Quote(strings.Repeat("é", 81)):        `"` + strings.Repeat("é", 80) + `"…`,
		QuoteAll(make([]string, 13)):          strings.Repeat(`"", `, 12) + "…",
		Escape("a \"é\" \\ \n\x1b\xff\u009b"): `a "é" \ \n\x1b\xff\u009b`,
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
