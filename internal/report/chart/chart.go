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

// A Series is drawn as any of a line, dots and filled shapes.
type Series struct {
	Class string
	Label string // for the key; a series without one is left out of it

	Line   []Point // in the order of X; NaN breaks the line
	Dots   []Point
	Shapes [][]Point
}

// A Point is a value on each axis.
type Point struct{ X, Y float64 }

// Box is the shape of a column from 0 to height.
func Box(left, right, height float64) []Point {
	return []Point{{left, 0}, {left, height}, {right, height}, {right, 0}}
}

// Across is a level line over the chart's whole width.
func Across(y float64) []Point { return []Point{{math.Inf(-1), y}, {math.Inf(1), y}} }

// Upright is a line over the chart's whole height.
func Upright(x float64) []Point { return []Point{{x, math.Inf(-1)}, {x, math.Inf(1)}} }

// MaxPoints is the most that one line has. A longer one is thinned.
const MaxPoints = 400

// HTML draws the chart with its axes' titles and its key.
func (c Chart) HTML() template.HTML {
	var svg strings.Builder
	write := func(format string, args ...any) { fmt.Fprintf(&svg, format, args...) }
	escape := template.HTMLEscapeString

	for _, t := range c.Y.ticks {
		y := percent(1 - t.position)
		write(`<line class="grid" x2="100%%" y1="%s%%" y2="%[1]s%%"/><text class="y" x="-8" y="%[1]s%%">%s</text>`, y, escape(t.label))
	}
	rows := c.X.writeLabels(&svg)
	write(`<svg viewBox="0 0 100 100" preserveAspectRatio="none">`)
	if zero := c.Y.Position(0); zero > 0 && zero < 1 {
		write(`<path class="axis" d="M0 %sH100"/>`, percent(1-zero))
	}
	for _, s := range c.Series {
		var shapes string
		for _, shape := range s.Shapes {
			shapes += path(c.place(shape)) + "Z"
		}
		if shapes != "" {
			write(`<path class="shape %s" d="%s"/>`, s.Class, shapes)
		}
		if line := path(thin(c.place(s.Line))); line != "" {
			write(`<path class="line %s" d="%s"/>`, s.Class, line)
		}
	}
	write(`</svg><line class="axis" x2="100%%" y1="100%%" y2="100%%"/>`)

	var key string
	for _, s := range c.Series {
		for _, p := range c.place(s.Dots) {
			if math.Abs(p.X-0.5) < 0.501 && math.Abs(p.Y-0.5) < 0.501 {
				write(`<circle class="%s" cx="%s%%" cy="%s%%" r="3"/>`, s.Class, percent(p.X), percent(1-p.Y))
			}
		}
		if s.Label != "" {
			key += fmt.Sprintf(`<li class="%s %s">%s</li>`, s.Class, s.swatch(), escape(s.Label))
		}
	}
	if key != "" {
		key = `<ul class="key">` + key + "</ul>"
	}
	return template.HTML(fmt.Sprintf(`<div class="chart" style="--label:%d;--rows:%d"><p class="y">%s</p>`+
		`<div class="plot"><svg role="img" aria-label="%s">%s</svg></div><p class="x">%s</p>%s</div>`,
		c.Y.longestLabel(), rows, escape(c.Y.Title), escape(c.Description), svg.String(), escape(c.X.Title), key))
}

func (s Series) swatch() string {
	switch {
	case len(s.Line) > 0:
		return "as-line"
	case len(s.Dots) > 0:
		return "as-dot"
	}
	return "as-shape"
}

// writeLabels writes those labels of a level axis that fit on a phone, and marks
// any that fit only on a wider screen. It returns how many rows they take.
func (a Axis) writeLabels(svg *strings.Builder) int {
	const phoneWidth, mostRows = 32, 3 // in characters, and for names
	stride := max(1, (len(a.ticks)*(a.longestLabel()+1)+phoneWidth-1)/phoneWidth)
	rows := 1
	if a.named {
		rows = min(stride, mostRows, len(a.ticks))
		stride = (stride + mostRows - 1) / mostRows
	}
	for i, t := range a.ticks {
		class := "x"
		switch {
		case i%stride == 0:
		case stride == 2 && !a.named:
			class = "x wide"
		default:
			continue
		}
		row := i / stride % rows
		if row == 1 && rows == 2 { // one row will do on a wider screen
			class, row = "x lower", 0
		}
		fmt.Fprintf(svg, `<text class="%s" x="%s%%" y="100%%" dy="%d">%s</text>`,
			class, percent(t.position), 18+16*row, template.HTMLEscapeString(t.label))
	}
	return rows
}

func (a Axis) longestLabel() int {
	longest := 0
	for _, t := range a.ticks {
		longest = max(longest, uniseg.StringWidth(t.label))
	}
	return longest
}

// place turns values into positions. An infinite value stands for the end of its axis.
func (c Chart) place(points []Point) []Point {
	along := func(a Axis, v float64) float64 {
		if math.IsInf(v, 0) {
			return max(math.Copysign(1, v), 0)
		}
		return min(max(a.Position(v), -8), 9) // far enough out for a cut line to keep its slope
	}
	placed := make([]Point, len(points))
	for i, p := range points {
		placed[i] = Point{along(c.X, p.X), along(c.Y, p.Y)}
	}
	return placed
}

// thin keeps the two ends, and the highest and lowest of each stretch between
// them. Taking every nth point instead would hide an oscillation.
func thin(line []Point) []Point {
	if len(line) <= MaxPoints {
		return line
	}
	stretchOf := func(p Point) int { return int(min(max(p.X, 0), 1) * (MaxPoints/2 - 2)) }
	byHeight := func(a, b Point) int { return cmp.Compare(a.Y, b.Y) }
	kept := []Point{line[0]}
	for rest := line[1 : len(line)-1]; len(rest) > 0; {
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
	return append(kept, line[len(line)-1])
}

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

func percent(position float64) string {
	return strconv.FormatFloat(math.Round(position*1e4)/100, 'f', -1, 64)
}
