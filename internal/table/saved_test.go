package table_test

import (
	"os"
	"path/filepath"
	"testing"

	"publicgood/internal/table"
	"publicgood/internal/table/tabletest"
)

// The files in testdata are tables as people and their spreadsheets saved them.
func TestSavedFiles(t *testing.T) {
	three := []tabletest.Member{{"Ada", 1200}, {"Bo", 800}, {"Cy", 500}}
	spread := []tabletest.Member{{"Ada", 1200}, {"Bo", 950}, {"Cy", 12500}}
	for _, c := range []struct {
		file             string
		o                table.Options
		want             []tabletest.Member
		warning, refusal string
	}{
		{file: "cell-empty-text.xlsx", want: three[:2]},
		{file: "cell-raised-digit.xlsx", want: []tabletest.Member{{"Ada", 1200}, {"Bo", 8001}, {"Cy", 500}},
			warning: `row 3, column B ("endowment"): the figure of "Bo" is read as 8001, but may be 800 with a footnote's 1`},
		{file: "cell-spans-rows.xlsx", refusal: `row 3, column B ("endowment"): is in the merged cells B2:B3`},
		{file: "cell-stale-zero.xlsx", want: three},
		{file: "cell-stale-zero.xlsx", o: table.Options{KnownHeaders: []string{"a"}},
			refusal: `row 3, column D ("a"): is a formula that was never calculated`},
		{file: "layout-footnotes.csv",
			want: append(three, tabletest.Member{Name: "Source: own survey"},
				tabletest.Member{Name: "Figures are rounded."}),
			warning: `looks like a note (likewise "Figures are rounded." in row 7); if it is none, delete the row or set ` + "`last_row: 4`"},
		{file: "layout-footnotes.csv", o: table.Options{LastRow: 4}, want: three},
		{file: "layout-no-title.csv", want: three[:2]},
		{file: "layout-no-title.csv", o: table.Options{NameColumn: "A"}, want: three[:2]},
		{file: "layout-two-rows.xlsx", want: three[:2]},
		{file: "layout-two-rows.xlsx", o: table.Options{HeaderRow: 1}, want: three[:2]},
		{file: "layout-two-rows.xlsx", o: table.Options{HeaderRow: 2}, want: three[:2]},
		{file: "layout-two-years.xlsx", refusal: "in each of the sheets \"2023\", \"2024\"; choose one with `sheet`"},
		{file: "layout-two-years.xlsx", o: table.Options{Sheet: "2023"}, want: three},
		{file: "money-beside-flats.csv", want: spread},
		{file: "money-dash.csv", want: three},
		{file: "money-direction-mark.csv", want: three},
		{file: "money-dollars.csv", want: spread},
		{file: "money-euros.csv", want: spread},
		{file: "money-in-letters.csv", want: spread},
		{file: "money-unquoted.csv", want: []tabletest.Member{{"Ada", 1}, {"Bo", 950}, {"Cy", 800}},
			warning: `may be "1,200" cut in two at its comma`},
		{file: "name-failed-lookup.csv", refusal: `row 3, column A ("name"): "#N/A" is a spreadsheet's error`},
		{file: "name-twice.csv", want: []tabletest.Member{{"Ada Okoye", 1200}, {"Bo", 800}, {"ada  okoye", 1200}},
			warning: `row 4: "ada  okoye" is counted as a member, but may be "Ada Okoye" of row 2 again`},
		{file: "row-crossed-out.xlsx", want: append(three, tabletest.Member{"Di", 900}),
			warning: `row 5: "Di" is counted as a member, but is crossed out`},
		{file: "row-short.csv", want: []tabletest.Member{{"Ada", 1200}, {"Bo", 3}, {"Cy", 500}},
			warning: `row 3: the row of "Bo" has 3 cells and the header has 4`},
		{file: "sum-and-more.csv", want: []tabletest.Member{{"Ada", 1200}, {"Bo", 800}, {"Cy", 400}, {"Average", 800},
			{"Highest", 1200}},
			warning: `row 6: "Average" is counted as a member, but looks like a summary of other rows (likewise "Highest" in row 7)`},
		{file: "sum-by-chance.csv", want: []tabletest.Member{{"Ada", 1200}, {"Bo", 800}, {"Cy", 2000}}},
		{file: "sum-by-formula.xlsx", refusal: `row 5: "All members" is the sum of the rows above it; delete the row or set ` + "`last_row: 4`"},
		{file: "sum-by-formula.xlsx", o: table.Options{LastRow: 4}, want: three},
		{file: "sum-in-german.csv", refusal: `row 5: "Gesamtergebnis" is the sum of the rows above it`},
		{file: "sum-in-german.csv", o: table.Options{AllRows: true},
			want: append(three, tabletest.Member{"Gesamtergebnis", 2500})},
		{file: "sum-on-top.csv", want: append([]tabletest.Member{{"Total", 2500}}, three...),
			warning: `row 2: "Total" is counted as a member, but is the sum of the rows below it`},
	} {
		t.Run(c.file, func(t *testing.T) {
			data, err := os.ReadFile(filepath.Join("testdata", c.file))
			tabletest.Must(t, err)
			if c.o.KnownHeaders == nil {
				c.o.KnownHeaders = []string{"endowment"}
			}
			if c.refusal != "" {
				tabletest.WantRefusal(t, string(data), c.o, c.refusal)
			} else {
				tabletest.WantWarning(t, tabletest.WantMembers(t, string(data), c.o, c.want), c.warning)
			}
		})
	}
}
