package table

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

const club = "name,income\nAda,1200\nBo,800\nCy,500\n"

// wantDoubt reads a file that has one warning, or none if want is empty.
func wantDoubt(t *testing.T, data string, o Options, want string) {
	t.Helper()
	_, table, err := readMembers(data, o)
	if err != nil {
		t.Fatal(err)
	}
	wantWarning(t, table, want)
}

func eachDoubt(t *testing.T, cases map[string]string) {
	t.Helper()
	for data, want := range cases {
		t.Run(data, func(t *testing.T) { wantDoubt(t, data, Options{}, want) })
	}
}

func TestSummariesInAnyLanguageAndPosition(t *testing.T) {
	const above, below, statistic = "is the sum of the rows above it", "is the sum of the rows below it", "another statistic of the rows above it"
	eachDoubt(t, map[string]string{
		club + "Kokku,2500\n":                              `row 5: "Kokku" is counted as a member, but ` + above + "; if it is none, delete the row or set `last_row: 4`",
		club + "\n\nJumlah,2500\n":                         "`last_row: 4`",
		club + "Kokku,2500\nDi,70\n":                       above + "; if it is none, delete the row",
		club + "A,2500\nDi,70\nEd,90\nB,160\nC,2660\n":     above + ` (likewise "B" in row 8, "C" in row 9)`,
		"name,income\na,70\nb,90\nX,160\nc,1\nd,19\nY,20":  above + ` (likewise "Y" in row 7)`,
		"name,income\na,33.33\nb,33.33\nc,33.33\nAll,100":  above,
		"name,income\na,-300\nb,1200\nc,500\nAll,1400":     above,
		"name,income\na,-900\nb,1200\nc,500\nAll,800":      above,
		"name,income,a\np,70,1\nq,90,1\nAll,160,1\n":       above,
		"name,income,a\np,70,0.2\nq,90,0.7\nAll,160,\n":    above,
		"id,name,income\n1,p,70\n2,q,90\n3,r,5\n4,All,165": above,
		"name;income\np;1.200 €\nq;950 €\nAlle;2.150 €\n":  above,

		"name,income\nKaikki,2500\nAda,1200\nBo,800\nCy,500\n":                below + "; if it is none, delete the row",
		"name,income\nKaikki,2035\nAda,1215\nBo,820\n":                        below,
		"name,income\na,3\nb,2\nc,4\nKaikki,9\n":                              above,
		"name,income\nKaikki,2000\n\nAda,1200\nBo,800\n":                      below,
		"name,income\nNorth,160\na,70\nb,90\nSouth,50\nc,20\nd,30\n":          below + ` (likewise "South" in row 5)`,
		"name,income\nAll,210\nNorth,160\na,70\nb,90\nSouth,50\nc,20\nd,30\n": below,

		club + "Kokku,2575\nZoe,75\n":                   "is the sum of all the other rows",
		club + "Total,2850\nZoe,350\n":                  "is the sum of all the other rows",
		"name,income\nMember,2026\nAda,1200\nBo,800\n":  "looks like a second row of the header",
		"no,name,income\n1,2,3\n1,Ada,1200\n2,Bo,800\n": "looks like a second row of the header",

		club + "Keskiarvo,833.33\n":                                     statistic + "; if it is none, delete the row or set `last_row: 4`",
		club + "Keskiarvo,833\n":                                        statistic,
		club + "Suurin,1200\nKeskiarvo,833.3\n":                         `row 5: "Suurin"`,
		club + "\nMediaani,800\n":                                       statistic,
		club + "\nPienin,500\nSuurin,1200\nLukumäärä,3\n":               statistic,
		club + "\nHajonta,351.19\n":                                     statistic,
		club + "\nJäseniä,3\n":                                          statistic,
		club + "Hajonta,351.19\n":                                       statistic,
		club + "Jäseniä,3\n":                                            statistic,
		club + "Suurin,1200\nPienin,500\n":                              statistic,
		"name,income\nKeskiarvo,833.33\nAda,1200\nBo,800\nCy,500":       "statistic of the rows below it",
		"name,income\nKaikki,2400\nKeski,800\nAda,1200\nBo,700\nCy,500": `row 3: "Keski" is counted as a member, but looks like an average`,
		club + "Mittelwert,700\n":                                       "looks like a summary",
		"name,income\nTotal (old),9000\nAda,1200\nBo,800":               "looks like a summary",
	})
	for _, label := range []string{"Razem", "ИТОГО:", "合計", "Total général", "Sub-total", "Summe 2024"} {
		wantRefusal(t, club+label+",2500\nMean,833\n", Options{}, above+"; delete the row or set `last_row: 4`")
	}
}

func TestMembersThatOnlyResembleSummaries(t *testing.T) {
	for _, data := range []string{
		"name,income\na,1200\nb,800\nc,400\n",
		"name,income\na,100\nb,200\nc,300\nd,400\ne,550\n",
		"name,income\na,100\nb,100\nc,100\nd,100\n",
		"name,income\na,1\nb,2\nc,3\n",
		"name,income,joined\na,70,2021\nb,95,2020\nc,40,2022\nd,15,2021\n",
		"name,income\na,800\nb,1200\nc,700\nd,500\n",
		"name,income\na,120\nb,250\nc,120\nd,250\ne,120\n",
		"name,income\na,0\nb,50\nc,50\n",
		"name,income,a\np,70,0.2\nq,90,0.7\nr,160,0.3\n",
		"name,income\nSum Lee,70\nTotal Energies,90\nMean,35\nMax,95\nMin,20\n",
		"name,income\nFlat 10,70\nFlat 100,90\nFlat 1,15\nFlat 0,8\nFlat,9\n",
		club + "Di,800\n", club + "Max,1200\n", club + "\nDi,650\nEd,1200\n",
		"name,income\nFlat 1: Ada,70\n\nFlat 2: Bo,90\nFlat 3: Cy,15\n",
		"name,income\nAda,70\nBo,75\n\nSmith and Sons Ltd.,90\n",
		"name,income\n1-11,70\n11-1,90\n#3,5\n#A,7\nC,1\nC++,2\nかき,8\nかぎ,9\nNan,4\n",
	} {
		t.Run(data, func(t *testing.T) { wantDoubt(t, data, Options{}, "") })
	}
}

// A table of round figures has sums and averages by chance, but seldom.
func TestFalseAlarmsAreRare(t *testing.T) {
	const tables = 2000
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ step, most int }{{1, tables / 100}, {50, tables / 50}} {
		alarms := 0
		for range tables {
			data := "name,income\n"
			for row := range 3 + random.IntN(20) {
				data += fmt.Sprintf("m%d,%d\n", row, c.step*(1+random.IntN(3000/c.step)))
			}
			_, table, err := readMembers(data, Options{})
			must(t, err)
			alarms += min(1, len(table.Warnings()))
		}
		t.Log(c.step, alarms)
		if alarms > c.most {
			t.Errorf("figures in steps of %d: %d of %d tables have a warning", c.step, alarms, tables)
		}
	}
}

func TestNotesBelowTheMembers(t *testing.T) {
	const note = "looks like a note; if it is none, delete the row or set `last_row: 4`"
	eachDoubt(t, map[string]string{
		club + "\nStand:,2024\n":                 note,
		club + "* geschätzt,\n":                  note,
		"name\nAda\nBo\nCy\n\nQuelle: Umfrage\n": note,
		"name\nAda\nBo\nCy\n¹ Moved in May\n":    note,
	})
	for _, rest := range []string{"\nSource: survey, May, revised\n", "\nname,income\nDi,5\n", "\nPrinted by,the treasurer\n", "\n\"Rounded\" to tens\n"} {
		wantRefusal(t, club+rest, Options{}, "`last_row: 4`")
		wantDoubt(t, club+rest, Options{LastRow: 4}, "")
	}
	wantRefusal(t, club, Options{LastRow: 1}, "has no rows below the header in row 1 down to row 1, the `last_row`")
	wantRefusal(t, "\n\n"+club, Options{LastRow: 2}, "has no members down to row 2")
}

func TestNamesThatStandForNobodyOrTwice(t *testing.T) {
	for _, name := range []string{"#REF!", "#NAME?", "#DIV/0!", "#¡VALOR!", "#Н/Д", "#N/B", "#BEZUG!", "Err:502"} {
		wantRefusal(t, club+name+",70\n", Options{}, "is a spreadsheet's error and not a name")
	}
	for _, name := range []string{"#NV", "#HIÁNYZIK", "####", "NULL", "nan", "?", "–", "0", "(blank)", "(Leer)", "FALSE"} {
		wantDoubt(t, club+name+",70\n", Options{}, "looks like a name that was not found")
	}
	wantDoubt(t, club+"~~Di~~,70\n", Options{}, "is crossed out")
	for first, second := range map[string]string{
		"José Núñez": "JOSE NUNEZ", "O'Neil": "O’Neil", "Anne-Marie": "Anne Marie", "Ada Okoye": "Okoye, Ada", "Strauß": "Strauss",
		"Иван": "иван", "Ｄｉ": "Di", "Di": "Di\u200e", "Ed": "Ed.", "Flat 3": "flat3", "Eve": "Eve¹", "Ed Li": "Ed\u00a0Li", "Yılmaz": "YILMAZ", "Søren": "Soren",
		"Jürgen Müller": "Juergen Mueller", "Jo Ng": "NG Jo", "Li & Sons": "Li and Sons", "Flat 01": "Flat 1", "أحمد": "احمد",
	} {
		wantDoubt(t, club+first+",70\n\""+second+"\",15\n", Options{}, fmt.Sprintf("may be %q of row 5 again", first))
	}
}

func TestRoundAmountsOfMoneyAreInTheThousands(t *testing.T) {
	for _, data := range []string{"name;income\na;€1.200\nb;€2.500\n", "name\tincome\na\t1,200 €\nb\t2,500 €\n"} {
		wantWarning(t, wantMembers(t, data, Options{}, []member{{"a", 1200}, {"b", 2500}}), "is read as 1200, but may mean 1.2")
	}
	wantRefusal(t, "name;income\na;€1.859\nb;€1.790\n", Options{}, "is ambiguous")
}

func TestCellsThatHaveSlid(t *testing.T) {
	const split, short = "cut in two at its comma", "may be in the wrong columns"
	eachDoubt(t, map[string]string{
		"name,income,notes\na,12,500\nb,950,\n":                split,
		"name,income,notes\na,$1,200.50\nb,$950,\n":            split,
		"name,income,notes\na,1,200\nb,45,000\n":               split,
		"name,income,notes\na,1,200\nb,2,500\nc,12,750\n":      split,
		"name,income,notes\na,12,50\nb,9,new roof\nc,8\n":      split,
		"name,income,rooms\na,1,200\nb,950,3\n":                split,
		"name,income,\na,120,500\nb,950,\n":                    split,
		"name,income,notes,more\na,1,200,000\nb,950\n":         split,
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
		wantRefusal(t, club+"Di,"+cell+"\n", Options{}, "remove the footnote's mark")
	}
}

func TestTextPastALimitIsRefusedUnread(t *testing.T) {
	wide := "a" + strings.Repeat(",", 999) + "\n"
	for want, data := range map[string]string{
		"limit of 100000000 cells": strings.Repeat(wide, maxTextCells/1000+1),
		"limit of 10000000 rows":   strings.Repeat("a\n", maxRows+headerSearchRows+1),
	} {
		if err := checkSize(data, ',', Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		must(t, checkSize(data, ',', Options{LastRow: 9}), checkSize("\"\n"+data+"\"", ',', Options{}))
	}
}
