package header_test

import (
	"testing"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/table"
	"publicgood/internal/table/tabletest"
)

var two = []tabletest.Member{{"Ada", 1200}, {"Bo", 800}}

func TestHeadersOfTwoRowsOrWithNoTitle(t *testing.T) {
	for _, c := range []struct {
		data, key, income string
	}{
		{"name,Money,\n,gross,income\nAda,1,1200\nBo,2,800\n", "name", "income"},
		{",Money,\nname,gross,income\nAda,1,1200\nBo,2,800\n", "name", "income"},
		{"name,income\n,EUR\nAda,1200\nBo,800\n", "name", "income"},
		{"name,income,Taste,\n,,a,b\nAda,1200,1,2\nBo,800,3,4\n", "name", "income"},
		{"Member,,Money\nname,flat,income\nAda,1,1200\nBo,2,800\n", "name", "income"},
		{"name,income,\n,2023,2024\nAda,1,1200\nBo,2,800\n", "name", "income 2024"},
		{"name,income,\n,2023,2024\nAda,1,1200\nBo,2,800\n", "name", "2024"},
		{",2023,2024\nname,income,income\nAda,1,1200\nBo,2,800\n", "name", "2024 income"},
		{",2023,2024\nname,income,income\nAda,1,1200\nBo,2,800\n", "name", "C"},
		{"name,2023,,2024,\n,rooms,income,rooms,income\nAda,1,1,1,1200\nBo,2,2,2,800\n", "name", "income 2024"},
		{"name¹,income*\nAda,1200\nBo,800\n", "name", "income"},
		{"\u200fname,\u200fincome\nAda,1200\nBo,800\n", "name", "income"},
		{"Members\n\n,income\nAda,1200\nBo,800\n", "name", "income"},
		{",,income\n1,Ada,1200\n2,Bo,800\n", "B", "income"},
		{",income,a\nAda,1200,1\nBo,800,2\n", "A", "income"},
		{"Club\nWho,Pay\nAda,1200\nBo,800\n", "A", "B"},
		{"Who,b,Pay\nAda,1200,1\nBo,800,2\n", "A", "b"},
		{",Money,\n,gross,income\nAda,1,1200\nBo,2,800\n", "A", "income"},
		{"Name*,income\nAda,1200\nBo,800\n", "Name*", "income"},
		{"ID,income\nAda,1200\nBo,800\n", "ID", "income"},
		{"x,A,income\np,Ada,1200\nq,Bo,800\n", "A", "income"},
	} {
		t.Run(c.data, func(t *testing.T) {
			tabletest.WantWarning(t, tabletest.WantMembers(t, c.data,
				table.Options{NameColumn: c.key, KnownHeaders: []string{c.income}}, two), "")
		})
	}
}

func TestHeadersThatLeaveADoubt(t *testing.T) {
	for data, want := range map[string]string{
		",2023,2024\nname,income,income\nAda,1,2\n": `columns B and C are both "income" ("2023 income" and "2024 income"); rename one, or give its letter in ` + "`columns`",
		",2023,2024\nname,income,Income\nAda,1,2\n": `columns B and C are both "income"`,
		"name,income,\n,2023,2024\nAda,1,2\n":       `columns B and C are both "income"`,
		"name,2023,2024\n,income,income\nAda,1,2\n": `columns B and C are both "income"`,
		",street,income\nAda,High St,1\n":           "give the header or letter of the names' column",
	} {
		tabletest.WantRefusal(t, data, table.Options{}, want)
	}
	// The first member is not taken for a header, nor one with no name for its second row.
	tabletest.WantRefusal(t, "Ada,1200\nBo,800\n", table.Options{NameColumn: "A", KnownHeaders: []string{"B"}},
		"add a header")
	tabletest.WantMembers(t, "name,income\n,2000\nBo,800\n", table.Options{},
		[]tabletest.Member{{"", 2000}, {"Bo", 800}})
}

func TestAHeaderThatIsANumberGoesByItsDisplayedText(t *testing.T) {
	data := tabletest.Workbook(t, func(f *excelize.File) {
		tabletest.Must(t, f.SetCellValue(tabletest.FirstSheet, "A1", 7))
		tabletest.SetFormat(t, f, "A1", "000")
	})
	tabletest.WantRefusal(t, data, table.Options{NameColumn: "7"}, `has no column "7": row 1 has "007", "Income"`)
}
