package xlsx

import (
	"encoding/xml"
	"strings"

	"publicgood/internal/numeral"
	"publicgood/internal/table/grid"
)

// richText is a workbook's string. In the file it is a sequence of runs, each of which may have its own font.
type richText struct {
	text       string
	crossedOut bool
}

// readRichText reads the rest of a shared or inline string (an si or is element), and joins its runs into one text.
// Superscript digits stay superscripts, so that 800 with the footnote ¹ does not become 8001. [joinRuns] says what
// becomes of runs that are crossed out.
func readRichText(d *xml.Decoder) (richText, error) {
	var intact, crossedOut strings.Builder
	var isSuperscript, isCrossedOut bool // the font of the current run
	err := eachWithin(d, func(e xml.StartElement) (consumed bool, err error) {
		switch e.Name.Local {
		case "rPh": // a guide to pronunciation, which is not part of the text
			return true, damaged(d.Skip())
		case "r": // a new run
			isSuperscript, isCrossedOut = false, false
		case "vertAlign":
			isSuperscript = attribute(e, "val") == "superscript"
		case "strike":
			isCrossedOut = attribute(e, "val") == "" || isTrue(attribute(e, "val"))
		case "t": // the run's text
			run, err := readText(d)
			if isSuperscript {
				run = strings.Map(superscript, run)
			}
			if isCrossedOut {
				crossedOut.WriteString(run)
			} else {
				intact.WriteString(run)
			}
			return true, err
		}
		return false, nil
	})
	return joinRuns(intact.String(), crossedOut.String()), err
}

// joinRuns decides what a string says, given its intact text and its crossed-out text. A string that is crossed out
// entirely keeps its text and is marked, so that the user gets a warning. A string that is crossed out in part loses
// that part and is marked too, unless a number remains: 700 crossed out beside 80 is simply a correction to 80.
func joinRuns(intact, crossedOut string) richText {
	switch {
	case crossedOut == "":
		return richText{text: intact}
	case grid.Trim(intact) == "":
		return richText{text: crossedOut, crossedOut: true}
	}
	return richText{text: intact, crossedOut: !numeral.IsNumber(intact)}
}

// superscript turns a digit into its superscript, such as 1 into ¹, and returns any other character unchanged.
func superscript(r rune) rune {
	if '0' <= r && r <= '9' {
		return []rune(grid.SuperscriptDigits)[r-'0']
	}
	return r
}
