package body_test

import (
	"testing"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/table"
	"publicgood/internal/table/tabletest"
)

func TestNotesBelowTheMembers(t *testing.T) {
	const note = "looks like a note; if it is none, delete the row or set `last_row: 4`"
	tabletest.WantOnlyWarnings(t, map[string]string{
		tabletest.Club + "\nStand:,2024\n":       note,
		tabletest.Club + "* geschätzt,\n":        note,
		"name\nAda\nBo\nCy\n\nQuelle: Umfrage\n": note,
		"name\nAda\nBo\nCy\n¹ Moved in May\n":    note,
	})
	for _, rest := range []string{"\nSource: survey, May, revised\n", "\nname,income\nDi,5\n",
		"\nPrinted by,the treasurer\n", "\n\"Rounded\" to tens\n"} {
		tabletest.WantRefusal(t, tabletest.Club+rest, table.Options{}, "`last_row: 4`")
		tabletest.WantOnlyWarning(t, tabletest.Club+rest, table.Options{LastRow: 4}, "")
	}
	tabletest.WantRefusal(t, tabletest.Club, table.Options{LastRow: 1},
		"has no rows below the header in row 1 down to row 1, the `last_row`")
	tabletest.WantRefusal(t, "\n\n"+tabletest.Club, table.Options{LastRow: 2}, "has no members down to row 2")
}

func TestMergedCells(t *testing.T) {
	merged := func(from, to string) string {
		return tabletest.Workbook(t, func(f *excelize.File) {
			tabletest.Must(t, f.MergeCell(tabletest.FirstSheet, from, to))
		})
	}
	tabletest.WantRefusal(t, merged("A2", "A3"), table.Options{},
		`row 3, column A ("Name"): is in the merged cells A2:A3`)
	tabletest.WantRefusal(t, merged("B3", "B4"), table.Options{},
		`row 4, column B ("Income"): is in the merged cells B3:B4`)
	for _, data := range []string{merged("B2", "C2"), merged("A4", "A5"), merged("D2", "D4")} {
		tabletest.WantWarning(t, tabletest.WantMembers(t, data, table.Options{}, tabletest.Members), "")
	}
}
