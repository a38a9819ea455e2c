package page

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// A periodMeasure is a figure of a game's period that the page can plot.
type periodMeasure struct {
	column  string // that of the measure which holds the last period's figure
	caption string
	of      func(result.Period) float64 // NaN if the period lacks the figure

	onRequest bool // it is plotted only if the user names it
}

var periodMeasures = [...]periodMeasure{
	{column: "level", caption: "How much is bought in each period", of: func(p result.Period) float64 { return p.Level }},
	{column: "mean_move", caption: "The mean move in each period", of: func(p result.Period) float64 { return p.MeanMove }},
	{column: "surplus", caption: "What the members gain together in each period", of: func(p result.Period) float64 {
		if p.Surplus == nil {
			return math.NaN()
		}
		return *p.Surplus
	}},
	{
		column: "cost", caption: "How much is spent in each period", onRequest: true,
		of: func(p result.Period) float64 { return p.Cost },
	},
}

// meanCourses summarise a sweep's games by period. They keep a mean where the other plots show a median, because
// a median would need the periods of every seed in memory.
type meanCourses struct {
	list     []*meanCourse // the first maxCurves
	hasMore  bool
	repeated bool // some course has several games
}

// A meanCourse is the games that differ only in their seed.
type meanCourse struct {
	label   string                        // the values of the other keys
	extents [len(periodMeasures)][]extent // by period
}

// add takes one more game into the course with this label.
func (cs *meanCourses) add(label string, periods []result.Period) {
	i := slices.IndexFunc(cs.list, func(c *meanCourse) bool { return c.label == label })
	switch {
	case i >= 0:
		cs.repeated = true
	case len(cs.list) == maxCurves:
		cs.hasMore = true
		return
	default:
		i, cs.list = len(cs.list), append(cs.list, &meanCourse{label: label})
	}
	for m, measure := range periodMeasures {
		extents := &cs.list[i].extents[m]
		*extents = append(*extents, make([]extent, max(len(periods)-len(*extents), 0))...)
		for k, period := range periods {
			(*extents)[k].add(measure.of(period))
		}
	}
}

// courseFigures plots the games by period: the columns that the user named, or else the usual ones. The surplus of
// members with utilities is not usual, because it cannot be compared between levels.
func (s *Sweep) courseFigures() (figures []figure) {
	anyNamed := slices.ContainsFunc(periodMeasures[:], func(m periodMeasure) bool { return slices.Contains(s.Plots, m.column) })
	for m, measure := range periodMeasures {
		isUsual := !measure.onRequest && (measure.column != "surplus" || s.reference == nil)
		if isWanted := slices.Contains(s.Plots, measure.column) || isUsual && !anyNamed; !isWanted {
			continue
		}
		if c := s.courses.chart(m, measures[measureOf(measure.column)].title(s.words)); c != nil {
			figures = append(figures, figure{Caption: measure.caption, Chart: c, Legend: s.courses.legend()})
		}
	}
	return figures
}

// legend explains the bands, and says if some courses are left out.
func (cs *meanCourses) legend() (sentences []string) {
	if cs.repeated {
		sentences = append(sentences, "A line is the mean over the seeds, and its band spans the least to the greatest.")
	}
	if cs.hasMore {
		sentences = append(sentences, fmt.Sprintf("Only the first %s are drawn.", display.Counted(maxCurves, "line")))
	}
	return sentences
}

// chart plots one of the periodMeasures under a title, or returns nil if no game has that figure.
func (cs *meanCourses) chart(measure int, title string) *chart.Chart {
	var bands, lines []chart.Series
	var heights extent
	periods := 0
	for i, c := range cs.list {
		extents := c.extents[measure]
		line := chart.Series{Class: colour(i), Label: c.label}
		for k, e := range extents {
			at := chart.Point{X: float64(k + 1), Y: math.NaN()}
			if e.count > 0 {
				at.Y = e.mean
				heights.add(e.least)
				heights.add(e.greatest)
			}
			line.Curve = append(line.Curve, at)
		}
		lines, periods = append(lines, dotted(line)), max(periods, len(extents))
		if cs.repeated {
			bands = append(bands, chart.Series{Class: colour(i) + " band", Shapes: [][]chart.Point{bandOf(extents)}})
		}
	}
	if heights.count == 0 {
		return nil
	}
	return &chart.Chart{
		Description: title + ", by period",
		X:           chart.Whole("Period", 1, float64(periods)),
		Y:           chart.Linear(title, min(heights.least, 0), max(heights.greatest, 0)),
		Series:      slices.Concat(bands, lines),
	}
}

// bandOf returns the outline of a band from the least to the greatest figure of each period. In a long game it joins
// neighbouring periods, so that each edge has at most chart.MaxPoints points and the band still covers every figure.
func bandOf(periods []extent) []chart.Point {
	width := 1
	if len(periods) > chart.MaxPoints {
		width = 2*len(periods)/chart.MaxPoints + 1
	}
	var lows, highs []chart.Point
	for first := 0; first < len(periods); first += width {
		end := min(first+width, len(periods))
		var joined extent
		for _, e := range periods[first:end] {
			if e.count > 0 {
				joined.add(e.least)
				joined.add(e.greatest)
			}
		}
		for _, period := range slices.Compact([]int{first + 1, end}) {
			if x := float64(period); joined.count > 0 {
				lows, highs = append(lows, chart.Point{X: x, Y: joined.least}), append(highs, chart.Point{X: x, Y: joined.greatest})
			}
		}
	}
	slices.Reverse(highs) // the edge goes out along the lows, and back along the highs
	return slices.Concat(lows, highs)
}
