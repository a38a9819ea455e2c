package table_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/table"
	"publicgood/internal/table/tabletest"
)

func TestEveryWorkbookReadsAsTheCleanFile(t *testing.T) {
	for name, change := range map[string]func(*excelize.File){
		"plain": func(*excelize.File) {},
		"merged title and margins": func(f *excelize.File) {
			tabletest.Must(t, f.InsertRows(tabletest.FirstSheet, 3, 2), f.InsertRows(tabletest.FirstSheet, 1, 3),
				f.InsertCols(tabletest.FirstSheet, "A", 1),
				f.SetCellValue(tabletest.FirstSheet, "A1", "Members"), f.MergeCell(tabletest.FirstSheet, "A1", "C1"))
		},
		"numbers shown rounded": func(f *excelize.File) { tabletest.SetFormat(t, f, "B2", `#,##0 "marks";[Red]-0`) },
		"a number as a name": func(f *excelize.File) {
			tabletest.Must(t, f.SetCellValue(tabletest.FirstSheet, "A4", 7))
			tabletest.SetFormat(t, f, "A4", "000")
		},
		"numbers stored as text": func(f *excelize.File) {
			tabletest.Must(t, f.SetSheetCol(tabletest.FirstSheet, "B2", &[]any{"1.200,5", " 80", "45.000"}))
		},
		"a note at the side": func(f *excelize.File) {
			tabletest.Must(t, f.SetCellValue(tabletest.FirstSheet, "F3", "paid"))
		},
		"a cover and a hidden copy": func(f *excelize.File) {
			tabletest.FillSheet(t, f, "Members")
			tabletest.FillSheet(t, f, "Old")
			tabletest.Must(t, f.SetSheetVisible("Old", false), f.RemoveCol(tabletest.FirstSheet, "B"))
		},
		"a chart sheet and a button": func(f *excelize.File) {
			chart := &excelize.Chart{Type: excelize.Bar, Series: []excelize.ChartSeries{{Values: "Sheet1!$B$2:$B$4"}}}
			tabletest.Must(t, f.AddChartSheet("Chart", chart),
				f.AddFormControl(tabletest.FirstSheet,
					excelize.FormControl{Cell: "D1", Type: excelize.FormControlButton}))
		},
	} {
		t.Run(name, func(t *testing.T) {
			if read := tabletest.WantMembers(t, tabletest.Workbook(t, change), table.Options{},
				tabletest.Members); len(read.Warnings()) > 0 {
				t.Errorf("warnings: %q", read.Warnings())
			}
		})
	}
}

func TestChoosingASheet(t *testing.T) {
	data := tabletest.Workbook(t, func(f *excelize.File) {
		tabletest.FillSheet(t, f, "New")
		tabletest.Must(t, f.RemoveRow(tabletest.FirstSheet, 2))
	})
	tabletest.WantRefusal(t, data, table.Options{},
		"in each of the sheets \"Sheet1\", \"New\"; choose one with `sheet`")
	tabletest.WantRefusal(t, data, table.Options{Sheet: "Newer"}, `has no sheet "Newer", only "Sheet1", "New"`)
	tabletest.WantRefusal(t, data, table.Options{Delimiter: ','}, "do not apply")
	tabletest.WantMembers(t, data, table.Options{Sheet: "new"}, tabletest.Members)
}

func TestAnotherSheetOfMembers(t *testing.T) {
	with := func(name, header string, active bool) string {
		return tabletest.Workbook(t, func(f *excelize.File) {
			tabletest.FillSheet(t, f, name)
			tabletest.Must(t, f.SetCellValue(name, "B1", header), f.SetSheetName(tabletest.FirstSheet, "Club 2023"))
			if active {
				f.SetActiveSheet(1)
			}
		})
	}
	const rival = "lists members too; say which is meant with `sheet`"
	tabletest.WantOnlyWarning(t, with("Phones", "Phone", false), table.Options{}, "")
	tabletest.WantOnlyWarning(t, with("New", "Pay", true), table.Options{}, rival)
	tabletest.WantOnlyWarning(t, with("Club 2024", "Pay", false), table.Options{}, rival)
	tabletest.WantOnlyWarning(t, with("Old", "Income (EUR)", false), table.Options{}, rival)
}

func TestWorkbookWarnings(t *testing.T) {
	hidden := tabletest.Workbook(t, func(f *excelize.File) {
		tabletest.Must(t, f.SetRowVisible(tabletest.FirstSheet, 3, false))
	})
	tabletest.WantWarning(t, tabletest.WantMembers(t, hidden, table.Options{}, tabletest.Members),
		"hidden rows are read like the others; the first is row 3")
	unsaved := tabletest.Workbook(t, func(f *excelize.File) {
		tabletest.Must(t, f.SetCellFormula(tabletest.FirstSheet, "A5", "A4"))
	})
	tabletest.WantWarning(t, tabletest.WantMembers(t, unsaved, table.Options{}, tabletest.Members),
		"skipped as empty; the first is row 5")
}

func BenchmarkWorkbook(b *testing.B) {
	var rows strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&rows, `<row><c t="inlineStr"><is><t>member %d</t></is></c><c><v>%d.5</v></c></row>`, i, 1000+i%977)
	}
	data := tabletest.WithSheet(b, tabletest.SheetXML(rows.String()))
	for b.Loop() {
		_, _, err := tabletest.ReadMembers(data, table.Options{})
		tabletest.Must(b, err)
	}
}
