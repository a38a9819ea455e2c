// Package chart draws charts as SVG for a page to hold. Places are in per cent,
// so a chart fills any width while its type keeps one size. Its parts carry class
// names, which leaves their looks to the page's style sheet.
package chart

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"
)

// A Chart is some series on two axes.
type Chart struct {
	Description string // for those who cannot see it
	X, Y        Axis
	Series      []Series // later ones are drawn on top
}

// A Series is drawn as a curve, as dots, as filled shapes, or as several of these.
type Series struct {
	Class string // the classes by which the style sheet colours the series
	Label string // for the key; a series without one is left out of it

	Curve  []Point // joined in the order of X; a NaN leaves a gap
	Dots   []Point
	Shapes [][]Point
}

// A Point is a value on each axis.
type Point struct{ X, Y float64 }

// Box returns the shape of a bar that stands on 0 and has this height.
func Box(left, right, height float64) []Point {
	return []Point{{left, 0}, {left, height}, {right, height}, {right, 0}}
}

// Across returns a horizontal curve over the chart's whole width.
func Across(y float64) []Point { return []Point{{math.Inf(-1), y}, {math.Inf(1), y}} }

// Upright returns a vertical curve over the chart's whole height.
func Upright(x float64) []Point { return []Point{{x, math.Inf(-1)}, {x, math.Inf(1)}} }

// MaxPoints is the most points that are drawn of one curve. A longer curve is thinned.
const MaxPoints = 400

// HTML draws the chart with its axes' titles and its key. It tells the style sheet how much room the labels need.
func (c Chart) HTML() template.HTML {
	var svg strings.Builder
	c.Y.writeGrid(&svg)
	labelRows := c.X.writeLabels(&svg)
	c.writeShapesAndCurves(&svg)
	svg.WriteString(`<line class="axis" x2="100%" y1="100%" y2="100%"/>`)
	c.writeDots(&svg)

	const widestLabel = 16 // the style sheet has a class for each even width up to this
	labelWidth := min(max((c.Y.longestLabel()+1)/2*2, 2), widestLabel)
	escape := template.HTMLEscapeString
	return template.HTML(fmt.Sprintf(`<div class="chart label%d rows%d"><p class="y">%s</p>`+
		`<div class="plot"><svg role="img" aria-label="%s">%s</svg></div><p class="x">%s</p>%s</div>`,
		labelWidth, max(labelRows, 1), escape(c.Y.Title), escape(c.Description), svg.String(), escape(c.X.Title), c.key()))
}

// writeGrid draws a horizontal grid mark and a label for each tick of the vertical axis.
func (a Axis) writeGrid(svg *strings.Builder) {
	for _, t := range a.ticks {
		y := percent(1 - t.position)
		fmt.Fprintf(svg, `<line class="grid" x2="100%%" y1="%s%%" y2="%[1]s%%"/>`, y)
		fmt.Fprintf(svg, `<text class="y" x="-8" y="%s%%">%s</text>`, y, template.HTMLEscapeString(t.label))
	}
}

// writeShapesAndCurves draws them in an inner picture of 100 by 100 that stretches to fill the plot,
// because an SVG path cannot be given in per cent. If 0 lies inside the vertical axis, it marks that height too.
func (c Chart) writeShapesAndCurves(svg *strings.Builder) {
	svg.WriteString(`<svg viewBox="0 0 100 100" preserveAspectRatio="none">`)
	if zero := c.Y.Position(0); zero > 0 && zero < 1 {
		fmt.Fprintf(svg, `<path class="axis" d="M0 %sH100"/>`, percent(1-zero))
	}
	for _, s := range c.Series {
		var shapes string
		for _, shape := range s.Shapes {
			shapes += path(c.place(shape)) + "Z"
		}
		if shapes != "" {
			fmt.Fprintf(svg, `<path class="shape %s" d="%s"/>`, s.Class, shapes)
		}
		if curve := path(thin(c.place(s.Curve))); curve != "" {
			fmt.Fprintf(svg, `<path class="line %s" d="%s"/>`, s.Class, curve)
		}
	}
	svg.WriteString(`</svg>`)
}

// writeDots draws the dots that lie within the plot. They are not in the stretched picture, and so stay round.
func (c Chart) writeDots(svg *strings.Builder) {
	const slack = 0.001 // so that a rounding error does not hide a dot on the edge
	within := func(position float64) bool { return position > -slack && position < 1+slack }
	for _, s := range c.Series {
		for _, p := range c.place(s.Dots) {
			if within(p.X) && within(p.Y) {
				fmt.Fprintf(svg, `<circle class="%s" cx="%s%%" cy="%s%%" r="3"/>`, s.Class, percent(p.X), percent(1-p.Y))
			}
		}
	}
}

// key returns the HTML list of the series that have a label, or nothing if none has.
func (c Chart) key() string {
	var items string
	for _, s := range c.Series {
		if s.Label != "" {
			items += fmt.Sprintf(`<li class="%s %s">%s</li>`, s.Class, s.swatch(), template.HTMLEscapeString(s.Label))
		}
	}
	if items == "" {
		return ""
	}
	return `<ul class="key">` + items + "</ul>"
}

// swatch returns the class that gives the series' entry in the key the look of the series.
func (s Series) swatch() string {
	switch {
	case len(s.Curve) > 0:
		return "as-line"
	case len(s.Dots) > 0:
		return "as-dot"
	}
	return "as-shape"
}

// writeLabels writes the labels of the horizontal axis, and returns how many rows they take. It keeps labels from
// overlapping on a phone. Of numbers it leaves some out. Names cannot be inferred from their neighbours, so it
// first staggers them over up to three rows.
func (a Axis) writeLabels(svg *strings.Builder) int {
	const (
		phoneWidth          = 32 // characters
		mostRows            = 3
		firstRow, rowHeight = 18, 16 // pixels below the axis
	)
	// Only every stride-th label is written.
	stride := max(1, (len(a.ticks)*(a.longestLabel()+1)+phoneWidth-1)/phoneWidth)
	rows := 1
	if a.named {
		rows = min(stride, mostRows, len(a.ticks))
		stride = (stride + mostRows - 1) / mostRows
	}
	for i, t := range a.ticks {
		class := "x"
		if fitsOnPhone := i%stride == 0; !fitsOnPhone {
			if stride != 2 || a.named {
				continue
			}
			class = "x wide" // the style sheet shows it only on a wider screen, where twice as many fit
		}
		row := i / stride % rows
		if row == 1 && rows == 2 {
			class, row = "x lower", 0 // the style sheet moves it to the second row only on a phone
		}
		fmt.Fprintf(svg, `<text class="%s" x="%s%%" y="100%%" dy="%d">%s</text>`,
			class, percent(t.position), firstRow+rowHeight*row, template.HTMLEscapeString(t.label))
	}
	return rows
}

// longestLabel returns the width of the axis's longest label, in characters.
func (a Axis) longestLabel() int {
	longest := 0
	for _, t := range a.ticks {
		longest = max(longest, uniseg.StringWidth(t.label))
	}
	return longest
}

// place turns values into positions, which are between 0 and 1 within the plot. An infinite value stands for
// the end of its axis.
func (c Chart) place(points []Point) []Point {
	// A point outside the plot is clamped to this many plot sizes, where the curve to it has about the right slope.
	const farthest = 8
	along := func(a Axis, v float64) float64 {
		if math.IsInf(v, 0) {
			return max(math.Copysign(1, v), 0)
		}
		return min(max(a.Position(v), -farthest), 1+farthest)
	}
	placed := make([]Point, len(points))
	for i, p := range points {
		placed[i] = Point{along(c.X, p.X), along(c.Y, p.Y)}
	}
	return placed
}

// thin reduces a curve of positions to at most MaxPoints. It keeps the two ends, and the highest and the
// lowest point of each narrow stretch between them. Taking every nth point instead would hide an oscillation.
func thin(curve []Point) []Point {
	if len(curve) <= MaxPoints {
		return curve
	}
	stretchOf := func(p Point) int { return int(min(max(p.X, 0), 1) * (MaxPoints/2 - 2)) }
	byHeight := func(a, b Point) int { return cmp.Compare(a.Y, b.Y) }
	kept := []Point{curve[0]}
	for rest := curve[1 : len(curve)-1]; len(rest) > 0; {
		end := 1
		for end < len(rest) && stretchOf(rest[end]) == stretchOf(rest[0]) {
			end++
		}
		a, b := slices.MinFunc(rest[:end], byHeight), slices.MaxFunc(rest[:end], byHeight)
		if a.X > b.X {
			a, b = b, a
		}
		kept, rest = append(kept, a, b), rest[end:]
	}
	return append(kept, curve[len(curve)-1])
}

// path returns the SVG commands that join the positions. It leaves a gap at each NaN.
func path(points []Point) string {
	var d strings.Builder
	command := "M"
	for _, p := range points {
		if math.IsNaN(p.X + p.Y) {
			command = "M"
			continue
		}
		d.WriteString(command + percent(p.X) + " " + percent(1-p.Y))
		command = "L"
	}
	return d.String()
}

// percent writes a position in per cent, with at most two decimals.
func percent(position float64) string {
	return strconv.FormatFloat(math.Round(position*1e4)/100, 'f', -1, 64)
}
