package vet_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"publicgood/internal/table"
	"publicgood/internal/table/tabletest"
)

func TestSummariesInAnyLanguageAndPosition(t *testing.T) {
	const above, below, summary = "is the sum of the rows above it", "is the sum of the rows below it", "looks like a summary"
	tabletest.WantOnlyWarnings(t, map[string]string{
		tabletest.Club + "Kokku,2500\n":                          `row 5: "Kokku" is counted as a member, but ` + above + "; if it is none, delete the row or set `last_row: 4`",
		tabletest.Club + "\n\nJumlah,2500\n":                     "`last_row: 4`",
		tabletest.Club + "Kokku,2500\nDi,70\n":                   above + "; if it is none, delete the row",
		tabletest.Club + "A,2500\nDi,70\nEd,90\nB,160\nC,2660\n": above + ` (likewise "B" in row 8, "C" in row 9)`,
		"name,income\na,70\nb,90\nX,160\nc,1\nd,19\nY,20":        above + ` (likewise "Y" in row 7)`,
		"name,income\na,33.33\nb,33.33\nc,33.33\nAll,100":        above,
		"name,income\na,-300\nb,1200\nc,500\nAll,1400":           above,
		"name,income,a\np,716,1\nq,910,1\nAll,1626,1\n":          above,
		"name,income,a\np,72,0.2\nq,95,0.7\nAll,167,\n":          above,
		"id,name,income\n1,p,72\n2,q,90\n3,r,5\n4,All,167":       above,
		"name;income\np;1.200 €\nq;950 €\nAlle;2.150 €\n":        above,

		"name,income\nKaikki,2500\nAda,1200\nBo,800\nCy,500\n":                below + "; if it is none, delete the row",
		"name,income\nKaikki,2035\nAda,1215\nBo,820\n":                        below,
		"name,income\nKaikki,2000\n\nAda,1200\nBo,800\n":                      below,
		"name,income\nNorth,160\na,70\nb,90\nSouth,50\nc,20\nd,30\n":          below + ` (likewise "South" in row 5)`,
		"name,income\nAll,210\nNorth,160\na,70\nb,90\nSouth,50\nc,20\nd,30\n": below,

		tabletest.Club + "Total,2850\nZoe,350\n":        summary,
		"no,name,income\n1,2,3\n1,Ada,1200\n2,Bo,800\n": "looks like a second row of the header",

		tabletest.Club + "Mittelwert,700\n":                             summary + " of other rows; if it is none, delete the row or set `last_row: 4`",
		tabletest.Club + "Average,833.33\nMax,1200\nMin,500\n":          `(likewise "Max" in row 6, "Min" in row 7); if it is none, delete the row or set ` + "`last_row: 4`",
		tabletest.Club + "\nMedian,800\nJäseniä,3\n":                    summary,
		"name,income\nTotal (old),9000\nAverage,1000\nAda,1200\nBo,800": summary + ` of other rows (likewise "Average" in row 3)`,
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
		"name,income\na,100\nb,200\nc,300\nd,600\n",
		"name,income\na,700\nb,900\nc,500\nd,900\ne,500\n",
		"name,income\na,2025\nb,1200\nc,700\n",
		"name,income\nLi Wei,70\nWei Li,95\n",
		"name,income,joined\na,70,2021\nb,95,2020\nc,40,2022\nd,15,2021\n",
		"name,income\na,800\nb,1200\nc,700\nd,500\n",
		"name,income\na,120\nb,250\nc,120\nd,250\ne,120\n",
		"name,income\na,0\nb,50\nc,50\n",
		"name,income,a\np,70,0.2\nq,90,0.7\nr,160,0.3\n",
		"name,income\nSum Lee,70\nTotal Energies,90\nMean,35\nDi,60\nMax,95\nMin,20\n",
		"name,income\nFlat 10,70\nFlat 100,90\nFlat 1,15\nFlat 0,8\nFlat,9\n",
		tabletest.Club + "Di,800\n", tabletest.Club + "Max,1200\n", tabletest.Club + "\nDi,650\nEd,1200\n",
		"name,income\nFlat 1: Ada,70\n\nFlat 2: Bo,90\nFlat 3: Cy,15\n",
		"name,income\nAda,70\nBo,75\n\nSmith and Sons Ltd.,90\n",
		"name,income\n1-11,70\n11-1,90\n#3,5\n#A,7\nC,1\nC++,2\nかき,8\nかぎ,9\nNan,4\n",
	} {
		t.Run(data, func(t *testing.T) { tabletest.WantOnlyWarning(t, data, table.Options{}, "") })
	}
}

// figureDraws are ways in which the figures of a clean table come about. Most give round figures.
var figureDraws = map[string]func(*rand.Rand) int{
	"1 to 10":             func(r *rand.Rand) int { return 1 + r.IntN(10) },
	"100s up to 500":      func(r *rand.Rand) int { return 100 * (1 + r.IntN(5)) },
	"100s up to 1,000":    func(r *rand.Rand) int { return 100 * (1 + r.IntN(10)) },
	"50s from 0 to 1,000": func(r *rand.Rand) int { return 50 * r.IntN(21) },
	"100s up to 3,000":    func(r *rand.Rand) int { return 100 * (1 + r.IntN(30)) },
	"50s up to 3,000":     func(r *rand.Rand) int { return 50 * (1 + r.IntN(60)) },
	"10s up to 1,000":     func(r *rand.Rand) int { return 10 * (1 + r.IntN(100)) },
	"skewed 50s":          func(r *rand.Rand) int { return 50 * int(math.Ceil(10*math.Exp(0.8*r.NormFloat64()))) },
	"favourite amounts":   func(r *rand.Rand) int { return []int{0, 50, 100, 100, 150, 200, 250, 300, 500, 1000}[r.IntN(10)] },
	"any up to 3,000":     func(r *rand.Rand) int { return 1 + r.IntN(3000) },
}

// drawTable returns a clean table of members with the given number of columns of figures, and the columns' sums.
func drawTable(r *rand.Rand, draw func(*rand.Rand) int, members, columns int) (data string, sums []int) {
	var rows strings.Builder
	rows.WriteString(strings.Join([]string{"name", "income", "patch", "slate"}[:1+columns], ",") + "\n")
	sums = make([]int, columns)
	for row := range members {
		fmt.Fprint(&rows, "m", row)
		for column := range sums {
			figure := draw(r)
			sums[column] += figure
			fmt.Fprint(&rows, ",", figure)
		}
		rows.WriteString("\n")
	}
	return rows.String(), sums
}

// hasWarning reads every column of a table, and reports whether anything gave a warning.
func hasWarning(t *testing.T, data string) bool {
	t.Helper()
	read, err := table.Parse("m.csv", data, table.Options{NameColumn: "name"})
	tabletest.Must(t, err)
	for column := 1; column < len(read.Header); column++ {
		read.Numbers(column)
	}
	return len(read.Warnings()) > 0
}

// A table of round figures has sums by chance, most often if it is small. The limit holds for each size by itself.
// The tables have one, two or three columns of figures.
func TestFalseAlarmsAreRare(t *testing.T) {
	const tables, mostAlarms = 900, 18 // 2%
	for name, draw := range figureDraws {
		random := rand.New(rand.NewPCG(1, 2))
		for _, members := range []int{3, 4, 5, 6, 12} {
			alarms := 0
			for i := range tables {
				if data, _ := drawTable(random, draw, members, 1+i%3); hasWarning(t, data) {
					alarms++
				}
			}
			t.Logf("%s, %d members: %d of %d tables have a warning", name, members, alarms, tables)
			if alarms > mostAlarms {
				t.Errorf("want at most %d", mostAlarms)
			}
		}
	}
}

// The price of few false alarms must not be that a total whose label we do not know passes for a member.
func TestUnlabelledTotalsAreFound(t *testing.T) {
	const tables, mostMissed = 300, 6 // 2%
	for name, draw := range figureDraws {
		random, missed := rand.New(rand.NewPCG(1, 2)), 0
		for range tables {
			data, sums := drawTable(random, draw, 5+random.IntN(10), 1)
			if !hasWarning(t, fmt.Sprintf("%sKokku,%d\n", data, sums[0])) {
				missed++
			}
		}
		t.Logf("%s: %d of %d totals are missed", name, missed, tables)
		if missed > mostMissed {
			t.Errorf("%s: want at most %d", name, mostMissed)
		}
	}
}
