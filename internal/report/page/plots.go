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

const (
	maxLines     = 18  // in one plot
	maxTableRows = 200 // under the plots
	maxNotes     = 10
)

// A plan arranges a sweep's runs: one key along the axis, and a line for each
// combination of the others, but for the seed.
type plan struct {
	along    int // the key on the axis
	key      string
	numeric  bool
	axis     chart.Axis
	lines    []*line
	repeated bool     // some point has several runs
	options  []string // as the Sweep's
}

type line struct {
	label  string
	points []*point // in the order of x
}

type point struct {
	x     float64
	typed string
	runs  []run
}

// valuesOf lists the values of a key in the order in which they first came, and their numbers if all have one.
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

// axisKey prefers a key that changes to one that does not, any other to the
// seed, and numbers to text. Among equals it takes the first. In a sweep that
// was stopped, a key may only not have changed yet.
func (s *Sweep) axisKey() int {
	ranks := make([]int, len(s.Keys))
	for i, key := range s.Keys {
		switch typed, numbers := s.valuesOf(i); {
		case len(typed) < 2 && len(s.runs) >= s.Planned:
		case key == repetitions:
			ranks[i] = 1
		case numbers == nil:
			ranks[i] = 2
		default:
			ranks[i] = 3
		}
	}
	return slices.Index(ranks, slices.Max(ranks))
}

func (s *Sweep) plan() plan {
	p := plan{along: s.axisKey(), options: s.options}
	p.key = display.ShortName(s.Keys[p.along])
	typed, numbers := s.valuesOf(p.along)
	p.numeric, p.axis = numbers != nil, chart.Fitting(p.key, numbers, false)
	place, names := map[string]float64{}, make([]string, len(typed))
	for i, v := range typed {
		place[v], names[i] = float64(i), display.ShortName(v)
		if p.numeric {
			place[v] = numbers[i]
		}
	}
	if !p.numeric {
		p.axis = chart.Names(p.key, names)
	}

	lines, points := map[string]*line{}, map[[2]string]*point{}
	for _, r := range s.runs {
		label, value := s.describe(r, func(key int) bool { return key != p.along && s.Keys[key] != repetitions }), r.values[p.along]
		if lines[label] == nil {
			lines[label] = &line{label: label}
			p.lines = append(p.lines, lines[label])
		}
		at := points[[2]string{label, value}]
		if at == nil {
			at = &point{x: place[value], typed: value}
			points[[2]string{label, value}], lines[label].points = at, append(lines[label].points, at)
		}
		at.runs = append(at.runs, r)
		p.repeated = p.repeated || len(at.runs) > 1
	}
	for _, l := range p.lines {
		slices.SortStableFunc(l.points, func(a, b *point) int { return cmp.Compare(a.x, b.x) })
	}
	return p
}

// spread returns the least, the median and the greatest of a figure over the point's runs, or NaNs.
func (p *point) spread(figure int) (least, median, greatest float64) {
	var known []float64
	for _, r := range p.runs {
		if v := r.figures[figure]; !math.IsNaN(v) {
			known = append(known, v)
		}
	}
	if len(known) == 0 {
		return math.NaN(), math.NaN(), math.NaN()
	}
	slices.Sort(known)
	return known[0], quantile(known, 0.5), known[len(known)-1]
}

// chart plots one figure, or returns nil if no run has it.
func (p plan) chart(figure int, caption, title string) *chart.Chart {
	var bands, medians []chart.Series
	var heights []float64
	lines := p.lines[:min(len(p.lines), maxLines)]
	for i, l := range lines {
		band, middle := chart.Series{Class: colour(i) + " band"}, chart.Series{Class: colour(i), Label: l.label}
		var below, above []chart.Point
		slot := 0.6 / float64(len(lines)) // text has nothing between its values, so the lines' dots stand side by side
		for _, at := range l.points {
			least, median, greatest := at.spread(figure)
			x := at.x
			if !p.numeric {
				x += slot*(float64(i)+0.5) - 0.3
			}
			middle.Line = append(middle.Line, chart.Point{X: x, Y: median})
			if math.IsNaN(median) {
				continue
			}
			heights = append(heights, least, greatest)
			below, above = append(below, chart.Point{X: x, Y: least}), append(above, chart.Point{X: x, Y: greatest})
			if !p.numeric {
				band.Shapes = append(band.Shapes, []chart.Point{{X: x - slot/3, Y: least}, {X: x - slot/3, Y: greatest}, {X: x + slot/3, Y: greatest}, {X: x + slot/3, Y: least}})
			}
		}
		if p.numeric {
			slices.Reverse(above)
			band.Shapes, middle = [][]chart.Point{slices.Concat(below, above)}, dotted(middle)
		} else {
			middle.Class, middle.Dots, middle.Line = middle.Class+" large", middle.Line, nil
		}
		if p.repeated && len(below) > 0 {
			bands = append(bands, band)
		}
		medians = append(medians, middle)
	}
	if len(heights) == 0 {
		return nil
	}
	c := &chart.Chart{Description: caption + ", by " + p.key, X: p.axis, Y: chart.Fitting(title, heights, true), Series: append(bands, medians...)}
	if p.showsOptions(figure) { // which have nothing between them
		c.Y, c.Series = chart.Names(title, p.options), medians
		for i := range medians {
			medians[i].Dots, medians[i].Line = append(medians[i].Dots, medians[i].Line...), nil
		}
	}
	return c
}

func (p plan) showsOptions(figure int) bool { return figure == 0 && p.options != nil }

// table lists the medians that the plots show, under a title for each figure. It returns nil if there are
// too many points to list.
func (p plan) table(titles []string) *tabular.Table {
	type row struct {
		*point
		curveLabel string
	}
	var rows []row
	for _, l := range p.lines {
		for _, at := range l.points {
			rows = append(rows, row{at, l.label})
		}
	}
	if len(rows) > maxTableRows {
		return nil
	}
	fields := []tabular.Field[row]{tabular.NewField(p.key, tabular.Labels, func(r row) tabular.Cell {
		if r.curveLabel == "" {
			return tabular.Name(r.typed)
		}
		return tabular.Name(r.typed + ", with " + r.curveLabel)
	})}
	for figure, title := range titles {
		fields = append(fields, tabular.Field[row]{
			Column: tabular.Column{Heading: title, Missing: "-"},
			Cell:   func(r row) tabular.Cell { return p.medianCell(r.point, figure) },
		})
	}
	return new(tabular.Of(slices.Values(rows), fields))
}

// medianCell holds the median of a figure at one point, or the option's name if that median is an option's level.
func (p plan) medianCell(at *point, figure int) tabular.Cell {
	_, median, _ := at.spread(figure)
	if p.showsOptions(figure) && median < float64(len(p.options)) {
		return tabular.Text(p.options[int(median)])
	}
	return tabular.Number(median)
}
