package table

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

// areStatistics reports whether the rows from first on describe the members
// above them. Each must hold only statistics, and since a member may well have
// the highest figure too, something more must point to it.
func (s summaries) areStatistics(first int, members tally) bool {
	if first < 2 || !s.hasFigure(first) {
		return false
	}
	apart := s.afterGap(first)
	convincing := false
	for row := first; row < s.end; row++ {
		f := s.figures(row, nil)
		marked := s.hasFormula(row) || isSummaryLabel(s.cell(row, s.Key))
		for i, v := range f {
			c := members[i]
			if math.IsNaN(v) {
				continue
			}
			isStatistic := c.count >= 2 && (c.hasStatistic(v) || (apart || convincing) && roundsTo(s.median(s.columns[i], first), v))
			if !isStatistic && !marked {
				return false
			}
			if isStatistic && c.low < c.high && (isTelling(v) || marked || 10*v < c.low) {
				isMean := roundsTo(c.mean(), v) && (marked || c.count > 2 && !slices.Contains(s.values(s.columns[i], first), v))
				convincing = convincing || apart || isMean || isNear(c.sum, v) && v > c.high
			}
		}
	}
	return convincing
}

func (s *span) hasStatistic(v float64) bool {
	n := float64(s.count)
	deviations := s.squares - s.sum*s.mean()
	all := []float64{n, s.low, s.high, s.mean(), math.Sqrt(deviations / n), math.Sqrt(deviations / (n - 1))}
	return isNear(s.sum, v) || slices.ContainsFunc(all, func(exact float64) bool { return roundsTo(exact, v) })
}

// values returns a column's numbers above a row.
func (t *Table) values(column, end int) (all []float64) {
	for row := range end {
		if v, ok := t.looseNumber(row, column); ok {
			all = append(all, v)
		}
	}
	return all
}

func (t *Table) median(column, end int) float64 {
	all := t.values(column, end)
	slices.Sort(all)
	return (all[(len(all)-1)/2] + all[len(all)/2]) / 2
}

// roundsTo reports whether v is exact, or that rounded to no fewer than three digits.
func roundsTo(exact, v float64) bool {
	for _, scale := range []float64{1, 10, 100, 1000, 10000} {
		if math.Abs(v*scale) >= 100 && math.Round(exact*scale)/scale == v {
			return true
		}
	}
	return math.Abs(exact-v) <= 1e-6*math.Abs(v)
}

// summaryLabels are what spreadsheets and their users most often call a summary row.
var summaryLabels = strings.Fields(`total totals subtotal sum average mean median minimum maximum
	summe gesamt gesamtsumme gesamtergebnis zwischensumme insgesamt ergebnis durchschnitt mittelwert
	somme totaux moyenne totale totales totaal gemiddelde suma soma summa totalt promedio média
	razem celkem összesen yhteensä toplam итого всего σύνολο 合計 合计 总计 總計 平均 합계 المجموع`)

// isSummaryLabel also knows the likes of "Grand Total" and "Total (4 members)",
// but not "Sum Lee".
func isSummaryLabel(name string) bool {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
	isLabel := func(word string) bool {
		return slices.Contains(summaryLabels, word) && (len(words) == 1 || len(word) >= len("total"))
	}
	return len(words) > 0 && (isLabel(words[0]) || isLabel(words[len(words)-1]))
}
