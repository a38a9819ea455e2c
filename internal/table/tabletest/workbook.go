package tabletest

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// FirstSheet is the name of the sheet that [Workbook] fills.
const FirstSheet = "Sheet1"

// FillSheet adds a sheet with a header and [Members] to a workbook.
func FillSheet(t testing.TB, f *excelize.File, name string) {
	t.Helper()
	_, err := f.NewSheet(name)
	Must(t, err, f.SetSheetRow(name, "A1", &[]any{"Name", "Income"}))
	for i, m := range Members {
		Must(t, f.SetSheetRow(name, fmt.Sprint("A", i+2), &[]any{m.Name, m.Income}))
	}
}

// Workbook returns the bytes of a workbook that holds [Members], after change has edited it.
func Workbook(t testing.TB, change func(*excelize.File)) string {
	t.Helper()
	f := excelize.NewFile()
	defer f.Close()
	FillSheet(t, f, FirstSheet)
	change(f)
	data, err := f.WriteToBuffer()
	Must(t, err)
	return data.String()
}

// SetFormat gives a cell of the first sheet a custom number format.
func SetFormat(t testing.TB, f *excelize.File, cell, code string) {
	t.Helper()
	style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &code})
	Must(t, err, f.SetCellStyle(FirstSheet, cell, cell, style))
}

// WithSheet returns the bytes of a workbook whose only sheet is the given XML.
func WithSheet(t testing.TB, sheetXML string) string {
	t.Helper()
	return ReplaceSheet(t, Workbook(t, func(*excelize.File) {}), sheetXML)
}

// ReplaceSheet returns a copy of a workbook's bytes in which the first sheet is the given XML.
func ReplaceSheet(t testing.TB, book, sheetXML string) string {
	t.Helper()
	in, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	Must(t, err)
	var data bytes.Buffer
	out := zip.NewWriter(&data)
	for _, part := range in.File {
		if part.Name != "xl/worksheets/sheet1.xml" {
			Must(t, out.Copy(part))
			continue
		}
		w, err := out.CreateHeader(&zip.FileHeader{Name: part.Name})
		Must(t, err)
		_, err = io.WriteString(w, sheetXML)
		Must(t, err)
	}
	Must(t, out.Close())
	return data.String()
}

// SheetXML returns a sheet with the header "name, income" and the given rows of XML. It is written as simple programs
// write one, with no cell references and no shared strings.
func SheetXML(rows string) string {
	return `<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>` +
		`<row><c t="inlineStr"><is><t>name</t></is></c><c t="inlineStr"><is><t>income</t></is></c></row>` +
		rows + `</sheetData></worksheet>`
}
