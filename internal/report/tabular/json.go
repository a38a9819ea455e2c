package tabular

import (
	"encoding/json"
	"io"
	"math"
	"strconv"
	"unicode/utf8"

	"publicgood/internal/text"
)

// WriteJSONLines writes each row as a compact JSON object on a line of its own. Its numbers must be finite.
func (t Table) WriteJSONLines(w io.Writer) error {
	objects := t.objectEncoder(",", ":", appendStandardNumber)
	return t.stream(w, nil, func(dst []byte, row Row) []byte { return append(objects.append(dst, row), '\n') })
}

// WriteJSONArray writes the rows as a JSON array with an object on each line. The array is part of an
// indented document, and starts on a line that has the given indent. Its numbers must be finite.
func (t Table) WriteJSONArray(w io.Writer, indent string) error {
	objects := t.objectEncoder(", ", ": ", appendNumber)
	beforeFirst, beforeOthers := "\n  "+indent, ",\n  "+indent
	before := beforeFirst
	err := t.stream(w, []byte("["), func(dst []byte, row Row) []byte {
		dst = append(dst, before...)
		before = beforeOthers
		return objects.append(dst, row)
	})
	if err == nil {
		_, err = io.WriteString(w, "\n"+indent+"]")
	}
	return err
}

// An objectEncoder writes rows as JSON objects, with the columns' headings as keys.
type objectEncoder struct {
	keys         []string // each is quoted, with a comma before it and a colon after it
	comma        string
	appendNumber func([]byte, float64) []byte
}

// objectEncoder encodes the table's keys once, for all its rows.
func (t Table) objectEncoder(comma, colon string, appendNumber func([]byte, float64) []byte) objectEncoder {
	e := objectEncoder{comma: comma, appendNumber: appendNumber}
	for _, column := range t.Columns {
		e.keys = append(e.keys, comma+string(appendJSONString(nil, column.Heading))+colon)
	}
	return e
}

// append appends a row as an object, which has no key for an empty cell.
func (e *objectEncoder) append(dst []byte, row Row) []byte {
	dst = append(dst, '{')
	skip := len(e.comma) // no comma comes before the first key
	for i, cell := range row.Cells {
		if cell.content == empty {
			continue
		}
		dst = append(dst, e.keys[i][skip:]...)
		skip = 0
		switch cell.content {
		case number:
			dst = e.appendNumber(dst, cell.number)
		case literal:
			dst = append(dst, cell.text...)
		default:
			dst = appendJSONString(dst, cell.text)
		}
	}
	return append(dst, '}')
}

// appendJSONString appends s in quotes. It escapes every character that could steer a terminal, as well as
// those that JSON requires. Most names have none of them, and are copied without an allocation.
func appendJSONString(dst []byte, s string) []byte {
	for _, r := range s {
		isPlainASCII := r >= ' ' && r <= '~' && r != '"' && r != '\\'
		if !isPlainASCII && needsEscape(r) {
			encoded, _ := json.Marshal(s) // a string always encodes
			return text.AppendJSON(dst, encoded)
		}
	}
	return append(append(append(dst, '"'), s...), '"')
}

// needsEscape reports whether JSON, or the safety of a terminal, forbids writing r as it is.
func needsEscape(r rune) bool {
	return r == '"' || r == '\\' || r == utf8.RuneError || text.IsControl(r)
}

// A number of a size outside this range is written with an exponent, as encoding/json writes it.
const leastWithoutExponent, leastWithExponent = 1e-6, 1e21

// appendNumber appends the shortest decimal that reads back as v, which must be finite.
func appendNumber(dst []byte, v float64) []byte {
	switch size := math.Abs(v); {
	case size == 0:
		return append(dst, '0') // never -0
	case size < leastWithoutExponent || size >= leastWithExponent:
		return strconv.AppendFloat(dst, v, 'e', -1, 64)
	default:
		return strconv.AppendFloat(dst, v, 'f', -1, 64)
	}
}

// appendStandardNumber appends a finite v as encoding/json does, which writes 1e-9 where appendNumber
// writes 1e-09. Each spelling is part of a released format.
func appendStandardNumber(dst []byte, v float64) []byte {
	encoded, _ := json.Marshal(v) // a finite number always encodes
	return append(dst, encoded...)
}
