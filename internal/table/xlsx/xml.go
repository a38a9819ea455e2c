package xlsx

import (
	"encoding/xml"
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// eachWithin reads to the end of the element whose start tag the decoder has just returned, and calls visit at the
// start of each element inside it, at any depth. visit returns true if it has itself read that element to its end.
func eachWithin(d *xml.Decoder, visit func(xml.StartElement) (consumed bool, err error)) error {
	for depth := 1; depth > 0; {
		token, err := d.Token()
		if err != nil {
			return damaged(err)
		}
		switch e := token.(type) {
		case xml.StartElement:
			consumed, err := visit(e)
			if err != nil {
				return err
			}
			if !consumed {
				depth++
			}
		case xml.EndElement:
			depth--
		}
	}
	return nil
}

// readText reads to the end of the element whose start tag the decoder has just returned, and returns the element's
// text. The element must hold nothing but text.
func readText(d *xml.Decoder) (string, error) {
	var all []byte
	for {
		token, err := d.Token()
		if err != nil {
			return "", damaged(err)
		}
		switch piece := token.(type) {
		case xml.CharData:
			all = append(all, piece...)
		case xml.StartElement:
			return "", damaged(errors.New("an element stands in a cell's text"))
		case xml.EndElement:
			return unescape(string(all)), nil
		}
	}
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape restores the characters that a workbook writes as hexadecimal codes because XML cannot hold them. For
// example, _x000D_ is a carriage return.
func unescape(s string) string {
	if !strings.Contains(s, "_x") {
		return s
	}
	return escapedCharacter.ReplaceAllStringFunc(s, func(code string) string {
		r, _ := strconv.ParseUint(strings.Trim(code, "_x"), 16, 16) // the pattern admits only four hex digits
		return string(rune(r))
	})
}

// attribute returns the value of an element's attribute, in any namespace, or "" if the element lacks it.
func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// isTrue reports whether s is one of the two ways in which XML writes a true boolean.
func isTrue(s string) bool { return s == "1" || s == "true" }
