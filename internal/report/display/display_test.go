package display

import (
	"math"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"publicgood/internal/text"
)

func TestColumnsAlignOnATerminal(t *testing.T) {
	got := strings.Join(Align([][]string{{"東京", "1"}, {"Zoe\u0308", "22"}, {"abcde", "333"}}, 1), "\n")
	if want := "東京     1\nZoe\u0308     22\nabcde  333"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func FuzzShortName(f *testing.F) {
	for _, name := range []string{"\x1b[2J\x1b]0;title\a", "two\nlines\r", "\u202egnp.exe\u009b\x7f", "Zoe\u0308", "مريم", strings.Repeat("branch 12, ", 9)} {
		f.Add(name)
	}
	f.Add("a" + strings.Repeat("東", 50))
	f.Fuzz(func(t *testing.T, name string) {
		got := ShortName(name)
		if !utf8.ValidString(got) || strings.ContainsFunc(got, text.IsControl) || uniseg.StringWidth(got) > NameWidth+4 {
			t.Errorf("ShortName(%q) = %q", name, got) // a cut can leave one character, of up to four cells, too many
		}
	})
}

func TestNumbers(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Figure(0), "0"},
		{Figure(math.Copysign(0, -1)), "0"},
		{Figure(100), "100"},
		{Figure(133.49999999997), "133.5"},
		{Figure(999.9999999), "1,000"},
		{Figure(-1234567.891), "-1,234,567.89"},
		{Figure(0.000123456789), "0.000123457"},
		{Figure(1e-10), "1e-10"},
		{Figure(1e250), "1e250"},
		{Figure(5e-324), "4.94066e-324"},
		{Ratio(1e-9), "1e-9"},
		{Ratio(0.0345001), "0.035"},
		{Ratio(20000), "2e4"},
		{NotationFor(50, 4).Format(-1e-14), "0.00"},
		{NotationFor(1e-8, 4).Format(-1e-24), "0"},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}

func TestOrdinal(t *testing.T) {
	for n, want := range map[int]string{1: "1st", 2: "2nd", 3: "3rd", 4: "4th", 10: "10th", 11: "11th", 13: "13th", 21: "21st", 112: "112th"} {
		if got := Ordinal(n); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
