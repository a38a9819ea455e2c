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
		marked := s.hasFormula(row) || isSummaryLabel(s.cell(row, s.NameColumn))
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
				isCount := v == float64(c.count) && 10*v < c.low
				isDeviation := c.hasDeviation(v) && v != math.Trunc(v)
				isSecond := row > first && c.count > 2 && s.areDistinct(s.columns[i], first)
				convincing = convincing || apart || isMean || isCount || isSecond || isDeviation || isNear(c.sum, v) && v > c.high
			}
		}
	}
	return convincing
}

// areDistinct reports whether no figure repeats above a row. Two rows that then
// repeat the highest and the lowest hardly do so by chance.
func (t *Table) areDistinct(column, end int) bool {
	all := t.values(column, end)
	slices.Sort(all)
	return len(slices.Compact(all)) == len(all)
}

// findMeanAbove finds an average that heads the members, alone or beside their
// total. It takes the first rows out of the members' tally.
func (s summaries) findMeanAbove(members tally) {
	isMean := func(c span, v float64) bool { return c.count > 2 && roundsTo(c.mean(), v) }
	isSum := func(c span, v float64) bool { return isNear(c.sum, v) }
	var leading []figures
	for row := range min(2, s.Len()) {
		f := s.figures(row, nil)
		leading = append(leading, f)
		for i, v := range f {
			if !math.IsNaN(v) {
				members[i].sum, members[i].count = members[i].sum-v, members[i].count-1
			}
		}
		for at, mean := range leading {
			besideTotal := row == 1 && s.hasFigure(1-at) && members.allOf(leading[1-at], isSum)
			if row == 1 && !besideTotal || !s.hasFigure(at) || !members.allOf(mean, isMean) {
				continue
			}
			// A member may well have a round figure that lies in the middle of the others.
			for i, v := range mean {
				if members[i].low < members[i].high && !math.IsNaN(v) && (besideTotal || s.afterGap(1) || math.Mod(v, 5) != 0 && isTelling(v)) {
					s.doubts.add(at, "looks like an average or another statistic of the rows below it")
				}
			}
		}
	}
}

func (s *span) hasStatistic(v float64) bool {
	all := []float64{float64(s.count), s.low, s.high, s.mean()}
	return isNear(s.sum, v) || s.hasDeviation(v) || slices.ContainsFunc(all, func(exact float64) bool { return roundsTo(exact, v) })
}

func (s *span) hasDeviation(v float64) bool {
	n, squares := float64(s.count), s.squares-s.sum*s.mean()
	return roundsTo(math.Sqrt(squares/n), v) || roundsTo(math.Sqrt(squares/(n-1)), v)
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
var summaryLabels = strings.Fields(`total totals subtotal sum average mean median minimum maximum highest lowest
	summe gesamt gesamtsumme gesamtergebnis zwischensumme insgesamt ergebnis durchschnitt mittelwert höchstwert übertrag
	somme totaux moyenne totale totales totaal gemiddelde suma soma summa delsumma totalt promedio média mediana médiane
	razem celkem összesen yhteensä toplam итого всего среднее średnia průměr átlag σύνολο 合計 合计 总计 總計 平均 합계 المجموع`)

// isSummaryLabel also knows the likes of "Grand Total" and "Total (4 members)",
// but not "Sum Lee".
func isSummaryLabel(name string) bool {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
	isLabel := func(word string) bool {
		return slices.Contains(summaryLabels, word) && (len(words) == 1 || len(word) >= len("total"))
	}
	return len(words) > 0 && (isLabel(words[0]) || isLabel(words[len(words)-1]))
}
