package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/text"
)

// workbook is an .xlsx file. Its sheets are streamed through encoding/xml, and
// excelize interprets its styles. That library's own stream of rows tells
// nothing of a cell's type, style or formula, and ends without an error at
// damaged XML; asked for those, it holds the whole sheet in memory.
type workbook struct {
	Sheets []struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
		Link  string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Views []struct {
		Active int `xml:"activeTab,attr"`
	} `xml:"bookViews>workbookView"`
	Properties struct {
		Date1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calculation struct {
		Pending bool `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`

	parts   archive
	links   map[string]link
	strings []richText // shared by the cells
	styles  *styles
	cells   int // in the sheets read so far
}

func (t *Table) readWorkbook(data string, o Options) error {
	if o.Encoding != "" || o.Delimiter != 0 {
		return errors.New("is a workbook, so `encoding` and `delimiter` do not apply; remove them")
	}
	w, err := openWorkbook(data)
	if err != nil {
		return err
	}
	chosen, rival, err := w.choose(o)
	if err != nil {
		return err
	}
	t.Sheet, t.grid, t.sheet = chosen.name, chosen.grid, chosen.sheetFacts
	if rival != nil {
		t.warn("%s: the members come from this sheet, but sheet %s lists members too; say which is meant with `sheet`", t.file(), text.Quote(rival.name))
	}
	if chosen.hiddenRow > 0 {
		t.warn("%s: hidden rows are read like the others; the first is row %d", t.file(), chosen.hiddenRow)
	}
	if chosen.unsavedRow > 0 {
		t.warn("%s: rows of formulas that were never calculated are skipped as empty; the first is row %d", t.file(), chosen.unsavedRow)
	}
	return nil
}

func openWorkbook(data string) (*workbook, error) {
	parts, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	root, _ := parts.links("") // any other archive has none
	main := root["officeDocument"].Target
	w := &workbook{parts: parts}
	if strings.HasSuffix(main, ".xml") {
		if err := parts.unmarshal(main, w); err != nil {
			return nil, err
		}
	}
	if len(w.Sheets) == 0 {
		return nil, errors.New("is a zip archive but not an .xlsx workbook; save it as .xlsx or CSV")
	}
	if w.links, err = parts.links(main); err != nil {
		return nil, err
	}
	if w.styles, err = readStyles(parts, w.links["styles"].Target, w.Properties.Date1904); err != nil {
		return nil, err
	}
	return w, nil
}

// readStrings loads the shared strings, once.
func (w *workbook) readStrings() error {
	part := w.links["sharedStrings"].Target
	if w.strings != nil || w.parts[partKey(part)] == nil {
		return nil
	}
	return w.parts.walk(part, func(d *xml.Decoder, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		if len(w.strings) == maxWorkbookCells {
			return errTooManyCells
		}
		s, err := readRichText(d)
		w.strings = append(w.strings, s)
		return err
	})
}

// choose reads the sheet that was asked for, or else the one visible sheet that
// has the header. A rival is another that may have been meant.
func (w *workbook) choose(o Options) (best, rival *sheet, err error) {
	var names []string
	for _, s := range w.Sheets {
		names = append(names, s.Name)
	}
	switch at := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, o.Sheet) }); {
	case at >= 0:
		best, err = w.readSheet(at, o.LastRow)
		return best, nil, err
	case o.Sheet != "":
		return nil, nil, fmt.Errorf("has no sheet %s, only %s", text.Quote(o.Sheet), text.QuoteAll(names))
	}

	var visible []*sheet
	for at, listed := range w.Sheets {
		if listed.State == "" || listed.State == "visible" {
			s, err := w.readSheet(at, o.LastRow)
			if err != nil {
				return nil, nil, err
			}
			s.header, s.score = findHeader(s.grid, o)
			visible = append(visible, s)
		}
	}
	if len(visible) == 0 {
		return nil, nil, fmt.Errorf("has no visible sheet; choose one of %s with `sheet`", text.QuoteAll(names))
	}
	best = slices.MaxFunc(visible, func(a, b *sheet) int { return a.rank() - b.rank() })

	var equals []string
	for _, s := range visible {
		switch listsMembers := s.score > 0 && s.hasFigures(); {
		case s.score > 0 && s.rank() == best.rank(), listsMembers && s.active && s.nearlyHas(o.KnownHeaders):
			equals = append(equals, s.name)
		case listsMembers && (s.active || s.nearlyHas(o.KnownHeaders) || withoutDigits(s.name) == withoutDigits(best.name) && hasYear(s.name)):
			rival = s
		}
	}
	if len(equals) > 1 {
		return nil, nil, fmt.Errorf("has a column %s in each of the sheets %s; choose one with `sheet`", text.Quote(o.NameColumn), text.QuoteAll(equals))
	}
	return best, rival, nil
}

// rank orders sheets by how likely they are to hold the table. The key alone
// may be a word on a cover sheet; all fuller headers are alike.
func (s *sheet) rank() int { return min(s.grid.len(), 1) + min(s.score, 2) }

// hasFigures reports whether the two rows below the header hold a number.
func (s *sheet) hasFigures() bool {
	for row := s.header + 1; row < min(s.header+3, s.grid.len()); row++ {
		if slices.ContainsFunc(s.grid.row(row), isNumeral) {
			return true
		}
	}
	return false
}

// nearlyHas reports whether a header holds a known one, as "Income (EUR)" does.
func (s *sheet) nearlyHas(known []string) bool {
	const telling = 4 // shorter words are part of too many others
	for _, header := range s.grid.row(s.header) {
		if slices.ContainsFunc(known, func(k string) bool { return len(k) >= telling && strings.Contains(fold(header), fold(k)) }) {
			return true
		}
	}
	return false
}

func withoutDigits(s string) string { return strings.Trim(s, "0123456789 ") }

func hasYear(s string) bool { return len(s)-len(withoutDigits(s)) >= len("2024") }
