package xlsx_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/table"
	"publicgood/internal/table/tabletest"
)

func TestStoredNumbersAreExact(t *testing.T) {
	data := tabletest.WithSheet(t, tabletest.SheetXML(`<row><c><v>123456789012345</v></c><c><v>1.125</v></c></row>`+
		`<row><c t="str"><f>"b"</f><v>b</v></c><c><f>0.1+0.2</f><v>0.30000000000000004</v></c></row>`))
	tabletest.WantMembers(t, data, table.Options{Decimal: ','},
		[]tabletest.Member{{"123456789012345", 1.125}, {"b", 0.30000000000000004}})
}

func TestRichText(t *testing.T) {
	plain := func(s string) excelize.RichTextRun { return excelize.RichTextRun{Text: s} }
	raised := func(s string) excelize.RichTextRun {
		return excelize.RichTextRun{Text: s, Font: &excelize.Font{VertAlign: "superscript"}}
	}
	struck := func(s string) excelize.RichTextRun {
		return excelize.RichTextRun{Text: s, Font: &excelize.Font{Strike: true}}
	}
	with := func(cell string, runs ...excelize.RichTextRun) string {
		return tabletest.Workbook(t, func(f *excelize.File) {
			tabletest.Must(t, f.SetCellRichText(tabletest.FirstSheet, cell, runs))
		})
	}
	tabletest.WantRefusal(t, with("B3", plain("80"), raised("1")), table.Options{},
		`row 3, column B ("Income"): must be a finite number (got "80¹"); remove the footnote's mark`)
	tabletest.WantRefusal(t, with("B3", raised("1"), plain("80")), table.Options{}, `(got "¹80")`)
	tabletest.WantWarning(t, tabletest.WantMembers(t, with("B1", plain("Income"), raised("2")), table.Options{},
		tabletest.Members), "")
	tabletest.WantWarning(t, tabletest.WantMembers(t, with("B3", struck("700"), plain(" 80")), table.Options{},
		tabletest.Members), "")
	tabletest.WantWarning(t, tabletest.WantMembers(t, with("B3", struck("80")), table.Options{}, tabletest.Members),
		`row 3, column B ("Income"): the figure of "Ng, J. \"Jo\"" is crossed out`)
	tabletest.WantWarning(t, tabletest.WantMembers(t, with("A2", struck("Zo"), struck("ë")), table.Options{},
		tabletest.Members), `row 2: "Zoë" is counted as a member, but is crossed out`)

	phonetic := `<row><c t="inlineStr"><is><t>山田_x0041_</t><rPh><t>ヤマダ</t></rPh></is></c><c><v>1</v></c></row>`
	tabletest.WantMembers(t, tabletest.WithSheet(t, tabletest.SheetXML(phonetic)), table.Options{},
		[]tabletest.Member{{"山田A", 1}})
}

func TestFormulas(t *testing.T) {
	book := func(cells ...string) string {
		var rows strings.Builder
		for i, cell := range cells {
			fmt.Fprintf(&rows, `<row><c t="str"><v>m%d</v></c><c>%s</c></row>`, i, cell)
		}
		return tabletest.WithSheet(t, tabletest.SheetXML(rows.String()))
	}
	const a, b = "<v>70</v>", "<v>90</v>"
	for _, c := range []struct{ data, want string }{
		{book(a, "<f>C3</f><v>0</v>", "<f>C4</f><v>0</v>"),
			"row 3, column B (\"income\"): the formula is read as 0, but may never have been calculated"},
		{book(a, "<f>C3</f><v>0</v>", "<f>C4</f><v>5</v>"), ""},
		{book(a, b, "<f>ROUND(MAX(B2:B3),0)</f><v>90</v>"), `row 4: "m2" is counted as a member`},
		{book("<f>AVERAGE(B3:B4)</f><v>80</v>", a, b), `row 2: "m0" is counted as a member`},
		{book(a, b, "<f>SUM(C4:F4)</f><v>15</v>"), ""},
		{book(a, b, "<f>SUM(Paid!B2:B3)</f><v>15</v>"), ""},
		{book(a, b, "<f>MAX(B$2:B3)+1</f><v>91</v>"), ""},
	} {
		tabletest.WantOnlyWarning(t, c.data, table.Options{}, c.want)
	}
	tabletest.WantRefusal(t, book(a, "<f>C3</f><v/>"), table.Options{}, "is a formula with no saved value")
	tabletest.WantRefusal(t, book(a, b, "<f>SUBTOTAL(109,Club[income])</f><v>160</v>"), table.Options{},
		"is the sum of the rows above it")
	tabletest.WantRefusal(t, tabletest.WithSheet(t,
		tabletest.SheetXML(`<row><c t="e"><v>#NV</v></c><c><v>1</v></c></row>`)), table.Options{},
		"is a spreadsheet's error")
	tabletest.WantRefusal(t, tabletest.WithSheet(t, tabletest.SheetXML(`<row><c t="s"><v>99</v></c></row>`)),
		table.Options{}, `there is no shared string "99"`)
}

func TestWorkbookCellsThatAreNoNumber(t *testing.T) {
	set := func(v any) func(*excelize.File) {
		return func(f *excelize.File) { tabletest.Must(t, f.SetCellValue(tabletest.FirstSheet, "B3", v)) }
	}
	for want, change := range map[string]func(*excelize.File){
		"is a date or time": set(time.Date(2024, 5, 1, 0, 0, 0, 0, time.UTC)),
		`is a date or time, not a number (got "20.03"`: func(f *excelize.File) {
			tabletest.SetFormat(t, f, "B3", "dd.mm")
		},
		`must be a finite number (got "TRUE")`: set(true),
		"is ambiguous":                         set("1.200"),
		"is a formula with no saved value": func(f *excelize.File) {
			tabletest.Must(t, f.SetCellValue(tabletest.FirstSheet, "B3", nil),
				f.SetCellFormula(tabletest.FirstSheet, "B3", "40*2"))
		},
	} {
		tabletest.WantRefusal(t, tabletest.Workbook(t, change), table.Options{},
			`m.csv, sheet "Sheet1": row 3, column B ("Income"): `+want)
	}
}

func TestDamagedAndHostileWorkbooks(t *testing.T) {
	const row = `<row><c><v>1</v></c><c><v>2</v></c></row>`
	archive := func(header zip.FileHeader) string {
		var data bytes.Buffer
		w := zip.NewWriter(&data)
		_, err := w.CreateRaw(&header)
		tabletest.Must(t, err, w.Close())
		return data.String()
	}
	var sparse strings.Builder
	for number := 2; number < 400; number++ {
		fmt.Fprintf(&sparse, `<row><c r="XFD%d"/></row>`, number)
	}
	merges := "</sheetData>" + strings.Repeat(`<mergeCell ref="D1:E1"/>`, 1001)

	for want, data := range map[string]string{
		"is a damaged workbook": tabletest.WithSheet(t, tabletest.SheetXML(row))[:500],
		"is damaged: XML syntax error": tabletest.WithSheet(t,
			strings.TrimSuffix(tabletest.SheetXML(row+row), "</row></sheetData></worksheet>")),
		`row "1" is out of order`: tabletest.WithSheet(t, tabletest.SheetXML(row+`<row r="1"/>`)),
		`cell "A2" is out of order`: tabletest.WithSheet(t,
			tabletest.SheetXML(`<row><c r="B2"><v>1</v></c><c r="A2"><v>1</v></c></row>`)),
		"limit of 5000000 cells": tabletest.WithSheet(t, tabletest.SheetXML(sparse.String())),
		"limit of 1000 merged ranges": tabletest.WithSheet(t,
			tabletest.Replace(tabletest.SheetXML(row), "</sheetData>", merges)),
		"unpacks to more than the limit of 256 MiB": archive(zip.FileHeader{Name: "xl/bomb.xml",
			UncompressedSize64: 1 << 40}),
		"not an .xlsx workbook": archive(zip.FileHeader{Name: "content.xml"}),
	} {
		tabletest.WantRefusal(t, data, table.Options{}, want)
	}
}
