package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/text"
)

const (
	// maxWorkbookCells counts each row out to its last cell, as memory does.
	maxWorkbookCells = 5_000_000
	maxMergedRanges  = 1000
	maxArchiveParts  = 10_000
)

// archiveAudit checks a workbook's parts before excelize sees them. That
// library stops without an error at damaged XML, which would lose rows, and
// fills the gaps between cells, which lets a small file take all memory.
type archiveAudit struct {
	sheets, cells, merged int
	row, column           int  // of the last cell seen in the current sheet
	inCells               bool // elsewhere, row and c mean other things
	formulas              bool
}

func auditArchive(data string) (*archiveAudit, error) {
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("is a damaged workbook: %w", err)
	}
	if len(archive.File) > maxArchiveParts {
		return nil, fmt.Errorf("has more than the limit of %d parts", maxArchiveParts)
	}
	// archive/zip holds each part to the size that it declares.
	room := uint64(maxFileBytes)
	for _, part := range archive.File {
		if part.UncompressedSize64 > room {
			return nil, fmt.Errorf("unpacks to more than the limit of %d MiB", maxFileBytes>>20)
		}
		room -= part.UncompressedSize64
	}
	audit := &archiveAudit{}
	for _, part := range archive.File {
		if err := audit.part(part); err != nil {
			return nil, fmt.Errorf("part %s: %w", text.Quote(part.Name), err)
		}
	}
	if audit.sheets == 0 {
		return nil, errors.New("is a zip archive but not an .xlsx workbook; save it as .xlsx or CSV")
	}
	return audit, nil
}

func (a *archiveAudit) part(part *zip.File) error {
	contents, err := part.Open()
	if err != nil {
		return fmt.Errorf("is damaged: %w", err)
	}
	defer contents.Close()
	decoder := xml.NewDecoder(contents)
	// A sheet may have any name, so every part is tried, but pictures need not parse.
	mustParse := strings.HasPrefix(part.Name, "xl/") && strings.EqualFold(path.Ext(part.Name), ".xml")
	for {
		token, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF), err != nil && !mustParse:
			return nil
		case err != nil:
			return fmt.Errorf("is damaged: %w", err)
		}
		switch element := token.(type) {
		case xml.StartElement:
			if element.Name.Local == "sheetData" {
				a.sheets++
				a.inCells, a.row, a.column, mustParse = true, 0, 0, true
			}
			if err := a.element(element); err != nil {
				return err
			}
		case xml.EndElement:
			a.inCells = a.inCells && element.Name.Local != "sheetData"
		}
	}
}

// element counts the cells of a sheet, and insists that they come in order:
// excelize would put a stray one in the wrong row or column.
func (a *archiveAudit) element(e xml.StartElement) (err error) {
	if !a.inCells && e.Name.Local != "mergeCell" {
		return nil
	}
	reference := ""
	for _, attribute := range e.Attr {
		if attribute.Name.Local == "r" {
			reference = attribute.Value
		}
	}
	row, column := a.row, a.column
	switch e.Name.Local {
	case "row":
		if row++; reference != "" {
			row, err = strconv.Atoi(reference)
		}
		if err != nil || row <= a.row || row > excelize.TotalRows {
			return fmt.Errorf("is damaged: row %s is out of order", text.Quote(reference))
		}
		a.cells += row - a.row
		a.row, a.column = row, 0
	case "c":
		if column++; reference != "" {
			column, row, err = excelize.CellNameToCoordinates(reference)
		}
		if err != nil || row != a.row || column <= a.column {
			return fmt.Errorf("is damaged: cell %s is out of order", text.Quote(reference))
		}
		a.cells += column - a.column
		a.column = column
	case "f":
		a.formulas = true
	case "mergeCell":
		a.merged++
	}
	switch {
	case a.cells > maxWorkbookCells:
		return fmt.Errorf("spans more than the limit of %d cells; save the sheet as CSV", maxWorkbookCells)
	case a.merged > maxMergedRanges:
		return fmt.Errorf("has more than the limit of %d merged ranges; save the sheet as CSV", maxMergedRanges)
	}
	return nil
}
