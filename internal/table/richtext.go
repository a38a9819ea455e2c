package table

import (
	"encoding/xml"
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// richText is a workbook's string, whose runs may each have their own font.
type richText struct {
	text   string
	struck bool // all of it, or a part that no figure corrects
}

const raisedDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹"

// readRichText consumes the rest of an si or is element. Raised digits stay
// raised, so that 800¹ does not become 8001. A run that is crossed out beside
// its correction is dropped.
func readRichText(d *xml.Decoder) (richText, error) {
	var kept, struck strings.Builder
	var isRaised, isStruck bool
	err := eachWithin(d, func(e xml.StartElement) (consumed bool, err error) {
		switch e.Name.Local {
		case "rPh": // a guide to pronunciation
			return true, damaged(d.Skip())
		case "r":
			isRaised, isStruck = false, false
		case "vertAlign":
			isRaised = attribute(e, "val") == "superscript"
		case "strike":
			isStruck = attribute(e, "val") == "" || isTrue(attribute(e, "val"))
		case "t":
			run, err := readText(d)
			if isRaised {
				run = strings.Map(raise, run)
			}
			if isStruck {
				struck.WriteString(run)
			} else {
				kept.WriteString(run)
			}
			return true, err
		}
		return false, nil
	})
	if struck.Len() > 0 && trim(kept.String()) == "" {
		return richText{struck.String(), true}, err
	}
	return richText{kept.String(), struck.Len() > 0 && !isNumeral(kept.String())}, err
}

func raise(r rune) rune {
	if '0' <= r && r <= '9' {
		return []rune(raisedDigits)[r-'0']
	}
	return r
}

// eachWithin consumes the rest of an element, and visits those inside it.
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

// escape is how a workbook writes a character that XML cannot hold.
var escape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// readText consumes the rest of an element that holds only text.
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

func unescape(s string) string {
	if !strings.Contains(s, "_x") {
		return s
	}
	return escape.ReplaceAllStringFunc(s, func(code string) string {
		r, _ := strconv.ParseUint(strings.Trim(code, "_x"), 16, 16) // the pattern admits nothing else
		return string(rune(r))
	})
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func isTrue(s string) bool { return s == "1" || s == "true" }
