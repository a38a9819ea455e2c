// Package xlsx reads the sheets of an .xlsx workbook into grids.
//
// It streams a sheet through encoding/xml, and uses excelize only to interpret styles and cell names. The stream of
// rows that excelize offers tells nothing of a cell's type, style or formula, and ends without an error at damaged
// XML. When excelize is asked for those facts, it holds the whole sheet in memory.
//
// An error completes a sentence that begins with the file's name.
package xlsx

import (
	"encoding/xml"
	"errors"
	"fmt"
	"strings"

	"publicgood/internal/table/grid"
)

// The limits of a workbook, which bound the time and the memory that a small compressed file can take.
const (
	maxCells        = 5_000_000 // in all sheets that are read, with the empty rows and cells between those in use
	maxMergedRanges = 1000      // in one sheet
	maxArchiveParts = 10_000
)

var (
	errTooManyCells = fmt.Errorf("spans more than the limit of %d cells; save the sheet as CSV", maxCells)
	errTooLarge     = fmt.Errorf("unpacks to more than the limit of %d MiB", grid.MaxBytes>>20)
)

// Workbook is an open .xlsx file.
type Workbook struct {
	Tabs []Tab // in the order in which a spreadsheet shows them

	parts              archive
	links              map[string]link // from the workbook's main part to its other parts
	sharedStrings      []richText      // to which cells refer by index; read with the first sheet
	styles             *styles
	calculationPending bool // the file asks to be calculated when it is opened
	cellsRead          int  // what counts towards maxCells
}

// Tab is what a workbook says about a sheet before the sheet is read.
type Tab struct {
	Name    string
	Visible bool
	Active  bool // the workbook opens at this sheet

	linkID string // of the link to the part that holds the sheet
}

// mainPart is the XML of a workbook's main part, which lists the sheets.
type mainPart struct {
	Sheets []struct {
		Name   string `xml:"name,attr"`
		State  string `xml:"state,attr"`
		LinkID string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Views []struct {
		ActiveTab int `xml:"activeTab,attr"`
	} `xml:"bookViews>workbookView"`
	Properties struct {
		Date1904 bool `xml:"date1904,attr"` // dates count days from 1904, and not from 1900
	} `xml:"workbookPr"`
	Calculation struct {
		Pending bool `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
}

// Open reads a workbook's list of sheets and its styles from the bytes of its file. It reads no cells; see
// [Workbook.ReadSheet]. It refuses a zip archive that is something else, such as an .ods or .docx file.
func Open(data string) (*Workbook, error) {
	parts, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	const archiveRoot = ""
	rootLinks, _ := parts.links(archiveRoot) // an archive without these links has no sheets, and is refused below
	mainName := rootLinks["officeDocument"].Target
	var main mainPart
	if strings.HasSuffix(mainName, ".xml") { // the main part of an .xlsb file is binary
		if err := parts.unmarshal(mainName, &main); err != nil {
			return nil, err
		}
	}
	if len(main.Sheets) == 0 {
		return nil, errors.New("is a zip archive but not an .xlsx workbook; save it as .xlsx or CSV")
	}

	w := &Workbook{Tabs: main.tabs(), parts: parts, calculationPending: main.Calculation.Pending}
	if w.links, err = parts.links(mainName); err != nil {
		return nil, err
	}
	if w.styles, err = readStyles(parts, w.links["styles"].Target, main.Properties.Date1904); err != nil {
		return nil, err
	}
	return w, nil
}

// tabs describes the sheets that the main part lists. A sheet without a state is visible.
func (m *mainPart) tabs() []Tab {
	tabs := make([]Tab, len(m.Sheets))
	for i, sheet := range m.Sheets {
		tabs[i] = Tab{
			Name:    sheet.Name,
			Visible: sheet.State == "" || sheet.State == "visible",
			Active:  len(m.Views) > 0 && m.Views[0].ActiveTab == i,
			linkID:  sheet.LinkID,
		}
	}
	return tabs
}

// readSharedStrings loads the list of strings to which the cells of all sheets refer by index. It does nothing if
// the list has been loaded already, or if the workbook has none.
func (w *Workbook) readSharedStrings() error {
	part := w.links["sharedStrings"].Target
	if w.sharedStrings != nil || w.parts.find(part) == nil {
		return nil
	}
	return w.parts.walk(part, func(d *xml.Decoder, e xml.StartElement) error {
		if e.Name.Local != "si" { // a string item
			return nil
		}
		if len(w.sharedStrings) == maxCells {
			return errTooManyCells
		}
		s, err := readRichText(d)
		w.sharedStrings = append(w.sharedStrings, s)
		return err
	})
}
