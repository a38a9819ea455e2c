package table

import (
	"encoding/csv"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
)

func checkSound(t *testing.T, data string) {
	t.Helper()
	got, _, _ := readMembers(data, Options{})
	for _, m := range got {
		if !utf8.ValidString(m.Name) || math.IsNaN(m.Income) || math.IsInf(m.Income, 0) {
			t.Errorf("read %+v", m)
		}
	}
}

func FuzzDelimited(f *testing.F) {
	for _, data := range forms {
		f.Add(data)
	}
	f.Fuzz(checkSound)
}

// FuzzSheet varies the XML, since a change to the archive would only break its checksum.
func FuzzSheet(f *testing.F) {
	f.Add(`<row r="3" hidden="1"><c r="A3" t="s"><v>2</v></c><c r="B3" s="1"><f t="shared" si="0">A1</f><v>1.5</v></c></row>`)
	f.Add(`<row><c t="b"><v>1</v></c><c t="d"><v>2024-05-01</v></c></row>`)
	book := saved(f, func(file *excelize.File) { setFormat(f, file, "B2", "0.0") })
	f.Fuzz(func(t *testing.T, rows string) { checkSound(t, replaceSheet(t, book, sheetWith(rows))) })
}

// FuzzSplit holds split to encoding/csv on every file that is strictly valid.
func FuzzSplit(f *testing.F) {
	f.Add(clean)
	f.Add("a,\"b\n\"\"c\",\n\n\"\"\n,d")
	f.Fuzz(func(t *testing.T, data string) {
		data = strings.ReplaceAll(data, "\r", "")
		data = data[:min(len(data), maxColumns-1)]
		reader := csv.NewReader(strings.NewReader(data))
		reader.FieldsPerRecord = -1
		records, err := reader.ReadAll()
		if err != nil {
			return
		}
		var want, got [][]string
		for _, record := range records {
			for i := range record {
				record[i] = trim(record[i])
			}
			if slices.Max(record) != "" {
				want = append(want, record)
			}
		}
		g, err := split(data, ',', math.MaxInt, 0)
		for row := range g.len() {
			got = append(got, g.row(row))
		}
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Error(err, diff)
		}
	})
}
