package display

import (
	"fmt"
	"strings"

	"github.com/rivo/uniseg"

	"publicgood/internal/text"
)

// NameWidth is the most terminal cells that a name takes.
const NameWidth = 40

const maxListedNames = 10

// DateAndTime is the layout in which reports write when a run ended.
const DateAndTime = "2006-01-02 15:04 MST"

// ShortName makes a user's name safe to print, and shortens it to NameWidth.
func ShortName(name string) string { return Shorten(name, NameWidth) }

// Shorten makes a user's name safe to print, and shortens it to so many terminal cells. It cuts out the middle,
// because similar names tend to differ at the end.
func Shorten(name string, cells int) string {
	name = text.Printable(name)
	width := uniseg.StringWidth(name)
	if width <= cells {
		return name
	}
	tailWidth := cells / 4
	head, _ := Cut(name, cells-tailWidth-2)
	_, tail := Cut(name, width-tailWidth)
	return head + "…" + tail
}

// Cut divides s after as many whole characters as fit in width terminal cells.
func Cut(s string, width int) (head, rest string) {
	rest = s
	for rest != "" {
		_, next, cells, _ := uniseg.FirstGraphemeClusterInString(rest, -1)
		width -= cells
		if width < 0 {
			break
		}
		rest = next
	}
	return s[:len(s)-len(rest)], rest
}

// NameList lists the first ten names and counts the others. It quotes a name with a comma, which would
// otherwise read as two names.
func NameList(names []string) string {
	shown := make([]string, min(len(names), maxListedNames))
	for i := range shown {
		shown[i] = ShortName(names[i])
		if strings.Contains(shown[i], ",") {
			shown[i] = `"` + shown[i] + `"`
		}
	}
	list := strings.Join(shown, ", ")
	if others := len(names) - len(shown); others > 0 {
		return fmt.Sprintf("%s and %s more", list, Integer(others))
	}
	return list
}

// Series writes "a, b and c". There must be at least one word.
func Series(words []string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " and " + words[last]
}

// Wrap breaks s between words into lines of at most width cells. A longer word gets a line of its own.
func Wrap(s string, width int) []string {
	var lines []string
	for _, word := range strings.Fields(s) {
		if last := len(lines) - 1; last >= 0 && uniseg.StringWidth(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
