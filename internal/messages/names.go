package messages

import (
	"fmt"
	"strconv"
	"strings"
)

// Abridge quotes the first few names for an error or a log, and counts the rest.
func Abridge(names []string) string {
	const most = 5
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, strconv.Quote(name))
	}
	list := strings.Join(quoted, ", ")
	if len(names) > most {
		list += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return list
}

// NamePage returns as many of the first names as are sure to fit in a Hello.
func NamePage(names []string) []string {
	const escaped, punctuation = len(`\u0000`), len(`"",`)
	room := MaxSize - 1024
	for i, name := range names {
		if room -= escaped*len(name) + punctuation; room < 0 {
			return names[:i]
		}
	}
	return names
}
