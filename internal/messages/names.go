package messages

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
)

// Abridge quotes the first few names for an error or a log, and counts the rest.
func Abridge(names iter.Seq[string]) string {
	const most = 5
	var quoted []string
	others := 0
	for name := range names {
		if len(quoted) < most {
			quoted = append(quoted, strconv.Quote(name))
		} else {
			others++
		}
	}
	list := strings.Join(quoted, ", ")
	if others > 0 {
		list += fmt.Sprintf(" and %d more", others)
	}
	return list
}

// NamePage returns as many of the first names as are sure to fit in a Hello.
func NamePage(names iter.Seq[string]) (page []string) {
	const escaped, punctuation = len(`\u0000`), len(`"",`)
	room := MaxSize - 1024
	for name := range names {
		room -= escaped*len(name) + punctuation
		if room < 0 {
			break
		}
		page = append(page, name)
	}
	return page
}
