package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

const firstSheet = "Sheet1"

func must(t testing.TB, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

func fillSheet(t testing.TB, f *excelize.File, name string) {
	t.Helper()
	_, err := f.NewSheet(name)
	must(t, err, f.SetSheetRow(name, "A1", &[]any{"Name", "Income"}))
	for i, m := range members {
		must(t, f.SetSheetRow(name, fmt.Sprint("A", i+2), &[]any{m.Name, m.Income}))
	}
}

// saved returns a workbook of the members, after a change.
func saved(t testing.TB, change func(*excelize.File)) string {
	t.Helper()
	f := excelize.NewFile()
	defer f.Close()
	fillSheet(t, f, firstSheet)
	change(f)
	data, err := f.WriteToBuffer()
	must(t, err)
	return data.String()
}

func setFormat(t testing.TB, f *excelize.File, cell, code string) {
	t.Helper()
	style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &code})
	must(t, err, f.SetCellStyle(firstSheet, cell, cell, style))
}

// withSheet returns a workbook whose sheet is the given XML.
func withSheet(t testing.TB, sheetXML string) string {
	t.Helper()
	return replaceSheet(t, saved(t, func(*excelize.File) {}), sheetXML)
}

func replaceSheet(t testing.TB, book, sheetXML string) string {
	t.Helper()
	in, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	must(t, err)
	var data bytes.Buffer
	out := zip.NewWriter(&data)
	for _, part := range in.File {
		if part.Name != "xl/worksheets/sheet1.xml" {
			must(t, out.Copy(part))
			continue
		}
		w, err := out.CreateHeader(&zip.FileHeader{Name: part.Name})
		must(t, err)
		_, err = io.WriteString(w, sheetXML)
		must(t, err)
	}
	must(t, out.Close())
	return data.String()
}

// sheetWith is a sheet as simple writers make it, with no references and no shared strings.
func sheetWith(rows string) string {
	return `<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>` +
		`<row><c t="inlineStr"><is><t>name</t></is></c><c t="inlineStr"><is><t>income</t></is></c></row>` +
		rows + `</sheetData></worksheet>`
}

func TestEveryWorkbookReadsAsTheCleanFile(t *testing.T) {
	for name, change := range map[string]func(*excelize.File){
		"plain": func(*excelize.File) {},
		"merged title and margins": func(f *excelize.File) {
			must(t, f.InsertRows(firstSheet, 3, 2), f.InsertRows(firstSheet, 1, 3), f.InsertCols(firstSheet, "A", 1),
				f.SetCellValue(firstSheet, "A1", "Members"), f.MergeCell(firstSheet, "A1", "C1"))
		},
		"numbers shown rounded":  func(f *excelize.File) { setFormat(t, f, "B2", `#,##0 "marks";[Red]-0`) },
		"a number as a name":     func(f *excelize.File) { must(t, f.SetCellValue(firstSheet, "A4", 7)); setFormat(t, f, "A4", "000") },
		"numbers stored as text": func(f *excelize.File) { must(t, f.SetSheetCol(firstSheet, "B2", &[]any{"1.200,5", " 80", "45.000"})) },
		"a note at the side":     func(f *excelize.File) { must(t, f.SetCellValue(firstSheet, "F3", "paid")) },
		"a cover and a hidden copy": func(f *excelize.File) {
			fillSheet(t, f, "Members")
			fillSheet(t, f, "Old")
			must(t, f.SetSheetVisible("Old", false), f.RemoveCol(firstSheet, "B"))
		},
		"a chart sheet and a button": func(f *excelize.File) {
			chart := &excelize.Chart{Type: excelize.Bar, Series: []excelize.ChartSeries{{Values: "Sheet1!$B$2:$B$4"}}}
			must(t, f.AddChartSheet("Chart", chart), f.AddFormControl(firstSheet, excelize.FormControl{Cell: "D1", Type: excelize.FormControlButton}))
		},
	} {
		t.Run(name, func(t *testing.T) {
			if table := wantMembers(t, saved(t, change), Options{}, members); len(table.Warnings()) > 0 {
				t.Errorf("warnings: %q", table.Warnings())
			}
		})
	}
}

func TestStoredNumbersAreExact(t *testing.T) {
	data := withSheet(t, sheetWith(`<row><c><v>123456789012345</v></c><c><v>1.125</v></c></row>`+
		`<row><c t="str"><f>"b"</f><v>b</v></c><c><f>0.1+0.2</f><v>0.30000000000000004</v></c></row>`))
	wantMembers(t, data, Options{Decimal: ','}, []member{{"123456789012345", 1.125}, {"b", 0.30000000000000004}})
}

func TestChoosingASheet(t *testing.T) {
	data := saved(t, func(f *excelize.File) {
		fillSheet(t, f, "New")
		must(t, f.RemoveRow(firstSheet, 2))
	})
	wantRefusal(t, data, Options{}, "in each of the sheets \"Sheet1\", \"New\"; choose one with `sheet`")
	wantRefusal(t, data, Options{Sheet: "Newer"}, `has no sheet "Newer", only "Sheet1", "New"`)
	wantRefusal(t, data, Options{Delimiter: ','}, "do not apply")
	wantMembers(t, data, Options{Sheet: "new"}, members)
}

func TestWorkbookWarnings(t *testing.T) {
	hidden := saved(t, func(f *excelize.File) { must(t, f.SetRowVisible(firstSheet, 3, false)) })
	wantWarning(t, wantMembers(t, hidden, Options{}, members), "hidden rows are read like the others; the first is row 3")
	unsaved := saved(t, func(f *excelize.File) { must(t, f.SetCellFormula(firstSheet, "A5", "A4")) })
	wantWarning(t, wantMembers(t, unsaved, Options{}, members), "skipped as empty; the first is row 5")
}

func TestWorkbookCellsThatAreNoNumber(t *testing.T) {
	set := func(v any) func(*excelize.File) {
		return func(f *excelize.File) { must(t, f.SetCellValue(firstSheet, "B3", v)) }
	}
	for want, change := range map[string]func(*excelize.File){
		"is a date or time":                            set(time.Date(2024, 5, 1, 0, 0, 0, 0, time.UTC)),
		`is a date or time, not a number (got "20.03"`: func(f *excelize.File) { setFormat(t, f, "B3", "dd.mm") },
		`must be a finite number (got "TRUE")`:         set(true),
		"is ambiguous":                                 set("1.200"),
		"is a formula with no saved value": func(f *excelize.File) {
			must(t, f.SetCellValue(firstSheet, "B3", nil), f.SetCellFormula(firstSheet, "B3", "40*2"))
		},
	} {
		wantRefusal(t, saved(t, change), Options{}, `m.csv, sheet "Sheet1": row 3, column B ("Income"): `+want)
	}
}

func TestDamagedAndHostileWorkbooks(t *testing.T) {
	const row = `<row><c><v>1</v></c><c><v>2</v></c></row>`
	archive := func(header zip.FileHeader) string {
		var data bytes.Buffer
		w := zip.NewWriter(&data)
		_, err := w.CreateRaw(&header)
		must(t, err, w.Close())
		return data.String()
	}
	var sparse strings.Builder
	for number := 2; number < 400; number++ {
		fmt.Fprintf(&sparse, `<row><c r="XFD%d"/></row>`, number)
	}
	merges := "</sheetData>" + strings.Repeat(`<mergeCell ref="D1:E1"/>`, maxMergedRanges+1)

	for want, data := range map[string]string{
		"is a damaged workbook":                     withSheet(t, sheetWith(row))[:500],
		"is damaged: XML syntax error":              withSheet(t, strings.TrimSuffix(sheetWith(row+row), "</row></sheetData></worksheet>")),
		`row "1" is out of order`:                   withSheet(t, sheetWith(row+`<row r="1"/>`)),
		`cell "A2" is out of order`:                 withSheet(t, sheetWith(`<row><c r="B2"><v>1</v></c><c r="A2"><v>1</v></c></row>`)),
		"limit of 5000000 cells":                    withSheet(t, sheetWith(sparse.String())),
		"limit of 1000 merged ranges":               withSheet(t, edit(sheetWith(row), "</sheetData>", merges)),
		"unpacks to more than the limit of 256 MiB": archive(zip.FileHeader{Name: "xl/bomb.xml", UncompressedSize64: 1 << 40}),
		"not an .xlsx workbook":                     archive(zip.FileHeader{Name: "content.xml"}),
	} {
		wantRefusal(t, data, Options{}, want)
	}
}
