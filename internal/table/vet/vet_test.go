package vet_test

import (
	"fmt"
	"testing"

	"publicgood/internal/table"
	"publicgood/internal/table/tabletest"
)

func TestDoubtfulRowsEarnAWarning(t *testing.T) {
	for data, want := range map[string]string{
		"Members, 2024\nname,income\na,1\nb,2\n":       "row 1: looks like data but is above the header, and is left out",
		"Members,2\n\nname,income\na,1\nb,2\n":         "row 1: looks like data but is above the header, and is left out",
		"name,income\na,1\nTotal,1\n":                  `row 3: "Total" is counted as a member`,
		"name,income\na,1\nSource: census\n":           `row 3: "Source: census" is counted as a member`,
		"name,income,note\na,1,\"\nb,2,\"\nc,3,none\n": "row 2, column C: the quoted cell seems to hold the rows below it",
	} {
		got, read, err := tabletest.ReadMembers(data, table.Options{})
		if err != nil || len(got) != 2 {
			t.Fatalf("%q: got %v, %v", data, got, err)
		}
		tabletest.WantWarning(t, read, want)
	}
}

func TestNamesThatStandForNobodyOrTwice(t *testing.T) {
	for _, name := range []string{"#REF!", "#NAME?", "#DIV/0!", "#¡VALOR!", "#Н/Д", "#N/B", "#BEZUG!", "Err:502"} {
		tabletest.WantRefusal(t, tabletest.Club+name+",70\n", table.Options{},
			"is a spreadsheet's error and not a name")
	}
	for _, name := range []string{"#NV", "#HIÁNYZIK", "####", "NULL", "nan", "?", "–", "0", "(blank)", "(Leer)",
		"FALSE"} {
		tabletest.WantOnlyWarning(t, tabletest.Club+name+",70\n", table.Options{},
			"looks like a name that was not found")
	}
	tabletest.WantOnlyWarning(t, tabletest.Club+"~~Di~~,70\n", table.Options{}, "is crossed out")
	for first, second := range map[string]string{
		"José Núñez": "JOSE NUNEZ", "O'Neil": "O’Neil", "Anne-Marie": "Anne Marie",
		"Strauß": "Strauss",
		"Иван":   "иван", "Ｄｉ": "Di", "Di": "Di\u200e", "Ed": "Ed.", "Flat 3": "flat3", "Eve": "Eve¹",
		"Ed Li": "Ed\u00a0Li", "Yılmaz": "YILMAZ", "Søren": "Soren",
		"Flat 01": "Flat 1",
		"أحمد":    "احمد",
	} {
		tabletest.WantOnlyWarning(t, tabletest.Club+first+",70\n\""+second+"\",15\n", table.Options{},
			fmt.Sprintf("may be %q of row 5 again", first))
	}
}

func TestShiftedCells(t *testing.T) {
	const cut, short = "cut in two at its comma", "may be in the wrong columns"
	tabletest.WantOnlyWarnings(t, map[string]string{
		"name,income,notes\na,12,500\nb,950,\n":                cut,
		"name,income,notes\na,$1,200.50\nb,$950,\n":            cut,
		"name,income,notes\na,1,200\nb,45,000\n":               cut,
		"name,income,notes\na,1,200\nb,2,500\nc,12,750\n":      cut,
		"name,income,notes\na,12,50\nb,9,new roof\nc,8\n":      cut,
		"name,income,rooms\na,1,200\nb,950,3\n":                cut,
		"name,income,\na,120,500\nb,950,\n":                    cut,
		"name,income,notes,more\na,1,200,000\nb,950\n":         cut,
		"name,income,room\na,900,101\nb,800,102\n":             "",
		"name,income,room\na,120,101\nb,800\n":                 "",
		"name,income,room\na,1,101\nb,2,102\n":                 "",
		"name,income,rent\na,100,900\nb,1300,2500\n":           "",
		"name,income,age\na,1200,34\nb,800\n":                  "",
		"name,income,rent\na,5,300\nb,1800,450\nc,2500,1200\n": "",

		"name;income;floor\na;1200;2\nb;3\nc;500;4\n":                  short,
		"name,income,rent\na,1200,700\nb,800\nc,500,900\n":             short,
		"name,income,floor,notes\na,1200,2,x\nb,3,new roof\nc,500,4,y": short,
		"name,income,floor\na,1200,2\nb,800\nc,500,4\n":                "",
		"name,income,notes\na,1200,new roof\nb,800\n":                  "",
		"name,income,street,notes\na,1200,High St,x\nb,800,Low St\n":   "",
		"name,income,notes\na,1200\nb,800\n":                           "",

		"name,income\na,1200\nb,9502\nc,500\n": "may be 950 with a footnote's 2",
		"name,income\na,1200\nb,801\nc,500\n":  "",
		"name,income\na,1234\nb,8001\nc,500\n": "",
	})
	for _, cell := range []string{"800¹", "800*", "$800 ²⁾", "800 (1)", "800[2]"} {
		tabletest.WantRefusal(t, tabletest.Club+"Di,"+cell+"\n", table.Options{}, "remove the footnote's mark")
	}
}
