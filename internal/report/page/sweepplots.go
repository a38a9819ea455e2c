package page

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"publicgood/internal/numeric"
	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
)

// These bound what a sweep's page shows.
const (
	maxCurves    = 18  // in one plot
	maxTableRows = 200 // in the table below the plots
	maxNotes     = 10
)

// A plan arranges a sweep's runs for plotting. One key goes along the horizontal axis, and each combination of
// the other keys gets a curve. Runs that differ only in their seed share a point.
type plan struct {
	axisKey   int    // the index of the key that goes along the axis
	axisTitle string // that key in words, safe to print
	isNumeric bool   // all values of that key are numbers; otherwise the axis has names
	axis      chart.Axis
	curves    []*curve
	repeated  bool // some point has several runs

	*Sweep
}

// A curve is the runs that agree in every key but the axis's and the seed.
type curve struct {
	label  string   // the values of those keys; empty if there are none
	points []*point // in the order of x
}

// A point is the runs of a curve that have one value of the axis's key.
type point struct {
	x     float64
	typed string // that value, as it was typed
	runs  []run
}

// valuesOf lists the values of a key in the order in which the runs first had them.
// It also returns them as numbers, if all of them are numbers.
func (s *Sweep) valuesOf(key int) (typed []string, numbers []float64) {
	seen := map[string]bool{}
	for _, r := range s.runs {
		if v := r.values[key]; !seen[v] {
			seen[v], typed = true, append(typed, v)
		}
	}
	for _, v := range typed {
		number, err := strconv.ParseFloat(v, 64)
		if err != nil || !numeric.Finite(number) {
			return typed, nil
		}
		numbers = append(numbers, number)
	}
	return typed, numbers
}

// chooseAxisKey returns the index of the key that makes the best horizontal axis, or of the first such key.
func (s *Sweep) chooseAxisKey() int {
	const ( // from the worst axis to the best
		constant = iota
		seed
		textual
		numerical
	)
	finished := len(s.runs) >= s.Planned // in a stopped sweep, a key with one value may have had more to come
	ranks := make([]int, len(s.Keys))
	for i, key := range s.Keys {
		switch typed, numbers := s.valuesOf(i); {
		case len(typed) < 2 && finished:
			ranks[i] = constant
		case key == seedKey:
			ranks[i] = seed
		case numbers == nil:
			ranks[i] = textual
		default:
			ranks[i] = numerical
		}
	}
	return slices.Index(ranks, slices.Max(ranks))
}

// plan chooses the horizontal axis, and sorts the runs into curves and points.
func (s *Sweep) plan() plan {
	p := plan{axisKey: s.chooseAxisKey(), Sweep: s}
	p.axisTitle = display.ShortName(keyInWords(s.Keys[p.axisKey]))
	xOf := p.setAxis(s.valuesOf(p.axisKey))

	type place struct{ curveLabel, typed string }
	curves, points := map[string]*curve{}, map[place]*point{}
	tellsCurvesApart := func(key int) bool { return key != p.axisKey && s.Keys[key] != seedKey }
	for _, r := range s.runs {
		label, typed := s.describe(r, tellsCurvesApart), r.values[p.axisKey]
		if curves[label] == nil {
			curves[label] = &curve{label: label}
			p.curves = append(p.curves, curves[label])
		}
		at := points[place{label, typed}]
		if at == nil {
			at = &point{x: xOf[typed], typed: typed}
			points[place{label, typed}] = at
			curves[label].points = append(curves[label].points, at)
		}
		at.runs = append(at.runs, r)
		p.repeated = p.repeated || len(at.runs) > 1
	}
	for _, c := range p.curves {
		slices.SortStableFunc(c.points, func(a, b *point) int { return cmp.Compare(a.x, b.x) })
	}
	return p
}

// setAxis gives the plan an axis of these numbers, or of the typed names if numbers is nil.
// It returns where each typed value lies on that axis.
func (p *plan) setAxis(typed []string, numbers []float64) (xOf map[string]float64) {
	xOf, p.isNumeric = map[string]float64{}, numbers != nil
	if p.isNumeric {
		for i, value := range typed {
			xOf[value] = numbers[i]
		}
		p.axis = chart.Fitting(p.axisTitle, numbers, false)
		return xOf
	}
	names := make([]string, len(typed))
	for i, value := range typed {
		xOf[value], names[i] = float64(i), display.ShortName(value)
	}
	p.axis = chart.Names(p.axisTitle, names)
	return xOf
}

// spread returns the least, the median and the greatest of one of the measures over the point's runs.
// All three are NaN if no run has that figure.
func (p *point) spread(measure int) (least, median, greatest float64) {
	var known []float64
	for _, r := range p.runs {
		if r.figures != nil && !math.IsNaN(r.figures[measure]) {
			known = append(known, r.figures[measure])
		}
	}
	if len(known) == 0 {
		return math.NaN(), math.NaN(), math.NaN()
	}
	slices.Sort(known)
	return known[0], quantile(known, 0.5), known[len(known)-1]
}

// outline returns a curve's medians of one of the measures, and the least and greatest values at each point that
// has any. shift is added to each x.
func (c *curve) outline(measure int, shift float64) (medians, lows, highs []chart.Point) {
	for _, at := range c.points {
		least, median, greatest := at.spread(measure)
		x := at.x + shift
		medians = append(medians, chart.Point{X: x, Y: median})
		if !math.IsNaN(median) {
			lows, highs = append(lows, chart.Point{X: x, Y: least}), append(highs, chart.Point{X: x, Y: greatest})
		}
	}
	return medians, lows, highs
}

// series returns the marks of the i-th of count curves: its medians of one of the measures, and a band from the
// least to the greatest value. heights has the values that the band spans, and is empty if no run has the figure.
func (p plan) series(measure, i, count int) (middle, band chart.Series, heights []float64) {
	c := p.curves[i]
	middle, band = chart.Series{Class: colour(i), Label: c.label}, chart.Series{Class: colour(i) + " band"}
	var lows, highs []chart.Point
	if p.isNumeric {
		middle.Curve, lows, highs = c.outline(measure, 0)
		slices.Reverse(highs) // the band's edge goes out along the lows, and back along the highs
		middle, band.Shapes = dotted(middle), [][]chart.Point{slices.Concat(lows, highs)}
	} else {
		// Nothing lies between two names, so each median is a dot on a box, and the curves stand side by side.
		width := slotWidth / float64(count)
		middle.Class += " large"
		middle.Dots, lows, highs = c.outline(measure, width*(float64(i)+0.5)-slotWidth/2)
		for k, low := range lows {
			left, right, top := low.X-width/3, low.X+width/3, highs[k].Y
			box := []chart.Point{{X: left, Y: low.Y}, {X: left, Y: top}, {X: right, Y: top}, {X: right, Y: low.Y}}
			band.Shapes = append(band.Shapes, box)
		}
	}
	for _, edge := range slices.Concat(lows, highs) {
		heights = append(heights, edge.Y)
	}
	return middle, band, heights
}

// chart plots one of the measures, or returns nil if no run has that figure.
func (p plan) chart(measure int) *chart.Chart {
	var bands, medians []chart.Series
	var allHeights []float64
	count := min(len(p.curves), maxCurves)
	for i := range count {
		middle, band, heights := p.series(measure, i, count)
		if p.repeated && len(heights) > 0 {
			bands = append(bands, band)
		}
		medians, allHeights = append(medians, middle), append(allHeights, heights...)
	}
	if len(allHeights) == 0 {
		return nil
	}
	c := &chart.Chart{Description: measures[measure].caption + ", by " + p.axisTitle, X: p.axis}
	if !p.showsOptions(measure) {
		c.Y, c.Series = chart.Fitting(p.title(measure), allHeights, true), slices.Concat(bands, medians)
		return c
	}
	// Nothing lies between two options, so the medians are dots without a curve or a band.
	for i := range medians {
		medians[i].Dots, medians[i].Curve = append(medians[i].Dots, medians[i].Curve...), nil
	}
	c.Y, c.Series = chart.Names(p.title(measure), p.options), medians
	return c
}

// showsOptions reports whether the figures of one of the measures stand for options, which are shown by name.
func (p plan) showsOptions(measure int) bool {
	return measures[measure].column == "level" && p.options != nil
}

// title names one of the measures, on its axis and above its column.
func (p plan) title(measure int) string {
	if p.showsOptions(measure) {
		return "Option"
	}
	return measures[measure].title(p.words)
}

// table lists the medians that the plots show, which are those of the given measures. It returns nil if there are too many points to list.
func (p plan) table(shown []int) *tabular.Table {
	type row struct {
		*point
		curveLabel string
	}
	var rows []row
	for _, c := range p.curves {
		for _, at := range c.points {
			rows = append(rows, row{at, c.label})
		}
	}
	if len(rows) > maxTableRows || len(shown) == 0 {
		return nil
	}
	fields := []tabular.Field[row]{tabular.NewField(p.axisTitle, tabular.Labels, func(r row) tabular.Cell {
		if r.curveLabel == "" {
			return tabular.Name(r.typed)
		}
		return tabular.Name(r.typed + ", with " + r.curveLabel)
	})}
	for _, measure := range shown {
		fields = append(fields, tabular.Field[row]{
			Column: tabular.Column{Heading: p.title(measure), Missing: "-"},
			Cell:   func(r row) tabular.Cell { return p.medianCell(r.point, measure) },
		})
	}
	return new(tabular.Of(slices.Values(rows), fields))
}

// medianCell holds the median of one of the measures at a point, or the name of the option that it stands for.
func (p plan) medianCell(at *point, measure int) tabular.Cell {
	_, median, _ := at.spread(measure)
	if option, isOption := p.optionAt(measure, median); isOption {
		return tabular.Text(option)
	}
	return tabular.Number(median)
}

// optionAt returns the name of the option that a figure of one of the measures stands for, if it stands for one.
func (p plan) optionAt(measure int, figure float64) (name string, isOption bool) {
	if p.showsOptions(measure) && figure < float64(len(p.options)) {
		return p.options[int(figure)], true
	}
	return "", false
}
