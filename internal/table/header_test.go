package table

import "testing"

var two = []member{{"Ada", 1200}, {"Bo", 800}}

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
		{"ID,income\nAda,1200\nBo,800\n", "ID", "income"},
		{"x,A,income\np,Ada,1200\nq,Bo,800\n", "A", "income"},
	} {
		t.Run(c.data, func(t *testing.T) {
			wantWarning(t, wantMembers(t, c.data, Options{NameColumn: c.key, KnownHeaders: []string{c.income}}, two), "")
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
		wantRefusal(t, data, Options{}, want)
	}
	// The first member is not taken for a header, nor one with no name for its second row.
	wantRefusal(t, "Ada,1200\nBo,800\n", Options{NameColumn: "A", KnownHeaders: []string{"B"}}, "add a header")
	wantMembers(t, "name,income\n,2000\nBo,800\n", Options{}, []member{{"", 2000}, {"Bo", 800}})
}

func TestMoneyAndLabelsAsEvidenceOfTheMark(t *testing.T) {
	for _, c := range []struct {
		data    string
		want    float64 // the first row's income, or 0 if it is ambiguous
		warning bool
	}{
		{"name,income\na,\"£1,200\"\nb,\"£2,500\"\n", 1200, false},
		{"name,income\na,\"$1,200\"\nb,\"2,500\"\n", 1200, false},
		{"name,income\na,\"1,200 zł\"\nb,950 zł\n", 1200, false},
		{"name,income\na,$1.200\nb,$950\n", 1200, false},
		{"name;flat;income\na;1.1;R$ 1.200\nb;1.2;R$ 2.500\n", 1200, false},
		{"name;flat;income;a\na;1.1;1.200;0,25\nb;1.2;950;0,5\n", 1200, false},
		{"name,income\na,$1.125\nb,$0.5\n", 1.125, false},
		{"name,income\na,1.125 KWD\nb,2 KWD\n", 1.125, false},
		{"name\tincome\ta\na\t1.125\t0.25\n", 1.125, false},
		{"name;income;area\na;1.200;54,5\n", 1200, false},
		{"name,income\na,$1.125\nb,$2\n", 1.125, true},
		{"name,income\na,1.200\nb,950\n", 1.2, true},
		{"name,income\na,1.200\nb,2.500\n", 1.2, true},
		{"name,income,a\na,1.200,0.25\nb,950,0.5\n", 1.2, true},
		{"name,income,a\na,1.125 €,0.25\n", 1125, true},
		{"name;flat;income\na;1.1;1.234\nb;1.2;2.345\n", 1.234, true},
		{"name;flat;income\na;1.1;1,250\nb;1.2;2,345\n", 1250, true},
		{"name;flat;income\na;1.1;1.200\nb;1.2;950\n", 0, false},
		{"name;flat;income\na;0.1;1.200\nb;101.12;950\n", 0, false},
		{"name;income\na;1,859 €\nb;1,799 €\n", 0, false},
		{"name;income\na;$1.200\n", 0, false},
	} {
		t.Run(c.data, func(t *testing.T) {
			if c.want == 0 {
				wantRefusal(t, c.data, Options{}, "is ambiguous")
				return
			}
			got, table, err := readMembers(c.data, Options{})
			if err != nil || got[0].Income != c.want {
				t.Fatalf("got %v, %v; want %v", got, err, c.want)
			}
			wantWarning(t, table, map[bool]string{true: "set `decimal: "}[c.warning])
		})
	}
	wantRefusal(t, "name,income\na,5 zł\nb,5 EUR\n", Options{}, `is in EUR (got "5 EUR"), but rows above it are in zł`)
	wantMembers(t, "name,income\nAda,1200 €\nBo,EUR 800\n", Options{}, two)
}
