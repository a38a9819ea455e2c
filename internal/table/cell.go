package table

import (
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"

	"publicgood/internal/text"
)

// value is what a workbook stores behind a cell's text.
type value struct {
	number     float64
	style      int32 // of a number that is not shown as it is
	kind       kind
	struck     bool // crossed out
	calculated bool // by a formula
	summarizes bool // by a formula over its own column
}

type kind uint8

const (
	plainText kind = iota
	storedNumber
	storedDate
	storedError
	unsavedFormula
)

// workbookCell is a c element.
type workbookCell struct {
	value
	text    string
	formula string // empty where it is shared with another cell
}

// readCell consumes the rest of a c element.
func (w *workbook) readCell(d *xml.Decoder, start xml.StartElement) (c workbookCell, err error) {
	var saved bool
	var rich richText
	err = eachWithin(d, func(e xml.StartElement) (consumed bool, err error) {
		switch e.Name.Local {
		case "v":
			rich.text, err = readText(d)
			saved = true
		case "is":
			rich, err = readRichText(d)
			saved = true
		case "f":
			c.formula, err = readText(d)
			c.calculated = true
		default:
			return false, nil
		}
		return true, err
	})
	cellType := attribute(start, "t")
	switch {
	case err != nil:
		return c, err
	case rich.text == "":
		// A formula may well give empty text, but then that is saved, as text.
		if c.calculated && (!saved || cellType == "" || cellType == "n") {
			c.value = value{kind: unsavedFormula}
		}
		return c, nil
	case cellType == "s":
		at, err := strconv.Atoi(strings.TrimSpace(rich.text))
		if err != nil || at < 0 || at >= len(w.strings) {
			return c, fmt.Errorf("is damaged: there is no shared string %s", text.Quote(rich.text))
		}
		rich = w.strings[at]
	}

	var id int64
	if s := attribute(start, "s"); s != "" {
		id, _ = strconv.ParseInt(s, 10, 32) // what is no number is no style
	}
	style, styleErr := w.styles.get(int32(id))
	c.text, c.struck = rich.text, rich.struck || style.struck
	switch cellType {
	case "b":
		c.text = strings.ToUpper(strconv.FormatBool(isTrue(c.text)))
	case "e":
		c.kind = storedError
	case "d":
		c.kind = storedDate
	case "", "n":
		c.takeNumber(int32(id), style)
		return c, styleErr // without its style, a date would pass for a number
	}
	return c, nil
}

func (c *workbookCell) takeNumber(id int32, s style) {
	number, err := strconv.ParseFloat(c.text, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return
	}
	c.kind, c.number, c.text = storedNumber, number, strconv.FormatFloat(number, 'f', -1, 64)
	if s.date {
		c.kind = storedDate
	}
	if !s.general {
		c.style = id
	}
}
