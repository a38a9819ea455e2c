package table_test

import (
	"math"
	"testing"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/table"
	"publicgood/internal/table/tabletest"
)

func checkSound(t *testing.T, data string) {
	t.Helper()
	got, _, _ := tabletest.ReadMembers(data, table.Options{})
	for _, m := range got {
		if !utf8.ValidString(m.Name) || math.IsNaN(m.Income) || math.IsInf(m.Income, 0) {
			t.Errorf("read %+v", m)
		}
	}
}

func FuzzDelimited(f *testing.F) {
	for _, data := range savedVariants {
		f.Add(data)
	}
	f.Fuzz(checkSound)
}

// FuzzSheet varies the XML, since a change to the archive would only break its checksum.
func FuzzSheet(f *testing.F) {
	f.Add(`<row r="3" hidden="1"><c r="A3" t="s"><v>2</v></c><c r="B3" s="1"><f t="shared" si="0">A1</f><v>1.5</v></c></row>`)
	f.Add(`<row><c t="b"><v>1</v></c><c t="d"><v>2024-05-01</v></c></row>`)
	book := tabletest.Workbook(f, func(file *excelize.File) { tabletest.SetFormat(f, file, "B2", "0.0") })
	f.Fuzz(func(t *testing.T, rows string) {
		checkSound(t, tabletest.ReplaceSheet(t, book, tabletest.SheetXML(rows)))
	})
}
