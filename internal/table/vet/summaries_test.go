package vet_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"publicgood/internal/table"
	"publicgood/internal/table/tabletest"
)

func TestSummariesInAnyLanguageAndPosition(t *testing.T) {
	const above, below, statistic = "is the sum of the rows above it", "is the sum of the rows below it",
		"another statistic of the rows above it"
	tabletest.WantOnlyWarnings(t, map[string]string{
		tabletest.Club + "Kokku,2500\n":                          `row 5: "Kokku" is counted as a member, but ` + above + "; if it is none, delete the row or set `last_row: 4`",
		tabletest.Club + "\n\nJumlah,2500\n":                     "`last_row: 4`",
		tabletest.Club + "Kokku,2500\nDi,70\n":                   above + "; if it is none, delete the row",
		tabletest.Club + "A,2500\nDi,70\nEd,90\nB,160\nC,2660\n": above + ` (likewise "B" in row 8, "C" in row 9)`,
		"name,income\na,70\nb,90\nX,160\nc,1\nd,19\nY,20":        above + ` (likewise "Y" in row 7)`,
		"name,income\na,33.33\nb,33.33\nc,33.33\nAll,100":        above,
		"name,income\na,-300\nb,1200\nc,500\nAll,1400":           above,
		"name,income\na,-900\nb,1200\nc,500\nAll,800":            above,
		"name,income,a\np,70,1\nq,90,1\nAll,160,1\n":             above,
		"name,income,a\np,70,0.2\nq,90,0.7\nAll,160,\n":          above,
		"id,name,income\n1,p,70\n2,q,90\n3,r,5\n4,All,165":       above,
		"name;income\np;1.200 €\nq;950 €\nAlle;2.150 €\n":        above,

		"name,income\nKaikki,2500\nAda,1200\nBo,800\nCy,500\n":                below + "; if it is none, delete the row",
		"name,income\nKaikki,2035\nAda,1215\nBo,820\n":                        below,
		"name,income\na,3\nb,2\nc,4\nKaikki,9\n":                              above,
		"name,income\nKaikki,2000\n\nAda,1200\nBo,800\n":                      below,
		"name,income\nNorth,160\na,70\nb,90\nSouth,50\nc,20\nd,30\n":          below + ` (likewise "South" in row 5)`,
		"name,income\nAll,210\nNorth,160\na,70\nb,90\nSouth,50\nc,20\nd,30\n": below,

		tabletest.Club + "Kokku,2575\nZoe,75\n":         "is the sum of all the other rows",
		tabletest.Club + "Total,2850\nZoe,350\n":        "is the sum of all the other rows",
		"name,income\nMember,2026\nAda,1200\nBo,800\n":  "looks like a second row of the header",
		"no,name,income\n1,2,3\n1,Ada,1200\n2,Bo,800\n": "looks like a second row of the header",

		tabletest.Club + "Keskiarvo,833.33\n":                           statistic + "; if it is none, delete the row or set `last_row: 4`",
		tabletest.Club + "Keskiarvo,833\n":                              statistic,
		tabletest.Club + "Suurin,1200\nKeskiarvo,833.3\n":               `row 5: "Suurin"`,
		tabletest.Club + "\nMediaani,800\n":                             statistic,
		tabletest.Club + "\nPienin,500\nSuurin,1200\nLukumäärä,3\n":     statistic,
		tabletest.Club + "\nHajonta,351.19\n":                           statistic,
		tabletest.Club + "\nJäseniä,3\n":                                statistic,
		tabletest.Club + "Hajonta,351.19\n":                             statistic,
		tabletest.Club + "Jäseniä,3\n":                                  statistic,
		tabletest.Club + "Suurin,1200\nPienin,500\n":                    statistic,
		"name,income\nKeskiarvo,833.33\nAda,1200\nBo,800\nCy,500":       "statistic of the rows below it",
		"name,income\nKaikki,2400\nKeski,800\nAda,1200\nBo,700\nCy,500": `row 3: "Keski" is counted as a member, but looks like an average`,
		tabletest.Club + "Mittelwert,700\n":                             "looks like a summary",
		"name,income\nTotal (old),9000\nAda,1200\nBo,800":               "looks like a summary",
	})
	for _, label := range []string{"Razem", "ИТОГО:", "合計", "Total général", "Sub-total", "Summe 2024"} {
		tabletest.WantRefusal(t, tabletest.Club+label+",2500\nMean,833\n", table.Options{},
			above+"; delete the row or set `last_row: 4`")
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
		tabletest.Club + "Di,800\n", tabletest.Club + "Max,1200\n", tabletest.Club + "\nDi,650\nEd,1200\n",
		"name,income\nFlat 1: Ada,70\n\nFlat 2: Bo,90\nFlat 3: Cy,15\n",
		"name,income\nAda,70\nBo,75\n\nSmith and Sons Ltd.,90\n",
		"name,income\n1-11,70\n11-1,90\n#3,5\n#A,7\nC,1\nC++,2\nかき,8\nかぎ,9\nNan,4\n",
	} {
		t.Run(data, func(t *testing.T) { tabletest.WantOnlyWarning(t, data, table.Options{}, "") })
	}
}

// A table of round figures has sums and averages by chance, but seldom.
func TestFalseAlarmsAreRare(t *testing.T) {
	const tables = 2000
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ multiple, most int }{{1, tables / 100}, {50, tables / 50}} {
		alarms := 0
		for range tables {
			data := "name,income\n"
			for row := range 3 + random.IntN(20) {
				data += fmt.Sprintf("m%d,%d\n", row, c.multiple*(1+random.IntN(3000/c.multiple)))
			}
			_, read, err := tabletest.ReadMembers(data, table.Options{})
			tabletest.Must(t, err)
			alarms += min(1, len(read.Warnings()))
		}
		t.Log(c.multiple, alarms)
		if alarms > c.most {
			t.Errorf("figures in multiples of %d: %d of %d tables have a warning", c.multiple, alarms, tables)
		}
	}
}
