package csv

import (
	stdcsv "encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"publicgood/internal/table/grid"
)

func TestTextPastALimitIsRefusedUnread(t *testing.T) {
	const headerRows = 100
	wide := "a" + strings.Repeat(",", 999) + "\n"
	for want, data := range map[string]string{
		"limit of 100000000 cells": strings.Repeat(wide, maxCells/1000+1),
		"limit of 10000000 rows":   strings.Repeat("a\n", maxRows+headerRows+1),
	} {
		err := Source{Text: data, Delimiter: ','}.CheckSize(headerRows)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		if err := (Source{Text: data, Delimiter: ',', LastRow: 9}).CheckSize(headerRows); err != nil {
			t.Errorf("with a last row: %v", err)
		}
		if err := (Source{Text: "\"\n" + data + "\"", Delimiter: ','}).CheckSize(headerRows); err != nil {
			t.Errorf("as one quoted cell: %v", err)
		}
	}
}

// FuzzRead checks that Read agrees with encoding/csv on every file that is strictly valid.
func FuzzRead(f *testing.F) {
	f.Add("name,income\nZoë,1200.5\n\"Ng, J. \"\"Jo\"\"\",80\n007,45000\n")
	f.Add("a,\"b\n\"\"c\",\n\n\"\"\n,d")
	f.Fuzz(func(t *testing.T, data string) {
		data = strings.ReplaceAll(data, "\r", "")
		data = data[:min(len(data), grid.MaxColumns-1)]
		reader := stdcsv.NewReader(strings.NewReader(data))
		reader.FieldsPerRecord = -1
		records, err := reader.ReadAll()
		if err != nil {
			return
		}
		var want, got [][]string
		for _, record := range records {
			for i := range record {
				record[i] = grid.Trim(record[i])
			}
			if slices.Max(record) != "" {
				want = append(want, record)
			}
		}
		g, _, err := Source{Text: data, Delimiter: ','}.Read()
		for row := range g.Len() {
			got = append(got, g.ShownRow(row))
		}
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Error(err, diff)
		}
	})
}
