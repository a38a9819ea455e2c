package page

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"publicgood/internal/numeric"
	"publicgood/internal/report/account"
	"publicgood/internal/report/display"
)

// choosePlots returns the indices of the measures to plot: those that the user named, or else those that changed.
// If none changed, as in a sweep of one run, it returns the first.
func (s *Sweep) choosePlots() (chosen []int) {
	for _, column := range s.Plots {
		if i := measureOf(column); !slices.Contains(chosen, i) {
			chosen = append(chosen, i)
		}
	}
	if chosen != nil {
		return chosen
	}
	usual := s.usualMeasures()
	if !slices.ContainsFunc(usual, s.changed) {
		return usual[:min(len(usual), 1)]
	}
	return slices.DeleteFunc(usual, func(i int) bool { return !s.changed(i) })
}

// usualMeasures returns the indices of the measures that are worth a plot unasked, and that some run has.
// Of the two kinds of surplus, that is the one by which the runs can be compared.
func (s *Sweep) usualMeasures() (usual []int) {
	unfit := "equivalent_surplus"
	if s.reference != nil {
		unfit = "surplus"
	}
	for i, m := range measures {
		if !m.onRequest && m.column != unfit && s.extentOf(i).count > 0 {
			usual = append(usual, i)
		}
	}
	return usual
}

// An extent describes some figures, without keeping them.
type extent struct {
	count                 int
	least, mean, greatest float64
}

// add takes one more figure into account, unless it is NaN.
func (e *extent) add(v float64) {
	switch {
	case math.IsNaN(v):
	case e.count == 0:
		*e = extent{1, v, v, v}
	default:
		e.count++
		e.least, e.greatest = min(e.least, v), max(e.greatest, v)
		e.mean += v/float64(e.count) - e.mean/float64(e.count)
	}
}

// size returns the greatest absolute value among the figures.
func (e extent) size() float64 { return max(-e.least, e.greatest) }

// extentOf returns the extent of one of the measures over the solved runs.
func (s *Sweep) extentOf(measure int) (e extent) {
	for _, r := range s.runs {
		if r.figures != nil {
			e.add(r.figures[measure])
		}
	}
	return e
}

// noise returns the difference between two runs' figures that the searches' own errors could explain. An amount of
// money may be a small difference of large ones, so its error is at least that of a sum as large as the cost.
func (s *Sweep) noise(measure int) float64 {
	noise := numeric.SearchSlack * s.extentOf(measure).size()
	if measures[measure].unit == ofMoney {
		noise = max(noise, numeric.NegligibleMoney*s.extentOf(measureOf("cost")).size())
	}
	return noise
}

// changed reports whether one of the measures differs between solved runs, or is known for only some of them.
func (s *Sweep) changed(measure int) bool {
	e, solved := s.extentOf(measure), s.extentOf(measureOf("rounds")).count
	return e.greatest-e.least > s.noise(measure) || e.count < solved
}

// remarksOnPlots gives the figures that have no plot because they did not change, and names the plots that were asked
// for in vain.
func (p plan) remarksOnPlots(shown []int) (remarks []account.Remark) {
	var unchanged, unknown []string
	for _, i := range p.usualMeasures() {
		if len(p.Plots) == 0 && !slices.Contains(shown, i) {
			unchanged = append(unchanged, p.title(i)+" "+p.commonFigure(i))
		}
	}
	for _, i := range shown {
		if p.extentOf(i).count == 0 {
			unknown = append(unknown, measures[i].column)
		}
	}
	if unchanged != nil {
		remarks = append(remarks, account.Remark{Label: "Unchanged", Sentences: []string{
			fmt.Sprintf("All solved runs agree in these figures: %s.", strings.Join(unchanged, "; ")),
		}})
	}
	if unknown != nil {
		remarks = append(remarks, account.Remark{Label: "No plot", Sentences: []string{
			fmt.Sprintf("No solved run has a figure for %s.", display.Series(unknown)),
		}})
	}
	return remarks
}

// commonFigure writes the figure of one of the measures that did not change.
func (p plan) commonFigure(measure int) string {
	e := p.extentOf(measure)
	if option, isOption := p.optionAt(measure, e.least); isOption {
		return option
	}
	if e.size() <= p.noise(measure) {
		return "0"
	}
	return display.Figure(e.mean)
}
